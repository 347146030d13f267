"""The best plan for a few customers, by trying all. Only the checker knows the rules.

It tries every share of customers and stations among vehicles, and for each vehicle every order, reload, sortie,
speed and place of the break, with a few times to set out. Jobs keep the fixed order, and no site is passed twice.

What makes four or five customers possible: vehicles of one type are not told apart, a vehicle is given only customers
whom it may serve, and routes are tried from the shortest up, until their legs alone are worse than the best.
"""

import math
from dataclasses import replace
from functools import cache, lru_cache
from itertools import permutations, product, repeat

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
    for choice in _shares(scenario, vehicles, customers):
        left = [site for site, vehicle in zip(customers, choice, strict=True) if vehicle is None]
        missed = sum(math.isinf(scenario.parcels.prize[site]) for site in left)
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


def _shares(scenario, vehicles, customers, chosen=()):
    """For each customer a vehicle, or None. The second of a type is used only after the first."""
    if len(chosen) == len(customers):
        yield chosen
        return
    site = customers[len(chosen)]
    may_miss = scenario.rules.allow_unserved or math.isfinite(scenario.parcels.prize[site])
    for kind, number in vehicles:
        if (number == 0 or (kind, number - 1) in chosen) and any(own.may_serve[site] for own in kind.with_drones):
            yield from _shares(scenario, vehicles, customers, (*chosen, (kind, number)))
    if may_miss:
        yield from _shares(scenario, vehicles, customers, (*chosen, None))


def _team(shares, leader, stations):
    """A vehicle and those that it supplies, each as its type and its customers."""
    supplied = [(kind, own) for (kind, _), own in shares.items() if own and kind.home.site in stations]
    return (leader[0], shares[leader]), *supplied


def _best_routes(scenario, team):
    (kind, own), *supplied = team
    calls = tuple(dict.fromkeys(scenario.sites.ids[other.home.site] for other, _ in supplied))
    options = [[(_floor(scenario, kind, route), route) for route in _routes(scenario, kind, own, calls)]]
    options += [
        [(_floor(scenario, k, route), route) for route in _routes(scenario, k, names, ())] for k, names in supplied
    ]
    together = sum if scenario.rules.objective == "cost" else max
    teams = [(together(floor for floor, _ in each), [route for _, route in each]) for each in product(*options)]
    best, least = None, math.inf
    for floor, bare in sorted(teams, key=lambda entry: entry[0]):
        if floor >= least:
            break
        for routes in product(*_timings(scenario, tuple(bare))):
            verdict = check(scenario, td.Plan(routes))
            value = verdict.objective - verdict.totals.get("lost_prizes", 0) * (together is sum)
            if value < least and all(violation.rule == "unserved" for violation in verdict.violations):
                best, least = routes, value
    return best


def _floor(scenario, kind, route):
    """What a route's legs add to the objective, whatever else it must wait for or pay."""
    stops, objective = [scenario.sites.number[name] for name in route.stops], scenario.rules.objective
    flights = [
        (kind.drone_called(s.type), [stops[s.launch], *map(scenario.sites.number.get, s.customers), stops[s.recover]])
        for s in route.sorties
    ]
    if objective == "cost":
        own = kind.fixed_cost + _along(kind.cost, stops) + kind.hourly_cost * _along(kind.time, stops)
        return own + sum(_along(drone.cost, way) for drone, way in flights)
    back = objective == "makespan"
    served = [place for place, site in enumerate(stops) if scenario.sites.kinds[site] == "customer"]
    ends = [_along(kind.time, stops if back else stops[: max(served, default=0) + 1])]
    for sortie, (drone, way) in zip(route.sorties, flights, strict=True):
        flown = _along(kind.time, stops[: sortie.launch + 1]) + _along(drone.time, way if back else way[:-1])
        ends.append(flown + back * _along(kind.time, stops[sortie.recover :]))
    return max(ends)


def _along(travel, sites):
    return sum(map(_leg, repeat(travel), sites, sites[1:]))


@lru_cache(maxsize=4096)
def _leg(travel, origin, end):
    return travel.leg(origin, end)


def _routes(scenario, kind, customers, calls):
    home = scenario.sites.ids[kind.home.site]
    for flies in product([False, True][: 1 + bool(kind.drones)], repeat=len(customers)):
        flown = [name for name, is_flown in zip(customers, flies, strict=True) if is_flown]
        driven = [name for name in customers if name not in flown]
        for order in permutations([*driven, *calls]) if _may_serve(scenario, kind, driven) else ():
            for reloads in product([(), (home,)][: 1 + (kind.reload is not None)], repeat=max(len(order) - 1, 0)):
                between = (stop for name, more in zip(order, [*reloads, ()], strict=False) for stop in (name, *more))
                stops = (home, *between, home)
                yield from (
                    td.Route(kind.name, stops, sorties) for sorties in sorties_for(scenario, kind, flown, len(stops))
                )


def sorties_for(scenario, kind, flown, stops, used=()):
    """The first customer is on the first sortie, which is on any drone `used` so far or on one more of any type."""
    if not flown:
        yield ()
        return
    for drone in kind.on_board:
        numbers = range(int(min(drone.count, 1 + sum(name == drone.name for name, _ in used))))
        speeds = list(product(drone.speeds.levels, repeat=2)) if drone.chooses_speeds else [None]
        for parcels in (load for load in _loads(flown, drone.drops) if _may_serve(scenario, drone, load)):
            rest = [name for name in flown if name not in parcels]
            for number, launch, pair in product(numbers, range(stops), speeds):
                for recover in range(launch + (not scenario.rules.loops), stops):
                    for others in sorties_for(scenario, kind, rest, stops, {*used, (drone.name, number)}):
                        yield td.Sortie(number, launch, parcels, recover, pair, drone.name), *others


def _may_serve(scenario, kind, names):
    return all(kind.may_serve[scenario.sites.number[name]] for name in names)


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
    route, rest, sites = journey.route, journey.type.rest, journey.sites
    starts, waited = [None], 0.0
    if journey.rules.job_order == "free" and not journey.type.home.needs_call:
        room = math.inf
        for event in events:
            waited += (event.end - event.start) * (event.action in ("wait", "hold"))
            if event.action == "serve":
                room = min(room, waited + sites.latest[sites.number[event.site]] - event.start)
        starts += [journey.leaves + min(room, waited)] * bool(min(room, waited) > 0)
        starts += [rest.earliest] if rest and rest.earliest > journey.leaves else []
    yield from (replace(route, leaves=leaves) for leaves in starts)
    is_due = rest and journey.leaves < rest.earliest and journey.clock > rest.latest
    is_long = rest and journey.clock - journey.leaves > rest.after
    # A plan lists a station's trips as sorties, which can say nothing of the time before the first.
    for stop in range(journey.type.as_sorties, len(route.stops) - 1) if is_due or is_long else ():
        cut = sum(job.stop < stop + (not journey.type.flies) for job in journey.done)
        for hold in (rest.earliest, None)[: 1 + bool(is_long)]:
            jobs = (*journey.done[:cut], td.Job(stop, "break", None, hold), *journey.done[cut:])
            yield from (replace(route, jobs=jobs, leaves=leaves) for leaves in starts[: 2 + bool(is_long)])
