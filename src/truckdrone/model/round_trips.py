"""The best way for a vehicle to serve each customer on a trip of its own."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.flying import RotorPower
from truckdrone.model.scenario import SLACK, Scenario, once_a_scenario
from truckdrone.model.sites import Flags, Floats
from truckdrone.model.vehicle_type import VehicleType


@dataclass(frozen=True)
class RoundTrips:
    """By site. A drone's last trip may have its own speeds, since under `last-delivery` the way back is free."""

    near: Flags  # within the radius
    lasts: Flags  # and within the endurance and the battery; on a matrix a longer trip can be the quicker one
    out: Floats
    back: Floats
    last_out: Floats
    cost: Floats  # of the two legs
    energy: Floats  # of the two legs
    speeds: NDArray[np.int_] | None = None  # the levels out and back, for a type that is radial
    last_speeds: NDArray[np.int_] | None = None


def uncounted_handling(scenario: Scenario, vehicle: VehicleType) -> float:
    """The part of a trip's launch and recovery that uses no endurance."""
    counted = {"flight": 0, "airborne": vehicle.recovery_time, "sortie": vehicle.launch_time + vehicle.recovery_time}
    return vehicle.launch_time + vehicle.recovery_time - counted[scenario.rules.endurance_kind]


@once_a_scenario
def round_trips(scenario: Scenario, vehicle: VehicleType) -> RoundTrips:
    home, every = vehicle.home.site, np.arange(len(scenario.sites))
    near = vehicle.distance.legs(home, every) <= vehicle.radius * SLACK
    cost = vehicle.cost.legs(home, every) + vehicle.cost.legs(every, home)
    allowance = (
        (vehicle.endurance + uncounted_handling(scenario, vehicle)) * SLACK
        - vehicle.launch_time
        - vehicle.recovery_time
    )
    if scenario.is_radial(vehicle):
        return _at_best_speeds(scenario, vehicle, near, cost, allowance)
    parcels, roams = scenario.parcels, scenario.roams(vehicle)
    start, end = vehicle.ends
    out = np.min([vehicle.time.legs(site, every) for site in (start, *vehicle.bases)], axis=0)
    back = np.min([vehicle.time.legs(every, site) for site in (end, *vehicle.bases)], axis=0)
    is_aground = roams & (np.minimum(out, back) == 0)
    energy: Any = np.zeros(len(every))
    if vehicle.power and vehicle.speeds:
        legs = ((parcels.weight, out), (parcels.pickup, back))
        energy = sum(vehicle.power.of_leg(weight, time, vehicle.speeds.levels[0]) for weight, time in legs)
    lasts = np.isfinite(out + back) & (out + back + vehicle.service <= allowance)
    lasts &= energy + parcels.energy <= vehicle.battery * SLACK
    if vehicle.time.metric == "matrix" and (vehicle.drops > 1 or roams):
        lasts = (vehicle.service <= allowance) & (parcels.energy <= vehicle.battery * SLACK)
        lasts &= np.isfinite(out) | (not vehicle.goes_round)
    if vehicle.energy_cost:
        cost = cost + vehicle.energy_cost * energy
    return RoundTrips(near, near & (lasts | is_aground), out, back, out, cost, energy)


def _at_best_speeds(
    scenario: Scenario, vehicle: VehicleType, near: Flags, cost: Floats, allowance: float
) -> RoundTrips:
    """The tables in here have a row for each customer in reach, and a column for each pair of speeds."""
    assert vehicle.speeds is not None and vehicle.power is not None
    speeds, home, objective, size = vehicle.speeds, vehicle.home.site, scenario.rules.objective, len(scenario.sites)
    distances = vehicle.distance.legs(home, np.arange(size))
    in_reach = np.isfinite(cost) & (distances <= _furthest(scenario, vehicle) * SLACK)
    sites = np.flatnonzero(near & in_reach & vehicle.may_serve)
    levels = range(len(speeds))[::-1]
    pairs = np.array([(out, back) for out in levels for back in levels if speeds.by_leg or out == back])
    outs = np.column_stack([time.legs(home, sites) for time in speeds.times])
    backs = np.column_stack([time.legs(sites, home) for time in speeds.times])
    loaded = vehicle.power.of_leg(scenario.parcels.weight[sites, None], outs, np.array(speeds.levels))
    unloaded = vehicle.power.of_leg(scenario.parcels.pickup[sites, None], backs, np.array(speeds.levels))
    out, back, energy = outs[:, pairs[:, 0]], backs[:, pairs[:, 1]], loaded[:, pairs[:, 0]] + unloaded[:, pairs[:, 1]]

    flying = out + vehicle.service[sites, None] + back
    barred = np.where((energy <= vehicle.battery * SLACK) & (flying <= allowance), 0, np.inf)
    price = vehicle.trip_cost + vehicle.energy_cost * energy
    tie_break = 1 + 1e-9 * price / (1 + price)  # of two equally quick ways, the cheaper
    by_price = objective == "cost" and vehicle.energy_cost
    usual = (price + barred if by_price else (flying + barred) * tie_break).argmin(axis=1)
    hurries = objective == "last-delivery" and scenario.is_timeless
    last = ((flying - back + barred) * tie_break).argmin(axis=1) if hurries else usual

    def by_site(values: Any) -> Any:
        column = np.zeros((size, *values.shape[1:]), values.dtype)
        column[sites] = values
        return column

    rows = np.arange(len(sites))
    return RoundTrips(
        near,
        by_site(np.isfinite(barred[rows, usual])),
        by_site(out[rows, usual]),
        by_site(back[rows, usual]),
        by_site(out[rows, last]),
        cost + by_site(vehicle.energy_cost * energy[rows, usual]),
        by_site(energy[rows, usual]),
        by_site(pairs[usual]),
        by_site(pairs[last]),
    )


def _furthest(scenario: Scenario, vehicle: VehicleType) -> float:
    """No customer further from the home than this can be served, even with the wind behind the drone all the way."""
    assert isinstance(vehicle.power, RotorPower) and vehicle.speeds is not None and vehicle.air is not None
    units, levels, wind = scenario.instance.units, np.array(vehicle.speeds.levels), math.hypot(*vehicle.air.wind)
    least_energy = (vehicle.power.rotor.cruise_power(0, levels) / (levels + (wind and units.airspeed(wind)))).min()
    legs = 2 if vehicle.air.straight.metric != "matrix" else 1
    return float(vehicle.battery / (least_energy * legs) / units.metres)


def able(scenario: Scenario, vehicle: VehicleType) -> Flags:
    """By site: whether a vehicle may go to a customer, and could on a trip of its own."""
    fits = vehicle.may_serve & scenario.can_carry(vehicle)
    return fits & round_trips(scenario, vehicle).lasts if vehicle.flies else fits
