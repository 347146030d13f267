"""Starting a truck with several drones from the tours of outlines; see strategy/outline.py."""

import math
from functools import partial

from truckdrone.engines.budget import Budget
from truckdrone.engines.candidate import Candidate
from truckdrone.model.instance import Instance
from truckdrone.model.plan import Plan
from truckdrone.model.tandem import as_tandem
from truckdrone.problem import preset_of, scenario_of, with_instance
from truckdrone.search.context import FILLING, FILLING_SHARE, Context
from truckdrone.search.race import race, room_in_race
from truckdrone.strategy.outline import gains_from_outline, outline

TOUR_SHARE, LONGEST_TOUR_SHARE = 0.01, 0.15  # of the budget, for the first outline's tour
TOUR_SECONDS = 0.0006  # for each of its sites. What it loses for want of them, no later search wins back
ENTRANT_TOUR_SHARE = 0.25  # of the time of an outline in the race
PAYS = 0.8  # if its plan is under this share of the truck's own objective
MOST_RACED = 600  # customers; with more, what one outline gains on another in one place it loses in the next


def first_outlined(context: Context, budget: Budget, tour: Candidate) -> Candidate:
    """A start that was built round an outline, where the drones do enough for that to pay; or else the tour."""
    tandem = as_tandem(scenario_of(context.problem))
    if tandem is None or not gains_from_outline(tandem):
        return tour
    few = outline(tandem, tour.plan, 0)
    needed = TOUR_SECONDS * len(few.sites) / (budget.seconds or math.inf)
    rough = _toured(few, context, budget.first(min(max(TOUR_SHARE, needed), LONGEST_TOUR_SHARE)))
    filled = context.play([FILLING], budget.first(FILLING_SHARE), rough)
    return filled if filled.rank < tour.rank._replace(objective=PAYS * tour.rank.objective) else tour


def from_best_outline(context: Context, budget: Budget, tour: Plan, start: Candidate) -> Candidate:
    """Searches on from the `start` that one outline has led to, unless others turn out better."""
    count = room_in_race(context, budget) if len(scenario_of(context.problem).customers) <= MOST_RACED else 0
    if count and not context.pool.watch.stopped:
        start, budget = race(context, [partial(_entrant, tour, n) for n in range(1, count + 1)], budget, start)
    return context.in_phases(budget, start)


def _entrant(tour: Plan, number: int, context: Context, budget: Budget) -> Candidate:
    tandem = as_tandem(scenario_of(context.problem))
    assert tandem is not None
    rough = _toured(outline(tandem, tour, number), context, budget.first(ENTRANT_TOUR_SHARE))
    return context.play([FILLING], budget.after(ENTRANT_TOUR_SHARE), rough)


def _toured(few: Instance, context: Context, budget: Budget) -> Candidate:
    """The truck's tour of an outline, as a plan that lacks the other customers."""
    problem = context.problem
    alone = with_instance(problem, few).with_options(problem.variant, **preset_of(problem).truck_alone() or {})
    plain = context.of(alone).under(None)  # its sites have other numbers than a user's rules know
    with context.pool.watch.muted():
        return context.assess(plain.in_phases(budget, None).plan)
