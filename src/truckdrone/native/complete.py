"""A plan from the C code or a proof, in which every vehicle has a route of its own, made into one for users."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from truckdrone.model.plan import Opening, Plan, Route, Sortie
from truckdrone.model.round_trips import round_trips
from truckdrone.model.scenario import Scenario, VehicleType
from truckdrone.native.evening import evened
from truckdrone.native.sections import is_pooled

Driven = tuple[VehicleType, Route]


def complete(scenario: Scenario, driven: Sequence[Driven], tidy: bool) -> Plan:
    """Names the vehicles, lists stations' trips as sorties, and lists the open sites.

    If `tidy`, it also shares out and reorders trips, where the objective cannot suffer.
    """
    driven = [part for kind, route in driven for part in _parted(scenario, kind, route)]
    if tidy and scenario.is_timeless:
        driven = evened(scenario, driven)
    routes = [_named(scenario, kind, route) for kind, route in driven if not kind.as_sorties]
    drones: Counter[VehicleType] = Counter()
    for kind, route in driven:
        if kind.as_sorties:
            _add_sorties(scenario, routes, kind, route, drones[kind])
            drones[kind] += 1
    first = scenario.searched_types[0]
    if not routes and first.is_truck and not first.numbered_by_home:
        routes.append(Route(first.name, (scenario.sites.ids[first.home.site],) * 2))
    return Plan(tuple(routes), _opened(scenario, driven))


def _parted(scenario: Scenario, kind: VehicleType, route: Route) -> list[Driven]:
    if is_pooled(scenario, kind) and route.stops.count(route.stops[0]) > 2 and scenario.is_timeless:
        return [(kind, Route(kind.name, trip)) for trip in route.trips]
    return [(kind, route)]


def _named(scenario: Scenario, kind: VehicleType, route: Route) -> Route:
    if scenario.form.names_drones and route.sorties:
        named = (replace(sortie, type=sortie.type or kind.on_board[0].name) for sortie in route.sorties)
        route = replace(route, sorties=tuple(named))
    jobs = route.jobs or ()
    says_more = route.sorties or route.leaves is not None or any(j.do == "break" or j.not_before for j in jobs)
    if not (says_more or scenario.form.lists_jobs):
        return Route(kind.name, route.stops)
    leaves = kind.earliest if route.leaves is None and route.jobs and not kind.home.needs_call else route.leaves
    return replace(route, vehicle=kind.name, leaves=leaves)


def _add_sorties(scenario: Scenario, routes: list[Route], kind: VehicleType, own: Route, drone: int) -> None:
    """To the route of the truck that calls at the drone's home, or that starts there."""
    home = own.stops[0]
    trucks = {other.name for other in scenario.types if other.is_truck}
    hosts = [n for n, route in enumerate(routes) if route.vehicle in trucks and home in route.stops]
    calls = [
        (n, j.stop) for n in hosts for j in routes[n].jobs or () if j.do == "call" and routes[n].stops[j.stop] == home
    ]
    if not hosts:  # the truck stays at home, or the plan is infeasible
        truck = next((other for other in scenario.types if other.is_truck and other.home.site == kind.home.site), None)
        routes.append(Route((truck or kind).name, (home, home)))
    host, position = calls[0] if calls else (hosts[0], routes[hosts[0]].stops.index(home)) if hosts else (-1, 0)
    holds = [_plus(own.leaves, kind.loading)]
    holds += [_plus(job.not_before, kind.reload or 0) for job in own.jobs or () if job.do == "reload"]
    trips, name = own.trips, kind.name if scenario.form.names_drones else None
    sorties = (
        Sortie(drone, position, trip[1:-1], position, _speeds(scenario, kind, trip, trip is trips[-1]), name, hold)
        for trip, hold in zip(trips, holds + [None] * len(trips), strict=False)
    )
    routes[host] = replace(routes[host], sorties=(*routes[host].sorties, *sorties))


def _plus(time: float | None, duration: float) -> float | None:
    return None if time is None else time + duration


def _speeds(scenario: Scenario, kind: VehicleType, trip: tuple[str, ...], is_last: bool) -> tuple[float, float] | None:
    if not (kind.is_radial and kind.speeds):
        return None
    trips = round_trips(scenario, kind)
    choices = trips.last_speeds if is_last else trips.speeds
    assert choices is not None
    return kind.speeds.stated(*choices[scenario.sites.number[trip[1]]].tolist())


def _opened(scenario: Scenario, driven: Sequence[Driven]) -> tuple[Opening, ...]:
    """Stations that are called at, and homes that are a choice."""
    number, homes = scenario.sites.number, []
    for kind, route in driven:
        if (kind.home.must_be_opened or kind.home.cost) and not kind.home.needs_call:
            homes.append(kind.home)
        calls = route.stops if route.jobs is None else [route.stops[job.stop] for job in route.jobs if job.do == "call"]
        homes += [
            scenario.stations[site] for name in calls if kind.is_truck and (site := number[name]) in scenario.stations
        ]
    return tuple(Opening(scenario.sites.ids[home.site], home.name) for home in dict.fromkeys(homes))
