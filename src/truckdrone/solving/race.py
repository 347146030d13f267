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
STRAIN_PRICE = 3  # what it usually costs to mend a plan, in its strain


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
        field = [*filter(None, [seeded]), *_round(context, entrants, budget.first(self.first_share))]
        best, budget = best_of(*field), budget.after(self.first_share)
        while not context.pool.watch.stopped and (going_on := self._going_on(field, context.pool.size)):
            field = _round(context, [partial(self._on, found) for found in going_on], budget.first(self.later_share))
            best, budget = best_of(*field, best), budget.after(self.later_share)
            if len(field) == 1:
                break
        return best, budget

    def _going_on(self, field: Sequence[Candidate], workers: int) -> list[Candidate]:
        """At the end nobody does, unless the leader has yet to keep the rules."""
        ranked, count = sorted(field, key=_promise), round(len(field) / self.thinning)
        if count > 1 and len(field) > workers:
            return ranked[: workers * max(1, round(count / workers))]
        return ranked[:1] if ranked[0].rank.broken else []

    def _on(self, start: Candidate, context: Context, budget: Budget) -> Candidate:
        return context.of(start.result.problem).play([self.phase], budget, start)


def _promise(found: Candidate) -> tuple[int, float, float]:
    broken, missed, objective = found.rank
    return 0 if found.strain else broken, missed, objective + STRAIN_PRICE * found.strain


def _round(context: Context, entrants: Sequence[Entrant], budget: Budget) -> list[Candidate]:
    def run(entrant: Entrant, worker: WorkerPool, share: Budget) -> Candidate:
        return entrant(replace(context, pool=worker), share)

    with context.pool.watch.muted():  # some also solve other problems
        field = context.pool.share_out([partial(run, entrant) for entrant in entrants], budget)
    for found in field:
        context.pool.watch.note(*found.rank)
    return field
