"""Between plans and the tours of penalties/bases_tour.c."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from truckdrone.families.bases.checker import trips_of
from truckdrone.families.bases.setting import Setting, Setup, VehicleType
from truckdrone.families.protocol import Encoding
from truckdrone.families.scheduling import share_out
from truckdrone.families.situation import SLACK
from truckdrone.families.starts import nearest_first
from truckdrone.model.plan import Opening, Plan, Route

Trip = tuple[str, ...]


def encode(setting: Setting, start: Plan | None) -> Encoding:
    vehicles, sites, by_cost = setting.vehicles, setting.sites, setting.objective == "cost"
    node_of = {site: node for node, site in enumerate(setting.customers, len(vehicles))}
    shares = _shares(setting, start)
    guide = setting.types[0].cost if by_cost else setting.types[0].time
    sections: dict[str, Any] = {
        "objective": setting.objective,
        "softness": 0.02,
        "pooled": setting.pooled,
        "sites": len(sites),
        "customer": np.array(sites.kinds) == "customer",
        "demand": setting.demand,
        "service": setting.service,
        "energy": setting.energy,
        "type_count": len(setting.types),
        "vehicle_types": [
            [kind.capacity, kind.battery, kind.drain, kind.trip_cost, kind.flies, kind.service_cost if by_cost else 1]
            for kind in setting.types
        ],
        "setup_count": len(setting.setups),
        "setups": [
            [setup.base, setup.cost, setup.capacity, setup.day, len(setup.vehicles)] for setup in setting.setups
        ],
        "vehicles": "".join(
            f"\n{setting.types.index(vehicle.type)} {able.sum()} {' '.join(map(str, np.flatnonzero(able).tolist()))}"
            for vehicle, able in zip(vehicles, setting.able, strict=True)
        ),
    }
    for number, kind in enumerate(setting.types):
        sections |= {f"time_{number}": kind.time} | ({f"cost_{number}": kind.cost} if by_cost else {})
    return Encoding(
        penalty="bases",
        nodes=[*(vehicle.setup.base for vehicle in vehicles), *setting.customers],
        guide=guide,
        typical_objective=guide.typical() * math.sqrt(len(sites)) + max(setup.cost for setup in setting.setups),
        sections=sections,
        tour=[node for number, share in enumerate(shares) for node in (number, *(node_of[site] for site in share))],
        lkh={"MOVE_TYPE": "3 SPECIAL", "MAX_CANDIDATES": 5},
    )


def vehicle_numbers(setting: Setting, plan: Plan) -> list[int]:
    """For each route, the vehicle that could drive it; or -1."""
    opened = {opening.site: opening.type for opening in plan.opened}
    free: dict[tuple[str, str], list[int]] = {}
    for number, vehicle in enumerate(setting.vehicles):
        home = setting.sites.ids[vehicle.setup.base]
        if not setting.chosen or opened.get(home) == vehicle.setup.name:
            free.setdefault((home, vehicle.type.name), []).append(number)
    numbers = []
    for route in plan.routes:
        fitting = free.get((route.stops[0], route.vehicle)) if trips_of(route) else None
        numbers.append(-1 if not fitting else fitting[0] if setting.pooled else fitting.pop(0))
    return numbers


def _shares(setting: Setting, start: Plan | None) -> list[list[int]]:
    """Each vehicle's customers: those that it has in `start`, and then any who are left, by the nearest with room."""
    vehicles, number_of = setting.vehicles, setting.sites.number
    shares: list[list[int]] = [[] for _ in vehicles]
    left = set(setting.customers)
    for route, number in zip(start.routes, vehicle_numbers(setting, start), strict=True) if start else ():
        for site in (number_of[name] for name in route.stops):
            if number >= 0 and site in left:
                shares[number].append(site)
                left.remove(site)

    added = _nearest_with_room(setting, shares, sorted(left)) if left else [[] for _ in vehicles]
    return [
        share + nearest_first(vehicle.type.time, vehicle.setup.base, more) if more else share
        for vehicle, share, more in zip(vehicles, shares, added, strict=True)
    ]


def _nearest_with_room(setting: Setting, shares: list[list[int]], customers: list[int]) -> list[list[int]]:
    """Heaviest first, each goes to a vehicle that is able, at a preferred setup, with room, and near; in that order."""
    vehicles, able = setting.vehicles, setting.able
    setup_of = np.repeat(np.arange(len(setting.setups)), [len(setup.vehicles) for setup in setting.setups])
    # At each base, the setup that is in use or else the one that can serve the most.
    worth = np.bincount(setup_of, 1e9 * np.array([len(share) for share in shares]) + able.sum(axis=1))
    preferred = {setting.setups[number].base: number for number in np.argsort(worth, kind="stable")}
    shunned = ~np.isin(setup_of, list(preferred.values()))
    room = np.array([setup.capacity for setup in setting.setups])
    room -= np.bincount(setup_of, [setting.demand[share].sum() for share in shares])
    times = np.column_stack([vehicle.type.time.legs(vehicle.setup.base, customers) for vehicle in vehicles])

    added: list[list[int]] = [[] for _ in vehicles]
    crowding = np.ones(len(vehicles))
    for row in np.argsort(-setting.demand[customers], kind="stable"):
        site = customers[row]
        faults = 4 * ~able[:, site] + 2 * shunned + (room[setup_of] < setting.demand[site])
        fitting = np.flatnonzero(faults == faults.min())
        number = int(fitting[(times[row, fitting] * crowding[fitting]).argmin()])
        added[number].append(site)
        room[setup_of[number]] -= setting.demand[site]
        crowding[number] += 0.2 * (not setting.pooled)
    return added


def finish(setting: Setting, plan: Plan, numbers: Sequence[int], tidy: bool) -> Plan:
    """Names the vehicles, lists the bases, and evens out the work at each."""
    trips_at: dict[Setup, list[tuple[int, Trip]]] = {}
    for route, number in zip(plan.routes, numbers, strict=True):
        setup = setting.vehicles[number].setup
        first = next(
            i for i in range(max(0, number - len(setup.vehicles)), number + 1) if setting.vehicles[i].setup is setup
        )
        trips_at.setdefault(setup, []).extend((number - first, trip) for trip in trips_of(route))

    routes = []
    for setup, entries in trips_at.items():
        home, trips = setting.sites.ids[setup.base], [trip for _, trip in entries]
        owners = [owner for owner, _ in entries]
        owners = _evened(setting, setup, trips, owners) if tidy else owners
        for vehicle, kind in enumerate(setup.vehicles):
            own = [trip for trip, owner in zip(trips, owners, strict=True) if owner == vehicle]
            if tidy:  # with the longest way home last, the last service ends soonest
                own.sort(key=lambda trip: kind.time.leg(setting.sites.number[trip[-1]], setup.base))
            for group in ([trip] for trip in own) if setting.pooled else [own] if own else []:
                routes.append(Route(kind.name, (home, *(name for trip in group for name in (*trip, home)))))
    opened = [Opening(setting.sites.ids[setup.base], setup.name) for setup in trips_at if setting.chosen]
    return Plan(tuple(routes), tuple(opened))


def _evened(setting: Setting, setup: Setup, trips: list[Trip], owners: list[int]) -> list[int]:
    """Trips change hands only between vehicles for which they take and cost the same, so the objective is safe."""
    stops = [[setting.sites.number[name] for name in trip] for trip in trips]

    def travel(kind: VehicleType, job: int) -> float:
        return sum(kind.time.leg(*leg) for leg in pairwise([setup.base, *stops[job], setup.base]))

    times = [travel(setup.vehicles[owner], job) for job, owner in enumerate(owners)]

    def fits(job: int, vehicle: int) -> bool:
        kind, own = setup.vehicles[vehicle], setup.vehicles[owners[job]]
        return kind is own or bool(
            (kind.time, kind.cost, kind.trip_cost, kind.service_cost)
            == (own.time, own.cost, own.trip_cost, own.service_cost)
            and kind.may_serve[stops[job]].all()
            and setting.demand[stops[job]].sum() <= kind.capacity * SLACK
            and kind.drain * times[job] + setting.energy[stops[job]].sum() <= kind.battery * SLACK
        )

    durations = [time + float(setting.service[sites].sum()) for time, sites in zip(times, stops, strict=True)]
    return share_out(durations, len(setup.vehicles), owners, fits)
