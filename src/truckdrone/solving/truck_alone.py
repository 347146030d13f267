"""The plan without drones, against which their saving is measured. It is sought before the drones' turn, and after."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from truckdrone.checker.obstacles import obstacles
from truckdrone.errors import listing
from truckdrone.model.plan import Job, Plan, Route
from truckdrone.model.scenario import Scenario
from truckdrone.model.tandem import as_tandem
from truckdrone.model.timetable import HANDLING
from truckdrone.native.budget import Budget
from truckdrone.native.encoding import Layout
from truckdrone.native.phase import Phase
from truckdrone.problem import Problem, grounded_problem, scenario_of, without_drones
from truckdrone.result import Result, judge
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import Context, best_of
from truckdrone.solving.fleet_race import from_race, is_worth_a_race
from truckdrone.solving.phases import phases_for
from truckdrone.solving.pool import WorkerPool, closing_seconds
from truckdrone.solving.profiles import LEARNING
from truckdrone.solving.settings import Settings

FIRST_SHARE = 0.05  # of the budget
TURNS, TURNS_UNDER_WINDOWS = 6, 20  # the plans that a search with a comparison must have time to check
AMPLE_SECONDS, AMPLE_ITERATIONS = 0.008, 5  # for each site, in the second search
UNSETTLED = 0.02  # with less, if it still gains this much on the first
SCANT, FEW_SITES = 0.1, 50  # with this share of it, only a small problem settles
MOST_WARMED = 400  # customers

OVERSTATED = (
    "the plan for the truck alone is far from settled, so the saving may be overstated; "
    "raise --time-limit, or compare with --drones 0"
)
UNDERSTATED = "the plan with drones is far from settled, so the saving may be understated; raise --time-limit"


def first_search(problem: Problem, search: str, pool: WorkerPool, budget: Budget) -> Candidate | None:
    """None where there is no fair comparison."""
    # With too little time for both, the plan matters more than the comparison.
    turns = TURNS if scenario_of(problem).is_timeless else TURNS_UNDER_WINDOWS
    alone = without_drones(problem) if budget.allows(turns * closing_seconds(problem), 0) else None
    if alone is None or obstacles(scenario_of(alone)):
        return None
    return pool.search(
        alone, Layout(), phases_for(alone, Layout(), search, pool.custom), budget.first(FIRST_SHARE), None
    )


def second_search(first: Candidate, with_drones: Candidate, search: str, pool: WorkerPool, budget: Budget) -> Candidate:
    """From the routes of the plan with drones, which has had far more search; then from the better of the two."""
    problem, best = first.result.problem, first
    size = len(scenario_of(problem).sites)
    is_ample = budget.allows(AMPLE_SECONDS * size, AMPLE_ITERATIONS * size)
    is_scant = size > FEW_SITES and not budget.allows(SCANT * AMPLE_SECONDS * size, SCANT * AMPLE_ITERATIONS * size)
    taught = Candidate(judge(problem, grounded(scenario_of(problem), with_drones.plan)))
    with pool.watch.muted():
        if taught.is_repairable and search != "lkh" and not pool.watch.stopped:
            learnt = pool.search(problem, Layout(), [LEARNING], budget.first(LEARNING.share), taught)
            best = best_of(first, learnt)
        if search != "lkh" and is_worth_a_race(scenario_of(problem), budget) and not is_scant:
            last = from_race(Context(problem, Settings(search=search), pool), budget, best)
        else:
            phases = second_phases(scenario_of(problem), phases_for(problem, Layout(), search))
            last = pool.search(problem, Layout(), phases, budget, best)
    has_gained = not first.result.feasible or last.rank.objective < (1 - UNSETTLED) * first.rank.objective
    is_unsettled = is_scant or (has_gained and not is_ample) or not last.searched
    last = replace(last, searched=last.searched or best.searched)
    if is_unsettled and to_compare_with(last):
        pool.watch.warnings.append(OVERSTATED)
    return last


def to_compare_with(found: Candidate | None) -> Result | None:
    return found.result if found and found.searched and found.result.feasible else None


def why_none(problem: Problem, failed: Result | None) -> str:
    """Why a plan with drones has none without to compare with, where the day is the cause. `failed` is the best try."""
    alone = None if failed else grounded_problem(problem)
    if alone and (reasons := obstacles(scenario_of(alone))):
        return f"the day cannot be done without drones: {listing(reasons, 2)}"
    if failed:
        best_try = f"in its best try, {failed.violations[0].message}"
        return f"the day cannot be done without drones, as far as the search can tell; {best_try}"
    return ""


def second_share(alone: Scenario) -> float:
    """Of the budget, for a second search without drones. A plain tour needs none, and windows need the most."""
    if (tandem := as_tandem(alone)) and tandem.is_plain_tour:
        return 0
    return 0.08 if alone.is_timeless else 0.24


def second_phases(alone: Scenario, usual: Sequence[Phase]) -> list[Phase]:
    """They get about as long to save a truck as a search with the whole budget. Without drones a fleet is tight, and
    its routes change only in the warmth, which a small problem has time to cool from."""
    is_tight = alone.has_windows and len(alone.customers) <= MOST_WARMED
    warmed = [replace(phase, hot=max(phase.hot, 2.5), cold=0.12) if is_tight else phase for phase in usual]
    return [replace(phase, shrinking=0.4) for phase in warmed]


def grounded(scenario: Scenario, plan: Plan) -> Plan:
    """The trucks' stops at their own customers. Those who were flown to are left for a search to insert."""
    sites, flown = scenario.sites, set(plan.served_by_drone)
    trucks = {(sites.ids[vehicle.home.site], vehicle.name) for vehicle in scenario.types if vehicle.is_truck}
    if scenario.tasks.sites is not None:
        driven = (
            _without_sorties(route) for route in plan.routes if (route.home or route.stops[0], route.vehicle) in trucks
        )
        return Plan(tuple(route for route in driven if any(job.do in HANDLING for job in route.jobs or ())))
    routes, seen = [], set(flown)
    for route in (route for route in plan.routes if (route.stops[0], route.vehicle) in trucks):
        stops = []
        for name in route.stops:
            if name == route.stops[0] or (sites.kinds[sites.number[name]] == "customer" and name not in seen):
                stops.append(name)
                seen.add(name)
        if len(set(stops)) > 1:
            routes.append(Route(route.vehicle, tuple(name for name, _ in groupby(stops))))
    homes = {route.stops[0] for route in routes}
    return Plan(tuple(routes), tuple(opening for opening in plan.opened if opening.site in homes))


def _without_sorties(route: Route) -> Route:
    """Of a route from place to place. An order goes whole if either of its ends was flown."""
    flown = {order for sortie in route.sorties for order in sortie.orders or ()}
    jobs = [job for job in route.jobs or () if job.do in (*HANDLING, "reload") and job.order not in flown]
    kept = sorted({0, *(job.stop for job in jobs), len(route.stops) - 1})
    moved = tuple(Job(kept.index(job.stop), job.do, order=job.order) for job in jobs)
    return replace(route, stops=tuple(route.stops[stop] for stop in kept), sorties=(), jobs=moved, leaves=None)
