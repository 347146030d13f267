"""A mixed-integer program, solved by HiGHS until its solution is a plan that the checker agrees with.

A program may be a relaxation: it must hold every plan at its true value or less. A solution with a subtour is cut
off, one that the checker rates worse is excluded, and the program is solved again. So its bound is always valid.
"""

import math
import time
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping
from operator import itemgetter
from types import ModuleType
from typing import Any, TypeAlias, TypeVar

import numpy as np

from truckdrone.errors import InputError
from truckdrone.exact.proof import OutOfTime, Proof, TooLarge
from truckdrone.exact.subtours import subtours
from truckdrone.model.plan import OPTIMAL_WITHIN, Plan

K = TypeVar("K")
Term: TypeAlias = Any  # a variable or a linear expression of highspy

MOST_CHOICES = 60_000


def highspy() -> ModuleType:
    try:
        import highspy
    except ImportError:
        raise InputError(
            "--search exact needs HiGHS here: install truckdrone with its extra, `pip install '.[exact]'`"
        ) from None
    return highspy


def ensure_small(choices: int) -> None:
    if choices > MOST_CHOICES:
        raise TooLarge(f"its program would have more than {MOST_CHOICES:,} choices")


class Program(ABC):
    def __init__(self, proof: Proof) -> None:
        self.proof, self.highs = proof, highspy().Highs()
        self.highs.silent()
        self.highs.resetGlobalScheduler(True)  # it would refuse another number of threads than the last
        self.highs.setOptionValue("threads", proof.threads)
        self.highs.setOptionValue("mip_rel_gap", OPTIMAL_WITHIN / 10)
        self.highs.setOptionValue("mip_feasibility_tolerance", OPTIMAL_WITHIN / 100)
        self.choices: list[Term] = []
        self.tours: list[Mapping[tuple[int, int], Term]] = []  # sets of arcs that must hang together with site 0
        self.values = np.zeros(0)

    @abstractmethod
    def build(self) -> Term:
        """Adds the variables and constraints, and returns the objective."""

    @abstractmethod
    def plans(self) -> Iterable[Plan]:
        """All plans that the present solution stands for, or the best of them."""

    def choose(self, keys: Iterable[K]) -> dict[K, Term]:
        """A binary variable for each key."""
        keys = list(keys)
        ensure_small(len(self.choices) + len(keys))
        variables = list(self.highs.addBinaries(len(keys))) if keys else []
        self.choices += variables
        return dict(zip(keys, variables, strict=True))

    def measure(self, keys: Iterable[K], most: float) -> dict[K, Term]:
        """A continuous variable for each key, from 0 to `most`."""
        keys = list(keys)
        return dict(zip(keys, self.highs.addVariables(len(keys), lb=0, ub=most) if keys else [], strict=True))

    def total(self, terms: Iterable[Term]) -> Term:
        return self.highs.qsum(terms)

    def require(self, constraint: Term) -> None:
        """`addConstr` would raise at a mere warning, as of a coefficient that is too small to count."""
        self.proof.mind_the_time()
        columns, values = constraint.unique_elements()
        if self.highs.addRow(*constraint.bounds, len(columns), columns, values) == highspy().HighsStatus.kError:
            raise TooLarge("its numbers are of too different sizes for HiGHS")

    def chosen(self, variables: Mapping[K, Term]) -> list[K]:
        return [key for key, variable in variables.items() if self.values[variable.index] > 0.5]

    def solve(self) -> None:
        proof, objective = self.proof, self.build()
        # The solver's tolerances are absolute, so it is shown an objective of about a hundred.
        size = proof.best if math.isfinite(proof.best) else max(map(abs, objective.vals), default=1) or 1
        self.highs.setObjective(objective * (scale := 100 / size))
        for interrupt in (self.highs.cbSimplexInterrupt, self.highs.cbIpmInterrupt, self.highs.cbMipInterrupt):
            interrupt.subscribe(lambda event: event.interrupt(proof.over))
        while self.tours and self._run(scale, relaxed=True) and self._cut_subtours():
            pass
        while not proof.closed and self._run(scale, relaxed=False):
            if not self._cut_subtours():
                for plan in self.plans():
                    proof.offer(plan)
                    proof.mind_the_time()
                taken = [choice for choice in self.choices if self.values[choice.index] > 0.5]
                self.require(self.total(taken) <= len(taken) - 1)

    def _run(self, scale: float, relaxed: bool) -> bool:
        """Raises the bound, and says whether there is a solution under the cutoff."""
        proof, highs, statuses = self.proof, self.highs, highspy().HighsModelStatus
        proof.mind_the_time()
        highs.setOptionValue("solve_relaxation", relaxed)
        highs.setOptionValue("objective_bound", proof.cutoff * scale)
        # The limit of a linear program counts the earlier runs too.
        highs.setOptionValue("time_limit", max(proof.deadline - time.monotonic(), 0) + relaxed * highs.getRunTime())
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible, statuses.kObjectiveBound):
            proof.raise_bound(proof.cutoff)
            return False
        if status not in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt):
            raise TooLarge(f"HiGHS gave up: {highs.modelStatusToString(status)}")
        if relaxed and status != statuses.kOptimal:
            raise OutOfTime
        proof.raise_bound(
            min(proof.cutoff, (info.objective_function_value if relaxed else info.mip_dual_bound) / scale)
        )
        self.values = np.array(highs.getSolution().col_value)
        return bool(highs.getSolution().value_valid and info.objective_function_value < proof.cutoff * scale)

    def _cut_subtours(self) -> bool:
        """As much must enter a set of sites without site 0 as enters any one of them."""
        cuts = [
            (arcs, inside, site)
            for arcs in self.tours
            for inside, site in subtours({arc: self.values[variable.index] for arc, variable in arcs.items()})
        ]
        for arcs, inside, site in cuts:
            entering = self.total(x for (a, b), x in arcs.items() if a not in inside and b in inside)
            self.require(entering >= self.total(x for (_, b), x in arcs.items() if b == site))
        return bool(cuts)


def grouped(variables: Mapping[Any, Term], *places: int) -> defaultdict[Any, list[Term]]:
    """The variables by one part of their keys, or by several."""
    groups, part = defaultdict(list), itemgetter(*places)
    for key, variable in variables.items():
        groups[part(key)].append(variable)
    return groups


def followed(arcs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The rounds from site 0 back to it that the arcs make."""
    arcs = list(arcs)
    after, rounds = dict(arcs), [[0, b] for a, b in arcs if a == 0]
    for stops in rounds:
        while stops[-1] != 0:
            stops.append(after[stops[-1]])
    return rounds
