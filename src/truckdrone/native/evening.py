"""Sharing a home's trips evenly among its vehicles, where a trip is the same whenever and by whichever it is made."""

from collections.abc import Sequence
from itertools import pairwise

from truckdrone.model.plan import Route
from truckdrone.model.round_trips import round_trips
from truckdrone.model.scenario import SLACK, Home, Scenario, VehicleType
from truckdrone.native.scheduling import share_out
from truckdrone.native.sections import is_pooled


def evened(scenario: Scenario, driven: Sequence[tuple[VehicleType, Route]]) -> list[tuple[VehicleType, Route]]:
    kept: list[tuple[VehicleType, Route]] = []
    at_home: dict[Home, list[tuple[VehicleType, Route]]] = {}
    for kind, route in driven:
        (at_home.setdefault(kind.home, []) if _takes_part(scenario, kind) else kept).append((kind, route))
    return kept + [pair for home, routes in at_home.items() for pair in _evened_at(scenario, home, routes)]


def _takes_part(scenario: Scenario, kind: VehicleType) -> bool:
    is_free = not (kind.fixed_cost or kind.hourly_cost or kind.drones or is_pooled(scenario, kind))
    is_tied = scenario.rules.objective == "last-delivery" or (
        kind.is_truck and (scenario.stations or scenario.rules.trucks < float("inf"))
    )
    return kind.reload is not None and is_free and not is_tied and not scenario.rules.revisit


def _evened_at(
    scenario: Scenario, home: Home, routes: list[tuple[VehicleType, Route]]
) -> list[tuple[VehicleType, Route]]:
    number = scenario.sites.number
    trips = [trip for _, route in routes for trip in route.trips]
    kinds = [kind for kind in scenario.searched_types if kind.home is home and _takes_part(scenario, kind)]
    vehicles = [kind for kind in kinds for _ in range(int(min(kind.count, len(trips))))]
    free = {kind: [place for place, other in enumerate(vehicles) if other is kind] for kind in kinds}
    if any(sum(kind is other for other, _ in routes) > len(free[kind]) for kind in kinds):
        return routes
    owners = [owner for kind, route in routes for owner in [free[kind].pop(0)] * len(route.trips)]
    stops = [[number[name] for name in trip] for trip in trips]
    times = [_travel(scenario, vehicles[owner], sites) for owner, sites in zip(owners, stops, strict=True)]

    def fits(job: int, vehicle: int) -> bool:
        kind, own = vehicles[vehicle], vehicles[owners[job]]
        return kind is own or (_are_alike(kind, own) and _can_make(scenario, kind, stops[job][1:-1], times[job]))

    durations = [
        time + float(kind.service[sites[1:-1]].sum()) + kind.launch_time + kind.recovery_time + (kind.reload or 0)
        for time, sites, kind in zip(times, stops, (vehicles[owner] for owner in owners), strict=True)
    ]
    # Types with other hours would spoil the promise that the last to finish is no later.
    shared = share_out(durations, len(vehicles), owners, fits) if len({_hours(kind) for kind in kinds}) == 1 else owners
    result = []
    for vehicle, kind in enumerate(vehicles):
        own = [job for job, owner in enumerate(shared) if owner == vehicle]
        # With the longest way home last, the last service ends soonest.
        own.sort(key=lambda job: durations[job] if kind.as_sorties else kind.time.leg(stops[job][-2], home.site))
        if own:
            result.append((kind, Route(kind.name, (trips[0][0], *(name for job in own for name in trips[job][1:])))))
    return result


def _travel(scenario: Scenario, kind: VehicleType, sites: list[int]) -> float:
    if kind.is_radial:
        trips = round_trips(scenario, kind)
        return float(trips.out[sites[1]] + trips.back[sites[1]])
    return sum(kind.time.leg(*leg) for leg in pairwise(sites))


def _hours(kind: VehicleType) -> tuple[float, ...]:
    return kind.earliest, kind.latest, kind.shift, kind.loading, kind.reload or 0


def _are_alike(kind: VehicleType, other: VehicleType) -> bool:
    same = ("time", "cost", "trip_cost", "service_cost", "launch_time", "recovery_time", "endurance")
    is_drawn_alike = kind.power == other.power or (kind.drain is not None and kind.drain == other.drain)
    return is_drawn_alike and all(getattr(kind, name) == getattr(other, name) for name in same)


def _can_make(scenario: Scenario, kind: VehicleType, customers: list[int], travel: float) -> bool:
    parcels = scenario.parcels
    return bool(
        (kind.may_serve[customers] & round_trips(scenario, kind).near[customers]).all()
        and (parcels.weight + parcels.pickup)[customers].sum() <= kind.capacity * SLACK
        and parcels.volume[customers].sum() <= kind.volume * SLACK
        and len(customers) <= kind.drops
        and (kind.drain or 0) * travel + parcels.energy[customers].sum() <= kind.battery * SLACK
    )
