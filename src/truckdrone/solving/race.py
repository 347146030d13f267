"""Successive halving: many starts get a little search each, and the better ones more.

Annealing seldom leaves the valley that it starts in, and a little of it tells how deep that is.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from truckdrone.native.budget import Budget
from truckdrone.native.phase import Phase
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import Context, best_of
from truckdrone.solving.pool import WorkerPool

Entrant = Callable[[Context, Budget], Candidate]

MOST_ENTRANTS = 24
GOLDEN = 0.618034  # its multiples spread evenly between whole numbers, however many entrants take one
STRAIN_PRICE = 3  # what it usually costs to mend a plan, in its strain; twice as much for each round that has not


@dataclass(frozen=True)
class Race:
    phase: Phase  # of the later rounds
    first_share: float  # of what is left of the budget, for a round
    later_share: float
    thinning: float  # one in so many goes on

    def room(self, workers: int, budget: Budget, seconds: float, iterations: float) -> int:
        """How many starts the budget allows, if each needs so much in the first round."""
        first, turns = budget.first(self.first_share), range(1, max(MOST_ENTRANTS // workers, 1) + 1)
        return workers * sum(first.allows(n * seconds, n * iterations) for n in turns)

    def run(
        self, context: Context, entrants: Sequence[Entrant], budget: Budget, seeded: Candidate | None
    ) -> tuple[Candidate, Budget]:
        """The best plan, and what is left of the budget. The `seeded` plan needs no first round.

        An entrant may have a stricter problem than the context's, and is searched on under that.
        """
        field = [*filter(None, [seeded]), *heat(context, entrants, budget.first(self.first_share))]
        return self.thin_out(context, field, budget.after(self.first_share))

    def thin_out(self, context: Context, field: Sequence[Candidate], budget: Budget) -> tuple[Candidate, Budget]:
        """The later rounds."""
        best, price = best_of(*field), STRAIN_PRICE
        while not context.pool.watch.stopped and (going_on := self._going_on(field, price, context.pool.size)):
            field = heat(context, [partial(self._on, found) for found in going_on], budget.first(self.later_share))
            best, budget, price = best_of(*field, best), budget.after(self.later_share), 2 * price
            if len(field) == 1:
                break
        return best, budget

    def _going_on(self, field: Sequence[Candidate], price: float, workers: int) -> list[Candidate]:
        """One of them keeps the rules, if any does. At the end nobody goes on, unless the leader has yet to."""
        ranked, count = sorted(field, key=lambda found: promise(found, price)), round(len(field) / self.thinning)
        if count <= 1 or len(field) <= workers:
            return ranked[:1] if ranked[0].rank.broken else []
        *others, last = ranked[: workers * max(1, round(count / workers))]
        is_safe = any(not found.rank.broken for found in others)
        return [*others, last if is_safe else next((found for found in ranked if not found.rank.broken), last)]

    def _on(self, start: Candidate, context: Context, budget: Budget) -> Candidate:
        return context.of(start.result.problem).play([self.phase], budget, start)


def promise(found: Candidate, price: float = STRAIN_PRICE) -> tuple[int, float, float]:
    broken, missed, objective = found.rank
    return 0 if found.strain else broken, missed, objective + price * found.strain


def heat(context: Context, entrants: Sequence[Entrant], budget: Budget, earlier: int = 0) -> list[Candidate]:
    """A round, or a part of one in which `earlier` entrants have run already."""

    def run(entrant: Entrant, worker: WorkerPool, share: Budget) -> Candidate:
        return entrant(replace(context, pool=worker), share)

    with context.pool.watch.muted():  # some also solve other problems
        field = context.pool.share_out([partial(run, entrant) for entrant in entrants], budget, earlier)
    for found in field:
        context.pool.watch.note(*found.rank)
    return field
