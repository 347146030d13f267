"""What an engine is asked to do."""

import math
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Phase:
    """One stretch of a search, which starts from the best plan so far.

    `lkh` is LKH-3, `tour` anneals the tour under the same penalty, and `plan` anneals by ruin and recreate.
    Temperatures are in objective per node; `cycle` is the number of iterations after which annealing starts afresh.
    """

    engine: Literal["lkh", "tour", "plan"]
    share: float
    hot: float = 1.0
    cold: float = 0.1
    cycle: float = math.inf
    shaken: bool = False  # each cycle begins with a large random change
    shrinking: float = 0.15  # the share of it that may first go to doing with fewer trucks, where they are dear
    mending: float = 0  # or, from a start that breaks rules, to keeping them with the trucks that it has
    mild: float = 0  # if above 0, the first price of a minute late, in minutes' drive, while no plan is feasible
    harsh: float = 0  # and the last
    descends: bool = False  # each step ends in a local search; see model/plain.py
    plan_kicks: float = 0  # for LKH-3: the share of it in which kicks ruin and recreate, as hot as these fields say
    turned: bool = False  # it starts from that plan driven backwards
    best_attempt: bool = False  # it looks for the plan that breaks least; see penalties/route/best_attempt.h
    encoding: str | None = None  # in place of the one that the search was asked for

    @property
    def search(self) -> str:
        """As --search names it."""
        return "lkh" if self.engine == "lkh" else "anneal"
