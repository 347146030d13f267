"""Searching from a better start than the truck alone, where a problem has one."""

from dataclasses import replace

from truckdrone.model.scenario import Scenario
from truckdrone.model.tandem import Tandem, as_tandem
from truckdrone.native.budget import Budget
from truckdrone.problem import scenario_of, with_instance
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import FILLING_SHARE, RELAXED_SHARE, Context, best_of, is_cheap
from truckdrone.solving.depot_race import from_best_depots, has_depots_to_race
from truckdrone.solving.fleet_race import from_race, is_worth_a_race
from truckdrone.solving.giant_tour import shared_out, starts_from_a_tour
from truckdrone.solving.outline import first_outlined, from_best_outline
from truckdrone.solving.pool import closing_seconds
from truckdrone.solving.profiles import FILLING, MENDING, RACING, REPAIR
from truckdrone.solving.relaxation import (
    in_better_directions,
    is_worth_relaxing,
    with_higher_prizes,
    without_swaps,
    without_windows,
)

# Each is a share of what is left of the budget.
TRIAL_SHARE = 0.06  # for finding out whether a relaxation helps
GIANT_TOUR_SHARE = 0.1
PRIZES_SHARE = 0.12

TURNS = 12  # the plans that a search by way of another problem must have time to check


def from_best_start(context: Context, budget: Budget, first: Candidate | None) -> Candidate:
    problem, scenario = context.problem, scenario_of(context.problem)
    if not (scenario.is_timeless or budget.allows(TURNS * closing_seconds(problem), 0)):
        return context.in_phases(budget, first)
    if (tandem := as_tandem(scenario)) and is_worth_relaxing(tandem):
        return _by_way_of(context, context.of(with_instance(problem, without_windows(tandem.instance))), budget, first)
    if easier := without_swaps(scenario):
        return _by_way_of(context, context.of_scenario(easier), budget, first)
    if is_worth_a_race(scenario, budget):
        return (_raced_if_all_fit if scenario.rules.allow_unserved else from_race)(context, budget, first)
    if has_depots_to_race(context):
        return from_best_depots(context, budget, first)
    if richer := with_higher_prizes(scenario):
        first, budget = _from_higher_prizes(context, richer, budget), budget.after(PRIZES_SHARE)
    if tandem and starts_from_a_tour(tandem):
        return context.in_phases(budget, _from_one_tour(context, tandem, budget))
    if first and (outlined := first_outlined(context, budget, first)) is not first:
        return from_best_outline(context, budget, first.plan, outlined)
    return context.in_phases(budget, first)


def from_initial(context: Context, budget: Budget, first: Candidate) -> Candidate:
    if not (first.rank.broken and first.is_repairable):
        return context.in_phases(budget, first)
    mended = context.play([MENDING], budget.first(MENDING.share), first)
    return context.in_phases(budget.after(MENDING.share), mended)


def _raced_if_all_fit(context: Context, budget: Budget, first: Candidate | None) -> Candidate:
    """Where some must be left out, all vehicles set out. Elsewhere an entrant must not save one by leaving any out."""
    trial, budget = context.play([FILLING], budget.first(FILLING_SHARE), first), budget.after(FILLING_SHARE)
    if trial.rank.broken or trial.rank.missed:
        return context.in_phases(budget, trial)
    strict = context.of_scenario(scenario_of(context.problem).under(allow_unserved=False))
    found = from_race(strict, budget, strict.assess(trial.plan))
    return replace(context.assess(found.plan), searched=found.searched)


def _from_one_tour(context: Context, tandem: Tandem, budget: Budget) -> Candidate:
    one = context.of_scenario(tandem.scenario.under(trucks=1))
    return context.assess(shared_out(tandem, one.in_phases(budget.first(GIANT_TOUR_SHARE), None).plan))


def _from_higher_prizes(context: Context, richer: Scenario, budget: Budget) -> Candidate:
    with context.pool.watch.muted():
        busy = context.of_scenario(richer).play([RACING], budget.first(PRIZES_SHARE), None)
    return context.assess(busy.plan)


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
    return context.play([REPAIR], budget.after(RELAXED_SHARE), adapted)
