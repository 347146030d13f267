"""Easier problems that a search may start by, and the way back from their plans."""

from dataclasses import replace

import numpy as np

from truckdrone.checker import check
from truckdrone.model.instance import Instance
from truckdrone.model.plain import has_plain_routes
from truckdrone.model.plan import Plan, Route
from truckdrone.model.scenario import Scenario
from truckdrone.model.supported import unsupported
from truckdrone.model.tandem import TANDEM, Tandem, as_tandem
from truckdrone.solving.backwards import backwards

FEWEST_TO_RELAX = 26  # customers; with fewer, ruin and recreate needs no head start
PRIZE_FACTOR = 3
MOST_TURNED = 20  # each route takes a check of its own; where there are more they are short, and soon repaired


def is_worth_relaxing(tandem: Tandem) -> bool:
    """Windows keep the fastest searches out, unless the routes are plain."""
    return tandem.has_windows and len(tandem.customers) >= FEWEST_TO_RELAX and not has_plain_routes(tandem.scenario)


def without_swaps(scenario: Scenario) -> Scenario | None:
    """None unless they alone keep the splits and the outlines out, on a day that is large enough."""
    are_in_the_way = not (as_tandem(scenario) or unsupported(scenario, TANDEM | {"carried.swap_time"}))
    if not are_in_the_way or scenario.has_windows or len(scenario.customers) < FEWEST_TO_RELAX:
        return None
    [truck] = scenario.searched_types
    drones = tuple(replace(drone, swap_time=0) for drone in truck.carried)
    return replace(scenario, types=[replace(truck, carried=drones)])


def with_higher_prizes(scenario: Scenario) -> Scenario | None:
    """None unless prizes are weighed against costs, on a day that is large enough.

    A route that only many prizes pay for is never begun one customer at a time, while one that does not pay soon
    dwindles. So it is better to start with too many.
    """
    if not (scenario.has_prizes and scenario.rules.objective == "cost") or len(scenario.customers) < FEWEST_TO_RELAX:
        return None
    return replace(scenario, parcels=replace(scenario.parcels, prize=PRIZE_FACTOR * scenario.parcels.prize))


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
