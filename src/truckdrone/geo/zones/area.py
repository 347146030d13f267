"""The ground that some zones close, as polygons. Whatever is approximated is made larger, never smaller."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from truckdrone.errors import InputError
from truckdrone.geo.zones.ground import in_plane, on_globe
from truckdrone.geo.zones.longitudes import middle_of, side_by_side
from truckdrone.model.sites import Flags, Floats
from truckdrone.model.travel import Travel
from truckdrone.model.zones import Circle, Zone

MOST_PARTS = 2000  # that lie near the sites
MOST_CORNERS = 3300  # or five for each part; the time to find the ways grows with the square of this
FEWEST_SIDES, MOST_SIDES, CIRCLES_CORNERS = 16, 128, 1600  # of a circle, and of all together as far as that can be
CLEARANCE = 1e-8  # with which a way passes a corner, as a share of the whole area's width


class Area:
    """In a plane of its own: the first site is the origin, and a degree east is as long as a degree north.

    A way that is straight here is straight on the map too.
    """

    def __init__(self, parts: Sequence[Zone], ruler: Travel) -> None:
        self._in_degrees = ruler.metric == "sphere"
        points = side_by_side(ruler.data) if self._in_degrees else ruler.data
        if self._in_degrees and np.ptp(points[:, 0]) > 180:
            raise InputError("--no-fly needs sites that lie within 180 degrees of longitude")
        self._origin, self._middle = points[0], middle_of(ruler.data)
        narrowing = max(math.cos(math.radians(ruler.data[:, 1].mean())), 0.01) if self._in_degrees else 1.0
        self._scale = np.array([narrowing, 1.0])
        self.sites = self._placed(points)
        near = self._near(parts)
        self.zones, self.widened = frozenset(part.number for part in near), 0.0
        if not near:
            return
        if len(near) > MOST_PARTS:
            raise InputError(f"{len(near):,} no-fly zones lie near the sites, and the limit is {MOST_PARTS:,}")
        circles = sum(isinstance(part.shape, Circle) for part in near)
        sides = int(np.clip(CIRCLES_CORNERS / max(circles, 1), FEWEST_SIDES, MOST_SIDES)) // 4 * 4
        self._parts, self._shapes = near, [self._shape(part, sides) for part in near]
        self._exact = shapely.union_all(self._shapes)
        corners = shapely.get_coordinates(self._exact)
        width = float(np.ptp(np.vstack([self.sites, corners[self.is_in_range(corners)]]), axis=0).max()) or 1.0
        closed = self._coarsened(max(MOST_CORNERS, 5 * len(near)), width)
        # Ways bend at the rim, and are stopped by the walls, so that no test has to decide a mere touch.
        self.walls, self.rim = (closed.buffer(share * CLEARANCE * width, join_style="mitre") for share in (0.5, 1))
        self.inside = tuple(np.flatnonzero(shapely.intersects_xy(self.rim, *self.sites.T)).tolist())

    def _placed(self, points: Floats) -> Floats:
        return np.asarray((points - self._origin) * self._scale)

    def on_the_map(self, points: Floats) -> Floats:
        """With longitudes like those of the sites side by side."""
        return np.asarray(points / self._scale + self._origin)

    def is_in_range(self, points: Floats) -> Flags:
        """Ways keep to the sites' half of the globe. Else one could pass the cut end of a band that has no end."""
        if not self._in_degrees:
            return np.ones(len(points), dtype=bool)
        return np.asarray((abs(self.on_the_map(points) - (self._middle, 0)) < 90).all(axis=1))

    def around(self) -> dict[int, tuple[Zone, ...]]:
        """For each site inside, its zones. One that only the widening has taken in gets the nearest."""
        sites = shapely.points(self.sites[list(self.inside)])
        ranks, places = shapely.STRtree(self._shapes).query_nearest(sites, all_matches=True)
        return {
            site: tuple(self._parts[place] for place in sorted(places[ranks == rank]))
            for rank, site in enumerate(self.inside)
        }

    def _shape(self, part: Zone, sides: int) -> Any:
        if isinstance(part.shape, Circle):
            turns = (np.arange(sides) + 0.5) * (2 * np.pi / sides)
            spokes = np.column_stack([np.cos(turns), np.sin(turns)]) / math.cos(math.pi / sides)
            rings: Sequence[Floats] = [part.shape.centre + spokes * part.shape.radii]
        else:
            rings = part.shape
        polygon = shapely.transform(
            on_globe(rings, self._middle) if self._in_degrees else in_plane(rings), self._placed
        )
        # Rounding may have moved a corner across an edge that it touched.
        return polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure")

    def _near(self, parts: Sequence[Zone]) -> list[Zone]:
        """No shortest way leaves the hull of the sites and of the zones that reach into that hull."""
        shapes = np.array([self._shape(part, FEWEST_SIDES) for part in parts])
        hull, near = shapely.multipoints(self.sites).convex_hull, np.zeros(len(parts), dtype=bool)
        while (more := ~near & shapely.intersects(shapes, hull)).any():
            hull, near = shapely.geometrycollections([hull, *shapes[more]]).convex_hull, near | more
        return [part for part, is_near in zip(parts, near, strict=True) if is_near]

    def _coarsened(self, most_corners: int, width: float) -> Any:
        """What simplifying may cut off is added beforehand."""
        closed, margin = self._exact, 1e-5 * width
        while shapely.get_num_coordinates(closed) - shapely.get_num_geometries(closed) > most_corners:
            wider = self._exact.simplify(margin).buffer(2 * margin, join_style="mitre", mitre_limit=2)
            closed = wider.simplify(margin / 2) | self._exact
            self.widened = math.radians(6 * margin) if self._in_degrees else 6 * margin
            margin *= 1.5
        return closed

    def outlines(self) -> tuple[tuple[Floats, ...], ...]:
        """Of the zones as they were given, in the sites' coordinates."""
        return tuple(tuple(map(self.on_the_map, rings)) for rings in rings_of(self._exact))


def rings_of(geometry: Any) -> list[list[Floats]]:
    """By polygon. Each ends where it begins, and has the closed ground on its left."""
    polygons = (part for part in shapely.get_parts(geometry) if part.geom_type == "Polygon" and not part.is_empty)
    oriented = (shapely.orient_polygons(polygon) for polygon in polygons)
    return [[shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)] for polygon in oriented]
