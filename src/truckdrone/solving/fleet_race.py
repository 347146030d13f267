"""A race for the fleet of a real day and the shapes of its routes, which a search settles early and seldom changes."""

import math
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.native.budget import Budget
from truckdrone.problem import scenario_of
from truckdrone.solving.briefs import Brief, next_brief
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import Context, best_of
from truckdrone.solving.profiles import FILLING_IN, SHRINKING, SKETCHING, SKETCHING_FLEET, Traits, going_on
from truckdrone.solving.race import Race, heat
from truckdrone.solving.relaxation import FEWEST_TO_RELAX
from truckdrone.solving.sketch import sketch

FIRST_SHARE, LATER_SHARE, THINNING = 0.5, 0.45, 2.5  # see Race
SKETCH_SHARE = 0.25  # of an entrant's budget
HOPELESS = 0.04  # the strain, as a share of its cost, at which a sketch has too few trucks to be filled in
MOST_TASKS = 5000  # a sketch takes as long to make as their square
LEAST_SECONDS = 0.002  # for each task; with less, a sketch that is filled in does not come to keep the rules


def is_worth_a_race(scenario: Scenario, budget: Budget) -> bool:
    return _needs_a_race(scenario) and budget.allows(LEAST_SECONDS * len(scenario.customers), 0)


def _needs_a_race(scenario: Scenario) -> bool:
    if scenario.rules.objective != "cost" or not FEWEST_TO_RELAX <= len(scenario.customers) <= MOST_TASKS:
        return False
    has_sites_to_choose = any(home.cost or home.needs_call for home in scenario.homes)
    return not has_sites_to_choose and (_is_sketched(scenario) or _has_dear_drones(scenario))


def _is_sketched(scenario: Scenario) -> bool:
    """Where windows hold routes in shapes that differ much in cost, or where only some of the trucks carry drones.

    Where one more truck costs nothing, routes begin and end often enough in an ordinary search.
    """
    trucks = scenario.searched_types
    is_mixed = len({truck.drones > 0 for truck in trucks}) > 1
    has_shapes = scenario.has_windows and any(own.drones or (own.hourly_cost and own.fixed_cost) for own in trucks)
    return all(truck.is_truck for truck in trucks) and (is_mixed or has_shapes)


def _has_dear_drones(scenario: Scenario) -> bool:
    """That fly from place to place on routes of their own."""
    return scenario.tasks.follows_loads and any(own.flies and own.fixed_cost for own in scenario.searched_types)


def from_race(context: Context, budget: Budget, other: Candidate | None) -> Candidate:
    """No worse than the `other` plan."""
    scenario, workers = scenario_of(context.problem), context.pool.size
    race = Race(going_on(Traits(scenario)), FIRST_SHARE, LATER_SHARE, THINNING)
    count = max(race.room(workers, budget, *_needs(scenario)), workers)
    first = budget.first(FIRST_SHARE)
    field = _from_sketches(context, count, first) if _is_sketched(scenario) else heat(context, [_shrunk] * count, first)
    best, budget = race.thin_out(context, field, budget.after(FIRST_SHARE))
    finishing = replace(race.phase, mild=0)  # whatever it takes to keep the rules
    return best_of(context.play([finishing], budget, context.assess(best.plan)), other)


def is_hurried(scenario: Scenario, budget: Budget) -> bool:
    """Whether the day needs a race, and the budget is too small for one entrant."""
    return _needs_a_race(scenario) and not budget.first(FIRST_SHARE).allows(*_needs(scenario))


def _needs(scenario: Scenario) -> tuple[float, float]:
    """The seconds and the iterations after which an entrant shows what it is worth."""
    tasks = len(scenario.customers)
    for_a_hundred = 0.8 if _has_dear_drones(scenario) else 0.5 if scenario.drone_types else 0.2
    return for_a_hundred * (tasks / 100) ** 1.43, 4 * tasks


def _shrunk(context: Context, budget: Budget) -> Candidate:
    return context.play([SHRINKING], budget, None)


def _from_sketches(context: Context, count: int, budget: Budget) -> list[Candidate]:
    """In heats of one entrant a worker, so that each can learn from those before."""
    briefs: list[Brief] = []
    field: list[Candidate] = []
    for share in budget.parts(count // context.pool.size):
        for _ in range(context.pool.size):
            briefs.append(next_brief(briefs, field))
        field += heat(context, [partial(_sketched, brief) for brief in briefs[len(field) :]], share, len(field))
        if context.pool.watch.stopped:
            break
    return field


def _sketched(brief: Brief, context: Context, budget: Budget) -> Candidate:
    scenario = scenario_of(context.problem)
    priced = _with_cheap_carriers(scenario) if brief.favours_carriers else scenario
    small = sketch(priced, brief.caution, np.random.default_rng(context.pool.seed))
    small = small.under(trucks=min(brief.trucks or math.inf, scenario.rules.trucks))
    phase = SKETCHING_FLEET if brief.trucks else SKETCHING
    found = context.of_scenario(small).play([phase], budget.first(SKETCH_SHARE), None)
    if brief.trucks and found.strain > HOPELESS * found.rank.objective:
        return _sketched(brief._replace(trucks=None), context, budget.after(SKETCH_SHARE))
    rough = found.plan
    limited = context.of_scenario(_with_fleet_of(rough, scenario))
    return limited.play([FILLING_IN], budget.after(SKETCH_SHARE), limited.assess(replace(rough, unserved=())))


def _with_cheap_carriers(scenario: Scenario) -> Scenario:
    """A sketch flies none of the orders that it keeps, so it may think too little of a truck with drones."""
    least = min(truck.fixed_cost for truck in scenario.searched_types)
    return replace(scenario, types=[replace(own, fixed_cost=least) if own.drones else own for own in scenario.types])


def _with_fleet_of(plan: Plan, scenario: Scenario) -> Scenario:
    """Or else the first order that is late would get a truck of its own, and a route would go to a cheaper truck before
    its drones have begun to pay."""
    used = Counter(route.vehicle for route in plan.routes)
    has_carriers = any(own.drones and used[own.name] for own in scenario.searched_types)
    types = [own if own.drones else replace(own, count=min(own.count, used[own.name])) for own in scenario.types]
    return replace(scenario, types=types if has_carriers else scenario.types).under(trucks=max(1, len(plan.routes)))
