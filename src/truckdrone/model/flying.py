"""Round trips that draw on a battery by the power model, at a speed that is fixed or chosen."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats
from truckdrone.power import Multirotor

LEVELS = 1 + 1.45 * (np.arange(20) + 0.5)  # the cruise speeds to choose from, in m/s


@dataclass(frozen=True)
class Trips:
    """Round trips from one home: a row for each customer, a column for each choice of speeds."""

    out: Floats  # times in the air
    back: Floats
    energy: Floats


@dataclass(frozen=True, eq=False)
class Powered:
    """Without units in the input, distances are metres and times are seconds."""

    instance: Instance
    drone: Multirotor
    speed: float | None  # in the input's units; None if each sortie chooses
    leg_speeds: bool = True
    energy_cost: float = 0.0

    @cached_property
    def speeds(self) -> Floats:
        """The pairs (out, back) that a sortie may choose from, in m/s."""
        units = self.instance.units
        if self.speed is not None:
            return np.full((1, 2), units.metres / (units.pace(self.speed) * units.seconds))
        return np.array([(out, back) for out in LEVELS for back in LEVELS if self.leg_speeds or out == back]).round(9)

    def furthest(self, battery: float) -> float:
        """No customer further from the home than this can be served."""
        speeds = self.speeds[:, 0]
        legs = 2 if self.instance.air.metric != "matrix" else 1
        thriftiest = (self.drone.cruise_power(0, speeds) / speeds).min() * legs
        return float(battery / thriftiest / self.instance.units.metres)

    def trips(self, home: int, customers: list[int], speeds: Floats, loads: tuple[Floats, Floats]) -> Trips:
        """`loads` has the weights out and back, by site."""
        air, units, drone = self.instance.air, self.instance.units, self.drone
        times, energy = [], np.zeros((len(customers), len(speeds)))
        distances = air.legs(home, customers)[:, None], air.legs(customers, home)[:, None]
        for distance, load, column in zip(distances, loads, speeds.T, strict=True):
            levels, level_of = np.unique(column, return_inverse=True)
            energy += drone.leg_energy(load[customers][:, None], distance * units.metres, levels)[:, level_of]
            times.append((drone.leg_time(distance * units.metres, levels) / units.seconds)[:, level_of])
        return Trips(times[0], times[1], energy)
