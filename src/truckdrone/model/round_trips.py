"""The best way for a vehicle to serve each customer on a trip of its own."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.flying import RotorPower
from truckdrone.model.scenario import SLACK, Scenario, VehicleType, once_a_scenario
from truckdrone.model.sites import Flags, Floats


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
    speeds: NDArray[np.int_] | None = None  # the levels out and back, for a type that `is_radial`
    last_speeds: NDArray[np.int_] | None = None


def uncounted_handling(scenario: Scenario, kind: VehicleType) -> float:
    """The part of a trip's launch and recovery that uses no endurance."""
    counted = {"flight": 0, "airborne": kind.recovery_time, "sortie": kind.launch_time + kind.recovery_time}
    return kind.launch_time + kind.recovery_time - counted[scenario.rules.endurance_kind]


@once_a_scenario
def round_trips(scenario: Scenario, kind: VehicleType) -> RoundTrips:
    home, every = kind.home.site, np.arange(len(scenario.sites))
    near = kind.distance.legs(home, every) <= kind.radius * SLACK
    cost = kind.cost.legs(home, every) + kind.cost.legs(every, home)
    allowance = (kind.endurance + uncounted_handling(scenario, kind)) * SLACK - kind.launch_time - kind.recovery_time
    if kind.is_radial:
        return _at_best_speeds(scenario, kind, near, cost, allowance)
    parcels, out, back = scenario.parcels, kind.time.legs(home, every), kind.time.legs(every, home)
    energy: Any = np.zeros(len(every))
    if kind.power and kind.speeds:
        legs = ((parcels.weight, out), (parcels.pickup, back))
        energy = sum(kind.power.of_leg(weight, time, kind.speeds.levels[0]) for weight, time in legs)
    lasts = np.isfinite(out + back) & (out + back + kind.service <= allowance)
    lasts &= energy + parcels.energy <= kind.battery * SLACK
    if kind.time.metric == "matrix" and kind.drops > 1:
        lasts = (kind.service <= allowance) & (parcels.energy <= kind.battery * SLACK)
        lasts &= np.isfinite(out) | (not kind.goes_round)
    return RoundTrips(near, near & lasts, out, back, out, cost, energy)


def _at_best_speeds(scenario: Scenario, kind: VehicleType, near: Flags, cost: Floats, allowance: float) -> RoundTrips:
    """The tables in here have a row for each customer in reach, and a column for each pair of speeds."""
    assert kind.speeds is not None and kind.power is not None
    speeds, home, objective, size = kind.speeds, kind.home.site, scenario.rules.objective, len(scenario.sites)
    distances = kind.distance.legs(home, np.arange(size))
    in_reach = np.isfinite(cost) & (distances <= _furthest(scenario, kind) * SLACK)
    sites = np.flatnonzero(near & in_reach & kind.may_serve)
    levels = range(len(speeds))[::-1]
    pairs = np.array([(out, back) for out in levels for back in levels if speeds.by_leg or out == back])
    outs = np.column_stack([time.legs(home, sites) for time in speeds.times])
    backs = np.column_stack([time.legs(sites, home) for time in speeds.times])
    loaded = kind.power.of_leg(scenario.parcels.weight[sites, None], outs, np.array(speeds.levels))
    unloaded = kind.power.of_leg(scenario.parcels.pickup[sites, None], backs, np.array(speeds.levels))
    out, back, energy = outs[:, pairs[:, 0]], backs[:, pairs[:, 1]], loaded[:, pairs[:, 0]] + unloaded[:, pairs[:, 1]]

    flying = out + kind.service[sites, None] + back
    barred = np.where((energy <= kind.battery * SLACK) & (flying <= allowance), 0, np.inf)
    price = kind.trip_cost + kind.energy_cost * energy
    tie_break = 1 + 1e-9 * price / (1 + price)  # of two equally quick ways, the cheaper
    by_price = objective == "cost" and kind.energy_cost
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
        cost + by_site(kind.energy_cost * energy[rows, usual]),
        by_site(energy[rows, usual]),
        by_site(pairs[usual]),
        by_site(pairs[last]),
    )


def _furthest(scenario: Scenario, kind: VehicleType) -> float:
    """No customer further from the home than this can be served, even with the wind behind the drone all the way."""
    assert isinstance(kind.power, RotorPower) and kind.speeds is not None and kind.air is not None
    units, levels, wind = scenario.instance.units, np.array(kind.speeds.levels), math.hypot(*kind.air.wind)
    least_energy = (kind.power.rotor.cruise_power(0, levels) / (levels + (wind and units.airspeed(wind)))).min()
    legs = 2 if kind.air.straight.metric != "matrix" else 1
    return float(kind.battery / (least_energy * legs) / units.metres)


def able(scenario: Scenario, kind: VehicleType) -> Flags:
    """By site: whether a vehicle may go to a customer, and could on a trip of its own."""
    fits = kind.may_serve & scenario.can_carry(kind)
    return fits & round_trips(scenario, kind).lasts if kind.flies else fits
