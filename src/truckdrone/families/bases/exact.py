"""The bases family as set partitioning: list every trip, and let a mixed-integer program choose."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from truckdrone.exact.program import MOST_CHOICES, Program, Term, grouped, highspy
from truckdrone.exact.proof import Proof, Prover, TooLarge, shortest_ways_in
from truckdrone.families.bases.encoding import finish
from truckdrone.families.bases.setting import Setting, Vehicle
from truckdrone.families.situation import SLACK
from truckdrone.model.plan import Plan, Route


def prover(setting: Setting) -> Prover:
    highspy()
    return partial(_prove, setting)


def _prove(setting: Setting, proof: Proof) -> None:
    customers, by_cost = setting.customers, setting.objective == "cost"
    ways_in = [
        shortest_ways_in(kind.cost if by_cost else kind.time, customers, proof)
        + (kind.service_cost if by_cost else 1) * setting.service[customers]
        for kind in setting.types
    ]
    work = float(np.min(ways_in, axis=0).sum())
    cheapest_base = min(setup.cost for setup in setting.setups) * bool(customers)
    proof.raise_bound(work + cheapest_base if by_cost else work / len(setting.vehicles))
    if not proof.closed:
        trips: list[Trip] = []
        for number in range(len(setting.vehicles)):
            trips += (
                priced(setting, number, stops) for stops in _orders(setting, number, proof, MOST_CHOICES - len(trips))
            )
        Partition(setting, trips, proof).solve()


@dataclass(frozen=True)
class Trip:
    vehicle: int
    stops: tuple[int, ...]
    time: float
    cost: float


def priced(setting: Setting, number: int, stops: tuple[int, ...]) -> Trip:
    vehicle, service = setting.vehicles[number], float(setting.service[list(stops)].sum())
    kind, legs = vehicle.type, list(pairwise([vehicle.setup.base, *stops, vehicle.setup.base]))
    time, cost = (sum(travel.leg(*leg) for leg in legs) for travel in (kind.time, kind.cost))
    return Trip(number, stops, time + service, cost + kind.trip_cost + kind.service_cost * service)


def _orders(setting: Setting, number: int, proof: Proof, most: int) -> list[tuple[int, ...]]:
    """The best order of each set of customers that the vehicle can serve on one trip.

    Where a limit or the objective counts time, cost is in proportion to it, so one measure ranks the orders."""
    vehicle = setting.vehicles[number]
    kind, sites = vehicle.type, [vehicle.setup.base, *(c for c in setting.customers if setting.able[number, c])]
    if len(sites) > 500:
        raise TooLarge("a vehicle can have 500 customers in its reach")
    timed = setting.objective != "cost" or math.isfinite(min(kind.battery, vehicle.setup.day))
    legs = (kind.time if timed else kind.cost).table(sites).tolist()
    # Over a matrix, the way home may be shorter by way of another customer.
    least_home = [0 if kind.time.metric == "matrix" else row[0] for row in legs]
    best: dict[frozenset[int], tuple[float, tuple[int, ...]]] = {}
    paths: dict[frozenset[int], dict[int, tuple[float, tuple[int, ...]]]] = {frozenset(): {0: (0.0, ())}}
    while paths:
        longer: dict[frozenset[int], dict[int, tuple[float, tuple[int, ...]]]] = {}
        for served, ends in paths.items():
            proof.mind_the_time()
            for end in set(range(1, len(sites))) - served:
                length, stops = min((length + legs[last][end], stops) for last, (length, stops) in ends.items())
                stops, members = (*stops, sites[end]), served | {end}
                spare = _longest_way(setting, vehicle, stops) - length
                if least_home[end] <= spare and math.isfinite(length):
                    longer.setdefault(members, {})[end] = length, stops
                    if legs[end][0] <= spare and length + legs[end][0] < best.get(members, (math.inf,))[0]:
                        best[members] = length + legs[end][0], stops
            if max(len(best), len(longer)) > most:
                raise TooLarge(f"its vehicles can have {MOST_CHOICES:,} possible trips")
        paths = longer
    return [stops for _, stops in best.values()]


def _longest_way(setting: Setting, vehicle: Vehicle, stops: tuple[int, ...]) -> float:
    """The travel time that is left for a trip with these stops; under 0 if there can be none."""
    kind, setup = vehicle.type, vehicle.setup
    load, energy, service = (
        sum(column[stop] for stop in stops) for column in (setting.demand, setting.energy, setting.service)
    )
    charge = kind.battery * SLACK - energy
    if load > min(kind.capacity, setup.capacity) * SLACK or charge < 0:
        return -math.inf
    return min(setup.day * SLACK - service, charge / kind.drain if kind.drain else math.inf)


class Partition(Program):
    def __init__(self, setting: Setting, trips: Sequence[Trip], proof: Proof) -> None:
        super().__init__(proof)
        self.setting, self.trips = setting, self.choose(trips)

    def build(self) -> Term:
        setting, require, total = self.setting, self.require, self.total
        opened = self.choose(setting.setups)
        visits = {(setting.vehicles[t.vehicle].setup, stop, t): x for t, x in self.trips.items() for stop in t.stops}
        by_customer = grouped(visits, 1)
        for customer in setting.customers:
            require(total(by_customer[customer]) == 1)
        for at_one_base in grouped({(setup.base, setup): y for setup, y in opened.items()}, 0).values():
            require(total(at_one_base) <= 1)
        for (setup, _), trips in grouped(visits, 0, 1).items():
            require(total(trips) <= opened[setup])
        loads = grouped({key: setting.demand[key[1]] * x for key, x in visits.items()}, 0)
        for setup in setting.setups:
            if 0 < setup.capacity < math.inf:
                require(total(loads[setup]) * (1 / setup.capacity) <= opened[setup] * SLACK)

        tick = max((trip.time for trip in self.trips), default=0) or 1
        (makespan,) = self.measure([None], math.inf).values()
        for number, work in grouped({(t.vehicle, t): t.time / tick * x for t, x in self.trips.items()}, 0).items():
            if math.isfinite((setup := setting.vehicles[number].setup).day):
                require(total(work) <= setup.day * SLACK / tick * opened[setup])
            if setting.objective != "cost":
                require(total(work) <= makespan)
        if setting.objective != "cost":
            return makespan * tick
        fixed = total(setup.cost * chosen for setup, chosen in opened.items())
        return fixed + total(trip.cost * chosen for trip, chosen in self.trips.items())

    def plans(self) -> Iterator[Plan]:
        setting, ids, trips = self.setting, self.setting.sites.ids, self.chosen(self.trips)
        homes = [setting.vehicles[trip.vehicle].setup.base for trip in trips]
        routes = (
            Route("", tuple(ids[s] for s in (home, *trip.stops, home))) for trip, home in zip(trips, homes, strict=True)
        )
        yield finish(setting, Plan(tuple(routes)), [trip.vehicle for trip in trips], tidy=True)
