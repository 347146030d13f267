"""The polygons and circles of a file of zones, checked against the sites' kind of coordinates."""

import math
import re
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats.geography import EARTH_RADIUS
from truckdrone.formats.json_file import expect, member
from truckdrone.formats.zones.edges import reading_of, rings_by
from truckdrone.geo.zones.longitudes import beside, middle_of, side_by_side
from truckdrone.model.instance import Instance
from truckdrone.model.options import Option
from truckdrone.model.quantities import WITH_UNIT
from truckdrone.model.sites import Floats
from truckdrone.model.units import SI
from truckdrone.model.zones import Circle

RADIUS = Option(float, "", dimension="distance", positive=True)
NO_RADIUS = re.compile(r"[0.]*|[0.]+ ?[a-z]+", re.IGNORECASE)  # empty, or 0 in any unit
LEAST_BARE_METRES = 10  # a smaller radius without a unit may as well be in km or in degrees
NEAR_METRES = 10_000  # from the sites' bounding box, within which a zone of unknown size might reach them

Ring: TypeAlias = tuple[str, Any]  # its place, and its positions


@dataclass(frozen=True)
class Stray:
    """A shape that closes no ground."""

    fault: str
    is_near: bool = False


class Shapes:
    """Its `strays` and `doubts` pile up until the caller clears them."""

    def __init__(self, instance: Instance) -> None:
        self.units, self.in_degrees = instance.units, instance.air.metric == "sphere"
        self.scale = None if self.in_degrees else instance.air.factor / instance.scale  # the length of a unit of x
        assert instance.sites.points is not None
        self.sites = side_by_side(instance.sites.points) if self.in_degrees else instance.sites.points
        self.strays: list[Stray] = []
        self.doubts: list[str] = []
        self._middle, margin = middle_of(instance.sites.points), self._margin()
        self._low, self._high = self.sites.min(axis=0) - margin, self.sites.max(axis=0) + margin

    def _margin(self) -> Any:
        """Without units, the sites' own width has to do."""
        if self.scale is None:
            return np.array(_in_degrees(NEAR_METRES, abs(self.sites[:, 1]).max()))
        return NEAR_METRES / self.units.metres / self.scale if self.units.distance else np.ptp(self.sites, axis=0).max()

    def _stray(self, fault: str, points: Floats) -> None:
        points = beside(points, self._middle) if self.in_degrees else points
        low, high = points.min(axis=0, initial=np.inf), points.max(axis=0, initial=-np.inf)
        self.strays.append(Stray(fault, bool(((low <= self._high) & (self._low <= high)).all())))

    def need_degrees(self, place: str) -> None:
        if not self.in_degrees:
            raise InputError(f"{place} is in longitude and latitude, and the sites have x and y")

    def polygons(self, geometry: dict[str, Any], place: str) -> list[tuple[Floats, ...]]:
        kind = member(geometry, "type", str, place)
        fault = f"{place} is a {kind[:40]}; a zone is a Polygon, a MultiPolygon, or a Point with a radius"
        if kind not in ("Polygon", "MultiPolygon", "LineString", "MultiLineString"):
            raise InputError(fault)
        coordinates, place = member(geometry, "coordinates", list, place), f"{place}.coordinates"
        parts = _numbered(coordinates, place) if kind.startswith("Multi") else [(place, coordinates)]
        if kind.endswith("Polygon"):
            return [shape for within, rings in parts for shape in self.polygon(_numbered(rings, within))]
        for within, line in parts:
            self._stray(fault, self._points(line, within))
        return []

    def polygon(self, rings: list[Ring]) -> list[tuple[Floats, ...]]:
        """Twice where its outline can be read in two ways. Such a hole opens nothing."""
        outlines, *holes = [self._readings(ring, place) for place, ring in rings] or [[]]
        return [(outline, *(hole[0] for hole in holes if len(hole) == 1)) for outline in outlines]

    def _readings(self, positions: Any, place: str) -> list[Floats]:
        points = self._points(positions, place)
        corners = points[(points != np.roll(points, -1, axis=0)).any(axis=1)]
        ring = np.vstack([corners, corners[:1]])
        reading = reading_of(ring, self._middle) if self.in_degrees and len(corners) > 2 else "plain"
        found = [each for each in rings_by(reading, ring) if _has_area(each)]
        if not found:
            self.strays.append(Stray(f"{place} needs three corners or more that are not in one line"))
        # One reading or the other reaches every longitude, so the latitudes alone say whether it matters.
        elif reading != "plain" and any(
            each[:, 1].min() <= self._high[1] and self._low[1] <= each[:, 1].max() for each in found
        ):
            self.doubts.append(f"{place} is taken {reading}")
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

    def circles(self, centre: Any, radius: Any, place: str, unit: str = "") -> list[Circle]:
        """Empty without a radius. A bare one is in metres beside degrees, and otherwise in the unit of x and y."""
        points = self._points([centre], place)
        if radius is None or NO_RADIUS.fullmatch(str(radius).strip()):
            self._stray(f"{place} is a point, and needs a `radius` above 0", points)
            return []
        return [self._circle(points[0], f"{radius}{unit}" if unit else radius, place)]

    def _circle(self, point: Floats, radius: Any, place: str) -> Circle:
        has_unit = bool(WITH_UNIT.fullmatch(str(radius).strip()))
        try:
            length = RADIUS.parse("radius", radius, SI if self.in_degrees else self.units)
        except InputError as error:
            raise InputError(f"{place}: the {str(error).removeprefix('--')}") from None
        if self.scale is not None:
            length /= self.scale if has_unit else 1
            return Circle(point, (length, length))
        if length < LEAST_BARE_METRES and not has_unit:
            raise InputError(f'{place}: a radius of {length:g} needs its unit, as in "{length:g}km" or "{length:g}m"')
        return Circle(point, _in_degrees(length, point[1]))


def _in_degrees(metres: float, latitude: float) -> tuple[float, float]:
    """East and north. A degree east is shortest on the side towards the pole."""
    north = math.degrees(metres / 1000 / EARTH_RADIUS)
    return north / max(math.cos(math.radians(min(abs(latitude) + north, 90))), 0.01), north


def _numbered(entries: Any, place: str) -> list[tuple[str, Any]]:
    return [(f"{place}[{count}]", entry) for count, entry in enumerate(expect(entries, list, place))]


def _has_area(ring: Floats) -> bool:
    """Not by the sum of its area, which is 0 for a bow tie too. Corners in a line may be off it by rounding."""
    if len(ring) < 4:
        return False
    spokes = ring - ring[0]
    east, north = spokes[np.hypot(*spokes.T).argmax()]
    return bool(abs(spokes @ (north, -east)).max() > 1e-14 * abs(ring).max() * math.hypot(east, north))
