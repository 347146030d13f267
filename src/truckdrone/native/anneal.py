"""The annealer: a call into our library, watched from a second thread."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.native.budget import NO_SEARCH, Budget
from truckdrone.native.drone_file import handover
from truckdrone.native.fleet import encode_bare
from truckdrone.native.library import NativeModel
from truckdrone.native.phase import Phase
from truckdrone.native.plan_items import items_of
from truckdrone.native.watch import Watch
from truckdrone.problem import Problem, scenario_of


class Slot(NamedTuple):
    """A worker's place among those who play a phase at once."""

    seed: int
    worker: int = 0
    workers: int = 1
    smallest_part: int = 150  # customers; a smaller plan gains more from searches side by side than from sharing one
    closing: float = 0  # the seconds that were kept back for checking this worker's plan


def anneal_tour(
    model: NativeModel, tour: Sequence[int], phase: Phase, budget: Budget, slot: Slot, watch: Watch
) -> list[int]:
    nodes = model.ffi.new("int[]", list(tour))
    with _watched(model, watch):
        model.lib.td_anneal_tour(model.handle, nodes, _schedule(model, phase, budget, slot), model.monitor)
    model.ensure_sound()
    return list(nodes)


def anneal_plan(
    model: NativeModel, scenario: Scenario, plan: Plan, phase: Phase, budget: Budget, slot: Slot, watch: Watch
) -> Plan:
    """By ruin and recreate."""
    given = list(items_of(model.lib, plan, scenario))
    count = model.ffi.new("int *", len(given))
    with _watched(model, watch):
        items = model.lib.td_anneal_plan(
            model.handle, given, _schedule(model, phase, budget, slot), model.monitor, count
        )
    return model.plan_of(items, count[0], scenario)


def bare_model(problem: Problem) -> NativeModel:
    """For work on plans, which needs no tour."""
    return NativeModel(handover(problem, encode_bare(scenario_of(problem))))


def constructed(problem: Problem) -> Plan:
    """A first plan for any fleet: all customers inserted, and nothing ruined."""
    scenario = scenario_of(problem)
    with bare_model(problem) as model:
        return anneal_plan(model, scenario, Plan(()), Phase("plan", 1), NO_SEARCH, Slot(0), Watch())


def _schedule(model: NativeModel, phase: Phase, budget: Budget, slot: Slot) -> Any:
    iterations = math.inf if budget.iterations is None else budget.iterations
    place = [slot.worker, slot.workers, slot.smallest_part, slot.closing]
    heat = [phase.hot, phase.cold, phase.cycle, phase.shaken]
    faults = [phase.mending, phase.mild, phase.harsh]
    fields = [model.deadline(budget), iterations, *heat, slot.seed, phase.shrinking, place, *faults, phase.descends]
    return model.ffi.new("Schedule *", fields)


@contextmanager
def _watched(model: NativeModel, watch: Watch) -> Iterator[None]:
    monitor, done = model.monitor, threading.Event()

    def look() -> None:
        while not done.wait(0.05):
            watch.note(monitor.violation, monitor.missed, monitor.objective)

    threading.Thread(target=look, daemon=True).start()
    try:
        with watch.stopping_by(lambda: setattr(monitor, "stop", 1)):
            yield
    finally:
        done.set()
