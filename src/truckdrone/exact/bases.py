"""Trips from bases as set partitioning: list every trip, and let a mixed-integer program choose."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from truckdrone.exact.program import MOST_CHOICES, Program, Term, grouped, highspy
from truckdrone.exact.proof import Proof, Prover, TooLarge, shortest_ways_in, those_that_hold
from truckdrone.model.plan import Plan, Route
from truckdrone.model.round_trips import able
from truckdrone.model.scenario import SLACK, Scenario
from truckdrone.model.supported import supporting
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.native.complete import complete

MOST_IN_REACH = 500  # of one vehicle

SUPPORTED = supporting(
    objective="cost makespan",
    rules="max_stations loops depot_to_depot depot_wait_free endurance_kind depot_launch_time job_order",
    sites="depots launch",
    parcels="weight energy",
    home="cost capacity must_be_opened",
    truck="any types capacity drops loading reload trip_cost numbered_by_home",
    based="any capacity drops shift radius loading reload trip_cost service_cost air power numbered_by_home",
)


def misfits(scenario: Scenario) -> list[str]:
    types, by_cost, sites = scenario.searched_types, scenario.rules.objective == "cost", scenario.sites
    in_wind = [own for own in types if own.air and any(own.air.wind)]
    unlimited = [own for own in types if math.isinf(own.count)]
    timed = [own for own in types if by_cost and own.drops > 1 and math.isfinite(min(own.battery, own.shift))]
    conditions = {
        "several depots or types of truck, where a vehicle makes only one trip": any(o.reload is None for o in types),
        "launch sites together with a road matrix": any(
            own.time.metric == "matrix" and own.may_serve[sites.of_kind("launch")].any() for own in types
        ),
        "a drone's power that depends on its load, at bases": any(own.drain is None for own in types),
        "a data sheet together with wind, at bases": any(own.power and own.power.hovering(0) for own in in_wind),
        "a limit on a trip's time, where its cost does not follow its time": not all(map(_costs_its_time, timed)),
        "a makespan with any number of vehicles": not by_cost and unlimited,
        "a shift with any number of vehicles": any(math.isfinite(own.shift) for own in unlimited),
    }
    return those_that_hold(conditions)


def _costs_its_time(vehicle: VehicleType) -> bool:
    """Wind and rounding may make the quickest order of a trip another than the cheapest."""
    sites = [vehicle.home.site, *np.flatnonzero(vehicle.may_serve)[:MOST_IN_REACH]]
    cost, time = vehicle.cost.table(sites), vehicle.time.table(sites)
    cost, time = cost[np.isfinite(time)], time[np.isfinite(time)]
    return np.allclose(cost * time.sum(), time * cost.sum(), rtol=1e-9, atol=0)


def prover(scenario: Scenario) -> Prover:
    highspy()
    return partial(_prove, scenario)


def vehicles_of(scenario: Scenario) -> list[VehicleType]:
    """One entry for each vehicle, and a single one where there are any number."""
    return [
        vehicle
        for vehicle in scenario.searched_types
        for _ in range(1 if math.isinf(vehicle.count) else int(vehicle.count))
    ]


def _prove(scenario: Scenario, proof: Proof) -> None:
    customers, vehicles, by_cost = scenario.customers, vehicles_of(scenario), scenario.rules.objective == "cost"
    ways_in = [
        shortest_ways_in(vehicle.cost if by_cost else vehicle.time, customers, proof)
        + (vehicle.service_cost if by_cost else 1) * vehicle.service[customers]
        for vehicle in {(v.time.key, v.cost.key, v.flies, v.service_cost): v for v in vehicles}.values()
    ]
    work = float(np.min(ways_in, axis=0).sum())
    cheapest_base = min(home.cost for home in scenario.homes) * bool(customers)
    proof.raise_bound(work + cheapest_base if by_cost else work / len(vehicles))
    if not proof.closed:
        trips: list[Trip] = []
        for number, vehicle in enumerate(vehicles):
            trips += (
                priced(vehicle, number, stops)
                for stops in _best_trips(scenario, vehicle, proof, MOST_CHOICES - len(trips))
            )
        Partition(scenario, trips, proof).solve()


@dataclass(frozen=True)
class Trip:
    vehicle: int
    stops: tuple[int, ...]
    time: float
    cost: float


def priced(vehicle: VehicleType, number: int, stops: tuple[int, ...]) -> Trip:
    service, legs = (
        float(vehicle.service[list(stops)].sum()),
        list(pairwise([vehicle.home.site, *stops, vehicle.home.site])),
    )
    time, cost = (sum(travel.leg(*leg) for leg in legs) for travel in (vehicle.time, vehicle.cost))
    return Trip(number, stops, time + service, cost + vehicle.trip_cost + vehicle.service_cost * service)


def _best_trips(scenario: Scenario, vehicle: VehicleType, proof: Proof, most: int) -> list[tuple[int, ...]]:
    """The best order of each set of customers that the vehicle can serve on one trip.

    Where a limit or the objective counts time, cost is in proportion to it, so one measure ranks the orders."""
    can = able(scenario, vehicle)
    sites = [vehicle.home.site, *(customer for customer in scenario.customers if can[customer])]
    if len(sites) > MOST_IN_REACH:
        raise TooLarge(f"a vehicle can have {MOST_IN_REACH} customers in its reach")
    timed = scenario.rules.objective != "cost" or math.isfinite(min(vehicle.battery, vehicle.shift))
    legs = (vehicle.time if timed else vehicle.cost).table(sites).tolist()
    # Over a matrix, the way home may be shorter by way of another customer.
    least_home = [0 if vehicle.time.metric == "matrix" else row[0] for row in legs]
    best: dict[frozenset[int], tuple[float, tuple[int, ...]]] = {}
    paths: dict[frozenset[int], dict[int, tuple[float, tuple[int, ...]]]] = {frozenset(): {0: (0.0, ())}}
    while paths:
        longer: dict[frozenset[int], dict[int, tuple[float, tuple[int, ...]]]] = {}
        for served, ends in paths.items():
            proof.mind_the_time()
            for end in set(range(1, len(sites))) - served:
                length, stops = min((length + legs[last][end], stops) for last, (length, stops) in ends.items())
                stops, members = (*stops, sites[end]), served | {end}
                spare = _longest_way(scenario, vehicle, stops) - length
                if least_home[end] <= spare and math.isfinite(length):
                    longer.setdefault(members, {})[end] = length, stops
                    if legs[end][0] <= spare and length + legs[end][0] < best.get(members, (math.inf,))[0]:
                        best[members] = length + legs[end][0], stops
            if max(len(best), len(longer)) > most:
                raise TooLarge(f"its vehicles can have {MOST_CHOICES:,} possible trips")
        paths = longer
    return [stops for _, stops in best.values()]


def _longest_way(scenario: Scenario, vehicle: VehicleType, stops: tuple[int, ...]) -> float:
    """The travel time that is left for a trip with these stops; under 0 if there can be none."""
    columns = (scenario.parcels.weight, scenario.parcels.energy, vehicle.service)
    load, energy, service = (sum(column[stop] for stop in stops) for column in columns)
    charge = vehicle.battery * SLACK - energy
    if load > min(vehicle.capacity, vehicle.home.capacity) * SLACK or len(stops) > vehicle.drops or charge < 0:
        return -math.inf
    return min(vehicle.shift * SLACK - vehicle.loading - service, charge / vehicle.drain if vehicle.drain else math.inf)


class Partition(Program):
    def __init__(self, scenario: Scenario, trips: Sequence[Trip], proof: Proof) -> None:
        super().__init__(proof)
        self.scenario, self.vehicles, self.trips = scenario, vehicles_of(scenario), self.choose(trips)

    def build(self) -> Term:
        scenario, require, total = self.scenario, self.require, self.total
        opened = self.choose(scenario.homes)
        visits = {(self.vehicles[t.vehicle].home, stop, t): x for t, x in self.trips.items() for stop in t.stops}
        by_customer = grouped(visits, 1)
        for customer in scenario.customers:
            require(total(by_customer[customer]) == 1)
        for at_one_site in grouped({(home.site, home): y for home, y in opened.items()}, 0).values():
            require(total(at_one_site) <= 1)
        for (home, _), trips in grouped(visits, 0, 1).items():
            require(total(trips) <= opened[home])
        loads = grouped({key: scenario.parcels.weight[key[1]] * x for key, x in visits.items()}, 0)
        for home in scenario.homes:
            if 0 < home.capacity < math.inf:
                require(total(loads[home]) * (1 / home.capacity) <= opened[home] * SLACK)

        by_cost, tick = scenario.rules.objective == "cost", max((trip.time for trip in self.trips), default=0) or 1
        (makespan,) = self.measure([None], math.inf).values()
        for number, work in grouped({(t.vehicle, t): t.time / tick * x for t, x in self.trips.items()}, 0).items():
            vehicle = self.vehicles[number]
            if math.isfinite(vehicle.shift):
                require(total(work) <= (vehicle.shift * SLACK - vehicle.loading) / tick * opened[vehicle.home])
            if not by_cost:
                require(total(work) + vehicle.loading / tick * opened[vehicle.home] <= makespan)
        if not by_cost:
            return makespan * tick
        fixed = total(home.cost * chosen for home, chosen in opened.items())
        return fixed + total(trip.cost * chosen for trip, chosen in self.trips.items())

    def plans(self) -> Iterator[Plan]:
        ids, ways = self.scenario.sites.ids, dict[int, list[int]]()
        for trip in self.chosen(self.trips):
            home = self.vehicles[trip.vehicle].home.site
            ways.setdefault(trip.vehicle, [home]).extend([*trip.stops, home])
        driven = [(self.vehicles[number], Route("", tuple(ids[site] for site in way))) for number, way in ways.items()]
        yield complete(self.scenario, driven, tidy=True)
