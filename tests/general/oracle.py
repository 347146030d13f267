"""The best plan for a few customers, by trying all. Only the checker knows the rules.

It tries every share of customers and stations among vehicles, and for each vehicle every order, reload, sortie,
speed and place of the break, with a few times to set out. Jobs keep the fixed order, and no site is passed twice.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import permutations, product

import truckdrone as td
from truckdrone.checker import check
from truckdrone.checker.job_order import fixed_order
from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Ledger
from truckdrone.checker.roster import Roster
from truckdrone.problem import scenario_of

NONE = (math.inf, math.inf)


def best_of_all(problem):
    """The number of customers missed and the objective, or NONE; and the plan."""
    scenario = scenario_of(problem)
    ids, customers = scenario.sites.ids, scenario.customers
    vehicles = [(kind, n) for kind in scenario.types for n in range(int(min(kind.count, len(customers))))]
    trucks = [vehicle for vehicle in vehicles if vehicle[0].is_truck]
    best_team = cache(lambda team: _best_routes(scenario, team))
    best = NONE, None
    for choice in product([*vehicles, None], repeat=len(customers)):
        left = [site for site, vehicle in zip(customers, choice, strict=True) if vehicle is None]
        missed = sum(math.isinf(scenario.parcels.prize[site]) for site in left)
        if missed and not scenario.rules.allow_unserved:
            continue
        shares = {v: tuple(ids[s] for s, own in zip(customers, choice, strict=True) if own == v) for v in vehicles}
        stations = sorted({kind.home.site for (kind, _), own in shares.items() if own and kind.home.needs_call})
        for callers in product(trucks, repeat=len(stations)):
            teams = [
                _team(
                    shares, vehicle, [site for site, caller in zip(stations, callers, strict=True) if caller == vehicle]
                )
                for vehicle in vehicles
                if not vehicle[0].home.needs_call and (shares[vehicle] or vehicle in callers)
            ]
            if all(map(best_team, teams)):
                routes = tuple(route for team in teams for route in best_team(team))
                plan = td.Plan(routes, (), tuple(td.Unserved(ids[site], "") for site in left))
                if not (verdict := check(scenario, plan)).violations and (missed, verdict.objective) < best[0]:
                    best = (missed, verdict.objective), plan
    return best


def _team(shares, leader, stations):
    """A vehicle and those that it supplies, each as its type and its customers."""
    supplied = [(kind, own) for (kind, _), own in shares.items() if own and kind.home.site in stations]
    return (leader[0], shares[leader]), *supplied


def _best_routes(scenario, team):
    (kind, own), *supplied = team
    calls = tuple(dict.fromkeys(scenario.sites.ids[other.home.site] for other, _ in supplied))
    best, least = None, math.inf
    for bare in product(
        _routes(scenario, kind, own, calls), *(list(_routes(scenario, *member, ())) for member in supplied)
    ):
        for routes in product(*_timings(scenario, bare)):
            verdict = check(scenario, td.Plan(routes))
            if verdict.objective < least and all(violation.rule == "unserved" for violation in verdict.violations):
                best, least = routes, verdict.objective
    return best


def _routes(scenario, kind, customers, calls):
    home = scenario.sites.ids[kind.home.site]
    for flies in product([False, True][: 1 + bool(kind.drones)], repeat=len(customers)):
        flown = [name for name, is_flown in zip(customers, flies, strict=True) if is_flown]
        for order in permutations([*(name for name in customers if name not in flown), *calls]):
            for reloads in product([(), (home,)][: 1 + (kind.reload is not None)], repeat=max(len(order) - 1, 0)):
                between = (stop for name, more in zip(order, [*reloads, ()], strict=False) for stop in (name, *more))
                stops = (home, *between, home)
                yield from (
                    td.Route(kind.name, stops, sorties) for sorties in _sorties(scenario, kind, flown, len(stops))
                )


def _sorties(scenario, kind, flown, stops, used=()):
    """The first customer is on the first sortie, which is on any drone `used` so far or on one more of any type."""
    if not flown:
        yield ()
        return
    for drone in kind.on_board:
        numbers = range(int(min(drone.count, 1 + sum(name == drone.name for name, _ in used))))
        speeds = list(product(drone.speeds.levels, repeat=2)) if drone.chooses_speeds else [None]
        for parcels in _loads(flown, drone.drops):
            rest = [name for name in flown if name not in parcels]
            for number, launch, pair in product(numbers, range(stops), speeds):
                for recover in range(launch + (not scenario.rules.loops), stops):
                    for others in _sorties(scenario, kind, rest, stops, {*used, (drone.name, number)}):
                        yield td.Sortie(number, launch, parcels, recover, pair, drone.name), *others


def _loads(flown, drops):
    sizes = range(1, int(min(drops, len(flown))) + 1)
    return [parcels for size in sizes for parcels in permutations(flown, size) if flown[0] in parcels]


def _timings(scenario, routes):
    """For each route: with any break that is due after each stop, and setting out at once or later."""
    ledger = Ledger(scenario)
    roster = Roster(scenario, td.Plan(routes), ledger)
    journeys = [Journey(roster, duty, ledger) for duty in roster.duties]
    for route in routes:
        journey = next((journey for journey in journeys if journey.route is route), None)
        if journey is None:
            yield [route]
            continue
        played = len(ledger.events)
        journey.play(fixed_order(journey))
        yield list(_timed(journey, [event for event in ledger.events[played:] if event.vehicle == journey.name]))


def _timed(journey, events):
    route, rest, sites = journey.route, journey.kind.rest, journey.sites
    starts, waited = [None], 0.0
    if journey.rules.job_order == "free" and not journey.kind.home.needs_call:
        room = math.inf
        for event in events:
            waited += (event.end - event.start) * (event.action in ("wait", "hold"))
            if event.action == "serve":
                room = min(room, waited + sites.latest[sites.number[event.site]] - event.start)
        starts += [journey.leaves + min(room, waited)] * bool(min(room, waited) > 0)
        starts += [rest.earliest] if rest and rest.earliest > journey.leaves else []
    yield from (replace(route, leaves=leaves) for leaves in starts)
    is_due = rest and journey.leaves < rest.earliest and journey.clock > rest.latest
    # A plan lists a station's trips as sorties, which can say nothing of the time before the first.
    for stop in range(journey.kind.as_sorties, len(route.stops) - 1) if is_due else ():
        cut = sum(job.stop < stop + (not journey.kind.flies) for job in journey.done)
        jobs = (*journey.done[:cut], td.Job(stop, "break", None, rest.earliest), *journey.done[cut:])
        yield from (replace(route, jobs=jobs, leaves=leaves) for leaves in starts[:2])
