"""A race for the depots to open. A change of depots pays only once all routes near it have been planned anew."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from itertools import chain, zip_longest

from truckdrone.model.vehicle_type import Home
from truckdrone.native.anneal import bare_model
from truckdrone.native.budget import Budget
from truckdrone.problem import Problem, scenario_of
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import Context, best_of
from truckdrone.solving.profiles import BRIEF_DESCENT, Traits, descents
from truckdrone.solving.race import Race

RACE = Race(BRIEF_DESCENT, first_share=0.35, later_share=0.35, thinning=3)
SECONDS, ITERATIONS = 0.0006, 1  # for each customer, after which an entrant shows what it is worth
REACHES = (0.9, 0.6, 1.2)  # how much the way from the depot counts in a route is only a guess
GUESSING_SHARE = 0.03  # of the budget, at the most, for each of those
MOST_DEPOTS = 60  # finding likely sets takes as long as their square


def has_depots_to_race(context: Context) -> bool:
    traits = Traits(scenario_of(context.problem), may_descend=context.pool.custom is None)
    return traits.chooses_bases and traits.descends and len(traits.scenario.homes) <= MOST_DEPOTS


def from_best_depots(context: Context, budget: Budget, other: Candidate | None) -> Candidate:
    """No worse than the `other` plan."""
    scenario, workers = scenario_of(context.problem), context.pool.size
    customers = len(scenario.customers)
    count = max(RACE.room(workers, budget, SECONDS * customers, ITERATIONS * customers), workers)
    likely = likely_depots(context.problem, count, budget, context.pool.seed)
    best, budget = RACE.run(context, [partial(_opened, homes) for homes in likely], budget, None)
    if best.rank.broken:
        return context.in_phases(budget, best_of(best, other))
    return best_of(context.play(descents(Traits(scenario)), budget, best), other)


def likely_depots(problem: Problem, count: int, budget: Budget, seed: int) -> list[tuple[Home, ...]]:
    """Up to so many sets, the most promising first."""
    scenario = scenario_of(problem)
    with bare_model(problem) as model:
        rankings = [model.depot_sets(scenario, reach, budget.first(GUESSING_SHARE), seed, count) for reach in REACHES]
    return list(filter(None, dict.fromkeys(chain(*zip_longest(*rankings)))))[:count]


def _opened(homes: Collection[Home], context: Context, budget: Budget) -> Candidate:
    """They are paid for in any case, so the search is not told what they cost."""
    scenario, paid = scenario_of(context.problem), {home: replace(home, cost=0.0) for home in homes}
    trucks = [replace(truck, home=paid[truck.home]) for truck in scenario.types if truck.home in paid]
    limited = context.of_scenario(replace(scenario, types=trucks))
    return context.assess(limited.play([BRIEF_DESCENT], budget, None).plan)
