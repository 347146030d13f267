"""The course of a replan's search: the least that must change, and then whatever pays."""

import math
from collections.abc import Iterator, Set
from dataclasses import replace

from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.native.budget import NO_SEARCH, Budget
from truckdrone.native.phase import Phase
from truckdrone.native.sections import typical_objective
from truckdrone.problem import scenario_of
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import Context
from truckdrone.solving.profiles import REPLANNING
from truckdrone.solving.replanning.changes import appointments
from truckdrone.solving.replanning.joining import Agendas, bare, joined, start_of
from truckdrone.solving.replanning.rest import Rest
from truckdrone.solving.replanning.room import with_room_for

TRIAL_SHARE = 0.35  # for a move that does not fit at once, at the usual price of a change
THRIFT = 25  # by which that price is multiplied if the move then upsets many orders
ROOM_SHARE = 0.7  # of what is left then, for the vehicle that it goes to
STRICT_SHARE = 0.25  # for keeping every window after all, and the margin with it
SOFT_SHARE = 0.6  # of what is left, under a time objective
LATE_COST = 3  # of a minute, in costs of the whole day
FEW = 3  # other orders that change their vehicle for a move


class Course:
    def __init__(self, context: Context, rest: Rest, planned: Agendas) -> None:
        self.context, self.rest, self.planned = context, rest, planned
        self.last: Candidate | None = None

    def ways(self, budget: Budget) -> list[Agendas]:
        """From the least disturbing up."""
        if not (self.rest.members and self.rest.tasks):
            return []
        strict = self.context.of_scenario(self.rest.scenario)
        start = strict.play([REPLANNING], NO_SEARCH, self._start(strict, self.planned))
        waiting = self.rest.day.moves.keys() & {entry.name for entry in start.plan.unserved}
        found = list(self._from(strict, start, budget.first(TRIAL_SHARE) if waiting else budget))
        if waiting and not self._is_calm(found[-1]):
            found += self._thriftily(waiting, found[-1].plan, budget.after(TRIAL_SHARE))
        self.last = found[-1]
        return [joined(self.rest, scenario_of(own.result.problem), own.plan) for own in found]

    def _thriftily(self, waiting: Set[str], upset: Plan, budget: Budget) -> Iterator[Candidate]:
        """From a plan with room for those moves, or else from the `upset` one."""
        thrifty = self.context.of_scenario(_with_dearer_changes(self.rest.scenario))
        roomy = with_room_for(waiting, self.rest, self.planned, self.context, budget.first(ROOM_SHARE))
        start = thrifty.assess(roomy or upset)
        start = start if start.is_repairable else thrifty.assess(upset)
        return self._from(thrifty, thrifty.play([REPLANNING], NO_SEARCH, start), budget.after(ROOM_SHARE))

    def _from(self, strict: Context, best: Candidate, budget: Budget) -> Iterator[Candidate]:
        yield best
        if self._troubled(best) and self.rest.whole.rules.margin:
            yield (best := strict.play([REPLANNING], budget.first(STRICT_SHARE), best))
            budget = budget.after(STRICT_SHARE)
        if not (troubled := self._troubled(best)):
            if not (best.rank.broken or best.rank.missed):  # it may then pass through plans that break rules
                best = (
                    strict := self.context.of_scenario(scenario_of(strict.problem).under(allow_unserved=False))
                ).assess(best.plan)
            yield strict.play([REPLANNING], budget, best)
            return
        rest, is_by_cost = self.rest, self.rest.whole.rules.objective == "cost"
        day_cost = max(rest.day.old.totals.get("cost", 0), typical_objective(rest.scenario.under(objective="cost")))
        orders = troubled if rest.whole.rules.margin else rest.ends.keys() - rest.left_out
        soft = self.context.of_scenario(rest.softened(orders, LATE_COST * day_cost * 60 / rest.whole.instance.hour))
        yield (best := soft.play([REPLANNING], NO_SEARCH, self._start(soft, self.planned)))
        yield (best := soft.play([_despite_lateness(best)], budget if is_by_cost else budget.first(SOFT_SHARE), best))
        if not is_by_cost:
            timed = self.context.of_scenario(self._no_later_than(best))
            yield timed.play([REPLANNING], budget.after(SOFT_SHARE), timed.assess(best.plan))

    def _start(self, context: Context, agendas: Agendas) -> Candidate:
        starts = (context.assess(start_of(self.rest, own)) for own in (agendas, bare(self.rest)))
        return next((start for start in starts if start.is_repairable), None) or context.assess(Plan(()))

    def _is_calm(self, found: Candidate) -> bool:
        """A search takes the first plan that has room for a move, however much that has changed."""
        rest, served = self.rest, appointments(found.result.timetable)
        others = (order for order in rest.planned if order in rest.ends and order not in rest.day.moves)
        moved = sum(order not in served or served[order].vehicle != rest.planned[order] for order in others)
        return rest.day.moves.keys() <= served.keys() and moved <= FEW * len(rest.day.moves)

    def _troubled(self, found: Candidate) -> set[str]:
        """The orders that lateness might let in, with all of their vehicles'; and those of any vehicle with news."""
        rest = self.rest
        left = {entry.name for entry in found.plan.unserved} - rest.left_out
        missed = {order for order in left if math.isinf(rest.scenario.parcels.prize[rest.ends[order][-1]])}
        vehicles = {rest.day.moves[o].route if o in rest.day.moves else rest.planned.get(o) for o in missed}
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


def _with_dearer_changes(scenario: Scenario) -> Scenario:
    types = (k if k.change_costs is None else replace(k, change_costs=THRIFT * k.change_costs) for k in scenario.types)
    return replace(scenario, types=list(types))


def _despite_lateness(start: Candidate) -> Phase:
    """Temperatures are shares of the start's objective. With the price of lateness in that, the plan would melt."""
    whole, late = start.result.objective, start.result.totals.get("late_cost", 0)
    share = 1 - late / whole if 0 < late < whole < math.inf else 1
    return replace(REPLANNING, hot=share * REPLANNING.hot, cold=share * REPLANNING.cold)
