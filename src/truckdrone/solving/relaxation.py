"""A problem without windows or swaps, which the fast searches can take, and the way back from its plans."""

from dataclasses import replace

import numpy as np

from truckdrone.checker import check
from truckdrone.model.instance import Instance
from truckdrone.model.plan import Plan, Route
from truckdrone.model.scenario import Scenario
from truckdrone.model.tandem import Tandem, beyond_tandem
from truckdrone.solving.backwards import backwards

FEWEST_TO_RELAX = 26  # customers; with fewer, ruin and recreate needs no head start
MOST_TURNED = 20  # each route takes a check of its own; where there are more they are short, and soon repaired


def is_worth_relaxing(tandem: Tandem) -> bool:
    """Windows keep the fastest searches out."""
    return tandem.has_windows and len(tandem.customers) >= FEWEST_TO_RELAX


def only_swaps_are_in_the_way(scenario: Scenario) -> bool:
    """Of the splits and the outlines."""
    beyond = [rule for rule, is_in_force in beyond_tandem(scenario).items() if is_in_force]
    return beyond == ["--swap-time"] and not scenario.has_windows and len(scenario.customers) >= FEWEST_TO_RELAX


def without_windows(instance: Instance) -> Instance:
    sites, depot = instance.sites, np.array(instance.sites.kinds) == "depot"
    earliest, latest = np.where(depot, sites.earliest, 0), np.where(depot, sites.latest, np.inf)
    return replace(instance, sites=replace(sites, earliest=earliest, latest=latest))


def in_better_directions(scenario: Scenario, plan: Plan) -> Plan:
    """Without windows a route is about as good backwards, and with them it seldom is."""

    def badness(route: Route) -> tuple[int, float]:
        verdict = check(scenario, Plan((route,)))
        return len(verdict.violations), verdict.objective

    if len(plan.routes) > MOST_TURNED:
        return plan
    return Plan(tuple(min(route, backwards(route), key=badness) for route in plan.routes))
