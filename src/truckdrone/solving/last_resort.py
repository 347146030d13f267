"""For a search that has found no feasible plan: one by insertion alone, or else the attempt that breaks least."""

import time

from truckdrone.model.plan import Plan
from truckdrone.native.budget import NO_SEARCH, Budget
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import Context
from truckdrone.solving.pool import closing_seconds
from truckdrone.solving.profiles import BEST_ATTEMPT, FILLING

LEAST_SECONDS, SHARE_OF_ITERATIONS = 0.1, 0.2
OF_FLIGHTS = {"endurance", "battery", "payload", "no-fly"}


def last_resort(context: Context, failed: Candidate, budget: Budget) -> Candidate:
    """It has what is left of the budget, and runs a little late where that is nothing."""
    nothing = context.assess(Plan(()))
    inserted = context.play([FILLING], NO_SEARCH, nothing)
    soonest = time.monotonic() + LEAST_SECONDS + 2 * closing_seconds(context.problem)
    budget = Budget(budget.deadline and max(budget.deadline, soonest), budget.first(SHARE_OF_ITERATIONS).iterations)
    if inserted.rank.broken == 0:
        return context.play([FILLING], budget, inserted)
    attempt = context.play([BEST_ATTEMPT], budget, failed if failed.is_repairable else nothing)
    return min(attempt, failed, key=_harm)


def _harm(found: Candidate) -> tuple[object, ...]:
    rules = [violation.rule for violation in found.result.violations]
    return sum(rule in OF_FLIGHTS for rule in rules), rules.count("unserved"), found.rank
