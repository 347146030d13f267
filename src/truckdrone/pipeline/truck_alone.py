"""The plan without drones, against which their saving is measured. It is sought before the drones' turn, and after."""

from dataclasses import replace

from truckdrone.encoding import Layout
from truckdrone.pipeline.budget import Budget
from truckdrone.pipeline.close import Found
from truckdrone.pipeline.crew import CLOSING_SECONDS, Crew
from truckdrone.pipeline.phases import phases_for
from truckdrone.problem import Problem
from truckdrone.result import Result, judge
from truckdrone.strategy.grounding import grounded, second_phases
from truckdrone.strategy.obstacles import obstacles
from truckdrone.strategy.phases import Phase

FIRST_SHARE = 0.05  # of the budget
LEARNING = Phase("plan", 0.1, hot=0.4, cold=0.03, shrinking=0)
AMPLE_SECONDS, AMPLE_ITERATIONS = 0.008, 5  # for each site, in the second search
UNSETTLED = 0.02  # with less, if it still gains this much on the first
SCANT, FEW_SITES = 0.1, 50  # with this share of it, only a small problem settles


def first_search(problem: Problem, search: str, crew: Crew, budget: Budget) -> Found | None:
    """None where there is no fair comparison."""
    options = problem._preset.truck_alone()
    # With too little time for both, the plan matters more than the comparison.
    hurried = budget.seconds is not None and budget.seconds < 6 * CLOSING_SECONDS * len(problem.sites)
    if options is None or hurried:
        return None
    alone = problem.with_options(problem.variant, **options)
    if obstacles(alone._scenario):
        return None
    return crew.search(
        alone, Layout(), phases_for(alone, Layout(), search, crew.custom), budget.first(FIRST_SHARE), None
    )


def second_search(first: Found, with_drones: Found, search: str, crew: Crew, budget: Budget) -> Found:
    """From the routes of the plan with drones, which has had far more search; then from the better of the two."""
    problem, best = first.result.problem, first
    size = len(problem.sites)
    is_ample = budget.allows(AMPLE_SECONDS * size, AMPLE_ITERATIONS * size)
    is_scant = size > FEW_SITES and not budget.allows(SCANT * AMPLE_SECONDS * size, SCANT * AMPLE_ITERATIONS * size)
    taught = Found(judge(problem, grounded(problem._scenario, with_drones.plan)))
    with crew.watch.unheeding():
        if taught.is_repairable and search != "lkh" and not crew.watch.stopped:
            learnt = crew.search(problem, Layout(), [LEARNING], budget.first(LEARNING.share), taught)
            best = min(first, learnt, key=lambda found: found.rank)
        phases = second_phases(problem._scenario, phases_for(problem, Layout(), search))
        last = crew.search(problem, Layout(), phases, budget, best)
    has_gained = not first.result.feasible or last.rank.objective < (1 - UNSETTLED) * first.rank.objective
    is_unsettled = is_scant or (has_gained and not is_ample) or not last.searched
    last = replace(last, searched=last.searched or best.searched)
    if is_unsettled and to_compare_with(last):
        crew.watch.warnings.append(
            "the plan for the truck alone is far from settled, so the saving may be overstated; "
            "raise --time-limit, or compare with --drones 0"
        )
    return last


def to_compare_with(found: Found | None) -> Result | None:
    return found.result if found and found.searched and found.result.feasible else None
