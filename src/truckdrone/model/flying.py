"""What a drone draws from its battery, and how fast it may fly. Launch, service and recovery draw nothing.

Times are in the problem's unit, weights in kg and airspeeds in m/s. Arguments may be numbers or numpy arrays.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from truckdrone.model.travel import Travel
from truckdrone.power import Multirotor


@dataclass(frozen=True, kw_only=True)
class Power(ABC):
    battery: float = math.inf  # when it is full, as it is for each sortie
    reserve: float = 0.0  # the share of it that must be left
    in_joules: bool = True

    @property
    def usable(self) -> float:
        return self.battery * (1 - self.reserve)

    def worded(self, energy: float) -> str:
        if self.in_joules or not self.battery:
            return f"{energy:,.0f} J" if energy >= 1000 else f"{energy:.6g}" + " J" * self.in_joules
        return f"{energy / self.battery:.2%} of its battery"

    @abstractmethod
    def of_leg(self, weight: Any, time: Any, airspeed: Any) -> Any:
        """The energy of a leg that takes so long."""

    @abstractmethod
    def hovering(self, weight: Any) -> Any:
        """The energy of a unit of time."""


@dataclass(frozen=True)
class SheetPower(Power):
    """Linear in the weight on board. Each number is for a unit of time."""

    cruising: float
    waiting: float = 0.0
    per_weight: float = 0.0  # is added to both

    def of_leg(self, weight: Any, time: Any, airspeed: Any) -> Any:
        rate = self.cruising + self.per_weight * weight
        return rate * time if self.cruising else np.zeros_like(time)

    def hovering(self, weight: Any) -> Any:
        return self.waiting + self.per_weight * weight


@dataclass(frozen=True)
class RotorPower(Power):
    rotor: Multirotor
    seconds: float  # in a unit of time

    @property
    def vertical_time(self) -> float:
        return (self.rotor.climb_time + self.rotor.descent_time) / self.seconds

    def of_leg(self, weight: Any, time: Any, airspeed: Any) -> Any:
        """One that takes no time is not flown."""
        cruise = (time - self.vertical_time) * self.seconds * airspeed
        return np.where(time > 0, self.rotor.leg_energy(weight, cruise, airspeed), 0.0)

    def hovering(self, weight: Any) -> Any:
        return self.rotor.hover_power(weight) * self.seconds


@dataclass(frozen=True, eq=False)
class Speeds:
    """The airspeeds on offer, from the quickest down, and the times of the legs at each."""

    levels: tuple[float, ...]
    times: tuple[Travel, ...]
    by_leg: bool = True  # the way back may have another speed than the way out

    def __len__(self) -> int:
        return len(self.levels)

    def level_of(self, airspeed: float) -> int:
        """The nearest."""
        return min(range(len(self)), key=lambda level: abs(self.levels[level] - airspeed))

    def stated(self, out: int, back: int) -> tuple[float, float]:
        """As a plan has them."""
        return round(self.levels[out], 9), round(self.levels[back], 9)
