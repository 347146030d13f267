"""Searching under a user's rules, which may be slow to ask, or let next to nothing fly."""

from dataclasses import replace

from truckdrone.native.budget import Budget
from truckdrone.problem import Problem, scenario_of
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import FILLING_SHARE, RELAXED_SHARE, Context, best_of, is_cheap
from truckdrone.solving.profiles import FILLING, REPAIR
from truckdrone.solving.relaxation import FEWEST_TO_RELAX
from truckdrone.solving.starts import from_best_start

# Each is a share of what is left of the budget.
TRIAL_SHARE = 0.03  # for finding out whether it helps to waive the slow rules
UNREPAIRED_SHARE = 0.96  # for the search without them, where that trial's plan has kept them for nothing
PROBE_SHARE = 0.01  # for finding out how much can fly
GROUNDED_SHARE, ALL_GROUNDED_SHARE = 0.6, 0.97  # for the truck alone, where that is little, or nothing

FEW_FLY = 0.05  # of the customers


def is_slowed(context: Context) -> bool:
    return context.pool.custom is not None and context.pool.custom.is_slow


def relaxation(context: Context) -> Context:
    return context.under(context.pool.custom and context.pool.custom.relaxed)


def under_rule(context: Context, budget: Budget, alone: Candidate | None, grounded: Problem | None) -> Candidate:
    """`alone` is the best plan so far for `grounded`, the problem without drones, and assessed under the rules."""
    is_small, best = len(scenario_of(context.problem).customers) < FEWEST_TO_RELAX, alone
    if is_slowed(context):
        relaxed, rough, repaired = _relaxed_and_repaired(context, budget.first(TRIAL_SHARE), RELAXED_SHARE, alone)
        best = best_of(repaired, alone)
        if is_cheap(repaired, relaxed) and not is_small:
            share = UNREPAIRED_SHARE if rough.rank == relaxed.rank else RELAXED_SHARE
            relaxed, _, repaired = _relaxed_and_repaired(context, budget, share, alone)
            return replace(best_of(repaired, best), searched=relaxed.searched)
    if alone and grounded and not is_small:
        best = context.play([FILLING], budget.first(FILLING_SHARE if is_slowed(context) else PROBE_SHARE), best)
        if _flown_share(best) < FEW_FLY and alone.rank.broken == 0:
            return _mostly_grounded(context, context.of(grounded), budget, alone, best)
    found = context.in_phases(budget, best) if is_slowed(context) else from_best_start(context, budget, alone)
    return replace(best_of(found, best), searched=found.searched)


def _relaxed_and_repaired(
    context: Context, budget: Budget, share: float, start: Candidate | None
) -> tuple[Candidate, Candidate, Candidate]:
    """The plan found without the slow rules, the same under them, and what the rest of the budget makes of it."""
    easier = relaxation(context)
    with context.pool.watch.muted():
        relaxed = from_best_start(easier, budget.first(share), start and easier.assess(start.plan))
    rough = context.assess(relaxed.plan)
    return relaxed, rough, context.play([REPAIR], budget.after(share), rough)


def _mostly_grounded(
    context: Context, trucks: Context, budget: Budget, alone: Candidate, probed: Candidate
) -> Candidate:
    """The searches for trucks alone are the quicker ones, and the drones then take what they can."""
    share = GROUNDED_SHARE if _flown_share(probed) else ALL_GROUNDED_SHARE
    start = trucks.assess(alone.plan if _flown_share(probed) else probed.plan)
    driven = under_rule(trucks, budget.first(share), start, None)
    found = context.play([REPAIR], budget.after(share), best_of(context.assess(driven.plan), probed))
    return replace(found, searched=driven.searched)


def _flown_share(found: Candidate) -> float:
    flown = sum(len(flight.customers) for flight in found.result.flights)
    return flown / len(scenario_of(found.result.problem).customers)
