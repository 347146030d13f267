"""Sharing a home's trips evenly among its vehicles, where a trip is the same whenever and by whichever it is made."""

from collections.abc import Sequence
from itertools import pairwise

from truckdrone.model.plan import Route
from truckdrone.model.round_trips import round_trips
from truckdrone.model.scenario import SLACK, Home, Scenario, VehicleType
from truckdrone.native.scheduling import share_out
from truckdrone.native.sections import is_pooled


def evened(scenario: Scenario, driven: Sequence[tuple[VehicleType, Route]]) -> list[tuple[VehicleType, Route]]:
    kept: list[tuple[VehicleType, Route]] = []
    at_home: dict[Home, list[tuple[VehicleType, Route]]] = {}
    for vehicle, route in driven:
        (at_home.setdefault(vehicle.home, []) if _takes_part(scenario, vehicle) else kept).append((vehicle, route))
    return kept + [pair for home, routes in at_home.items() for pair in _evened_at(scenario, home, routes)]


def _takes_part(scenario: Scenario, vehicle: VehicleType) -> bool:
    is_free = not (vehicle.fixed_cost or vehicle.hourly_cost or vehicle.drones or is_pooled(scenario, vehicle))
    is_tied = scenario.rules.objective == "last-delivery" or (
        vehicle.is_truck and (scenario.stations or scenario.rules.trucks < float("inf"))
    )
    return vehicle.reload is not None and is_free and not is_tied and not scenario.rules.revisit


def _evened_at(
    scenario: Scenario, home: Home, routes: list[tuple[VehicleType, Route]]
) -> list[tuple[VehicleType, Route]]:
    number = scenario.sites.number
    trips = [trip for _, route in routes for trip in route.trips]
    kinds = [
        vehicle_type
        for vehicle_type in scenario.searched_types
        if vehicle_type.home is home and _takes_part(scenario, vehicle_type)
    ]
    vehicles = [vehicle_type for vehicle_type in kinds for _ in range(int(min(vehicle_type.count, len(trips))))]
    free = {
        vehicle_type: [place for place, other in enumerate(vehicles) if other is vehicle_type] for vehicle_type in kinds
    }
    if any(sum(vehicle_type is other for other, _ in routes) > len(free[vehicle_type]) for vehicle_type in kinds):
        return routes
    owners = [owner for vehicle_type, route in routes for owner in [free[vehicle_type].pop(0)] * len(route.trips)]
    stops = [[number[name] for name in trip] for trip in trips]
    times = [_travel(scenario, vehicles[owner], sites) for owner, sites in zip(owners, stops, strict=True)]

    def fits(job: int, vehicle: int) -> bool:
        vehicle_type, own = vehicles[vehicle], vehicles[owners[job]]
        return vehicle_type is own or (
            _are_alike(vehicle_type, own) and _can_make(scenario, vehicle_type, stops[job][1:-1], times[job])
        )

    durations = [
        time
        + float(vehicle_type.service[sites[1:-1]].sum())
        + vehicle_type.launch_time
        + vehicle_type.recovery_time
        + (vehicle_type.reload or 0)
        for time, sites, vehicle_type in zip(times, stops, (vehicles[owner] for owner in owners), strict=True)
    ]
    # Types with other hours would spoil the promise that the last to finish is no later.
    shared = (
        share_out(durations, len(vehicles), owners, fits)
        if len({_hours(vehicle_type) for vehicle_type in kinds}) == 1
        else owners
    )
    result = []
    for vehicle, vehicle_type in enumerate(vehicles):
        own = [job for job, owner in enumerate(shared) if owner == vehicle]
        # With the longest way home last, the last service ends soonest.
        own.sort(
            key=lambda job: (
                durations[job] if vehicle_type.as_sorties else vehicle_type.time.leg(stops[job][-2], home.site)
            )
        )
        if own:
            result.append(
                (
                    vehicle_type,
                    Route(vehicle_type.name, (trips[0][0], *(name for job in own for name in trips[job][1:]))),
                )
            )
    return result


def _travel(scenario: Scenario, vehicle: VehicleType, sites: list[int]) -> float:
    if vehicle.is_radial:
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
