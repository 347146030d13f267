"""A plan that was made for the day's tables as they stood earlier."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from truckdrone.errors import InputError, listing
from truckdrone.formats.plan_file import read_plan
from truckdrone.formats.text import Source, blaming
from truckdrone.model.plan import Plan, Rows
from truckdrone.model.timetable import Event
from truckdrone.problem import FileName, Problem, is_given, read, scenario_of
from truckdrone.result import Result, judge
from truckdrone.solving.agenda import without
from truckdrone.solving.agenda_plans import agendas_of, end_of, plan_of
from truckdrone.solving.close import checked_plan, is_plan_file, read_under
from truckdrone.solving.gone_rows import NO_ROWS, among_known, lost_rows, restored, rows_in, together


class Earlier(NamedTuple):
    name: str  # for messages
    problem: Problem  # as it stands now
    result: Result  # for that problem, with the rows that it has lost since,
    rows: Rows  # which are these
    timetable: Sequence[Event]  # as it was given out, if that is known
    has_added_rule: bool
    has_old_orders: bool  # which the plan file has kept, since no table of them was given


def earlier_plan(
    problem: Problem | FileName, plan: Plan | Result | FileName, variant: str | None, options: Mapping[str, Any]
) -> Earlier:
    """Refuses one that cannot be played."""
    name, timetable, known, has_added_rule = "the plan", list[Event](), NO_ROWS, False
    has_old_orders = False
    if isinstance(plan, Result):
        today, given, timetable = read(problem, variant, **options), plan.plan, list(plan.timetable)
        known, has_added_rule = rows_in(plan.problem), "added rule" in plan.checked
    elif isinstance(plan, Plan):
        today, given = read(problem, variant, **options), plan
    elif is_plan_file(source := Source.open(Path(plan))):
        with blaming(source.path):
            stored = read_plan(source)
        name, today = str(plan), read_under(problem, variant, options, stored, is_today=True)
        given, timetable, known, has_added_rule = stored.plan, list(stored.timetable), stored.rows, stored.added_rule
        has_old_orders = (
            is_given(today, "orders") and options.get("orders") is None and not isinstance(problem, Problem)
        )
    else:
        decoded = checked_plan(problem, plan, variant, None, options)
        name, today, given = str(plan), decoded.problem, decoded.plan
    rows = lost_rows(today, given, together(known, given.gone))
    lost = {row["id"] for row in rows["sites"]}
    is_foreign = any(route.stops[0] in lost and not route.home for route in given.routes if route.stops)
    result = judge(today if is_foreign else restored(today, given, rows), among_known(today, given))
    if math.isnan(result.objective):
        raise InputError(f"{name} does not fit this problem: {result.violations[0].message}")
    return Earlier(name, today, result, rows, timetable, has_added_rule, has_old_orders)


def as_a_start(earlier: Earlier) -> tuple[Plan, list[str]]:
    """For a day of which nothing has happened, with what a user must be told of that."""
    plan, scenario = earlier.result.plan, scenario_of(earlier.result.problem)
    if plan.now is not None:
        raise InputError(f"{earlier.name} is for a day that has begun, so it is no start; use replan")
    plan = replace(plan, changes=None, new_sheets=None, absences=None)
    if not (gone := scenario.instance.gone_orders | scenario.instance.gone_sites):
        return plan, []
    agendas = [
        without(own, scenario.instance.gone_orders, end_of(scenario, own.type)) for own in agendas_of(scenario, plan)
    ]
    if not any(own.orders for own in agendas):  # it is for another day, and will be refused
        return plan, []
    said = f"{earlier.name} has {listing(sorted(gone))}, which the input has not; the search starts without"
    return replace(plan_of(scenario, agendas), unserved=plan.unserved), [said]
