"""Room for a move by hand on a vehicle that is full. It is searched alone, and keeps as many orders as it can."""

from collections.abc import Collection, Set
from dataclasses import replace

from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.native.budget import NO_SEARCH, Budget
from truckdrone.solving.agenda import Agenda, without
from truckdrone.solving.agenda_plans import end_of
from truckdrone.solving.context import Context
from truckdrone.solving.profiles import MAKING_ROOM
from truckdrone.solving.replanning.joining import Agendas, start_of
from truckdrone.solving.replanning.rest import Rest
from truckdrone.solving.subset import without_tasks

GIVEN_UP = (2, 6, 18, 1000)  # orders, until the moves fit; the search then takes back what it can


def with_room_for(waiting: Set[str], rest: Rest, planned: Agendas, context: Context, budget: Budget) -> Plan | None:
    """A plan of the rest that has those moves, and lacks the orders that have made way for them."""
    names = {rest.day.moves[order].route for order in waiting}
    names -= {own.id or "" for own in rest.members if own.home.needs_call}  # they depend on a truck
    full = {name: agenda for name, agenda in planned.items() if name in names}
    for count in GIVEN_UP if full else ():
        given_up = {order for agenda in full.values() for order in _some_of(rest, agenda, count)}
        emptier = {name: without(own, given_up, end_of(rest.whole, own.type)) for name, own in full.items()}
        fewer = context.of_scenario(_alone(rest, full, given_up))
        start = fewer.assess(start_of(rest, emptier))
        if not start.is_repairable:
            continue
        trial = fewer.play([MAKING_ROOM], NO_SEARCH, start).plan
        if waiting.isdisjoint(entry.name for entry in trial.unserved):
            alone = context.of_scenario(_alone(rest, full))
            found = alone.play([MAKING_ROOM], budget, alone.assess(trial)).plan
            others = start_of(rest, {name: agenda for name, agenda in planned.items() if name not in full})
            return Plan((*others.routes, *found.routes), tuple(dict.fromkeys((*others.opened, *found.opened))))
    return None


def _some_of(rest: Rest, agenda: Agenda, count: int) -> list[str]:
    """Open orders from all over its day."""
    orders = [order for order in agenda.orders if order in rest.ends and order not in rest.day.moves]
    return [orders[(2 * at + 1) * len(orders) // (2 * count)] for at in range(count if orders else 0)]


def _alone(rest: Rest, vehicles: Agendas, given_up: Collection[str] = ()) -> Scenario:
    """Only those vehicles, with their own tasks and those that are moved to them."""
    orders = {order for agenda in vehicles.values() for order in agenda.orders}
    orders |= {order for order, who in rest.day.moves.items() if who.route in vehicles}
    orders |= {task.order for task in rest.tasks.values() if task.standing and task.standing.agenda.id in vehicles}
    dropped = [site for site, task in rest.tasks.items() if task.order not in orders or task.order in given_up]
    types = [own if own.id in vehicles else replace(own, count=0) for own in rest.scenario.types]
    return without_tasks(replace(rest.scenario, types=types), dropped)
