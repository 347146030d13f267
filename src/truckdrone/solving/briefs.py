"""How many trucks the next entrant of a fleet's race gets, from how the earlier ones fared.

One truck fewer saves more than any shape of the routes, but only trying shows whether the rest can cope.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from truckdrone.solving.candidate import Candidate
from truckdrone.solving.race import GOLDEN, promise

LEAST_CAUTION, MOST_CAUTION = 0.65, 1.05  # factors on a sketch's work; less gives fewer trucks
HOPEFUL_PRICE = 2  # of strain, in choosing what to try again
DOUBT = 0.04  # the share by which a second try may beat the first
TRUCKS_A_STEP = 12  # a large fleet tries to do without one in so many


class Brief(NamedTuple):
    trucks: int | None  # the most; or as few as the sketch can do with
    favours_carriers: bool
    caution: float = 1  # see `sketch`


def next_brief(briefs: Sequence[Brief], field: Sequence[Candidate]) -> Brief:
    """The `field` has the plans of the first `briefs`. The others are still running."""
    if not field:
        return Brief(
            None,
            len(briefs) % 2 == 0,
            LEAST_CAUTION + (MOST_CAUTION - LEAST_CAUTION) * ((0.8 + len(briefs) * GOLDEN) % 1),
        )
    made = {
        number: Brief(len(found.plan.routes), briefs[number].favours_carriers) for number, found in enumerate(field)
    }
    tried = [*made.values(), *briefs[len(field) :]]
    tries = Counter(brief.trucks for brief in tried)

    leader = min(made, key=lambda number: promise(field[number]))
    count = len(field[leader].plan.routes)
    step = max(1, count // TRUCKS_A_STEP)
    for trucks in (count - step, count + step) if field[leader].rank.broken else (count - step,):
        if trucks > 0 and all(brief.trucks != trucks for brief in (*briefs, *tried)):
            return made[leader]._replace(trucks=trucks)

    model = made[min(made, key=lambda number: _hope(field[number], tries[made[number].trucks]))]
    other = Brief(model.trucks, not model.favours_carriers)
    return other if model.trucks == count and other not in tried else model


def _hope(found: Candidate, tries: int) -> tuple[int, float, float]:
    broken, missed, cost = promise(found, HOPEFUL_PRICE)
    return broken, missed, cost * (1 - DOUBT / tries)
