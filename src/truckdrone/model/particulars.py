"""What VROOM's JSON says of vehicles and orders, and no table has a column for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple, Self

from truckdrone.model.day import Span
from truckdrone.model.travel import Travel

MOST_LISTED_BREAKS = 16  # as in penalties/problem/problem.h


class ListedBreak(NamedTuple):
    """It is due for a vehicle that sets out, whenever that is."""

    length: float
    windows: tuple[Span, ...]  # for its beginning
    limits: tuple[float, ...] = ()  # on the weight on board, and on each further load


class Work(NamedTuple):
    """At one task. Only the first at a stop takes its setup."""

    setup: float
    service: float


@dataclass(frozen=True, eq=False)
class Profile:
    """A way to travel. What it leaves out is that of the input's roads."""

    times: Travel | None = None
    distances: Travel | None = None
    costs: Travel | None = None


@dataclass(frozen=True)
class OfVehicle:
    profile: Profile
    slowness: float = 1.0  # by which the times of its legs are multiplied
    driving_cost: float = 0.0  # these two are for a unit of time
    working_cost: float = 0.0
    max_tasks: float = math.inf
    breaks: tuple[ListedBreak, ...] = ()
    category: str = ""  # by which tasks may take other times


@dataclass(frozen=True)
class Particulars:
    vehicles: Mapping[str, OfVehicle] = field(default_factory=dict)  # by name, of those on roads
    work: Mapping[str, Sequence[Mapping[str, Work]]] = field(
        default_factory=dict
    )  # by order, end and category; "" is any other
    returns: Mapping[str, Sequence[float]] = field(default_factory=dict)  # by order: a weight, and each further load

    def reordered(self, order: Sequence[int]) -> Self:
        @cache
        def picked(profile: Profile) -> Profile:
            return Profile(*(legs and legs.reordered(order) for legs in vars(profile).values()))

        return replace(
            self, vehicles={name: replace(own, profile=picked(own.profile)) for name, own in self.vehicles.items()}
        )


def load_name(position: int) -> str:
    """Of an amount after the first, which is the weight."""
    return f"amount_{position + 1}"
