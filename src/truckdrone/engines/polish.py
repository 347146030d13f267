"""Polishing: LKH-3 without a penalty, at its full depth, on one long trip after another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from truckdrone.engines.budget import Budget
from truckdrone.engines.drone_file import Handover, tsp_text
from truckdrone.engines.lkh import LkhJob
from truckdrone.engines.watch import Watch
from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.strategy.long_trips import LongTrip, long_trips, reordered

LKH_PARAMETERS: Mapping[str, str | int] = {
    "RUNS": 1,
    "SUBGRADIENT": "NO",
    "KICK_TYPE": 4,
    "MAX_CANDIDATES": 6,
    "TRACE_LEVEL": 0,
}
LEAST_SECONDS = 0.01  # in less, the process does not even start
SECONDS_A_WEIGHT = 4e-7  # to write a matrix and read it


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
