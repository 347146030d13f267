"""The power that a multirotor draws, by the model of Liu, Sengupta and Kurzhanskiy (2017).

Units are SI: kilograms, metres, seconds, watts and joules. Arguments may be numbers or numpy arrays.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

__all__ = ["Multirotor"]


@dataclass(frozen=True)
class Multirotor:
    """The defaults are those that Qiu, Cheng, Liu and Yu use."""

    mass: float = 1.5  # of frame and battery
    altitude: float = 100.0  # of the cruise
    climb_speed: float = 10.0
    descent_speed: float = 5.0
    attack_angle: float = 10.0  # in degrees
    gravity: float = 9.8
    k1: float = 0.8554  # induced power
    k2: float = 0.3051
    c1: float = 2.8037  # induced and profile power in level flight
    c2: float = 0.3177
    c4: float = 0.0296  # drag
    c5: float = 0.0279  # lift of the body
    turn_time: float = 0.0  # at the top of the climb, and at its power

    @property
    def climb_time(self) -> float:
        return self.altitude / self.climb_speed + self.turn_time

    @property
    def descent_time(self) -> float:
        return self.altitude / self.descent_speed

    def climb_power(self, payload: ArrayLike) -> Any:
        return self._vertical_power(payload, self.climb_speed)

    def descent_power(self, payload: ArrayLike) -> Any:
        return self._vertical_power(payload, self.descent_speed)

    def cruise_power(self, payload: ArrayLike, speed: ArrayLike) -> Any:
        speed = np.asarray(speed, dtype=float)
        upward = self._weight(payload) - self.c5 * (speed * np.cos(np.radians(self.attack_angle))) ** 2
        thrust = np.hypot(upward, self.c4 * speed**2)
        return (self.c1 + self.c2) * thrust**1.5 + self.c4 * speed**3

    def hover_power(self, payload: ArrayLike) -> Any:
        return (self.c1 + self.c2) * self._weight(payload) ** 1.5

    def leg_time(self, distance: ArrayLike, speed: ArrayLike) -> Any:
        """Climb, cruise and descent."""
        return self.climb_time + np.divide(distance, speed) + self.descent_time

    def leg_energy(self, payload: ArrayLike, distance: ArrayLike, speed: ArrayLike) -> Any:
        """Climb, cruise and descent."""
        vertical = self.climb_power(payload) * self.climb_time + self.descent_power(payload) * self.descent_time
        return vertical + self.cruise_power(payload, speed) * np.divide(distance, speed)

    def _weight(self, payload: ArrayLike) -> Any:
        return (self.mass + np.asarray(payload, dtype=float)) * self.gravity

    def _vertical_power(self, payload: ArrayLike, speed: float) -> Any:
        weight = self._weight(payload)
        return self.k1 * weight * (speed / 2 + np.sqrt((speed / 2) ** 2 + weight / self.k2**2)) + self.c2 * weight**1.5
