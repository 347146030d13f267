"""Of equal plans, the one that stands more delay. The usual tie is a route that costs the same backwards."""

from dataclasses import replace

from truckdrone.checker import route_tolerance
from truckdrone.checker.slower import has_time_limits
from truckdrone.problem import scenario_of
from truckdrone.solving.backwards import backwards
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.context import Context

MOST_CHECKED = 1000  # sites times routes, since each trial checks the whole plan


def safest(context: Context, best: Candidate, noise: float) -> Candidate:
    context = context.of(best.result.problem)
    scenario, count = scenario_of(context.problem), len(best.plan.routes)
    if best.rank.broken or best.tour or count * len(scenario.sites) > MOST_CHECKED or not has_time_limits(scenario):
        return best
    for number in range(count):
        routes = list(best.plan.routes)
        routes[number] = backwards(routes[number])
        turned = context.timed(context.assess(replace(best.plan, routes=tuple(routes))), noise)
        if len(turned.plan.routes) == count and turned.is_as_good_as(best, noise):
            now, before = (route_tolerance(scenario, own.plan, number) for own in (turned, best))
            best = replace(turned, searched=best.searched) if now > before else best
    return best
