"""A plan that a search has found: checked, and ranked against others."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from truckdrone.custom.code import Custom
from truckdrone.custom.rules import Fee, fee_of
from truckdrone.errors import InputError
from truckdrone.model.plan import Plan
from truckdrone.native.library import NativeModel
from truckdrone.problem import Problem, scenario_of
from truckdrone.result import Result, judge

# The rules that a start for ruin and recreate may break.
REPAIRABLE = {
    *("unserved", "time-window", "shift", "working-day", "break", "endurance", "battery"),
    *("capacity", "volume", "base-capacity", "missing-road", "no-fly"),
    *("load", "max-ride", "max-distance", "max-driving", "max-wait"),
}
ROUNDING = 1e-10  # the share by which the objectives of equal plans may differ


class Rank(NamedTuple):
    broken: int  # rules
    missed: float  # the worth of the orders that have no prize, under --allow-unserved
    objective: float


@dataclass(frozen=True)
class Candidate:
    """A plan checked against the variant's rules, with what a user's penalty says of it."""

    result: Result
    fee: Fee | None = None
    tour: Sequence[int] | None = None  # under a whole penalty, whose tours nobody else can work out
    searched: bool = True  # there was time to search, and not only to set up
    is_put_off: bool = False  # see `put_off`
    strain: float = 0  # how far it breaks rules, as the cost of driving for as long as it is late

    @property
    def plan(self) -> Plan:
        return self.result.plan

    @property
    def is_repairable(self) -> bool:
        """Whether ruin and recreate can start from the plan as it is."""
        return {violation.rule for violation in self.result.violations} <= REPAIRABLE

    @property
    def rank(self) -> Rank:
        if math.isnan(self.result.objective):
            return Rank(2**31, 0, math.inf)
        violation, cost = self.fee or (0, 0)
        scenario = scenario_of(self.result.problem)
        left = [scenario.site_of(entry.site, entry.order) for entry in self.plan.unserved]
        missed = float(scenario.worth[left] @ np.isinf(scenario.parcels.prize[left]))
        return Rank(len(self.result.violations) + (violation > 0), missed, self.result.objective + cost)

    def is_as_good_as(self, other: Self, noise: float) -> bool:
        theirs = other.rank
        return self.rank <= theirs._replace(objective=theirs.objective + noise * abs(theirs.objective))

    def settled(self, custom: Custom | None) -> Result:
        return self.result if custom is None else custom.settle(self.result, self.fee)


def find_in_plan(problem: Problem, plan: Plan, model: NativeModel, custom: Custom | None) -> Candidate:
    result = judge(problem, plan)
    if custom is None or math.isnan(result.objective):
        return Candidate(result)
    if model.is_whole:
        raise InputError(f"{custom.name} is a whole penalty, which scores tours, not plans; give a --check instead")
    assert model.rules is not None
    return Candidate(result, fee_of(model.rules, custom.active_hooks, result, custom.params))


def find_in_search(problem: Problem, plan: Plan, model: NativeModel, custom: Custom | None) -> Candidate:
    """For a plan of our own. Under a user's rule it has not been put off yet, since that may cost something."""
    found = find_in_plan(problem, plan, model, custom)
    return replace(found if custom is None else put_off(found, model, custom), is_put_off=True)


def put_off(found: Candidate, model: NativeModel, custom: Custom | None, noise: float = ROUNDING) -> Candidate:
    """With its trucks and launches as late as does no harm, where the rules allow that."""
    problem = found.result.problem
    if not (scenario_of(problem).puts_off and found.result.feasible):
        return found
    plan = model.postponed(found.plan, scenario_of(problem))
    later = found if plan == found.plan else find_in_plan(problem, plan, model, custom)
    return replace(later, searched=found.searched) if later.is_as_good_as(found, noise) else found


def find_in_tour(problem: Problem, tour: Sequence[int], model: NativeModel, custom: Custom | None) -> Candidate:
    plan = model.spell(tour, scenario_of(problem))
    if custom is None or not model.is_whole:
        return find_in_search(problem, plan, model, custom)
    result, score = judge(problem, plan), model.score(tour)
    added = 0 if math.isclose(score.objective, result.objective, rel_tol=1e-12) else score.objective - result.objective
    return Candidate(result, (score.violation, added), tour)
