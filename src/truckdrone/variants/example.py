"""What `truckdrone example` makes of a variant."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Example:
    """A recipe for random instances, in a square."""

    side: float
    places: Mapping[str, int]  # how many sites of each kind there are beside the customers
    options: Mapping[str, Any] = field(default_factory=dict)
    at_places: Mapping[str, Any] = field(default_factory=dict)  # further columns for those sites
    at_customers: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # and the values to draw from for customers
    grows: bool = False  # the side is that for 20 customers, and the density stays
    centre: tuple[float, float] | None = None  # in degrees north and east; the side is then in km
    vehicles: Sequence[Mapping[str, Any]] = ()  # the rows of a table
