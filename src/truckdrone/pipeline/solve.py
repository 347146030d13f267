"""All three stages at once, on as many cores as are given."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any, TypeAlias

from truckdrone.errors import InputError
from truckdrone.families.protocol import Layout
from truckdrone.model.plan import Plan
from truckdrone.pipeline.budget import Budget, cores, layout_of, setting
from truckdrone.pipeline.close import validate
from truckdrone.pipeline.generate import refuse_unsolvable
from truckdrone.pipeline.native import library, lkh_executable
from truckdrone.pipeline.watch import Watch
from truckdrone.pipeline.worker import Worker, phases_for, rank
from truckdrone.problem import FileName, Problem, read
from truckdrone.result import Result, Run, judge

# Called with the seconds spent, the seconds allowed (None under iterations), and the best value so far, if any.
Progress: TypeAlias = Callable[[float, float | None, float | None], None]

TRUCK_ALONE_SHARE = 0.05


def solve(
    problem: Problem | FileName,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    search: str = "auto",
    encoding: str = "auto",
    neighbours: int = 6,
    initial: Plan | Result | FileName | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Result:
    """Searches for a good plan, and returns it checked. `options` are `variant` and the rule options.

    `time_limit` is in wall-clock seconds from the call. `iterations` alone, with a seed, always gives the same plan.
    The search starts from `initial`, if given, and never returns a worse plan.
    After a KeyboardInterrupt the best plan so far is returned, with `run.interrupted` set.
    """
    watch = Watch()
    problem = read(problem, **options)
    layout, search, seed = layout_of(encoding, neighbours), setting("search", search), setting("seed", seed)
    workers = setting("workers", workers) or (cores() if iterations is None else 1)
    budget = Budget.of(problem, watch.started, time_limit, iterations)
    phases = phases_for(problem, layout, search)
    refuse_unsolvable(problem)
    start = None if initial is None else _starting_point(problem, initial, watch)
    library()

    def work(number: int) -> tuple[Result, Result | None]:
        alone = _truck_alone(problem, search, watch, seed, budget) if number == 0 else None
        return Worker(problem, layout, phases, watch, seed + number).search(budget, start), alone

    with ThreadPoolExecutor(workers) as pool:
        futures = [pool.submit(work, number) for number in range(workers)]
        _attend(futures, watch, budget, progress)
    results = [future.result()[0] for future in futures]
    if alone := futures[0].result()[1]:
        results.append(judge(problem, alone.plan))
    best = min(results, key=rank)

    if search == "auto" and lkh_executable() is None:
        watch.warnings.append("this build has no LKH-3, so the annealer searched alone")
    engines = tuple(dict.fromkeys("lkh" if phase.engine == "lkh" else "anneal" for phase in phases))
    run = Run(engines, seed, workers, time.monotonic() - watch.started, watch.stopped, tuple(watch.progress))
    return replace(best, truck_alone=alone, run=run, warnings=(*best.warnings, *dict.fromkeys(watch.warnings)))


def _starting_point(problem: Problem, initial: Plan | Result | FileName, watch: Watch) -> Result:
    start = validate(problem, initial)
    if math.isnan(start.objective):
        name = "the initial plan" if isinstance(initial, Plan | Result) else initial
        raise InputError(f"{name} does not fit this problem: {start.violations[0].message}")
    if not start.feasible:
        watch.warnings.append(
            f"the initial plan is infeasible here, so only its order was used ({start.violations[0]})"
        )
    return judge(problem, start.plan)


def _truck_alone(problem: Problem, search: str, watch: Watch, seed: int, budget: Budget) -> Result | None:
    """The plan that savings are measured against."""
    grounded = problem._family.truck_alone()
    if grounded is None:
        return None
    alone = problem.with_options(**grounded)
    if alone._family.obstacles():
        return None
    worker = Worker(alone, Layout(), phases_for(alone, Layout(), search), watch, seed)
    result = worker.search(budget.first(TRUCK_ALONE_SHARE))
    return result if result.feasible else None


def _attend(futures: list[Future[Any]], watch: Watch, budget: Budget, progress: Progress | None) -> None:
    """Waits for the workers. Whatever ends the wait early tells them to stop."""
    allowed = None if budget.deadline is None else budget.deadline - watch.started
    while True:
        try:
            if not wait(futures, timeout=0.1).not_done:
                return
            if progress:
                progress(time.monotonic() - watch.started, allowed, watch.best)
        except KeyboardInterrupt:
            watch.stop()
        except BaseException:
            watch.stop()
            raise
