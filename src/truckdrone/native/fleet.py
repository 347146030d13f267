"""The fleet encoding, which spells plans of any problem; see penalties/splits/drivers.h."""

from collections.abc import Iterator
from enum import IntEnum
from itertools import compress

import numpy as np

from truckdrone.checker import roster_of
from truckdrone.checker.roster import Duty
from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.native.encoding import WHOLE, Encoding, Layout
from truckdrone.native.sections import guide, problem_sections, table, typical_objective
from truckdrone.native.tours import spare_vehicles


class Role(IntEnum):
    VEHICLE, STOP, SORTIE, RELOAD, OFF_ROAD, OPEN = range(6)
    SORTIE_2, SORTIE_3, SORTIE_4 = range(6, 9)  # by the further types of drone on a truck


SORTIES = (Role.SORTIE, Role.SORTIE_2, Role.SORTIE_3, Role.SORTIE_4)


Node = tuple[Role, int]  # with a type of vehicle, or else a site


def encode_bare(scenario: Scenario) -> Encoding:
    """Only the problem, for what needs no tour."""
    return _encoding(scenario, [(Role.VEHICLE, 0)])


def encode_fleet(scenario: Scenario, start: Plan, layout: Layout) -> Encoding:
    """The nodes are numbered in the order of the start's tour. A whole penalty gets one a site, on the road."""
    duties, roles = roster_of(scenario, start).duties, _roles(scenario)
    if is_whole := layout.encoding == WHOLE:
        roles = {site: [Role.STOP] for site in roles}
    left, nodes = dict.fromkeys(roles), list[Node]()

    def take(role: Role, site: int) -> None:
        if site in left:
            del left[site]
            nodes.extend(
                (each, site) for each in sorted(roles[site], key=lambda each: (each != role, each == Role.RELOAD))
            )

    for number, vehicle in enumerate(scenario.searched_types):
        if _is_off_road(scenario, vehicle) and not is_whole:
            continue
        own = [duty for duty in duties if duty.type is vehicle]
        drivers, spare = [[duty] for duty in own], spare_vehicles(scenario, start, layout)
        if scenario.is_pooled(vehicle) and scenario.is_timeless:
            drivers, spare = [own], 0 if scenario.rules.objective == "cost" else spare
        most = min(vehicle.count, scenario.rules.trucks) if vehicle.is_truck else vehicle.count
        count = int(min(most, len(drivers) + spare, max(len(scenario.customers), 1)))
        for driver in [*drivers, *[[]] * count][:count]:
            nodes.append((Role.VEHICLE, number))
            for role, site in (task for duty in driver for task in _tasks(scenario, duty)):
                take(role, site)
    nodes = nodes or [(Role.VEHICLE, 0)]
    may_be_off_road = scenario.rules.allow_unserved or scenario.has_prizes or scenario.stations
    if not is_whole and (
        may_be_off_road or any(_is_off_road(scenario, vehicle) for vehicle in scenario.searched_types)
    ):
        nodes.append((Role.OFF_ROAD, nodes[0][1]))
    # The longest flights go first, as in list scheduling.
    home, air = scenario.searched_types[0].home.site, scenario.instance.air
    for site in sorted(left, key=lambda site: -air.leg(home, scenario.tasks.place_of(site))):
        take(Role.STOP, site)
    return _encoding(scenario, nodes)


def _encoding(scenario: Scenario, nodes: list[Node]) -> Encoding:
    types = scenario.searched_types
    rows = [{"role": int(role), "which": 0 if role == Role.OFF_ROAD else which} for role, which in nodes]
    return Encoding(
        name="fleet",
        penalty=_penalty(scenario, any(role == Role.OFF_ROAD for role, _ in nodes)),
        nodes=[types[which].home.site if role in (Role.VEHICLE, Role.OFF_ROAD) else which for role, which in nodes],
        guide=guide(scenario),
        typical_objective=typical_objective(scenario),
        sections=problem_sections(scenario) | {"nodes": table(rows)},
        tour=range(len(nodes)),
        lkh={"MOVE_TYPE": "3 SPECIAL", "MAX_CANDIDATES": 5 if len(nodes) < 1.5 * len(scenario.sites) else 8},
        warm_up=0,
    )


def _penalty(scenario: Scenario, has_off_road: bool) -> str:
    """The plainest that can read the tours; see penalties/README.md."""
    types = scenario.searched_types
    is_on_road = not (has_off_road or scenario.stations)
    if not scenario.is_routine:
        return "general"
    if scenario.carries_drones:
        return "tspmd" if is_on_road and len(types) == 1 else "general"
    if is_on_road and all(vehicle.reload is not None for vehicle in types):
        return "bases"
    return (
        "stations"
        if any(vehicle.flies for vehicle in types) and sum(not vehicle.flies for vehicle in types) == 1
        else "general"
    )


def _is_off_road(scenario: Scenario, vehicle: VehicleType) -> bool:
    """Whether the penalty can be left to share out its trips, since any choice keeps the rules."""
    choosy = scenario.rules.allow_unserved or scenario.has_prizes or not scenario.is_timeless
    limited = (
        np.isfinite(min(vehicle.latest, vehicle.shift, vehicle.home.capacity))
        or vehicle.fixed_cost
        or vehicle.hourly_cost
    )
    has_trucks = any(other.is_truck for other in scenario.searched_types)
    return vehicle.as_sorties and vehicle.drops == 1 and has_trucks and scenario.is_routine and not (choosy or limited)


def _roles(scenario: Scenario) -> dict[int, list[Role]]:
    """The nodes of each customer and station."""
    types = scenario.searched_types
    flyable = np.zeros((len(SORTIES), len(scenario.sites)), dtype=bool)
    for number, drone in (pair for vehicle in types for pair in enumerate(vehicle.on_board)):
        flyable[number] |= scenario.flyable(drone)
    # The penalty finds the trips for itself where only sums limit them.
    unsure = not scenario.is_timeless or scenario.parcels.pickup.any() or scenario.stations or flyable.any()
    chains = any(vehicle.reload is not None and (vehicle.drops > 1 or scenario.roams(vehicle)) for vehicle in types)
    reloads = [Role.RELOAD] * bool(chains and (unsure or scenario.tasks.follows_loads))

    if scenario.is_timeless:
        roles = {site: [Role.OPEN if flyable[:, site].any() else Role.STOP, *reloads] for site in scenario.customers}
    else:
        roles = {site: [Role.STOP, *compress(SORTIES, flyable[:, site]), *reloads] for site in scenario.customers}
    return roles | {vehicle.home.site: [Role.STOP] for vehicle in types if vehicle.home.needs_call}


def _tasks(scenario: Scenario, duty: Duty) -> Iterator[Node]:
    number, route = scenario.sites.number, duty.route
    launched: dict[int, list[Node]] = {}
    for sortie in route.sorties:
        role = SORTIES[duty.type.drone_number(sortie.type)]
        nodes = ((role, number[customer]) for customer in sortie.customers)
        launched.setdefault(min(sortie.launch, len(route.stops) - 2), []).extend(nodes)
    for position, name in enumerate(route.stops):
        reloaded = position > 1 and number[route.stops[position - 1]] in duty.type.bases
        yield (Role.RELOAD if reloaded else Role.STOP), number[name]
        yield from launched.get(position, ())
