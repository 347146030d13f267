"""An exhaustive solver for tiny tandem problems. It lists plans, and knows no rule that the checker does not."""

import math
from itertools import combinations, islice, pairwise, permutations, product

import truckdrone as td
from tests.tandem.free_orders import timed_orders
from truckdrone.model.tandem import as_tandem
from truckdrone.problem import scenario_of

MENDED_BY_TIMING = {"unserved", "time-window", "endurance", "shift", "drone-busy"}


def optimum(problem):
    """The least objective of a feasible plan, or infinity. Covers up to two trucks, and one revisit a route."""
    sites, options = problem.sites, problem.options
    customers = tuple(sites.ids[site] for site in sites.of_kind("customer"))
    groups = [group for size in range(len(customers) + 1) for group in combinations(customers, size)]
    if options["trucks"] == 1:
        return _best_route(problem, customers)
    best = {group: _best_route(problem, group) for group in groups}
    combine = sum if options["objective"] == "cost" else max
    return min(combine([best[group], best[tuple(c for c in customers if c not in group)]]) for group in groups)


def _best_route(problem, group):
    best = math.inf

    def is_promising(stops):
        return _driving(problem, stops) < best

    for route in _routes(problem, group, is_promising):
        for timed in _timings(problem, route, best):
            result = td.validate(problem, td.Plan((timed,)))
            if all(violation.rule == "unserved" for violation in result.violations):
                best = min(best, result.objective)
    return best


def _driving(problem, stops):
    """What the truck's legs alone add to the objective."""
    number = problem.sites.number
    return sum(as_tandem(scenario_of(problem)).price.leg(number[a], number[b]) for a, b in pairwise(stops))


def _timings(problem, route, best):
    """The route in the fixed order, or in each free one that might beat the best so far."""
    if problem.options["job_order"] == "fixed":
        return [route]
    result = td.validate(problem, td.Plan((route,)))
    if {violation.rule for violation in result.violations} - MENDED_BY_TIMING:
        return []
    if problem.options["objective"] == "cost":
        return islice(timed_orders(problem, route), 1) if result.objective < best * (1 - 1e-12) else []
    return timed_orders(problem, route, home_by=best * (1 - 1e-9))


def _routes(problem, group, is_promising=lambda stops: True):
    sites, options = problem.sites, problem.options
    depot, places = sites.ids[0], [sites.ids[site] for site in sites.of_kind("launch")]
    for size in range(len(group) + len(places) + 1):
        for driven in permutations([*group, *places], size):
            ways = [(depot, *driven, depot)]
            if options["revisit"]:
                ways += [
                    (depot, *driven[:i], again, *driven[i:], depot)
                    for again in (depot, *driven)
                    for i in range(size + 1)
                ]
            for stops in ways:
                if (not driven or all(a != b for a, b in pairwise(stops))) and is_promising(stops):
                    flown = [name for name in group if name not in driven]
                    yield from (td.Route("truck", stops, sorties) for sorties in _sorties(options, len(stops), flown))


def _sorties(options, stops, left, earlier=()):
    """Every list of sorties, in the order of launching, that serves those who are left."""
    if not left:
        yield earlier
    unused = max((sortie.drone for sortie in earlier), default=-1) + 1
    for drops, drone in product(range(1, options["drops"] + 1), range(min(options["drones"], unused + 1))):
        ready = max([0, *(s.launch for s in earlier), *(s.recover for s in earlier if s.drone == drone)])
        for parcels, launch in product(permutations(left, drops), range(ready, stops)):
            for recover in range(launch + (not options["loops"]), stops):
                rest = [name for name in left if name not in parcels]
                yield from _sorties(options, stops, rest, (*earlier, td.Sortie(drone, launch, parcels, recover)))
