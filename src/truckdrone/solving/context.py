"""A problem and the workers who search it: what every part of a search is made of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from truckdrone.custom.code import Custom
from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.native.anneal import bare_model
from truckdrone.native.budget import Budget
from truckdrone.native.encoding import Layout
from truckdrone.native.phase import Phase
from truckdrone.problem import Problem, scenario_of, with_scenario
from truckdrone.solving.candidate import Candidate, put_off
from truckdrone.solving.phases import phases_for
from truckdrone.solving.pool import WorkerPool
from truckdrone.solving.settings import Settings

FILLING_SHARE = 0.03
RELAXED_SHARE = 0.85  # for the search of a relaxation, before the repair
CHEAP_REPAIR = 1.03  # a relaxation helps if keeping the rule multiplies its objective by no more than this


@dataclass(frozen=True)
class Context:
    problem: Problem
    settings: Settings
    pool: WorkerPool

    def of(self, problem: Problem) -> Self:
        return replace(self, problem=problem)

    def of_scenario(self, scenario: Scenario) -> Self:
        """The same problem under other rules."""
        return self.of(with_scenario(self.problem, scenario))

    def under(self, custom: Custom | None) -> Self:
        return replace(self, pool=self.pool.under(custom))

    def assess(self, plan: Plan) -> Candidate:
        return self.pool.assess(self.problem, plan)

    def timed(self, found: Candidate, noise: float) -> Candidate:
        """Put off, if no search has done so: a start that none could beat, say, or the plan of a proof."""
        problem = found.result.problem
        if found.is_put_off or self.pool.custom or not scenario_of(problem).puts_off:
            return found
        with bare_model(problem) as model:
            return put_off(found, model, None, noise)

    def play(self, phases: Sequence[Phase], budget: Budget, start: Candidate | None) -> Candidate:
        return self.pool.search(self.problem, Layout(), phases, budget, start)

    def in_phases(self, budget: Budget, start: Candidate | None) -> Candidate:
        """Those that suit the problem."""
        layout = self.settings.layout
        phases = phases_for(self.problem, layout, self.settings.search, self.pool.custom)
        return self.pool.search(self.problem, layout, phases, budget, start)


def best_of(*found: Candidate | None) -> Candidate:
    return min(filter(None, found), key=lambda candidate: candidate.rank)


def is_cheap(repaired: Candidate, relaxed: Candidate) -> bool:
    """A rule that lowers the cost a lot has as little in common with the relaxation as one that raises it."""
    before, after = relaxed.rank.objective, repaired.rank.objective
    added = abs(repaired.fee[1] - (relaxed.fee or (0, 0))[1]) if repaired.fee else 0
    return repaired.rank.broken == 0 and max(after, before + added) <= CHEAP_REPAIR * before
