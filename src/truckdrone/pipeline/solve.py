"""All three stages at once, on as many cores as are given."""

import math
import time
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

from truckdrone.custom.code import Code, Custom
from truckdrone.errors import InputError
from truckdrone.families.protocol import Layout, Phase
from truckdrone.model.plan import Plan, Run
from truckdrone.pipeline.budget import Budget, Settings, default_seconds
from truckdrone.pipeline.close import Found, assess, safely, validate
from truckdrone.pipeline.drone_file import drone_text
from truckdrone.pipeline.generate import refuse_unsolvable
from truckdrone.pipeline.native import Model, library, lkh_executable
from truckdrone.pipeline.watch import Watch
from truckdrone.pipeline.worker import CLOSING_SECONDS, Worker, phases_for
from truckdrone.problem import FileName, Problem, read
from truckdrone.result import Result, judge

# Called with the seconds spent, the seconds allowed (None under iterations), and the best value so far, if any.
Progress: TypeAlias = Callable[[float, float | None, float | None], None]

TRUCK_ALONE_SHARE = 0.05


def solve(
    problem: Problem | FileName,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    search: str | None = None,
    encoding: str | None = None,
    neighbours: int | None = None,
    initial: Plan | Result | FileName | None = None,
    penalty: Code | None = None,
    check: Code | None = None,
    params: Mapping[str, float] | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Result:
    """Searches for a good plan, and returns it checked. `options` are `variant` and those of `read`.

    `time_limit` is in wall-clock seconds from the call. `iterations` alone, with a seed, always gives the same plan.
    The search starts from `initial`, if given, and never returns a worse plan. `penalty` adds a rule of your own: a C
    or Python file, or a function. After a KeyboardInterrupt the best plan so far is returned, with `run.interrupted`.
    """
    watch = Watch()
    problem = read(problem, **options)
    settings = Settings.of(
        problem,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        search=search,
        encoding=encoding,
        neighbours=neighbours,
    )
    budget = settings.budget(watch.started)
    custom = Custom.of(penalty, check, params)
    if custom and budget.seconds is not None:
        custom = replace(custom, patience=min(custom.patience, max(budget.seconds / 3, 0.1)))
    phases = phases_for(problem, settings.layout, settings.search, custom if custom and custom.steers else None)
    refuse_unsolvable(problem)
    job = Job(problem, settings, budget, None if initial is None else _starting_point(problem, initial, watch))
    library()

    with ThreadPoolExecutor(settings.workers) as pool:
        futures = [pool.submit(safely, custom, partial(job.work, number), watch) for number in range(settings.workers)]
        _attend(futures, watch, budget, progress)
    outcomes = [future.result() for future in futures]
    alone = outcomes[0][1]
    best = min((found for found, _ in outcomes), key=lambda found: found.rank)
    if alone and (not best.result.feasible or alone.objective < best.result.objective):
        best = Found(judge(problem, alone.plan))
    result = replace(best.settled(custom), problem=problem)

    if not (watch.stopped or any(found.searched for found, _ in outcomes)):
        watch.warnings.append("setting up used all the time, so this is only a first plan; raise --time-limit")
    if settings.search == "auto" and lkh_executable() is None:
        watch.warnings.append("this build has no LKH-3, so the annealer searched alone")
    engines = tuple(dict.fromkeys("lkh" if phase.engine == "lkh" else "anneal" for phase in phases))
    run = Run(
        engines, settings.seed, settings.workers, time.monotonic() - watch.started, watch.stopped, tuple(watch.progress)
    )
    warnings = tuple(dict.fromkeys([*result.warnings, *watch.warnings]))
    return replace(result, truck_alone=None if custom else alone, run=run, warnings=warnings)


@dataclass(frozen=True)
class Job:
    problem: Problem
    settings: Settings
    budget: Budget
    start: Plan | None

    def work(self, number: int, custom: Custom | None, watch: Watch) -> tuple[Found, Result | None]:
        """One worker's share. The first also finds the plan that savings are measured against."""
        problem, layout = self.problem, self.settings.layout
        alone = self.truck_alone(watch) if number == 0 and custom is None else None
        if alone and watch.stopped and self.start is None:
            return Found(judge(problem, alone.plan)), alone
        phases = phases_for(problem, layout, self.settings.search, custom)
        if custom and custom.library and _is_whole(problem, custom):
            if self.start is not None or "own" not in problem._family.ENCODINGS:
                raise InputError(
                    f"{custom.name} is a whole penalty, which takes no --initial and needs drones on trucks"
                )
            layout, phases = (
                Layout("compact"),
                [Phase(p.engine, p.share, p.hot, p.cold, p.cycle) for p in phases[:2] if p.engine != "plan"],
            )
        start = None if self.start is None else assess(problem, self.start, custom, watch)
        return Worker(problem, layout, phases, self.budget, self.settings.seed + number, custom, start)(watch), alone

    def truck_alone(self, watch: Watch) -> Result | None:
        grounded = self.problem._family.truck_alone()
        # With too little time for both, the plan matters more than the comparison.
        hurried = self.budget.seconds is not None and self.budget.seconds < 6 * CLOSING_SECONDS * len(
            self.problem.sites
        )
        if grounded is None or hurried:
            return None
        alone = self.problem.with_options(self.problem.variant, **grounded)
        if alone._family.obstacles():
            return None
        phases = phases_for(alone, Layout(), self.settings.search)
        result = Worker(alone, Layout(), phases, self.budget.first(TRUCK_ALONE_SHARE), self.settings.seed)(watch).result
        return result if result.feasible else None


def with_truck_alone(result: Result) -> Result:
    """For a plan from elsewhere: a short search for the plan to compare it with."""
    if result.truck_alone or "added rule" in result.checked:
        return result
    settings = Settings.of(result.problem, time_limit=max(1, default_seconds(result.problem) / 10) / TRUCK_ALONE_SHARE)
    job = Job(result.problem, replace(settings, search="auto"), settings.budget(time.monotonic()), None)
    return replace(result, truck_alone=job.truck_alone(Watch()))


def _is_whole(problem: Problem, custom: Custom) -> bool:
    with Model(drone_text(problem, problem._family.encode(Layout("compact"), None), custom)) as model:
        model.attach(custom, problem.sites)
        return model.is_whole


def _starting_point(problem: Problem, initial: Plan | Result | FileName, watch: Watch) -> Plan:
    start = validate(problem, initial)
    if math.isnan(start.objective):
        name = "the initial plan" if isinstance(initial, Plan | Result) else initial
        raise InputError(f"{name} does not fit this problem: {start.violations[0].message}")
    if not start.feasible:
        watch.warnings.append(
            f"the initial plan is infeasible here, so only its order was used ({start.violations[0]})"
        )
    return start.plan


def _attend(futures: list[Future[Any]], watch: Watch, budget: Budget, progress: Progress | None) -> None:
    """Waits for the workers. Whatever ends the wait early tells them to stop."""
    allowed = None if budget.deadline is None else budget.deadline - watch.started
    while True:
        try:
            done, running = wait(futures, timeout=0.1, return_when=FIRST_EXCEPTION)
            for future in done:
                future.result()
            if not running:
                return
            if progress:
                progress(time.monotonic() - watch.started, allowed, watch.best)
        except KeyboardInterrupt:
            watch.stop()
            if any(future.done() and future.exception() for future in futures):
                raise
        except BaseException:
            watch.stop()
            raise
