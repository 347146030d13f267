"""Lines and areas as GeoJSON has them. RFC 7946 asks that they be cut at the date line."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from truckdrone.geo.zones.longitudes import EAST, unbroken
from truckdrone.model.sites import Floats

Geometry = tuple[str, Any]  # its type and its coordinates


def line(points: Floats, in_degrees: bool) -> Geometry:
    if not in_degrees or (abs(points[:, 0]).max() <= 180 and np.ptp(points[:, 0]) <= 180):
        return "LineString", points.tolist()
    pieces: list[list[list[float]]] = []
    for start, end in (step for leg in pairwise(unbroken(points)) for step in _cut(*leg)):
        # Adding and taking away 360 leaves a trace in the last digits.
        first, last = ([start, end] - round((start[0] + end[0]) / 720) * EAST).round(12).tolist()
        if not pieces or pieces[-1][-1] != first:
            pieces.append([first])
        pieces[-1].append(last)
    return _one_or_more("LineString", pieces)


def area(rings: tuple[Floats, ...], in_degrees: bool) -> Geometry:
    if not in_degrees or abs(rings[0][:, 0]).max() <= 180:
        return "Polygon", [ring.tolist() for ring in rings]
    from truckdrone.geo.zones.area import rings_of
    from truckdrone.geo.zones.ground import on_globe

    # Rounded, the two ends of a band round the globe meet again.
    parts = rings_of(on_globe([ring.round(10) for ring in rings], 0))
    return _one_or_more("Polygon", [[ring.tolist() for ring in part] for part in parts])


def _cut(start: Floats, end: Floats) -> list[tuple[Floats, Floats]]:
    """A step of at most 180 degrees, in two if it crosses the date line."""
    west, east = sorted((start[0], end[0]))
    if not west < (longitude := 180 + 360 * math.floor((east - 180) / 360)) < east:
        return [(start, end)]
    crossing = np.array([longitude, start[1] + (end[1] - start[1]) * (longitude - start[0]) / (end[0] - start[0])])
    return [(start, crossing), (crossing, end)]


def _one_or_more(kind: str, parts: list[Any]) -> Geometry:
    return (kind, parts[0]) if len(parts) == 1 else (f"Multi{kind}", parts)
