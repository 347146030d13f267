"""Sharing a home's trips evenly among its vehicles, where a trip is the same whenever and by whichever it is made."""

from collections.abc import Sequence
from itertools import pairwise

from truckdrone.model.plan import Route
from truckdrone.model.round_trips import round_trips
from truckdrone.model.scenario import SLACK, Scenario
from truckdrone.model.vehicle_type import Home, VehicleType
from truckdrone.native.scheduling import share_out

Driven = tuple[VehicleType, Route]


def evened(scenario: Scenario, driven: Sequence[Driven]) -> list[Driven]:
    kept: list[Driven] = []
    at_home: dict[Home, list[Driven]] = {}
    for vehicle, route in driven:
        (at_home.setdefault(vehicle.home, []) if _takes_part(scenario, vehicle) else kept).append((vehicle, route))
    return kept + [pair for home, routes in at_home.items() for pair in _evened_at(scenario, home, routes)]


def _takes_part(scenario: Scenario, vehicle: VehicleType) -> bool:
    is_free = not (vehicle.fixed_cost or vehicle.hourly_cost or vehicle.drones or scenario.is_pooled(vehicle))
    is_tied = scenario.rules.objective == "last-delivery" or (
        vehicle.is_truck and (scenario.stations or scenario.rules.trucks < float("inf"))
    )
    return vehicle.reload is not None and is_free and not is_tied and not scenario.rules.revisit


def _evened_at(scenario: Scenario, home: Home, routes: list[Driven]) -> list[Driven]:
    number = scenario.sites.number
    trips = [trip for _, route in routes for trip in route.trips]
    types = [own for own in scenario.searched_types if own.home is home and _takes_part(scenario, own)]
    vehicles = [own for own in types for _ in range(int(min(own.count, len(trips))))]
    free = {own: [place for place, other in enumerate(vehicles) if other is own] for own in types}
    if any(sum(own is other for other, _ in routes) > len(free[own]) for own in types):
        return routes
    owners = [owner for own, route in routes for owner in [free[own].pop(0)] * len(route.trips)]
    stops = [[number[name] for name in trip] for trip in trips]
    times = [_travel(scenario, vehicles[owner], sites) for owner, sites in zip(owners, stops, strict=True)]

    def fits(job: int, place: int) -> bool:
        other, own = vehicles[place], vehicles[owners[job]]
        return other is own or (_are_alike(other, own) and _can_make(scenario, other, stops[job][1:-1], times[job]))

    durations = [
        time + float(own.service[sites[1:-1]].sum()) + own.launch_time + own.recovery_time + (own.reload or 0)
        for time, sites, own in zip(times, stops, (vehicles[owner] for owner in owners), strict=True)
    ]
    # Types with other hours would spoil the promise that the last to finish is no later.
    shared = share_out(durations, len(vehicles), owners, fits) if len(set(map(_hours, types))) == 1 else owners
    result = []
    for place, vehicle in enumerate(vehicles):
        jobs = [job for job, owner in enumerate(shared) if owner == place]
        # With the longest way home last, the last service ends soonest.
        jobs.sort(key=lambda job: durations[job] if vehicle.as_sorties else vehicle.time.leg(stops[job][-2], home.site))
        way = (trips[0][0], *(name for job in jobs for name in trips[job][1:]))
        result += [(vehicle, Route(vehicle.name, way))] * bool(jobs)
    return result


def _travel(scenario: Scenario, vehicle: VehicleType, sites: list[int]) -> float:
    if scenario.is_radial(vehicle):
        trips = round_trips(scenario, vehicle)
        return float(trips.out[sites[1]] + trips.back[sites[1]])
    return sum(vehicle.time.leg(*leg) for leg in pairwise(sites))


def _hours(vehicle: VehicleType) -> tuple[float, ...]:
    return vehicle.earliest, vehicle.latest, vehicle.shift, vehicle.loading, vehicle.reload or 0


def _are_alike(vehicle: VehicleType, other: VehicleType) -> bool:
    same = ("time", "cost", "trip_cost", "service_cost", "launch_time", "recovery_time", "endurance")
    is_drawn_alike = vehicle.power == other.power or (vehicle.drain is not None and vehicle.drain == other.drain)
    return is_drawn_alike and all(getattr(vehicle, name) == getattr(other, name) for name in same)


def _can_make(scenario: Scenario, vehicle: VehicleType, customers: list[int], travel: float) -> bool:
    parcels = scenario.parcels
    return bool(
        (vehicle.may_serve[customers] & round_trips(scenario, vehicle).near[customers]).all()
        and (parcels.weight + parcels.pickup)[customers].sum() <= vehicle.capacity * SLACK
        and parcels.volume[customers].sum() <= vehicle.volume * SLACK
        and len(customers) <= vehicle.drops
        and (vehicle.drain or 0) * travel + parcels.energy[customers].sum() <= vehicle.battery * SLACK
    )
