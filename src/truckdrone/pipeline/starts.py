"""Searching from a better start than the truck alone, where a problem has one."""

from collections.abc import Sequence
from dataclasses import replace

from truckdrone.model.tandem import Tandem, as_tandem
from truckdrone.model.vehicles import Vehicle
from truckdrone.pipeline.budget import Budget
from truckdrone.pipeline.close import Found
from truckdrone.pipeline.course import FILLING, FILLING_SHARE, RELAXED_SHARE, Course, best_of, is_cheap
from truckdrone.problem import with_instance
from truckdrone.strategy.carriers import carriers_only
from truckdrone.strategy.giant_tour import shared_out, starts_from_a_tour
from truckdrone.strategy.obstacles import obstacles
from truckdrone.strategy.outline import outlines
from truckdrone.strategy.phases import Phase, repair
from truckdrone.strategy.relaxation import (
    in_better_directions,
    is_worth_relaxing,
    only_swaps_are_in_the_way,
    without_windows,
)

# Each is a share of what is left of the budget.
TRIAL_SHARE = 0.06  # for finding out whether a relaxation helps
OUTLINE_SHARE = 0.015  # for the tour of an outline
GIANT_TOUR_SHARE = 0.1
CARRIERS_SHARE = 0.3  # for the trucks with drones alone
RIVAL_SHARE = 0.1  # for the whole fleet, to set against that

FEWEST_CARRIERS = Phase("plan", 1, hot=1, cold=0.05, shrinking=0.6)
SECONDS_TO_COMPARE, ITERATIONS_TO_COMPARE = 0.01, 20  # for each site; with less, one outline must do
OUTLINE_PAYS = 0.8  # if its plan is under this share of the truck's own objective


def from_best_start(course: Course, budget: Budget, first: Found | None) -> Found:
    problem, tandem = course.problem, as_tandem(course.problem._scenario)
    if tandem and is_worth_relaxing(tandem):
        return _by_way_of(course, course.of(with_instance(problem, without_windows(tandem.instance))), budget, first)
    if only_swaps_are_in_the_way(problem._scenario) and hasattr(problem._preset.rules, "swap_time"):
        return _by_way_of(course, course.of(problem.with_options(problem.variant, swap_time=0)), budget, first)
    if tandem and starts_from_a_tour(tandem) and hasattr(problem._preset.rules, "trucks"):
        return course.in_phases(budget, _from_one_tour(course, tandem, budget))
    if carriers := carriers_only(problem._scenario, problem._preset.rules.vehicles):
        return course.in_phases(budget, _from_carriers(course, carriers, budget, first))
    return course.in_phases(budget, first and _outlined(course, budget, first))


def _from_one_tour(course: Course, tandem: Tandem, budget: Budget) -> Found:
    one = course.of(course.problem.with_options(course.problem.variant, trucks=1))
    return course.assess(shared_out(tandem, one.in_phases(budget.first(GIANT_TOUR_SHARE), None).plan))


def _from_carriers(course: Course, carriers: Sequence[Vehicle], budget: Budget, start: Found | None) -> Found:
    """The better of two short trials. In one, the trucks with drones serve all they can before the rest set out."""
    few = course.problem.with_options(course.problem.variant, vehicles=carriers)
    if obstacles(few._scenario):
        few = few.with_options(few.variant, allow_unserved=True)
    with course.crew.watch.unheeding():
        most = course.of(few).play([FEWEST_CARRIERS], budget.first(CARRIERS_SHARE), None).plan
    filled = course.play([FILLING], budget.first(FILLING_SHARE), course.assess(replace(most, unserved=())))
    return best_of(filled, course.in_phases(budget.first(RIVAL_SHARE), start))


def _outlined(course: Course, budget: Budget, tour: Found) -> Found:
    """A start that was built round an outline, where the drones do enough for that to pay; or else the tour."""
    problem, best, tandem = course.problem, tour, as_tandem(course.problem._scenario)
    for outline in outlines(tandem, tour.plan) if tandem else ():
        few = with_instance(problem, outline).with_options(problem.variant, **problem._preset.truck_alone() or {})
        plain = course.of(few).under(None)  # its sites have other numbers than a user's rules know
        with course.crew.watch.unheeding():
            rough = course.assess(plain.in_phases(budget.first(OUTLINE_SHARE), None).plan)
        filled = course.play([FILLING], budget.first(FILLING_SHARE), rough)
        if filled.rank >= tour.rank._replace(objective=OUTLINE_PAYS * tour.rank.objective):
            break
        best = best_of(best, filled)
        if not budget.allows(SECONDS_TO_COMPARE * len(problem.sites), ITERATIONS_TO_COMPARE * len(problem.sites)):
            break
    return best


def _by_way_of(course: Course, easier: Course, budget: Budget, start: Found | None) -> Found:
    """Goes on with the easier problem if a short trial shows that its plans are cheap to repair."""
    with course.crew.watch.unheeding():
        first = start and _outlined(easier, budget, easier.assess(start.plan))
        trial = budget.first(TRIAL_SHARE)
        relaxed = easier.in_phases(trial.first(RELAXED_SHARE), first)
    repaired = _repaired(course, relaxed, trial)
    if not is_cheap(repaired, relaxed):
        return course.in_phases(budget, best_of(repaired, start))
    with course.crew.watch.unheeding():
        relaxed = easier.in_phases(budget.first(RELAXED_SHARE), relaxed)
    return replace(best_of(_repaired(course, relaxed, budget), repaired), searched=relaxed.searched)


def _repaired(course: Course, relaxed: Found, budget: Budget) -> Found:
    adapted = course.assess(in_better_directions(course.problem._scenario, relaxed.plan))
    return course.play(repair(), budget.after(RELAXED_SHARE), adapted)
