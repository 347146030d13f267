"""Among several ways to go on, the one that is best once the disturbance is counted, for each group of vehicles."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from truckdrone.checker import check
from truckdrone.model.plan import Plan
from truckdrone.model.timetable import LATENESS, Event, Violation
from truckdrone.solving.agenda_plans import plan_of
from truckdrone.solving.replanning.changes import appointments
from truckdrone.solving.replanning.joining import Agendas
from truckdrone.solving.replanning.rest import Rest

# By default, moving an order's time by so many hours or more counts as this share of a change of vehicle.
FULL_SHIFT, SHIFT_SHARE = 0.5, 0.25
# Some broken rules are counted in other ways, and a driver can live with others. The rest make a plan impossible.
BEARABLE = ("shift", "working-day", "break", "max-driving", "max-wait")
GRAVITY = dict.fromkeys((*LATENESS, "unserved"), 0) | dict.fromkeys(BEARABLE, 1)
GRAVEST = 100
TAKEN_ALONG = 5  # by each move; by default, no saving is worth more changes than that


class Merit(NamedTuple):
    """The less, the better."""

    broken: int  # rules, other than for lateness
    unserved: float  # the worth of what is served, negated
    lateness: float
    upset: int  # the orders that change their vehicle for a move by hand, beyond those that it may take along
    cost: float


class Judge:
    def __init__(self, rest: Rest, minds_times: bool) -> None:
        self.rest, self.whole, self.minds_times = rest, rest.whole, minds_times
        self.before = appointments(rest.day.timetable)
        scenario = rest.scenario
        self.worth = {order: float(scenario.worth[ends[-1]]) for order, ends in rest.ends.items()}
        self.prizes = {order: float(scenario.parcels.prize[ends[-1]]) for order, ends in rest.ends.items()}

    def plan(self, agendas: Agendas) -> Plan:
        plan = plan_of(self.whole, list(agendas.values()))
        return replace(self.rest.day.frame, routes=plan.routes, opened=plan.opened)

    def merit(self, objective: float, violations: Sequence[Violation], timetable: Sequence[Event]) -> Merit:
        """The plan may be that of only some vehicles."""
        rest, whole = self.rest, self.whole
        handled = {whole.site_of(event.site, event.order): event.start for event in timetable if event.does_task}
        begun = appointments(timetable).items()
        served = {order: own for order, own in begun if order in rest.ends and whole.last_tasks[order] in handled}
        required = [order for order in served if math.isinf(self.prizes[order])]
        broken = sum(GRAVITY.get(violation.rule, GRAVEST) for violation in violations)
        lateness = sum(max(start - float(whole.sites.latest[site]), 0) for site, start in handled.items())
        lateness += 1e-3 * whole.instance.hour * sum(violation.rule in LATENESS for violation in violations)
        changes = sum(self._change(order, *own) for order, own in served.items())
        cost = objective + rest.change_cost * changes if math.isfinite(objective) else math.inf
        moved = sum(own[0] != self.before[order][0] for order, own in served.items() if order in self.before)
        upset = max(moved - (1 + TAKEN_ALONG) * len(rest.day.moves), 0) if self.minds_times and rest.day.moves else 0
        return Merit(broken, -sum(self.worth[order] for order in required), round(lateness, 6), upset, cost)

    def _change(self, order: str, vehicle: str, times: Sequence[float]) -> float:
        if order not in self.before:
            return order in self.rest.left_out
        old, old_times = self.before[order]
        shift = abs(times[-1] - old_times[-1]) / (FULL_SHIFT * self.whole.instance.hour)
        return 1 if vehicle != old else SHIFT_SHARE * min(shift, 1) * self.minds_times

    def mixed(self, ways: Sequence[Agendas], span: float) -> Agendas:
        """Of equal ways the first is taken. Under a time objective, nothing is gained by ending before `span`."""
        chosen: Agendas = {}
        for group in self._groups(ways):
            parts = [{name: way[name] for name in group if name in way} for way in ways]
            distinct = [part for at, part in enumerate(parts) if part not in parts[:at]]
            chosen |= min(distinct, key=lambda part: self._of_part(part, span)) if distinct[1:] else distinct[0]
        return {name: chosen[name] for way in ways for name in way if name in chosen}

    def _of_part(self, agendas: Agendas, span: float) -> Merit:
        verdict = check(self.whole, self.plan(agendas))
        is_sum = self.whole.rules.objective == "cost"
        return self.merit(
            verdict.objective if is_sum else max(verdict.objective, span), verdict.violations, verdict.timetable
        )

    def _groups(self, ways: Sequence[Agendas]) -> Iterator[Collection[str]]:
        """The vehicles that share an order or a station, in any of the ways."""
        group_of: dict[tuple[str, str], dict[str, None]] = {}
        links = [
            (own.carrier.agenda.id, ("order", self.whole.order_at(site)))
            for site, own in self.rest.standings.parcels.items()
            if own.carrier
        ]
        for name, agenda in (entry for way in ways for entry in way.items()):
            home = [self.whole.names[agenda.type.home.site]] * agenda.type.home.needs_call
            stations = [*home, *(step.place for step in agenda.steps if step.do == "call")]
            loaded = [order for order in agenda.loaded or () if agenda.has_begun and order in self.rest.ends]
            links += [(name, ("vehicle", name)), *((name, ("station", station)) for station in stations)]
            links += [(name, ("order", order)) for order in (*agenda.orders, *loaded)]
        for name, key in links:
            own = group_of.setdefault(("vehicle", name), {name: None})
            if (other := group_of.setdefault(key, own)) is not own:
                own |= other
                group_of = {link: own if group is other else group for link, group in group_of.items()}
        return iter({id(group): group for group in group_of.values()}.values())
