"""A proof closes in on the optimum from both sides: plans from above, and bounds from below."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from truckdrone.errors import InputError
from truckdrone.model.plan import OPTIMAL_WITHIN, Plan
from truckdrone.model.sites import Floats
from truckdrone.model.timetable import Verdict
from truckdrone.model.travel import Travel
from truckdrone.native.watch import Watch


class OutOfTime(Exception):
    """Ends a proof early. What it has found so far stands."""


class TooLarge(Exception):
    """Ends a proof that could not be done in any reasonable time or memory. The message names the limit."""


@dataclass
class Proof:
    check: Callable[[Plan], Verdict]
    deadline: float  # on `time.monotonic`
    watch: Watch = field(default_factory=Watch)
    threads: int = 1
    plan: Plan | None = None  # the best that has passed the checker
    best: float = math.inf
    bound: float = 0.0  # infinite once it is known that there is no feasible plan

    @property
    def cutoff(self) -> float:
        """Only plans under this value are worth looking for."""
        return self.best * (1 - 0.9 * OPTIMAL_WITHIN)

    @property
    def closed(self) -> bool:
        return self.bound >= self.best * (1 - OPTIMAL_WITHIN)

    @property
    def over(self) -> bool:
        return self.watch.stopped or time.monotonic() >= self.deadline

    def mind_the_time(self) -> None:
        if self.over:
            raise OutOfTime

    def offer(self, plan: Plan) -> None:
        verdict = self.check(plan)
        self.watch.note(len(verdict.violations), 0, verdict.objective)
        if not verdict.violations and verdict.objective < self.best:
            self.plan, self.best = plan, verdict.objective

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.watch.bound = min(self.bound, self.best)


Prover: TypeAlias = Callable[[Proof], None]


def refuse(uncovered: Sequence[str]) -> None:
    if uncovered:
        raise InputError(f"--search exact does not cover {'; '.join(uncovered)}. Use --search auto")


def those_that_hold(conditions: Mapping[str, object]) -> list[str]:
    return [name for name, holds in conditions.items() if holds]


def shortest_ways_in(travel: Travel, sites: Sequence[int], proof: Proof) -> Floats:
    """The shortest leg into each of `sites`. Any plan enters each customer, which gives a first, weak bound."""
    every, shortest = np.arange(len(travel)), np.zeros(len(sites))
    for row, site in enumerate(sites):
        proof.mind_the_time()
        shortest[row] = np.delete(travel.legs(every, site), site).min()
    return shortest
