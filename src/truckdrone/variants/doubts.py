"""Noticing vehicles that are probably not described as they were meant."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from truckdrone.checker.bounds import least_sorties
from truckdrone.errors import listing
from truckdrone.formats.tables.columns import key_of
from truckdrone.model.instance import Instance
from truckdrone.model.options import flag
from truckdrone.model.round_trips import round_trips
from truckdrone.model.scenario import RENDEZVOUS, Rules, Scenario
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.model.vehicles import Flying
from truckdrone.variants.options import CommonOptions

SAMPLE = 40  # customers
DEAR_JOULE = 0.005  # more than it costs in any currency
HEAVY = 5.0  # kg, which few delivery drones lift


def doubts(scenario: Scenario, rules: CommonOptions, chosen: Collection[str], meant: Collection[str]) -> Iterator[str]:
    """Of the options that are `chosen`, a stored plan may have stated some only because it states all; the others
    are `meant`."""
    yield from _doubts_about_drones(scenario)
    yield from _idle_limits(scenario)
    yield from _doubts_about_hours(scenario, rules)
    yield from _bans_on_carriers(scenario)
    yield from _flattering_defaults(scenario, chosen)
    yield from _idle_reserve(scenario, rules)
    yield from _idle_breaks(scenario)
    yield from _idle_costs(scenario)
    yield from _idle_traffic(scenario)
    yield from _idle_rendezvous(scenario)
    yield from _doubts_about_energy_costs(scenario, rules, meant)
    yield from _overruled_by_roads(scenario.instance, rules, meant)


def _doubts_about_drones(scenario: Scenario) -> Iterator[str]:
    by_name: dict[str, list[tuple[VehicleType, VehicleType]]] = {}
    for host in scenario.searched_types:
        for drone in (vehicle for vehicle in host.with_drones if vehicle.power and vehicle.count):
            by_name.setdefault(drone.name, []).append((host, drone))
    for name, pairs in by_name.items():
        drone = pairs[0][1]
        assert drone.power is not None
        if drone.time.overhead > drone.time.typical() / 2 and not scenario.instance.units.distance:
            yield (
                f"{name}: climb and descent add {drone.time.overhead:g} to each leg, since the multirotor model takes "
                "numbers without units as metres and seconds; see --distance-unit and --altitude"
            )
        elif drone.power.in_joules and not any(_lasts_for_any(scenario, *pair) for pair in pairs):
            yield f"{name}: a battery of {drone.power.worded(drone.power.battery)} seems too small for any sortie"


def _idle_limits(scenario: Scenario) -> Iterator[str]:
    """They may be meant for a column that was not understood."""
    vehicles, parcels = scenario.active_types, scenario.parcels
    for limit, loads, column in (
        ("capacity", parcels.weight + parcels.pickup, "weight"),
        ("volume", parcels.volume, "volume"),
    ):
        limited = [vehicle for vehicle in vehicles if math.isfinite(getattr(vehicle, limit))]
        if limited and scenario.customers and not loads.any():
            what = "payload" if limit == "capacity" and limited[0].flies else limit
            yield f"the {what} of a {limited[0].name} has nothing to act on: no customer has a {column}"


def _idle_breaks(scenario: Scenario) -> Iterator[str]:
    """As where an hour of the day was taken for minutes."""
    for name in dict.fromkeys(
        vehicle.name
        for vehicle in scenario.searched_types
        if vehicle.rest and vehicle.rest.latest > 0 and vehicle.rest.earliest < vehicle.earliest
    ):
        yield f"the break of a {name} is never due by its times, since the first is before the {name} can set out"


def _idle_costs(scenario: Scenario) -> Iterator[str]:
    given = {flag(name): getattr(scenario.rules, name) for name in ("balance", "truck_wait_cost", "drone_wait_cost")}
    given["overtime_cost"] = any(vehicle.overtime_cost for vehicle in scenario.types)
    for name in (name for name, cost in given.items() if cost and scenario.rules.objective != "cost"):
        yield f"{name} is a cost, so it does not steer the search under this objective; see --objective"


def _idle_rendezvous(scenario: Scenario) -> Iterator[str]:
    given = [flag(name) for name in RENDEZVOUS if getattr(scenario.rules, name) != getattr(Rules, name)]
    if given and not any(vehicle.carried for vehicle in scenario.types):
        yield f"no truck carries a drone, so there is nothing for {listing(given)} to act on"


def _doubts_about_energy_costs(scenario: Scenario, rules: CommonOptions, meant: Collection[str]) -> Iterator[str]:
    by_flag = getattr(rules, "energy_cost", 0) * ("energy_cost" in meant)
    in_table = {row.name: row.energy_cost for row in rules.vehicles or ()}
    prices = {drone: price for drone in scenario.drone_types if (price := by_flag or in_table.get(drone.name, 0))}
    if unmetered := list(dict.fromkeys(drone.name for drone in prices if not drone.counts_joules)):
        yield f"a cost of energy does nothing for a {listing(unmetered)}, whose joules are not known; see --battery"
    elif max(prices.values(), default=0) > DEAR_JOULE:
        yield "a bare cost of energy is for a joule; for a kWh, write it like 0.30/kWh"
    if scenario.rules.objective != "cost" and (prices or getattr(rules, "energy_tax", None)):
        yield "a cost of energy does not steer the search under this objective; see --objective"


def _idle_traffic(scenario: Scenario) -> Iterator[str]:
    """As where an hour of the day was taken for minutes."""
    periods = [period for period in scenario.instance.periods if math.isinf(period.repeats)]
    if periods and len(periods) == len(scenario.instance.periods) and all(p.ends <= scenario.opening for p in periods):
        yield f"all rows of --traffic end before the day begins, at {scenario.words.moment(scenario.opening)}"


def _doubts_about_hours(scenario: Scenario, rules: CommonOptions) -> Iterator[str]:
    vehicles = [vehicle for vehicle in scenario.searched_types if not vehicle.home.needs_call]
    if (
        scenario.instance.clock == 0
        and "start" not in scenario.instance.reading
        and not any(vehicle.earliest for vehicle in vehicles)
    ):
        yield "the trucks set out at midnight; give the depot an `earliest`, or say --start 08:00"
    for vehicle in (vehicle for vehicle in vehicles if vehicle.latest < vehicle.earliest):
        home = scenario.sites.ids[vehicle.home.site]
        by_limit = ", or --finish-within ends the day before then" * (rules.finish_within is not None)
        cause = f"its own hours and those of {home} do not meet{by_limit}"
        yield f"no {vehicle.name} can set out from {home}, since {cause}"


def _bans_on_carriers(scenario: Scenario) -> Iterator[str]:
    """A `no` under a truck's name keeps it from the door. Its drones may still fly there, as an island needs."""
    sites, found = scenario.sites, dict[tuple[str, str], set[int]]()
    supplied = [vehicle for vehicle in scenario.searched_types if vehicle.home.needs_call and vehicle.count]
    for truck in (vehicle for vehicle in scenario.searched_types if vehicle.is_truck):
        banned = ~truck.may_serve & (np.array(sites.drone) != "only") & scenario.can_carry(truck)
        banned &= sites.extra.get(key_of(truck.name), 1) == 0
        for other in [*truck.on_board, *(vehicle for vehicle in supplied if truck.may_serve[vehicle.home.site])]:
            if len(riding := np.flatnonzero(banned & other.may_serve & scenario.can_carry(other))):
                found.setdefault((truck.name, other.name), set()).update(
                    sites.customers_among(sites.ids[s] for s in riding)
                )
    for (truck_name, other_name), riders in found.items():
        if riders:
            yield (
                f"a {truck_name} may not serve {listing([sites.ids[site] for site in sorted(riders)])}, but may still "
                f"carry the parcel for a {other_name} to deliver; to keep it out, say no in a column `{other_name}` too"
            )


def _idle_reserve(scenario: Scenario, rules: CommonOptions) -> Iterator[str]:
    rows = [row for row in (rules, *(rules.vehicles or ())) if isinstance(row, Flying)]
    if any(row.reserve for row in rows) and all(math.isinf(vehicle.battery) for vehicle in scenario.named_types):
        yield "a reserve does nothing without a battery or a data sheet"


def _overruled_by_roads(instance: Instance, rules: CommonOptions, meant: Collection[str]) -> Iterator[str]:
    if "detour" in meant and not instance.straight_roads:
        yield "--detour is not used, since the input has its own roads"
    profiles = [own.profile for own in instance.particulars.vehicles.values()] if instance.particulars else []
    by_distance = ["--truck-cost"] * ("truck_cost" in meant) + ["--energy-tax"] * bool(getattr(rules, "energy_tax", 0))
    if by_distance and any(profile.costs for profile in profiles):
        yield f"a matrix of costs holds for its vehicles, so {listing(by_distance)} is not used for them"
    has_speeds = "fleet" in meant or any(row.speed and row.kind == "truck" for row in rules.vehicles or ())
    if instance.road_times and ("truck_speed" in meant or has_speeds):
        yield "the road times hold for every vehicle on the ground, so their speeds are not used"


def _flattering_defaults(scenario: Scenario, chosen: Collection[str]) -> Iterator[str]:
    """For drones on a real map. What the user has asked for is no default."""
    drones, sites = scenario.drone_types, scenario.sites
    if scenario.instance.air.metric != "sphere":
        return
    weights = scenario.parcels.heaviest
    heaviest = max(
        (weights[vehicle.may_serve].max(initial=0) for vehicle in drones if math.isinf(vehicle.capacity)), default=0
    )
    doubts = {
        "payload": heaviest > HEAVY and f"a drone may lift any parcel, even one of {heaviest:g} kg (see --payload)",
        "endurance": any(math.isinf(min(vehicle.endurance, vehicle.battery, vehicle.radius)) for vehicle in drones)
        and "a drone's range has no limit (see --endurance or --range-full)",
        "launch_time": any(
            not (vehicle.launch_time or vehicle.recovery_time)
            for own in scenario.searched_types
            for vehicle in own.on_board
        )
        and "launches take no time (see --launch-time and --recovery-time)",
    }
    if (said := [doubt for option, doubt in doubts.items() if doubt and option not in chosen]) and len(sites) > 1:
        yield f"these defaults flatter the drones: {'; '.join(said)}"


def _lasts_for_any(scenario: Scenario, host: VehicleType, drone: VehicleType) -> bool:
    customers = np.flatnonzero(drone.may_serve)
    if math.isinf(drone.battery) or not len(customers):
        return True
    if drone is host:
        return bool(round_trips(scenario, drone).lasts[customers].any())
    asked = np.isin(np.arange(len(scenario.sites)), customers[:: 1 + len(customers) // SAMPLE])
    return bool((least_sorties(scenario, host, drone, asked)[1][asked] <= drone.battery).any())
