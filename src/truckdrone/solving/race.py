"""Successive halving: many starts get a little search each, and the better ones more.

Annealing seldom leaves the valley that it starts in, and a little of it tells how deep that is.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from truckdrone.native.budget import Budget
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import Context
from truckdrone.solving.pool import WorkerPool
from truckdrone.solving.profiles import RACING

Entrant = Callable[[Context, Budget], Candidate]

FIRST_SHARE, LATER_SHARE = 0.3, 0.3  # of what is left of the budget, for a round
SECONDS_EACH, ITERATIONS_EACH = 0.001, 2  # for each site, that a start needs in the first round
MOST_ENTRANTS = 24
THINNING = 3  # one in so many goes on


def room_in_race(context: Context, budget: Budget) -> int:
    """How many starts the budget allows."""
    first, sites, workers = budget.first(FIRST_SHARE), len(context.problem.sites), context.pool.size
    turns = range(1, max(MOST_ENTRANTS // workers, 1) + 1)
    return workers * sum(first.allows(n * SECONDS_EACH * sites, n * ITERATIONS_EACH * sites) for n in turns)


def race(context: Context, entrants: Sequence[Entrant], budget: Budget, seeded: Candidate) -> tuple[Candidate, Budget]:
    """The winner, and what is left of the budget. The `seeded` plan needs no first round."""
    field = [seeded, *_round(context, entrants, budget.first(FIRST_SHARE))]
    budget, workers = budget.after(FIRST_SHARE), context.pool.size
    while (going_on := round(len(field) / THINNING)) > 1 and len(field) > workers and not context.pool.watch.stopped:
        best = sorted(field, key=lambda found: found.rank)[: workers * max(1, round(going_on / workers))]
        field = _round(context, [partial(_searched_on, found) for found in best], budget.first(LATER_SHARE))
        budget = budget.after(LATER_SHARE)
    return min(field, key=lambda found: found.rank), budget


def _searched_on(start: Candidate, context: Context, budget: Budget) -> Candidate:
    return context.play([RACING], budget, start)


def _round(context: Context, entrants: Sequence[Entrant], budget: Budget) -> list[Candidate]:
    def run(entrant: Entrant, worker: WorkerPool, share: Budget) -> Candidate:
        return entrant(replace(context, pool=worker), share)

    with context.pool.watch.muted():  # some also solve other problems
        field = context.pool.share_out([partial(run, entrant) for entrant in entrants], budget)
    for found in field:
        context.pool.watch.note(*found.rank)
    return field
