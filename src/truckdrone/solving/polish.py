"""Polishing: LKH-3 without a penalty, at its full depth, on the trips that are long tours and nothing else."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario, VehicleType
from truckdrone.model.travel import Travel
from truckdrone.native.budget import Budget
from truckdrone.native.drone_file import Handover, tsp_text
from truckdrone.native.lkh import LkhJob
from truckdrone.native.watch import Watch

FEWEST_STOPS = 60  # ruin and recreate finds the best order of fewer
LKH_PARAMETERS: Mapping[str, str | int] = {
    "RUNS": 1,
    "SUBGRADIENT": "NO",
    "KICK_TYPE": 4,
    "MAX_CANDIDATES": 6,
    "TRACE_LEVEL": 0,
}
LEAST_SECONDS = 0.01  # in less, the process does not even start
SECONDS_A_WEIGHT = 4e-7  # to write a matrix and read it


@dataclass(frozen=True)
class LongTrip:
    route: int
    start: int  # the position of its home among the route's stops
    sites: Sequence[int]  # from that home on, without the return
    price: Travel


def _plain_trucks(scenario: Scenario) -> list[VehicleType]:
    """Under windows, or with drones on board, the order of the stops decides more than the length."""
    return [
        vehicle
        for vehicle in scenario.searched_types
        if scenario.is_timeless and not vehicle.flies and not vehicle.drones
    ]


def may_have_long_trips(scenario: Scenario) -> bool:
    count, weight = len(scenario.customers), float(scenario.parcels.weight.sum())
    most = (
        min(count, vehicle.drops, count * vehicle.capacity / weight if weight else count)
        for vehicle in _plain_trucks(scenario)
    )
    return max(most, default=0) > 2 * FEWEST_STOPS


def long_trips(scenario: Scenario, plan: Plan) -> list[LongTrip]:
    """Longest first."""
    number, trips = scenario.sites.number, []
    trucks = {(vehicle.home.site, vehicle.name): vehicle for vehicle in _plain_trucks(scenario)}
    for place, route in enumerate(plan.routes):
        sites = [number[name] for name in route.stops]
        if truck := trucks.get((sites[0], route.vehicle)):
            price = scenario.price(truck)
            homes = [position for position, site in enumerate(sites) if site == sites[0]]
            trips += [LongTrip(place, start, sites[start:end], price) for start, end in pairwise(homes)]
    return sorted((trip for trip in trips if len(trip.sites) >= FEWEST_STOPS), key=lambda trip: -len(trip.sites))


def reordered(plan: Plan, trip: LongTrip, order: Sequence[int]) -> Plan:
    """`order` lists the places in `trip.sites`, and begins with 0. It is taken in its cheaper direction."""

    def price(way: Sequence[int]) -> float:
        sites = [trip.sites[place] for place in (*way, 0)]
        return float(trip.price.legs(sites[:-1], sites[1:]).sum())

    route = plan.routes[trip.route]
    best = min(range(len(order)), order, [0, *order[:0:-1]], key=price)
    old = [
        *range(trip.start),
        *(trip.start + place for place in best),
        *range(trip.start + len(order), len(route.stops)),
    ]
    new = {position: place for place, position in enumerate(old)}
    sorties = tuple(replace(s, launch=new[s.launch], recover=new[s.recover]) for s in route.sorties)
    jobs = route.jobs and tuple(
        sorted((replace(job, stop=new[job.stop]) for job in route.jobs), key=lambda job: job.stop)
    )
    changed = replace(route, stops=tuple(route.stops[position] for position in old), sorties=sorties, jobs=jobs)
    return replace(plan, routes=(*plan.routes[: trip.route], changed, *plan.routes[trip.route + 1 :]))


def polished(scenario: Scenario, plan: Plan, budget: Budget, seed: int, watch: Watch) -> Plan:
    trips = long_trips(scenario, plan)
    left = sum(len(trip.sites) for trip in trips)
    for trip in trips:
        share, left = budget.first(len(trip.sites) / left), left - len(trip.sites)
        if watch.stopped or not budget.allows(LEAST_SECONDS, 0):
            break
        if trip.price.metric != "matrix" or share.allows(SECONDS_A_WEIGHT * len(trip.sites) ** 2, 0):
            plan = reordered(plan, trip, _shortest(trip, share, seed, watch))
    return plan


def _shortest(trip: LongTrip, budget: Budget, seed: int, watch: Watch) -> Sequence[int]:
    size = len(trip.sites)
    trials = size if budget.iterations is None else min(size, budget.iterations)
    job = LkhJob(Handover(tsp_text(trip.price, trip.sites)), range(size), LKH_PARAMETERS)
    return job.best_tour(replace(budget, iterations=trials), seed, watch)
