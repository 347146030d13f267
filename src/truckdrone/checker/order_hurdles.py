"""What keeps a vehicle and its drones from an order, beyond what keeps them from any customer."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from truckdrone.checker.bounds import quickest
from truckdrone.checker.hurdle import WITH_NOISE, Hurdle
from truckdrone.model.round_trips import able
from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import Flags, Floats
from truckdrone.model.vehicle_type import VehicleType


def of_access(scenario: Scenario, vehicle: VehicleType, server: VehicleType) -> Iterator[Hurdle]:
    """These come before the plain `not allowed`, which they explain."""
    ids, tasks = scenario.sites.ids, scenario.tasks
    is_shut = scenario.sites.latest < scenario.sites.earliest
    yield Hurdle(
        0, is_shut, lambda site: f"window: the place is shut during the window of {ids[site]}, or before its release"
    )
    for may_carry in (own.may_carry for own in (vehicle, server) if own.may_carry is not None):
        yield Hurdle(0, ~may_carry, lambda site: f"not allowed: no vehicle has all that {ids[site]} needs")
    if not vehicle.loads_at:
        at_depot = np.array([site not in tasks.partner for site in range(len(ids))])
        cause = "its other end is a depot, and no vehicle that may take it has one as its home or in its reload_at"
        yield Hurdle(0, at_depot, lambda site: f"not allowed: nobody can take {ids[site]}: {cause}")


def of_loads(scenario: Scenario, vehicle: VehicleType) -> Iterator[Hurdle]:
    def hurdle(name: str, amounts: Floats, capacity: float) -> Hurdle:
        ids, limit = scenario.sites.ids, f"a {vehicle.name} holds {capacity:g}"
        stops = amounts > capacity * WITH_NOISE
        return Hurdle(
            1, stops, lambda site: f"too large: {ids[site]} has a load of {amounts[site]:g} {name}, and {limit}"
        )

    return (hurdle(name, scenario.tasks.loads[name], capacity) for name, capacity in vehicle.capacities)


def of_way(scenario: Scenario, vehicle: VehicleType, asked: Flags) -> Iterator[Hurdle]:
    """From where an order comes on board to its delivery."""
    sites, tasks, words = scenario.sites, scenario.tasks, scenario.words
    ids, every = sites.ids, np.arange(len(sites))
    origins, longest = every.copy(), np.full(len(sites), math.inf)
    deliveries = [site for site in tasks.partner if site not in tasks.collects]
    origins[deliveries] = [tasks.partner[site] for site in deliveries]
    longest[list(tasks.max_ride)] = list(tasks.max_ride.values())
    reached = able(scenario, vehicle) | np.any([scenario.flyable(drone) for drone in vehicle.on_board], axis=0)
    yield Hurdle(
        3,
        (origins != every) & ~reached[origins],
        lambda site: f"not allowed: no one vehicle can take both {ids[origins[site]]} and {ids[site]}",
    )

    service = np.min([server.service for server in vehicle.with_drones], axis=0)
    work = service - [tasks.setup.get(site, 0) for site in range(len(sites))]
    ready = np.where(origins != every, np.maximum(sites.earliest, vehicle.earliest)[origins] + work[origins], -math.inf)
    way = _least_ways(scenario, vehicle, origins, np.where(asked, np.minimum(longest, sites.latest - ready), math.inf))
    ride = np.maximum(way, np.where(origins != every, sites.earliest - (sites.latest + service)[origins], 0))
    yield Hurdle(4, np.isinf(way), lambda site: f"out of range: there is no way for {ids[site]}")
    yield Hurdle(
        5,
        ride > longest * WITH_NOISE,
        lambda site: (
            f"ride: {ids[site]} is on its way for {words.duration(ride[site])} or more; "
            f"its max_ride is {words.duration(longest[site])}"
        ),
        ride,
    )
    with np.errstate(invalid="ignore"):
        arrival = np.nan_to_num(ready + way, nan=-math.inf, posinf=math.inf, neginf=-math.inf)
    yield Hurdle(
        5,
        arrival > sites.latest * WITH_NOISE,
        lambda site: (
            f"window: the window of {ids[site]} closes at {words.moment(sites.latest[site])}, "
            f"and it cannot be there before {words.moment(arrival[site])}"
        ),
        arrival,
    )


def _least_ways(scenario: Scenario, vehicle: VehicleType, origins: NDArray[np.int_], allowed: Floats) -> Floats:
    """By delivery. A way round may be quicker than the direct one, so that is looked for where this is too long."""
    every, depots = np.arange(len(origins)), list(vehicle.loads_at)
    sources = [np.where(scenario.from_depot, depot, origins) for depot in depots] or [origins]
    ways = np.min([server.time.legs(source, every) for server in vehicle.with_drones for source in sources], axis=0)
    for site in np.flatnonzero((ways > allowed) | np.isinf(ways)):
        ways[site] = min(quickest(scenario, vehicle, int(source[site]), outward=True)[site] for source in sources)
    return np.asarray(ways)


def of_range(scenario: Scenario, vehicle: VehicleType, server: VehicleType) -> Iterator[Hurdle]:
    """A drone may go further than its truck."""
    if not vehicle.has_range or server is not vehicle:
        return
    limits = (vehicle.distance, vehicle.max_distance, "distance"), (vehicle.time, vehicle.max_driving, "time")
    for legs, limit, dimension in limits:
        yield _too_far(scenario, replace(vehicle, time=legs, carried=()), limit, dimension)


def _too_far(scenario: Scenario, vehicle: VehicleType, limit: float, dimension: str) -> Hurdle:
    (start, end), amount = vehicle.ends, partial(scenario.words.amount, dimension=dimension)
    least = quickest(scenario, vehicle, start, outward=True) + quickest(scenario, vehicle, end, outward=False)
    return Hurdle(
        6,
        least > limit * WITH_NOISE,
        lambda site: (
            f"out of range: a day with {scenario.sites.ids[site]} has {amount(least[site])} or more of travel; "
            f"the limit of a {vehicle.name} is {amount(limit)}"
        ),
        least,
    )
