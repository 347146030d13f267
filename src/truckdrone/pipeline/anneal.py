"""The annealer: a call into our library, watched from a second thread."""

import math
import threading
from collections.abc import Iterator, Sequence
from typing import Any

from truckdrone.families.protocol import Family, Phase
from truckdrone.model.plan import Plan
from truckdrone.pipeline.budget import Budget
from truckdrone.pipeline.native import Model
from truckdrone.pipeline.watch import Watch


def anneal(
    model: Model,
    family: Family[Any],
    start: Plan | Sequence[int],
    phase: Phase,
    budget: Budget,
    seed: int,
    watch: Watch,
) -> Plan:
    """Improves a plan by ruin and recreate, or a tour by moves on the tour."""
    ffi, lib = model.ffi, model.lib
    deadline = math.inf if budget.seconds is None else lib.td_clock() + budget.seconds
    iterations = math.inf if budget.iterations is None else budget.iterations
    schedule = ffi.new("Schedule *", [deadline, iterations, phase.hot, phase.cold, phase.cycle, phase.shaken, seed])
    lookout = ffi.new("Lookout *", {"violation": math.inf})
    search, given = (
        (lib.td_anneal_tour, list(start))
        if not isinstance(start, Plan)
        else (lib.td_anneal_plan, list(_strokes(lib, start, family)))
    )
    count = ffi.new("int *", len(given))
    done = threading.Event()

    def look() -> None:
        while not done.wait(0.05):
            watch.note(lookout.violation, lookout.objective)

    threading.Thread(target=look, daemon=True).start()
    try:
        with watch.stopping_by(lambda: setattr(lookout, "stop", 1)):
            strokes = search(model.handle, given, schedule, lookout, count)
    finally:
        done.set()
    return model.plan_of(strokes, count[0], family)


def _strokes(lib: Any, plan: Plan, family: Family[Any]) -> Iterator[tuple[int, ...]]:
    number = family.instance.sites.number
    for route, vehicle in zip(plan.routes, family.vehicle_numbers(plan), strict=True):
        if route.sorties or len(set(route.stops)) > 1:
            yield lib.ROUTE, vehicle
            yield from ((lib.STOP, number[name]) for name in route.stops)
            for sortie in route.sorties:
                yield lib.SORTIE, sortie.drone, sortie.launch, sortie.recover
                yield from ((lib.PARCEL, number[name]) for name in sortie.customers)
