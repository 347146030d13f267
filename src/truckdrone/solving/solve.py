"""All three stages at once, on as many cores as are given."""

import math
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from truckdrone.checker.obstacles import advice_if_stuck
from truckdrone.custom.code import Code, Custom
from truckdrone.errors import InputError
from truckdrone.exact.methods import prover_for
from truckdrone.exact.proof import refuse
from truckdrone.model.plan import Plan, Run
from truckdrone.native.budget import Budget
from truckdrone.native.library import library, lkh_executable
from truckdrone.native.watch import Watch
from truckdrone.problem import FileName, Problem, read, scenario_of
from truckdrone.progress import Progress
from truckdrone.result import Result, judge, with_advice_on_delay
from truckdrone.solving import truck_alone
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.course import Search
from truckdrone.solving.earlier import as_a_start, earlier_plan
from truckdrone.solving.generate import refuse_unsolvable
from truckdrone.solving.phases import phases_for
from truckdrone.solving.pool import WorkerPool
from truckdrone.solving.prove import for_proof
from truckdrone.solving.settings import Settings, default_seconds, has_default_limit, uncounted_seconds
from truckdrone.solving.truck_alone import second_share
from truckdrone.solving.waiting import attend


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
    or Python file, a function, or an object with rules. After a KeyboardInterrupt the best plan so far is returned,
    with `run.interrupted`. `search="exact"` goes on to a proof, and sets the result's `bound`. `progress` is called
    with the seconds spent, the seconds allowed (None under iterations), and the best value so far, if any. If it has
    a parameter `bound`, it gets that of a proof too.
    """
    watch = Watch()
    is_read, problem = isinstance(problem, Problem), read(problem, **options)
    watch.started += 0 if is_read else uncounted_seconds(problem)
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
    began = time.monotonic()
    custom = Custom.of(penalty, check, params)
    if custom and settings.time_limit is not None:
        custom = replace(custom, patience=min(custom.patience, max(settings.time_limit / 3, 0.1)))
    if custom and settings.search == "exact":
        refuse(["a rule of your own"])
    library()

    with WorkerPool(settings.workers, settings.seed, custom, watch) as pool, ThreadPoolExecutor(1) as thread:
        if pool.custom:
            problem, steering = pool.prepared(problem, pool.custom)
            pool = pool.under(steering)
            if has_default_limit(problem, time_limit):
                watch.started += time.monotonic() - began
        budget = settings.budget(watch.started)
        phases_for(problem, settings.layout, settings.search, pool.custom)  # refuses an engine that cannot run
        refuse_unsolvable(problem)
        start = None if initial is None else _starting_point(problem, initial, watch)
        if proving := settings.search == "exact":
            prover_for(scenario_of(for_proof(problem, start)))  # refuses what it cannot model before any time is spent
        future = thread.submit(Search(problem, settings, pool).do, budget, start)
        attend(future, watch, budget, progress)
    best, alone = future.result()
    result = replace(best, result=best.result if proving else replace(best.result, problem=problem)).settled(custom)

    if not (watch.stopped or best.searched):
        watch.warnings.append("setting up used all the time, so this is only a first plan; raise --time-limit")
    if not best.result.feasible:
        watch.warnings += advice_if_stuck(scenario_of(problem))
    if pool.custom and (best.plan.unserved or not best.result.feasible):
        watch.warnings.append(f"{pool.custom.name} may be the cause too: the reasons given know only the base rules")
    if settings.search == "auto" and lkh_executable() is None:
        watch.warnings.append("this build has no LKH-3, so the annealer searched alone")
    if settings.search == "lkh" and result.objective < 0:
        watch.warnings.append("to LKH-3 all plans under 0 are alike; let the rule add a constant, or use --search auto")
    engines = (*dict.fromkeys(pool.searches), *["exact"] * proving)
    run = Run(
        engines, settings.seed, settings.workers, time.monotonic() - watch.started, watch.stopped, tuple(watch.progress)
    )
    warnings = tuple(dict.fromkeys([*result.warnings, *watch.warnings]))
    result = with_advice_on_delay(replace(result, run=run, warnings=warnings))
    if not custom and alone and alone.feasible:
        return replace(result, truck_alone=alone)
    is_flown = result.feasible and result.flights and not custom
    return replace(result, needs_drones=truck_alone.why_none(problem, alone)) if is_flown else result


def with_truck_alone(result: Result) -> Result:
    """For a plan from elsewhere: a short search for the plan to compare it with."""
    if result.truck_alone or "added rule" in result.checked:
        return result
    seconds, problem = max(1, default_seconds(result.problem) / 10), result.problem
    with WorkerPool(1, 0, None, watch := Watch()) as pool:
        found = truck_alone.first_search(
            problem, "auto", pool, Budget(time.monotonic() + seconds / truck_alone.FIRST_SHARE, None)
        )
        if found and result.feasible and second_share(scenario_of(found.result.problem)):
            found = truck_alone.second_search(
                found, Candidate(result), "auto", pool, Budget(time.monotonic() + 2 * seconds, None)
            )
    return replace(result, truck_alone=truck_alone.to_compare_with(found), warnings=(*result.warnings, *watch.warnings))


def _starting_point(problem: Problem, initial: Plan | Result | FileName, watch: Watch) -> Plan:
    plan, warnings = as_a_start(earlier := earlier_plan(problem, initial, None, {}))
    watch.warnings += warnings
    start = judge(earlier.problem, plan)
    if math.isnan(start.objective):
        raise InputError(f"{earlier.name} does not fit this problem: {start.violations[0].message}")
    if not start.feasible:
        watch.warnings.append(
            f"the initial plan is infeasible here, so it was only a starting point ({start.violations[0]})"
        )
    return start.plan
