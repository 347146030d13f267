"""For routes that come without times: each truck sets out late enough to wait no more than it must."""

import math
from dataclasses import replace
from itertools import groupby

from truckdrone.checker import check
from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.model.timetable import HANDLING, Event


def with_late_starts(scenario: Scenario, plan: Plan) -> Plan:
    days = [list(day) for _, day in groupby(check(scenario, plan).timetable, key=lambda event: event.vehicle)]
    if scenario.rules.job_order == "fixed" or scenario.is_timeless or len(days) != len(plan.routes):
        return plan
    routes = (replace(route, leaves=_latest_start(scenario, day)) for route, day in zip(plan.routes, days, strict=True))
    return replace(plan, routes=tuple(routes))


def _latest_start(scenario: Scenario, day: list[Event]) -> float:
    """Savelsbergh's forward slack."""
    sites, waited, slack = scenario.sites, 0.0, math.inf
    for event in day:
        if event.action in ("wait", "hold"):
            waited += event.end - event.start
        elif event.action in HANDLING:
            site = scenario.site_of(event.site, event.order)
            closings = [float(sites.latest[site]), *(closes for closes, _ in scenario.tasks.pauses.get(site, ()))]
            closings += scenario.tasks.due.get(site, ())[:1]
            slack = min(
                slack, waited + min((c for c in closings if c >= event.start), default=closings[0]) - event.start
            )
    return day[0].start + max(min(slack, waited), 0)
