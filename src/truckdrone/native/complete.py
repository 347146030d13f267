"""A plan from the C code or a proof, in which every vehicle has a route of its own, made into one for users."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from truckdrone.checker import usual_jobs
from truckdrone.model.place_routes import by_places
from truckdrone.model.plan import Opening, Plan, Route, Sortie
from truckdrone.model.round_trips import round_trips
from truckdrone.model.route_ids import RouteIds
from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.native.evening import Driven, evened


def complete(scenario: Scenario, driven: Sequence[Driven], tidy: bool) -> Plan:
    """Names the vehicles, lists stations' trips as sorties, and lists the open sites.

    If `tidy`, it also shares out and reorders trips, where the objective cannot suffer.
    """
    driven = [part for vehicle, route in driven for part in _parted(scenario, vehicle, route)]
    if tidy and scenario.is_timeless and scenario.is_routine:
        driven = evened(scenario, driven)
    ids = RouteIds(scenario)
    routes = [_named(scenario, vehicle, route, ids) for vehicle, route in driven if not vehicle.as_sorties]
    drones: Counter[VehicleType] = Counter()
    for vehicle, route in driven:
        if vehicle.as_sorties:
            _add_sorties(scenario, routes, vehicle, route, drones[vehicle])
            drones[vehicle] += 1
    first = scenario.searched_types[0]
    if not routes and first.is_truck and not first.numbered_by_home and first.start is first.end is None:
        routes.append(Route(first.name, (scenario.sites.ids[first.home.site],) * 2, id=ids.next_of(first)))
    return Plan(tuple(by_places(scenario, route) for route in routes), opened_by(scenario, driven))


def _parted(scenario: Scenario, vehicle: VehicleType, route: Route) -> list[Driven]:
    if scenario.is_pooled(vehicle) and route.stops.count(route.stops[0]) > 2 and scenario.is_timeless:
        return [(vehicle, Route(vehicle.name, trip)) for trip in route.trips]
    return [(vehicle, route)]


def _named(scenario: Scenario, vehicle: VehicleType, route: Route, ids: RouteIds) -> Route:
    route = replace(route, vehicle=vehicle.name, id=ids.next_of(vehicle), home=scenario.stated_home(vehicle))
    can_fly = bool(vehicle.on_board)  # or else the checker will name any sortie that a user's penalty has written
    if route.jobs is None and scenario.tasks.sites is not None and (can_fly or not route.sorties):
        route = replace(route, jobs=usual_jobs(scenario, vehicle, route))
    if scenario.form.names_drones and route.sorties and can_fly:
        named = (replace(sortie, type=sortie.type or vehicle.on_board[0].name) for sortie in route.sorties)
        route = replace(route, sorties=tuple(named))
    jobs = route.jobs or ()
    says_more = route.sorties or route.leaves is not None or any(j.do == "break" or j.not_before for j in jobs)
    if not (says_more or scenario.form.lists_jobs):
        return replace(route, jobs=None)
    leaves = vehicle.earliest if route.leaves is None and route.jobs and not vehicle.home.needs_call else route.leaves
    return replace(route, leaves=leaves)


def host_for(scenario: Scenario, routes: list[Route], vehicle: VehicleType) -> tuple[int, int]:
    """For the trips of a drone that are listed as sorties: the route that calls at its home or starts there, and the
    stop. If there is none, one is added."""
    home = scenario.names[vehicle.home.site]
    trucks = {other.name for other in scenario.types if other.is_truck}
    hosts = [n for n, route in enumerate(routes) if route.vehicle in trucks and home in route.stops]
    calls = [
        (n, j.stop) for n in hosts for j in routes[n].jobs or () if j.do == "call" and routes[n].stops[j.stop] == home
    ]
    if not hosts:  # the truck stays at home, or the plan is infeasible
        truck = next(
            (other for other in scenario.types if other.is_truck and other.home.site == vehicle.home.site), None
        )
        routes.append(Route((truck or vehicle).name, (home, home)))
    return calls[0] if calls else (hosts[0], routes[hosts[0]].stops.index(home)) if hosts else (-1, 0)


def _add_sorties(scenario: Scenario, routes: list[Route], vehicle: VehicleType, own: Route, drone: int) -> None:
    host, position = host_for(scenario, routes, vehicle)
    holds = [_plus(own.leaves, vehicle.loading)]
    holds += [_plus(job.not_before, vehicle.reload or 0) for job in own.jobs or () if job.do == "reload"]
    trips, name = own.trips, vehicle.name if scenario.form.names_drones else None
    sorties = (
        Sortie(drone, position, trip[1:-1], position, _speeds(scenario, vehicle, trip, trip is trips[-1]), name, hold)
        for trip, hold in zip(trips, holds + [None] * len(trips), strict=False)
    )
    routes[host] = replace(routes[host], sorties=(*routes[host].sorties, *sorties))


def _plus(time: float | None, duration: float) -> float | None:
    return None if time is None else time + duration


def _speeds(
    scenario: Scenario, vehicle: VehicleType, trip: tuple[str, ...], is_last: bool
) -> tuple[float, float] | None:
    if not (scenario.is_radial(vehicle) and vehicle.speeds):
        return None
    trips = round_trips(scenario, vehicle)
    choices = trips.last_speeds if is_last else trips.speeds
    assert choices is not None
    return vehicle.speeds.stated(*choices[scenario.sites.number[trip[1]]].tolist())


def opened_by(scenario: Scenario, driven: Sequence[Driven]) -> tuple[Opening, ...]:
    """Stations that are called at, and homes that are a choice."""
    number, homes = scenario.sites.number, []
    for vehicle, route in driven:
        if (vehicle.home.must_be_opened or vehicle.home.cost) and not vehicle.home.needs_call:
            homes.append(vehicle.home)
        reloads, calls = (_stops_for(route, do) for do in ("reload", "call"))
        homes += [depot for depot in vehicle.depots or () if depot.cost and scenario.sites.ids[depot.site] in reloads]
        homes += [
            scenario.stations[site]
            for name in calls
            if vehicle.is_truck and (site := number[name]) in scenario.stations
        ]
    return tuple(Opening(scenario.sites.ids[home.site], home.name) for home in dict.fromkeys(homes))


def _stops_for(route: Route, do: str) -> Sequence[str]:
    return route.stops[1:-1] if route.jobs is None else [route.stops[job.stop] for job in route.jobs if job.do == do]
