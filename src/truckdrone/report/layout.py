"""Where to draw the sites."""

import math
from dataclasses import dataclass

import numpy as np

from truckdrone.geo.zones.longitudes import beside, middle_of, side_by_side
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats, Sites

DENSE = 30  # customers


@dataclass(frozen=True)
class Projection:
    points: Floats
    axis_names: tuple[str, str]
    aspect: float = 1.0  # the length of a unit of y, in units of x
    note: str = ""
    length: float = 1.0  # of a unit of x, in the input's unit of distance
    unit: str = ""
    middle: float | None = None  # a longitude; what is drawn lies within 180 degrees of it, and may run on past 180

    def placed(self, points: Floats) -> Floats:
        """From the input's coordinates."""
        return points if self.middle is None else beside(points, self.middle)

    def view(self, sites: Sites) -> tuple[Floats, Floats]:
        """The corners of what is shown first. Homes far from a dense district would shrink it to a blot."""
        customers = self.points[sites.of_kind("customer")]
        is_dense = len(customers) > DENSE and 2.2 * self._extent(customers) < self._extent(self.points)
        shown = customers if is_dense else self.points
        margin = 0.05 * (self._extent(shown) or 0.01 / self.length) / np.array([1, self.aspect])
        return shown.min(axis=0) - margin, shown.max(axis=0) + margin

    def _extent(self, points: Floats) -> float:
        return float((np.ptp(points, axis=0) * [1, self.aspect]).max())

    def scale_bar(self, width: float) -> tuple[float, str]:
        """A round length of up to a fifth of a width in x, and its name."""
        most = width * self.length / 5
        length = max(
            step for digit in (1, 2, 5) if (step := digit * 10.0 ** math.floor(math.log10(most))) <= most * 1.001
        )
        name = f"{1000 * length:g} m" if self.unit == "km" and length < 1 else f"{length:g} {self.unit}".strip()
        return length / self.length, name


def projection_of(instance: Instance) -> Projection:
    points, unit = instance.sites.points, instance.units.distance
    if points is None:
        note = "The input has no coordinates: sites are laid out from their distances."
        return Projection(_from_distances(instance.air.table()), ("", ""), note=note, unit=unit)
    if instance.air.metric == "sphere":
        aspect = 1 / max(math.cos(math.radians(points[:, 1].mean())), 0.05)
        length, together = math.radians(instance.air.factor) / aspect, side_by_side(points)
        middle = middle_of(points) if np.ptp(together[:, 0]) <= 180 else None
        return Projection(together, ("longitude", "latitude"), aspect, "", length, unit, middle)
    return Projection(
        points, ("x", "y"), length=instance.air.factor if instance.air.metric != "matrix" else 1, unit=unit
    )


def _from_distances(table: Floats) -> Floats:
    """Classical multidimensional scaling, which is exact for distances that come from a plane."""
    table = np.minimum(table, table[np.isfinite(table)].max())
    squares = ((table + table.T) / 2) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = np.zeros((len(table), 2))
    points[:, : len(table)] = (vectors * np.sqrt(np.maximum(values, 0)))[:, :-3:-1]
    return points
