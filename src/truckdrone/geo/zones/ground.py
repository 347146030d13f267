"""From the rings of a zone to a valid polygon, in a plane or on the globe."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from truckdrone.geo.zones.longitudes import EAST
from truckdrone.model.sites import Floats

TURNS = np.arange(-2, 3)  # enough for longitudes from -360 to 360


def in_plane(rings: Sequence[Floats]) -> Any:
    """A hole that lies outside its outline, or all round it, opens nothing and is closed itself."""
    polygon = shapely.Polygon(rings[0], rings[1:])
    if polygon.is_valid:
        return polygon
    outline, *others = (shapely.make_valid(shapely.Polygon(ring), method="structure") for ring in rings)
    opened, closed = outline, []
    for other in others:
        if (other & outline).area and not other.covers(outline):
            opened -= other
        else:
            closed.append(other)
    return shapely.union_all([opened, *closed])


def on_globe(rings: Sequence[Floats], middle: float) -> Any:
    """All of the zone, with longitudes within 180 degrees of `middle`. Rings are straight as they are written."""
    outline, *holes = rings
    polygon = in_plane([outline, *(copy for hole in holes for copy in _in_outline(hole, outline))])
    west, _, east, _ = polygon.bounds
    if middle - 180 <= west and east <= middle + 180:
        return polygon
    copies = [_turned(polygon, turn) for turn in _turns_into(west, east, middle - 180, middle + 180)]
    # Where two copies meet, corners are left in a straight edge.
    return (shapely.union_all(copies) & shapely.box(middle - 180, -90, middle + 180, 90)).simplify(0)


def _in_outline(hole: Floats, outline: Floats) -> list[Floats]:
    """A hole across the date line opens both ends of an outline that goes round the globe."""
    turns = _turns_into(hole[:, 0].min(), hole[:, 0].max(), outline[:, 0].min(), outline[:, 0].max())
    return [hole + turn * EAST for turn in turns] or [hole]


def _turns_into(west: float, east: float, least: float, most: float) -> list[int]:
    return [int(turn) for turn in TURNS if west + 360 * turn < most and east + 360 * turn > least]


def _turned(polygon: Any, turn: int) -> Any:
    return shapely.transform(polygon, lambda points: points + turn * EAST)
