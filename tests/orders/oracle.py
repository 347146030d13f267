"""The best plan for one or two orders, by trying many. Only the checker knows the rules.

It tries every share of the orders among the vehicles that need no call, and for each vehicle every order of its tasks,
every sortie, and up to two reloads. Jobs keep the fixed order and nothing is put off, so a search may do better.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations, combinations_with_replacement, permutations, product

import truckdrone as td
from tests.general.oracle import NONE, sorties_for
from truckdrone.checker import check, usual_jobs
from truckdrone.checker.obstacles import with_reasons
from truckdrone.model.place_routes import by_places
from truckdrone.problem import scenario_of


def best_of_many(problem):
    """The worth of what is missed and the objective, or NONE; and the plan."""
    scenario, best = scenario_of(problem), (NONE, None)
    vehicles = [(k, n) for k in scenario.searched_types if not k.home.needs_call for n in range(int(min(k.count, 2)))]
    best_route = cache(lambda kind, orders: _best_route(scenario, kind, orders))
    for choice in product([*vehicles, None], repeat=len(scenario.orders)):
        shares = {own: tuple(o for o, v in zip(scenario.orders, choice, strict=True) if v == own) for own in choice}
        left = list(shares.pop(None, ()))
        routes = tuple(best_route(kind, orders) for (kind, _), orders in shares.items())
        if all(routes) and not (verdict := check(scenario, plan := with_reasons(scenario, td.Plan(routes)))).violations:
            missed = sum(scenario.worth[site] for site in left if math.isinf(scenario.parcels.prize[site]))
            best = min(best, ((missed, verdict.objective), plan), key=lambda found: found[0])
    return best


def _best_route(scenario, kind, orders):
    best, least = None, math.inf
    for bare in _routes(scenario, kind, [end for order in orders for end in scenario.tasks.ends_with(order)]):
        route = replace(bare, jobs=usual_jobs(scenario, kind, bare), id=kind.id, home=scenario.stated_home(kind))
        verdict = check(scenario, td.Plan((route := by_places(scenario, route),)))
        if verdict.objective < least and all(violation.rule == "unserved" for violation in verdict.violations):
            best, least = route, verdict.objective
    return best


def _routes(scenario, kind, tasks):
    ids, partner = scenario.sites.ids, scenario.tasks.partner
    for count in range(len(tasks) + 1 if kind.drones else 1):
        for flown in combinations(tasks, count):
            driven = [task for task in tasks if task not in flown]
            for order in permutations(driven) if kind.may_serve[driven].all() else ():
                if not any(
                    task in scenario.tasks.collects and partner.get(task) in order[:at] for at, task in enumerate(order)
                ):
                    for way in _with_reloads(
                        order, kind.bases if kind.reload is not None or scenario.roams(kind) else (), 2 - bool(flown)
                    ):
                        stops = tuple(ids[site] for site in (kind.ends[0], *way, kind.ends[1]))
                        for sorties in sorties_for(scenario, kind, [ids[task] for task in flown], len(stops)):
                            yield td.Route(kind.name, stops, sorties)


def _with_reloads(order, bases, most):
    for count in range(most + 1):
        for gaps, sites in product(
            combinations_with_replacement(range(len(order) + 1), count), product(bases, repeat=count)
        ):
            way = list(order)
            for gap, site in reversed(list(zip(gaps, sites, strict=True))):
                way.insert(gap, site)
            yield way
