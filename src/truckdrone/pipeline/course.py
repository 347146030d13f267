"""A problem and the workers who search it: what every part of a search is made of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from truckdrone.custom.code import Custom
from truckdrone.encoding import Layout
from truckdrone.model.plan import Plan
from truckdrone.pipeline.budget import Budget, Settings
from truckdrone.pipeline.close import Found
from truckdrone.pipeline.crew import Crew
from truckdrone.pipeline.phases import phases_for
from truckdrone.problem import Problem
from truckdrone.strategy.phases import Phase

FILLING = Phase("plan", 1, hot=0.5, cold=0.06)  # for a plan that lacks customers, or sorties
FILLING_SHARE = 0.03
RELAXED_SHARE = 0.85  # for the search of a relaxation, before the repair
CHEAP_REPAIR = 1.03  # a relaxation helps if keeping the rule multiplies its objective by no more than this


@dataclass(frozen=True)
class Course:
    problem: Problem
    settings: Settings
    crew: Crew

    def of(self, problem: Problem) -> Self:
        return replace(self, problem=problem)

    def under(self, custom: Custom | None) -> Self:
        return replace(self, crew=self.crew.under(custom))

    def assess(self, plan: Plan) -> Found:
        return self.crew.assess(self.problem, plan)

    def play(self, phases: Sequence[Phase], budget: Budget, start: Found | None) -> Found:
        return self.crew.search(self.problem, Layout(), phases, budget, start)

    def in_phases(self, budget: Budget, start: Found | None) -> Found:
        """Those that suit the problem."""
        layout = self.settings.layout
        phases = phases_for(self.problem, layout, self.settings.search, self.crew.custom)
        return self.crew.search(self.problem, layout, phases, budget, start)


def best_of(*found: Found | None) -> Found:
    return min(filter(None, found), key=lambda candidate: candidate.rank)


def is_cheap(repaired: Found, relaxed: Found) -> bool:
    """A rule that lowers the cost a lot has as little in common with the relaxation as one that raises it."""
    before, after = relaxed.rank.objective, repaired.rank.objective
    added = abs(repaired.verdict[1] - (relaxed.verdict or (0, 0))[1]) if repaired.verdict else 0
    return repaired.rank.broken == 0 and max(after, before + added) <= CHEAP_REPAIR * before
