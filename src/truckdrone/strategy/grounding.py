"""What the search for trucks alone can learn from a plan with drones, and when it needs to."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from truckdrone.model.plan import Plan, Route
from truckdrone.model.scenario import Scenario
from truckdrone.model.tandem import as_tandem
from truckdrone.strategy.phases import Phase

MOST_WARMED = 400  # customers


def second_share(alone: Scenario) -> float:
    """Of the budget, for a second search without drones. A plain tour needs none, and windows need the most."""
    if (tandem := as_tandem(alone)) and tandem.is_plain_tour:
        return 0
    return 0.08 if alone.is_timeless else 0.33


def second_phases(alone: Scenario, usual: Sequence[Phase]) -> list[Phase]:
    """They get about as long to save a truck as a search with the whole budget. Without drones a fleet is tight, and
    its routes change only in the warmth, which a small problem has time to cool from."""
    is_tight = alone.has_windows and len(alone.customers) <= MOST_WARMED
    warmed = [replace(phase, hot=max(phase.hot, 2.5), cold=0.12) if is_tight else phase for phase in usual]
    return [replace(phase, shrinking=0.4) for phase in warmed]


def grounded(scenario: Scenario, plan: Plan) -> Plan:
    """The trucks' stops at their own customers. Those who were flown to are left for a search to insert."""
    sites, flown = scenario.sites, set(plan.served_by_drone)
    trucks = {(sites.ids[kind.home.site], kind.name) for kind in scenario.types if kind.is_truck}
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
