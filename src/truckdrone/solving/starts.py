"""Searching from a better start than the truck alone, where a problem has one."""

from collections.abc import Sequence
from dataclasses import replace

from truckdrone.checker.obstacles import obstacles
from truckdrone.model.tandem import Tandem, as_tandem
from truckdrone.model.vehicles import Vehicle
from truckdrone.native.budget import Budget
from truckdrone.native.phase import Phase
from truckdrone.problem import preset_of, scenario_of, with_instance
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.carriers import carriers_only
from truckdrone.solving.context import FILLING, FILLING_SHARE, RELAXED_SHARE, Context, best_of, is_cheap
from truckdrone.solving.giant_tour import shared_out, starts_from_a_tour
from truckdrone.solving.outline import first_outlined, from_best_outline
from truckdrone.solving.phases import repair
from truckdrone.solving.pool import closing_seconds
from truckdrone.solving.relaxation import (
    in_better_directions,
    is_worth_relaxing,
    only_swaps_are_in_the_way,
    without_windows,
)

# Each is a share of what is left of the budget.
TRIAL_SHARE = 0.06  # for finding out whether a relaxation helps
GIANT_TOUR_SHARE = 0.1
CARRIERS_SHARE = 0.3  # for the trucks with drones alone
RIVAL_SHARE = 0.1  # for the whole fleet, to set against that

TURNS = 12  # the plans that a search by way of another problem must have time to check
FEWEST_CARRIERS = Phase("plan", 1, hot=1, cold=0.05, shrinking=0.6)


def from_best_start(context: Context, budget: Budget, first: Candidate | None) -> Candidate:
    problem, tandem = context.problem, as_tandem(scenario_of(context.problem))
    if not (scenario_of(problem).is_timeless or budget.allows(TURNS * closing_seconds(problem), 0)):
        return context.in_phases(budget, first)
    if tandem and is_worth_relaxing(tandem):
        return _by_way_of(context, context.of(with_instance(problem, without_windows(tandem.instance))), budget, first)
    if only_swaps_are_in_the_way(scenario_of(problem)) and hasattr(preset_of(problem).rules, "swap_time"):
        return _by_way_of(context, context.of(problem.with_options(problem.variant, swap_time=0)), budget, first)
    if tandem and starts_from_a_tour(tandem) and hasattr(preset_of(problem).rules, "trucks"):
        return context.in_phases(budget, _from_one_tour(context, tandem, budget))
    if carriers := carriers_only(scenario_of(problem), preset_of(problem).rules.vehicles):
        return context.in_phases(budget, _from_carriers(context, carriers, budget, first))
    if first and (outlined := first_outlined(context, budget, first)) is not first:
        return from_best_outline(context, budget, first.plan, outlined)
    return context.in_phases(budget, first)


def _from_one_tour(context: Context, tandem: Tandem, budget: Budget) -> Candidate:
    one = context.of(context.problem.with_options(context.problem.variant, trucks=1))
    return context.assess(shared_out(tandem, one.in_phases(budget.first(GIANT_TOUR_SHARE), None).plan))


def _from_carriers(context: Context, carriers: Sequence[Vehicle], budget: Budget, start: Candidate | None) -> Candidate:
    """The better of two short trials. In one, the trucks with drones serve all they can before the rest set out."""
    few = context.problem.with_options(context.problem.variant, vehicles=carriers)
    if obstacles(scenario_of(few)):
        few = few.with_options(few.variant, allow_unserved=True)
    with context.pool.watch.muted():
        most = context.of(few).play([FEWEST_CARRIERS], budget.first(CARRIERS_SHARE), None).plan
    filled = context.play([FILLING], budget.first(FILLING_SHARE), context.assess(replace(most, unserved=())))
    return best_of(filled, context.in_phases(budget.first(RIVAL_SHARE), start))


def _by_way_of(context: Context, easier: Context, budget: Budget, start: Candidate | None) -> Candidate:
    """Goes on with the easier problem if a short trial shows that its plans are cheap to repair."""
    with context.pool.watch.muted():
        tour = start and easier.assess(start.plan)
        first = tour and first_outlined(easier, budget, tour)
        trial = budget.first(TRIAL_SHARE)
        relaxed = easier.in_phases(trial.first(RELAXED_SHARE), first)
    repaired = _repaired(context, relaxed, trial)
    if not is_cheap(repaired, relaxed):
        return context.in_phases(budget, best_of(repaired, start))
    with context.pool.watch.muted():
        if tour and first is not tour:
            relaxed = from_best_outline(easier, budget.first(RELAXED_SHARE), tour.plan, relaxed)
        else:
            relaxed = easier.in_phases(budget.first(RELAXED_SHARE), relaxed)
    return replace(best_of(_repaired(context, relaxed, budget), repaired), searched=relaxed.searched)


def _repaired(context: Context, relaxed: Candidate, budget: Budget) -> Candidate:
    adapted = context.assess(in_better_directions(scenario_of(context.problem), relaxed.plan))
    return context.play(repair(), budget.after(RELAXED_SHARE), adapted)
