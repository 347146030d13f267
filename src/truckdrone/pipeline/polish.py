"""Polishing: LKH-3 without a penalty, at its full depth, on one long trip after another."""

import math
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from truckdrone.errors import InputError, SolverError
from truckdrone.formats.text import Source
from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.pipeline.budget import Budget
from truckdrone.pipeline.drone_file import par_text, read_tour, tour_text, tsp_text
from truckdrone.pipeline.generate import SolverFiles
from truckdrone.pipeline.run import run_lkh
from truckdrone.pipeline.watch import Watch
from truckdrone.strategy.long_trips import LongTrip, long_trips, reordered

SETTINGS: Mapping[str, str | int] = {
    "RUNS": 1,
    "SUBGRADIENT": "NO",
    "KICK_TYPE": 4,
    "MAX_CANDIDATES": 6,
    "TRACE_LEVEL": 0,
}
LEAST_SECONDS = 0.01  # in less, the process does not even start


def polished(scenario: Scenario, plan: Plan, budget: Budget, seed: int, watch: Watch) -> Plan:
    trips = long_trips(scenario, plan)
    left = sum(len(trip.sites) for trip in trips)
    for trip in trips:
        share, left = budget.first(len(trip.sites) / left), left - len(trip.sites)
        if watch.stopped or not budget.allows(LEAST_SECONDS, 0):
            break
        try:
            plan = reordered(plan, trip, _shortest(trip, share, seed, watch))
        except (InputError, SolverError) as error:
            watch.warnings.append(f"{error}; the search went on from the best plan so far")
            break
    return plan


def _shortest(trip: LongTrip, budget: Budget, seed: int, watch: Watch) -> Sequence[int]:
    size = len(trip.sites)
    trials = min(size, math.inf if budget.iterations is None else budget.iterations)
    with tempfile.TemporaryDirectory(prefix="truckdrone-") as folder:
        files = SolverFiles.named(Path(folder), "trip")
        files.drone.write_text(tsp_text(trip.price, trip.sites))
        files.tour.write_text(tour_text("trip", range(size)))
        files.par.write_text(par_text("trip", SETTINGS, seed, budget.seconds, int(trials)))
        run_lkh(files.par, Path(folder), watch, budget.seconds, None)
        return read_tour(Source.open(files.outtour), size) if files.outtour.exists() else range(size)
