"""The one model of the family. Each variant only fills it in."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from truckdrone.families.situation import SLACK, Situation
from truckdrone.model.sites import Floats
from truckdrone.model.travel import Travel


@dataclass(frozen=True, eq=False)
class VehicleType:
    """Capacity and battery hold for one trip."""

    name: str
    distance: Travel
    time: Travel
    cost: Travel
    may_serve: NDArray[np.bool_]  # by site
    capacity: float = math.inf
    battery: float = math.inf
    drain: float = 0.0  # of the battery, in a unit of travel time
    trip_cost: float = 0.0
    service_cost: float = 0.0  # of a unit of service time

    @property
    def flies(self) -> bool:
        return "drone" in self.name


@dataclass(frozen=True, eq=False)
class Setup:
    """One way to equip a base. A base has one at the most."""

    base: int
    name: str
    vehicles: tuple[VehicleType, ...]
    cost: float = 0.0
    capacity: float = math.inf  # for all its trips together
    radius: float = math.inf
    day: float = math.inf  # for each vehicle


@dataclass(frozen=True)
class Vehicle:
    setup: Setup
    type: VehicleType


@dataclass(frozen=True, eq=False)
class Setting(Situation):
    objective: str
    setups: tuple[Setup, ...]  # in the order of their bases
    demand: Floats
    service: Floats
    energy: Floats  # that each service draws from the battery
    chosen: bool = True  # a base works only if the plan opens it
    pooled: bool = False  # a base has as many vehicles as it has trips

    @cached_property
    def vehicles(self) -> list[Vehicle]:
        """All that there could be, as the C code numbers them."""
        return [Vehicle(setup, kind) for setup in self.setups for kind in setup.vehicles]

    @cached_property
    def types(self) -> list[VehicleType]:
        return list(dict.fromkeys(vehicle.type for vehicle in self.vehicles))

    @cached_property
    def able(self) -> NDArray[np.bool_]:
        """By vehicle and site: whether it may serve that customer, and can on a trip of its own."""
        every, rows = np.arange(len(self.sites)), []
        for vehicle in self.vehicles:
            setup, kind = vehicle.setup, vehicle.type
            travel = kind.time.legs(setup.base, every) + kind.time.legs(every, setup.base)
            # Where roads may be missing or roundabout, a longer trip can be the quicker one.
            travel = np.zeros(len(every)) if kind.time.metric == "matrix" else travel
            rows.append(
                kind.may_serve
                & (kind.distance.legs(setup.base, every) <= setup.radius * SLACK)
                & (self.demand <= min(kind.capacity, setup.capacity) * SLACK)
                & (kind.drain * travel + self.energy <= kind.battery * SLACK)
                & (travel + self.service <= setup.day * SLACK)
            )
        return np.array(rows)
