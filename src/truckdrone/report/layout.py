"""Where to draw the sites."""

import math
from dataclasses import dataclass

import numpy as np

from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats


@dataclass(frozen=True)
class Chart:
    points: Floats
    axis_names: tuple[str, str]
    aspect: float = 1.0  # the length of a unit of y, in units of x
    note: str = ""


def chart_of(instance: Instance) -> Chart:
    points = instance.sites.points
    if points is None:
        note = "The input has no coordinates: sites are laid out from their distances."
        return Chart(_from_distances(instance.air.table()), ("", ""), note=note)
    if instance.air.metric == "sphere":
        return Chart(points, ("longitude", "latitude"), 1 / max(math.cos(math.radians(points[:, 1].mean())), 0.05))
    return Chart(points, ("x", "y"))


def _from_distances(table: Floats) -> Floats:
    """Classical multidimensional scaling, which is exact for distances that come from a plane."""
    table = np.minimum(table, table[np.isfinite(table)].max())
    squares = ((table + table.T) / 2) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = np.zeros((len(table), 2))
    points[:, : len(table)] = (vectors * np.sqrt(np.maximum(values, 0)))[:, :-3:-1]
    return points
