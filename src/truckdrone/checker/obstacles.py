"""Why a customer cannot be served, or a problem has no plan. Each reason rests on a bound, so none is given wrongly."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from truckdrone.checker import order_hurdles, roster_of
from truckdrone.checker.bounds import least_sorties, quickest
from truckdrone.checker.hurdle import WITH_NOISE, Hurdle
from truckdrone.checker.ledger import NOISE, exceeds
from truckdrone.errors import listing
from truckdrone.model.plan import Plan, Unserved
from truckdrone.model.round_trips import round_trips
from truckdrone.model.scenario import Scenario, once_a_scenario
from truckdrone.model.sites import Flags, Floats
from truckdrone.model.slowest import at_slowest
from truckdrone.model.vehicle_type import VehicleType

ADVICE_IF_STUCK = "--allow-unserved plans as much as can be done, and says why the rest cannot"
ADVICE_ON_LOOPS = (
    "a sortie must end at a later stop of its truck, unless --loops lets it return to the one that it left"
)


def obstacles(scenario: Scenario) -> list[str]:
    """Reasons, known without searching, why there can be no feasible plan."""
    if scenario.rules.allow_unserved:
        return []
    tasks, rows = scenario.tasks, scenario.instance.order_rows
    needed = [site for site in scenario.orders if math.isinf(scenario.parcels.prize[site])]
    reasons = [
        ": ".join(filter(None, [rows.get(tasks.order.get(site, "")), reason.partition(": ")[2]]))
        for site, reason in _reasons(scenario, tuple(needed)).items()
    ]
    return reasons + list(_overloads(scenario, float((scenario.parcels.weight * scenario.from_depot)[needed].sum())))


def with_reasons(scenario: Scenario, plan: Plan) -> Plan:
    """The plan with its list of those who may be left out, and are."""
    sites, prize, tasks = scenario.sites, scenario.parcels.prize, scenario.tasks
    if not (scenario.rules.allow_unserved or scenario.has_prizes):
        return plan
    routes = plan.routes if tasks.sites is None else tuple(duty.route for duty in roster_of(scenario, plan).duties)
    served = {name for route in routes for name in route.stops}.union(Plan(routes).served_by_drone)
    left = [site for site in scenario.orders if sites.ids[site] not in served]
    left = [site for site in left if scenario.rules.allow_unserved or math.isfinite(prize[site])]
    known = hopeless(scenario) if left else {}
    reasons = ((site, known.get(site) or _crowded_out(scenario, site)) for site in left)
    return replace(plan, unserved=tuple(Unserved(scenario.names[s], why, tasks.order.get(s)) for s, why in reasons))


def hopeless(scenario: Scenario) -> dict[int, str]:
    """By its last task: why an order cannot be served, whatever else is done."""
    return _reasons(scenario, tuple(scenario.orders))


def _crowded_out(scenario: Scenario, site: int) -> str:
    name, prize, latest = scenario.sites.ids[site], scenario.parcels.prize[site], scenario.sites.latest[site]
    if math.isfinite(prize):
        return f"not worth its prize: no way was found to serve {name} for less than {prize:g}"
    within = " within its window" if math.isfinite(latest) else ""
    roads = ", on the roads that there are" if scenario.has_gaps else ""
    loops = f"; {ADVICE_ON_LOOPS}" if needs_sorties(scenario, [site]) else ""
    return f"no vehicle left: none that could serve {name} has the room and the time for it{within}{roads}{loops}"


def needs_sorties(scenario: Scenario, sites: Sequence[int]) -> list[int]:
    """Those that only a truck's drones can serve, where these need two stops of their truck for each sortie."""
    types = scenario.searched_types
    if scenario.rules.loops or not any(vehicle.drones for vehicle in types):
        return []
    return [site for site in sites if not any(vehicle.may_serve[site] for vehicle in types)]


def advice_if_stuck(scenario: Scenario) -> Iterator[str]:
    """Beside a plan that breaks a rule."""
    if flown := needs_sorties(scenario, scenario.customers):
        yield f"only a drone can serve {listing([scenario.sites.ids[site] for site in flown])}; {ADVICE_ON_LOOPS}"
    if scenario.rules.margin:
        yield "a smaller --margin may allow a plan"
    if not scenario.rules.allow_unserved:
        yield ADVICE_IF_STUCK


def _overloads(scenario: Scenario, load: float) -> Iterator[str]:
    types, most_trucks = (
        [vehicle for vehicle in scenario.searched_types if not vehicle.home.needs_call],
        scenario.rules.trucks,
    )
    weighing = partial(scenario.words.amount, dimension="weight")
    homes = sorted((home for vehicle in types for home in vehicle.loads_at.values()), key=lambda home: home.capacity)
    room = sum({home.site: home.capacity for home in homes}.values()) if homes else math.inf
    if exceeds(load, room):
        yield f"the demand is {weighing(load)} in all, and the bases can send out {weighing(room)}"
    if types and all(vehicle.is_truck and vehicle.reload is None for vehicle in types):
        count, largest = (
            min(sum(vehicle.count for vehicle in types), most_trucks),
            max(vehicle.capacity for vehicle in types),
        )
        carried = min(count * largest, sum(vehicle.count * vehicle.capacity for vehicle in types))
        if math.isfinite(count) and exceeds(load, carried):
            fleet = f"{count:g} x {weighing(largest)}" if carried == count * largest else weighing(carried)
            yield f"the parcels weigh {weighing(load)} in all, and the fleet carries {fleet}"


@once_a_scenario
def _reasons(scenario: Scenario, orders: tuple[int, ...]) -> dict[int, str]:
    """For those whom no vehicle could serve even if it had nothing else to do."""
    scenario, stuck, ways = at_slowest(scenario), np.zeros(len(scenario.sites), dtype=bool), []
    stuck[[end for site in orders for end in scenario.tasks.ends_with(site)]] = True
    for vehicle in (vehicle for vehicle in scenario.searched_types if vehicle.count):
        for server in vehicle.with_drones:
            if stuck.any():
                ways.append(list(_hurdles(scenario, vehicle, server, stuck)))
                stuck = stuck & np.logical_or.reduce([hurdle.blocks for hurdle in ways[-1]])
    ends = np.flatnonzero(stuck).tolist()
    margin = f", with the margin of {100 * scenario.rules.margin:g}%" * bool(scenario.rules.margin)
    hurdles = {site: _telling(ways, site) for site in reversed(ends)}
    found = {scenario.tasks.ends_with(s)[-1]: h.reason(s) + margin * (h.stage > 1) for s, h in hurdles.items()}
    return dict(sorted(found.items()))


def _telling(ways: Sequence[Sequence[Hurdle]], site: int) -> Hurdle:
    firsts = [next(hurdle for hurdle in hurdles if hurdle.blocks[site]) for hurdles in ways]
    return max(firsts, key=lambda hurdle: (hurdle.stage, 0 if hurdle.shortfall is None else -hurdle.shortfall[site]))


def _hurdles(scenario: Scenario, vehicle: VehicleType, server: VehicleType, asked: Flags) -> Iterator[Hurdle]:
    """`server` is the vehicle itself, or its drone."""
    yield from order_hurdles.of_access(scenario, vehicle, server)
    yield Hurdle(0, ~server.may_serve, lambda site: f"not allowed: {_barred(scenario, site)}")
    for carrier in dict.fromkeys([vehicle, server]):
        yield from _too_large(scenario, carrier)
        yield from order_hurdles.of_loads(scenario, carrier)
    if server.air and (closure := server.air.closure).inside:
        yield Hurdle(
            2,
            scenario.in_zones(server),
            lambda site: (
                f"no-fly: {scenario.sites.ids[site]} needs a drone, and lies in {closure.about(scenario.places[site])}"
            ),
        )
    if server is not vehicle:
        yield from _beyond_sorties(scenario, vehicle, server, asked & server.may_serve)
    elif vehicle.flies:
        yield from _out_of_range(scenario, vehicle)
    if scenario.tasks.sites is not None:
        yield from order_hurdles.of_way(scenario, vehicle, asked)
    yield from _too_late(scenario, vehicle)
    yield from order_hurdles.of_range(scenario, vehicle, server)


def _barred(scenario: Scenario, site: int) -> str:
    name = scenario.sites.ids[site]
    if scenario.sites.drone[site] == "only" and not any(
        vehicle.flies or vehicle.drones for vehicle in scenario.searched_types
    ):
        return f"{name} must be served by drone, and there are no drones"
    return f"{name} may not be served by any vehicle that there is"


def _too_large(scenario: Scenario, vehicle: VehicleType) -> Iterator[Hurdle]:
    ids, parcels = scenario.sites.ids, scenario.parcels
    weight, capacity = parcels.heaviest, vehicle.capacity
    weighing, bulk = (partial(scenario.words.amount, dimension=dimension) for dimension in ("weight", "volume"))

    def too_heavy(site: int) -> str:
        if vehicle.flies and scenario.sites.drone[site] == "only":
            parcel = f"its parcel weighs {weighing(weight[site])}, over the payload of {weighing(capacity)}"
            return f"{ids[site]} must be served by drone, but {parcel}"
        what = "pickup at" if parcels.pickup[site] > parcels.weight[site] else "parcel for"
        limit = f"a {vehicle.name}'s capacity of {weighing(capacity)}"
        return f"the {what} {ids[site]} weighs {weighing(weight[site])}, more than {limit}"

    def too_much(site: int) -> str:
        limit = f"the capacity of {ids[vehicle.home.site]} is {weighing(vehicle.home.capacity)}"
        return f"the parcel for {ids[site]} weighs {weighing(parcels.weight[site])}, and {limit}"

    def too_bulky(site: int) -> str:
        limit = f"a {vehicle.name} holds {bulk(vehicle.volume)}"
        return f"the parcel for {ids[site]} has a volume of {bulk(parcels.volume[site])}, and {limit}"

    yield Hurdle(1, weight > capacity * WITH_NOISE, lambda site: f"too heavy: {too_heavy(site)}", weight - capacity)
    is_beyond_home = (parcels.weight > vehicle.home.capacity * WITH_NOISE) & scenario.from_depot & (not vehicle.depots)
    yield Hurdle(1, is_beyond_home, lambda site: f"too heavy: {too_much(site)}")
    yield Hurdle(1, parcels.volume > vehicle.volume * WITH_NOISE, lambda site: f"too large: {too_bulky(site)}")


def _beyond_sorties(scenario: Scenario, truck: VehicleType, drone: VehicleType, asked: Flags) -> Iterator[Hurdle]:
    # Whoever the truck can go to needs no bound on sorties, which takes long to find.
    ids, (times, energies) = scenario.sites.ids, least_sorties(scenario, truck, drone, asked & ~truck.may_serve)
    if drone.goes_round:
        yield Hurdle(2, np.isinf(times), lambda site: _cut_off(ids[site]))
    yield Hurdle(
        2,
        times > drone.endurance * WITH_NOISE,
        lambda site: (
            f"out of range: {ids[site]} needs a drone, for at least {scenario.words.duration(times[site])}; "
            f"the endurance is {scenario.words.duration(drone.endurance)}"
        ),
    )
    yield Hurdle(
        3,
        energies > drone.battery * WITH_NOISE,
        lambda site: (
            f"out of range: {ids[site]} needs a drone, and at least {energies[site] / (drone.battery or 1e-9):.0%} "
            "of what its battery may give"
        ),
    )


def _cut_off(name: str) -> str:
    return f"no-fly: {name} needs a drone, and the no-fly zones leave no way there"


def _out_of_range(scenario: Scenario, vehicle: VehicleType) -> Iterator[Hurdle]:
    ids, trips = scenario.sites.ids, round_trips(scenario, vehicle)
    distance = vehicle.distance.legs(vehicle.home.site, np.arange(len(ids)))
    far = partial(scenario.words.amount, dimension="distance")
    if vehicle.goes_round:
        yield Hurdle(2, np.isinf(trips.out if scenario.roams(vehicle) else distance), lambda site: _cut_off(ids[site]))
    yield Hurdle(
        2,
        ~trips.near,
        lambda site: (
            f"out of range: {ids[site]} is out of every site's reach: the nearest is {far(distance[site])} away, "
            f"with a radius of {far(vehicle.radius)}"
        ),
        distance - min(vehicle.radius, 1e100),
    )
    yield Hurdle(
        3,
        ~trips.lasts,
        lambda site: (
            f"out of range: no drone lasts for the trip to {ids[site]}, which is {far(distance[site])} from "
            f"{ids[vehicle.home.site]}"
        ),
        distance,
    )


def _too_late(scenario: Scenario, vehicle: VehicleType) -> Iterator[Hurdle]:
    sites, ids = scenario.sites, scenario.sites.ids
    limited = np.isfinite(sites.latest).any() or math.isfinite(min(vehicle.latest, vehicle.shift))
    (start, end), every = vehicle.ends, np.arange(len(sites))
    if not (limited or np.isinf(vehicle.time.legs(start, every) + vehicle.time.legs(every, end)).any()):
        return
    there, back = (
        vehicle.loading + quickest(scenario, vehicle, start, outward=True),
        quickest(scenario, vehicle, end, outward=False),
    )
    service = np.min([server.service for server in vehicle.with_drones], axis=0)
    service[list(scenario.tasks.setup)] -= list(scenario.tasks.setup.values())  # another task may have stopped there
    # A parcel that is released late may go on a later trip, which begins with a reload in place of the loading.
    released = scenario.parcels.release + min(
        (math.inf if vehicle.reload is None else vehicle.reload) - vehicle.loading, 0
    )
    arrival, work = np.maximum(vehicle.earliest, released) + there, there + service + back
    if scenario.roams(vehicle):  # it may load at a depot that is nearer than its start
        arrival = np.maximum(vehicle.earliest + there, scenario.parcels.release)
    day = np.maximum(arrival, sites.earliest) + service + back - scenario.opening
    hours = vehicle.latest - scenario.opening
    if scenario.rules.job_order == "fixed" and not (scenario.has_releases or vehicle.home.needs_call):
        hours = min(hours, vehicle.earliest - scenario.opening + vehicle.shift)
    yield Hurdle(4, np.isinf(work), lambda site: f"out of range: there is no way to {ids[site]} and back")
    yield Hurdle(
        5,
        arrival > sites.latest * WITH_NOISE,
        lambda site: (
            f"window: the window of {ids[site]} closes at {scenario.words.moment(sites.latest[site])}, "
            f"and nobody can be there before {scenario.words.moment(arrival[site])}"
        ),
        arrival,
    )
    yield _too_long(scenario, "window", day, hours, NOISE * abs(vehicle.latest))
    yield _too_long(scenario, "out of range", work, vehicle.shift, 0)


def _too_long(scenario: Scenario, cause: str, time: Floats, limit: float, noise: float) -> Hurdle:
    return Hurdle(
        6,
        time > limit * WITH_NOISE + noise,
        lambda site: (
            f"{cause}: serving {scenario.sites.ids[site]} and returning takes {scenario.words.duration(time[site])} "
            f"or more; the limit is {scenario.words.duration(limit)}"
        ),
        time,
    )
