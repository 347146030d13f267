"""The course of a replan's search: the least that must change, and then whatever pays."""

import math
from collections.abc import Iterator
from dataclasses import replace

from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.native.budget import Budget
from truckdrone.native.sections import typical_objective
from truckdrone.problem import scenario_of, with_scenario
from truckdrone.replanning.joining import Agendas, bare, joined, start_of
from truckdrone.replanning.rest import Rest
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import Context
from truckdrone.solving.profiles import REPLANNING

STRICT_SHARE = 0.25  # for keeping every window after all, and the margin with it
SOFT_SHARE = 0.6  # of what is left, under a time objective
LATE_COST = 3  # of a minute, in costs of the whole day
NO_SEARCH = Budget(None, 0)


class Course:
    def __init__(self, context: Context, rest: Rest, planned: Agendas) -> None:
        self.context, self.rest, self.planned = context, rest, planned
        self.last: Candidate | None = None

    def ways(self, budget: Budget) -> list[Agendas]:
        """From the least disturbing up."""
        if not (self.rest.members and self.rest.tasks):
            return []
        found = list(self._found(budget))
        self.last = found[-1]
        return [joined(self.rest, scenario_of(own.result.problem), own.plan) for own in found]

    def _found(self, budget: Budget) -> Iterator[Candidate]:
        strict = self._under(self.rest.scenario)
        yield (best := strict.play([REPLANNING], NO_SEARCH, self._start(strict)))
        if self._troubled(best) and self.rest.whole.rules.margin:
            yield (best := strict.play([REPLANNING], budget.first(STRICT_SHARE), best))
            budget = budget.after(STRICT_SHARE)
        if not (troubled := self._troubled(best)):
            if not (best.rank.broken or best.rank.missed):  # it may then pass through plans that break rules
                best = (strict := self._under(self.rest.scenario.under(allow_unserved=False))).assess(best.plan)
            yield strict.play([REPLANNING], budget, best)
            return
        rest, is_by_cost = self.rest, self.rest.whole.rules.objective == "cost"
        day_cost = max(rest.day.old.totals.get("cost", 0), typical_objective(rest.scenario.under(objective="cost")))
        orders = troubled if rest.whole.rules.margin else rest.ends.keys() - rest.left_out
        soft = self._under(rest.softened(orders, LATE_COST * day_cost * 60 / rest.whole.instance.hour))
        yield (best := soft.play([REPLANNING], NO_SEARCH, self._start(soft)))
        yield (best := soft.play([REPLANNING], budget if is_by_cost else budget.first(SOFT_SHARE), best))
        if not is_by_cost:
            timed = self._under(self._no_later_than(best))
            yield timed.play([REPLANNING], budget.after(SOFT_SHARE), timed.assess(best.plan))

    def _under(self, scenario: Scenario) -> Context:
        return self.context.of(with_scenario(self.context.problem, scenario))

    def _start(self, context: Context) -> Candidate:
        starts = (context.assess(start_of(self.rest, agendas)) for agendas in (self.planned, bare(self.rest)))
        return next((start for start in starts if start.is_repairable), None) or context.assess(Plan(()))

    def _troubled(self, found: Candidate) -> set[str]:
        """The orders that lateness might let in, with all of their vehicles'; and those of any vehicle with news."""
        rest = self.rest
        left = {entry.name for entry in found.plan.unserved} - rest.left_out
        missed = {order for order in left if math.isinf(rest.scenario.parcels.prize[rest.ends[order][-1]])}
        vehicles = {rest.planned.get(order) for order in missed}
        if found.rank.broken:
            vehicles |= rest.day.causes.keys() or {*rest.planned.values()}
        orders = missed | {order for order, name in rest.planned.items() if name in vehicles and order in rest.ends}
        has_windows = any(math.isfinite(rest.tasks[site].closes) for order in orders for site in rest.ends[order])
        return orders if has_windows else set()

    def _no_later_than(self, found: Candidate) -> Scenario:
        """With hard windows again, which close when that plan gets there."""
        scenario = self.rest.scenario
        latest = scenario.sites.latest.copy()
        for event in (event for event in found.result.timetable if event.does_task):
            site = scenario.site_of(event.site, event.order, event.action == "collect")
            if event.start > latest[site]:
                latest[site] = event.start + scenario.rules.margin * (event.start - scenario.opening)
        return replace(scenario, tasks=replace(scenario.tasks, sites=replace(scenario.sites, latest=latest)))
