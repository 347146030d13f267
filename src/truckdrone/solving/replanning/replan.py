"""A new plan for the whole day, in which what has happened stands."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from truckdrone.checker.obstacles import hopeless
from truckdrone.custom.code import Code, Custom
from truckdrone.errors import InputError, listing
from truckdrone.formats.kept_sites import has_own_legs
from truckdrone.model.options import Option
from truckdrone.model.plan import Plan, Run, Unserved
from truckdrone.native.budget import Budget
from truckdrone.native.watch import Watch
from truckdrone.problem import FileName, Problem, instance_of, scenario_of
from truckdrone.progress import Progress
from truckdrone.result import Result
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import Context
from truckdrone.solving.earlier import Earlier, earlier_plan
from truckdrone.solving.gone_rows import lost_rows, restored
from truckdrone.solving.pool import WorkerPool, closing_seconds
from truckdrone.solving.replanning.changes import changes_of, new_sheets
from truckdrone.solving.replanning.choice import GRAVEST, Judge, Merit
from truckdrone.solving.replanning.course import Course
from truckdrone.solving.replanning.joining import Agendas, as_planned
from truckdrone.solving.replanning.news import Day, News
from truckdrone.solving.replanning.rest import Rest
from truckdrone.solving.replanning.standing import Standings
from truckdrone.solving.settings import Settings, uncounted_seconds
from truckdrone.solving.waiting import attend

CHANGE_COST = Option(float, "Paid for each order that changes its vehicle. [default: twice an order's mean cost]")
CLOSINGS = 14  # the work after the search takes about as long as checking so many plans


def replan(
    problem: Problem | FileName,
    plan: Plan | Result | FileName,
    variant: str | None = None,
    *,
    now: float | str | None = None,
    late: Mapping[str, float | str] | None = None,
    out: Sequence[str] | str = (),
    status: Any = None,
    failed: Sequence[str] | str = (),
    move: Mapping[str, str] | None = None,
    change_cost: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    penalty: Code | None = None,
    check: Code | None = None,
    params: Mapping[str, float] | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Result:
    """Plans the rest of a day, and returns all of it checked. `problem` is the day's tables as they stand now.

    What `plan` begins before `now` has happened; without `now`, nothing has. `late` has a delay by vehicle, and `move`
    a vehicle by order. `status` is a table of `vehicle`, `done` and `at`. The rules are found as by `validate`, and the
    rest is as for `solve`. The result's `changes` lists each order that has a new vehicle or time.
    """
    started, earlier = time.monotonic(), earlier_plan(problem, plan, variant, options)
    started += 0 if isinstance(problem, Problem) else uncounted_seconds(earlier.problem)
    out, failed = ([names] if isinstance(names, str) else list(names) for names in (out, failed))
    news = News(now, dict(late or {}), out, status, failed, dict(move or {}))
    given = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "workers": workers}
    settings = settings_for(earlier.problem, news, **given)
    return replanned(earlier, news, settings, started, change_cost, penalty, check, params, progress)


def settings_for(problem: Problem, news: News, **given: Any) -> Settings:
    """Somebody is waiting for the answer, so the usual limit is short, whatever a problem file says."""
    if given.get("time_limit") is None and given.get("iterations") is None:
        given["time_limit"] = min(max(len(scenario_of(problem).customers) / 100, 1) * (3 if news.move else 1), 6)
    return Settings.of(problem, **given, search="anneal", encoding="auto")


def replanned(
    earlier: Earlier,
    news: News,
    settings: Settings,
    started: float,
    change_cost: float | None = None,
    penalty: Code | None = None,
    check: Code | None = None,
    params: Mapping[str, float] | None = None,
    progress: Progress | None = None,
) -> Result:
    """The time limit counts from when it was `started`."""
    if instance_of(earlier.problem).particulars:
        raise InputError(
            "a day in VROOM's JSON cannot be replanned; give each vehicle its place and its steps, and solve"
        )
    watch, custom = Watch(), Custom.of(penalty, check, params)
    watch.started, given = started, None if change_cost is None else CHANGE_COST.parse("change_cost", change_cost)
    with WorkerPool(settings.workers, settings.seed, custom, watch) as pool, ThreadPoolExecutor(1) as thread:
        if pool.custom:
            timed, steering = pool.prepared(earlier.result.problem, pool.custom)
            if steering.is_whole:
                raise InputError(f"{steering.name} is a whole penalty, which knows nothing of a day that has begun")
            pool, earlier = pool.under(steering), earlier._replace(result=replace(earlier.result, problem=timed))
        budget, context = settings.budget(watch.started), Context(earlier.result.problem, settings, pool)
        rest = Rest(Standings(Day(earlier, news)), _usual_change_cost(earlier) if given is None else given)
        future = thread.submit(Replanning(earlier, rest, context, minds_times=given is None).best, budget)
        attend(future, watch, budget, progress)
    result = future.result().settled(custom)
    doubts = _doubts(earlier, result, custom)
    warnings = tuple(dict.fromkeys([*rest.day.warnings, *doubts, *result.warnings, *watch.warnings]))
    run = Run(("anneal",), settings.seed, settings.workers, time.monotonic() - watch.started, watch.stopped)
    return replace(result, run=run, warnings=warnings)


def _usual_change_cost(earlier: Earlier) -> float:
    result, orders = earlier.result, max(len(scenario_of(earlier.problem).orders), 1)
    spent = result.objective - result.totals.get("lost_prizes", 0) * (result.objective_name == "cost")
    return 2 * spent / orders if 0 < spent < math.inf else 0.0


def _doubts(earlier: Earlier, result: Result, custom: Custom | None) -> Iterator[str]:
    if earlier.has_added_rule and custom is None:
        yield "the plan was made under an added rule, which is not heeded here; see --penalty"
    if earlier.has_old_orders:
        yield f"the orders are those that {earlier.name} was made for; if any changed, give their table as --orders"
    sites = (result.plan.gone or {}).get("sites", ())
    if unknown := [row["id"] for row in sites if len(row) == 1]:
        yield f"{earlier.name} has neither the place nor the load of {listing(unknown)}, so that takes no room"
    elif sites and has_own_legs(instance_of(earlier.problem)):
        yield f"the roads no longer have {listing([row['id'] for row in sites])}, so those of the nearest site stand in"


class Replanning:
    def __init__(self, earlier: Earlier, rest: Rest, context: Context, minds_times: bool) -> None:
        self.earlier, self.rest, self.context, self.judge = earlier, rest, context, Judge(rest, minds_times)
        self.planned = as_planned(rest)
        self.course = Course(context, rest, self.planned)

    def best(self, budget: Budget) -> Candidate:
        closing = CLOSINGS * closing_seconds(self.earlier.problem) * (2 if self.rest.whole.rules.margin else 1)
        ways = [self.planned, *self.course.ways(budget.less(closing))]
        whole = [self.planned, ways[-1]]
        found = [self._assessed(way) for way in whole]
        if self.context.pool.custom:
            whole += ways[1:-1]
        else:
            whole.append(self.judge.mixed(ways, found[-1].result.objective))
        found += map(self._assessed, whole[2:])
        best = min(range(len(whole)), key=lambda at: self._merit(found[at]))
        return self._finished(whole[best], found[best])

    def _assessed(self, agendas: Agendas) -> Candidate:
        return self.context.assess(replace(self.judge.plan(agendas), unserved=tuple(self._unserved(agendas))))

    def _merit(self, found: Candidate) -> Merit:
        result, (violation, fee) = found.result, found.fee or (0, 0)
        merit = self.judge.merit(result.objective + fee, result.violations, result.timetable)
        return merit._replace(broken=merit.broken + GRAVEST * (violation > 0), cost=float(f"{merit.cost:.11g}"))

    def _unserved(self, agendas: Agendas) -> Iterator[Unserved]:
        rest, served = self.rest, {order for agenda in agendas.values() for order in agenda.orders}
        reasons = {entry.name: entry.reason for entry in self.course.last.plan.unserved} if self.course.last else {}
        for order, ends in rest.ends.items():
            if order in served or (task := rest.tasks[ends[-1]]).is_mark:
                continue
            last, reason = rest.whole.last_tasks[order], reasons.get(order, "")
            if not reason or reason.startswith("not allowed"):  # as it is to all who can no longer load it
                crowded = (
                    f"no vehicle left: none that could serve {rest.whole.sites.ids[last]} has the room and the time"
                )
                reason = hopeless(rest.whole).get(last, f"{crowded} for it")
            for site in ends:
                reason = reason.replace(rest.scenario.sites.ids[site], rest.scenario.sites.ids[site][1:-1])
            if task.where:
                holder = task.where.carrier
                reason += f"; it is on board of {holder.agenda.id}" if holder else f"; it is at {task.where.place}"
            yield Unserved(task.place, reason, order if rest.whole.tasks.order else None)

    def _finished(self, agendas: Agendas, found: Candidate) -> Candidate:
        """For the day's own tables, with only those gone rows that its past needs."""
        earlier, unserved = self.earlier, [entry.name for entry in found.plan.unserved]
        changes = tuple(changes_of(self.rest, found.result.timetable, unserved))
        rows = lost_rows(earlier.problem, found.plan, earlier.rows)
        plan = replace(found.plan, changes=changes, new_sheets=new_sheets(self.rest, agendas, changes))
        plan = replace(plan, gone=rows if any(rows.values()) else None)
        if rows == earlier.rows:
            return replace(found, result=replace(found.result, plan=plan))
        problem = restored(earlier.problem, plan, rows)
        if custom := self.context.pool.custom:
            problem = self.context.pool.prepared(problem, custom)[0]
        return self.context.of(problem).assess(plan)
