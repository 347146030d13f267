"""What `truckdrone example` makes of a variant."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

KM_A_DEGREE = 111.2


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

    def located(self, x: float, y: float, side: float | None = None) -> dict[str, str]:
        """The cells for a point in the square."""
        if self.centre is None:
            return {"x": f"{x:.2f}", "y": f"{y:.2f}"}
        (lat, lon), (east, north) = self.centre, ((along - (side or self.side) / 2) / KM_A_DEGREE for along in (x, y))
        return {"lat": f"{lat + north:.5f}", "lon": f"{lon + east / math.cos(math.radians(lat)):.5f}"}
