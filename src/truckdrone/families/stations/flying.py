"""What a round trip takes, under either kind of rules."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from truckdrone.families.stations.rules import PoweredRules, SteadyRules
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats
from truckdrone.power import Multirotor

LEVELS = 1 + 1.45 * (np.arange(20) + 0.5)  # the cruise speeds to choose from, in m/s
COST_A_METRE = 0.00128


@dataclass(frozen=True)
class Trips:
    """Round trips from one station: a row for each customer, a column for each choice of speeds."""

    out: Floats  # times in the air
    back: Floats
    used: Floats  # of the limit that `Flying.rule` names
    cost: Floats


class Flying(Protocol):
    @property
    def rule(self) -> tuple[str, float]:
        """The name and the size of the limit on one round trip."""

    @property
    def truck_cost(self) -> float: ...

    @property
    def speeds(self) -> Floats | None:
        """The pairs (out, back) that a sortie may choose from, in m/s; None if a sortie has no say."""

    @property
    def furthest(self) -> float:
        """No customer further from a station than this can be served."""

    def trips(self, station: int, customers: list[int], speeds: Floats | None) -> Trips: ...


def _distances(instance: Instance, station: int, customers: list[int]) -> tuple[Floats, Floats]:
    return instance.air.legs(station, customers)[:, None], instance.air.legs(customers, station)[:, None]


@dataclass(frozen=True)
class Steady:
    instance: Instance
    rules: SteadyRules
    speeds = None
    furthest = np.inf

    @property
    def rule(self) -> tuple[str, float]:
        return "endurance", self.rules.endurance

    @property
    def truck_cost(self) -> float:
        return self.rules.truck_cost

    def trips(self, station: int, customers: list[int], speeds: Floats | None) -> Trips:
        out, back = _distances(self.instance, station, customers)
        pace = self.instance.units.pace(self.rules.drone_speed)
        used = (out + back) * pace + self.instance.sites.service[customers][:, None]
        return Trips(out * pace, back * pace, used, self.rules.sortie_cost + self.rules.drone_cost * (out + back))


@dataclass(frozen=True)
class Powered:
    """Without units in the input, distances are metres and times are seconds."""

    instance: Instance
    rules: PoweredRules

    @property
    def rule(self) -> tuple[str, float]:
        return "battery", self.rules.battery

    @property
    def truck_cost(self) -> float:
        return COST_A_METRE * self.instance.units.metres if self.rules.truck_cost is None else self.rules.truck_cost

    @property
    def drone(self) -> Multirotor:
        return Multirotor(mass=self.rules.drone_mass, altitude=self.rules.altitude)

    @property
    def furthest(self) -> float:
        speeds = self.speeds[:, 0]
        thriftiest = (self.drone.cruise_power(0, speeds) / speeds).min() * (
            2 if self.instance.air.metric != "matrix" else 1
        )
        return float(self.rules.battery / thriftiest / self.instance.units.metres)

    @cached_property
    def speeds(self) -> Floats:
        units = self.instance.units
        if self.rules.drone_speed is not None:
            return np.full((1, 2), units.metres / (units.pace(self.rules.drone_speed) * units.seconds))
        return np.array(
            [(out, back) for out in LEVELS for back in LEVELS if self.rules.leg_speeds or out == back]
        ).round(9)

    def trips(self, station: int, customers: list[int], speeds: Floats | None) -> Trips:
        assert speeds is not None
        rules, units, drone = self.rules, self.instance.units, self.drone
        times, energy = [], np.zeros((len(customers), len(speeds)))
        loads = self.instance.sites.weight[customers][:, None], np.zeros(1)
        for distance, load, column in zip(_distances(self.instance, station, customers), loads, speeds.T, strict=True):
            levels, level_of = np.unique(column, return_inverse=True)
            energy += drone.leg_energy(load, distance * units.metres, levels)[:, level_of]
            times.append((drone.leg_time(distance * units.metres, levels) / units.seconds)[:, level_of])
        return Trips(times[0], times[1], energy, rules.sortie_cost + rules.energy_cost * energy)
