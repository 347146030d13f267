"""The best way for a vehicle to serve each customer on a trip of its own."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.scenario import SLACK, Flags, Scenario, VehicleType
from truckdrone.model.sites import Floats


@dataclass(frozen=True)
class RoundTrips:
    """By site. A drone's last trip may have its own speeds, since under `last-delivery` the way back is free."""

    near: Flags  # within the radius
    lasts: Flags  # and within the endurance and the battery; on a matrix a longer trip can be the quicker one
    out: Floats
    back: Floats
    last_out: Floats
    cost: Floats  # of the two legs
    speeds: NDArray[np.int_] | None = None  # rows of the powered drone's choices
    last_speeds: NDArray[np.int_] | None = None


def uncounted_handling(scenario: Scenario, kind: VehicleType) -> float:
    """The part of a trip's launch and recovery that uses no endurance."""
    counted = {"flight": 0, "airborne": kind.recovery_time, "sortie": kind.launch_time + kind.recovery_time}
    return kind.launch_time + kind.recovery_time - counted[scenario.rules.endurance_kind]


@lru_cache(maxsize=1024)
def round_trips(scenario: Scenario, kind: VehicleType) -> RoundTrips:
    home, every = kind.home.site, np.arange(len(scenario.sites))
    near = kind.distance.legs(home, every) <= kind.radius * SLACK
    cost = kind.cost.legs(home, every) + kind.cost.legs(every, home)
    allowance = (kind.endurance + uncounted_handling(scenario, kind)) * SLACK - kind.launch_time - kind.recovery_time
    if kind.powered:
        return _powered(scenario, kind, near, cost, allowance)
    out, back = kind.time.legs(home, every), kind.time.legs(every, home)
    travel = np.zeros(len(every)) if kind.time.metric == "matrix" and kind.drops > 1 else out + back
    used = (kind.drain * travel if kind.drain else 0) + scenario.parcels.energy
    lasts = near & np.isfinite(travel) & (travel + kind.service <= allowance) & (used <= kind.battery * SLACK)
    return RoundTrips(near, lasts, out, back, out, cost)


def _powered(scenario: Scenario, kind: VehicleType, near: Flags, cost: Floats, allowance: float) -> RoundTrips:
    assert kind.powered is not None
    powered, home, objective, size = kind.powered, kind.home.site, scenario.rules.objective, len(scenario.sites)
    in_reach = kind.distance.legs(home, np.arange(size)) <= powered.furthest(kind.battery) * SLACK
    sites = np.flatnonzero(near & in_reach & kind.may_serve)
    trips = powered.trips(home, sites.tolist(), powered.speeds, (scenario.parcels.weight, scenario.parcels.pickup))
    flying = trips.out + kind.service[sites][:, None] + trips.back
    barred = np.where((trips.energy <= kind.battery * SLACK) & (flying <= allowance), 0, np.inf)
    price = kind.trip_cost + powered.energy_cost * trips.energy
    thrift = 1 + 1e-9 * price / (1 + price)  # of two equally quick ways, the cheaper
    usual = (price + barred if objective == "cost" else (flying + barred) * thrift).argmin(axis=1)
    last = ((flying - trips.back + barred) * thrift).argmin(axis=1) if objective == "last-delivery" else usual

    def by_site(values: Floats, choice: NDArray[np.int_]) -> Floats:
        column = np.zeros(size)
        column[sites] = values[np.arange(len(sites)), choice]
        return column

    choices = np.broadcast_to(np.arange(len(powered.speeds), dtype=float), barred.shape)
    return RoundTrips(
        near,
        by_site(np.isfinite(barred).astype(float), usual) > 0,
        by_site(trips.out, usual),
        by_site(trips.back, usual),
        by_site(trips.out, last),
        cost + by_site(powered.energy_cost * trips.energy, usual),
        by_site(choices, usual).astype(int),
        by_site(choices, last).astype(int),
    )


def able(scenario: Scenario, kind: VehicleType) -> Flags:
    """By site: whether a vehicle may go to a customer, and could on a trip of its own."""
    fits = kind.may_serve & scenario.can_carry(kind)
    return fits & round_trips(scenario, kind).lasts if kind.flies else fits
