"""The polygons and circles of a file of zones, checked against the sites' kind of coordinates."""

import math
from typing import Any

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats.geography import EARTH_RADIUS
from truckdrone.formats.json_file import expect, member
from truckdrone.model.instance import Instance
from truckdrone.model.options import Option
from truckdrone.model.sites import Floats
from truckdrone.model.units import QUANTITY, SI
from truckdrone.model.zones import Circle

RADIUS = Option(float, "", dimension="distance", positive=True)
LEAST_BARE_METRES = 10  # a smaller radius without a unit may as well be in km or in degrees


class Shapes:
    def __init__(self, instance: Instance) -> None:
        self.units, self.in_degrees = instance.units, instance.air.metric == "sphere"
        self.scale = None if self.in_degrees else instance.air.factor / instance.scale  # the length of a unit of x

    def need_degrees(self, place: str) -> None:
        if not self.in_degrees:
            raise InputError(f"{place} is in longitude and latitude, and the sites have x and y")

    def polygons(self, geometry: dict[str, Any], place: str) -> list[tuple[Floats, ...]]:
        kind = member(geometry, "type", str, place)
        if kind not in ("Polygon", "MultiPolygon"):
            raise InputError(f"{place} is a {kind[:40]}; a zone is a Polygon, a MultiPolygon, or a Point with a radius")
        coordinates, place = member(geometry, "coordinates", list, place), f"{place}.coordinates"
        if kind == "Polygon":
            return [self._polygon(coordinates, place)]
        return [self._polygon(rings, f"{place}[{count}]") for count, rings in enumerate(coordinates)]

    def _polygon(self, rings: Any, place: str) -> tuple[Floats, ...]:
        if not expect(rings, list, place):
            raise InputError(f"{place} is empty")
        found = tuple(self._points(ring, f"{place}[{count}]") for count, ring in enumerate(rings))
        for count, ring in enumerate(found):
            if len(set(map(tuple, ring.tolist()))) < 3:
                raise InputError(f"{place}[{count}] needs three corners or more")
        return found

    def _points(self, positions: Any, place: str) -> Floats:
        """A height, as a third number, is passed over."""
        for position in expect(positions, list, place):
            is_pair = isinstance(position, list) and len(position) >= 2
            if not (is_pair and all(type(value) in (int, float) and abs(value) <= 1e15 for value in position[:2])):
                raise InputError(f"{place} should hold pairs of numbers, not {str(position)[:40]}")
        points = np.array([position[:2] for position in positions], dtype=float).reshape(-1, 2)
        if self.in_degrees and (beyond := (abs(points) > (360, 90)).any(axis=1)).any():
            x, y = points[beyond.argmax()]
            raise InputError(
                f"{place} has [{x:g}, {y:g}]; the sites have lat and lon, so [longitude, latitude] is needed"
            )
        return points

    def circle(self, centre: Any, radius: Any, place: str) -> Circle:
        """A bare radius is in metres beside degrees, and otherwise in the unit of x and y."""
        (point,), has_unit = self._points([centre], place), bool(QUANTITY.fullmatch(str(radius)))
        if radius is None:
            raise InputError(f"{place} is a point, and needs a `radius` among its properties")
        try:
            length = RADIUS.parse("radius", radius, SI if self.in_degrees else self.units)
        except InputError as error:
            raise InputError(f"{place}: the {str(error).removeprefix('--')}") from None
        if self.scale is not None:
            length /= self.scale if has_unit else 1
            return Circle(point, (length, length))
        if length < LEAST_BARE_METRES and not has_unit:
            raise InputError(f'{place}: a radius of {length:g} needs its unit, as in "{length:g}km" or "{length:g}m"')
        north = math.degrees(length / 1000 / EARTH_RADIUS)
        # A degree east is shortest on the circle's side towards the pole.
        return Circle(point, (north / max(math.cos(math.radians(min(abs(point[1]) + north, 90))), 0.01), north))
