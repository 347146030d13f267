"""The ground that some zones close, as polygons. Whatever is approximated is made larger, never smaller."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from truckdrone.errors import InputError
from truckdrone.model.sites import Floats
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
        self._origin, self._in_degrees = ruler.data[0], ruler.metric == "sphere"
        narrowing = max(math.cos(math.radians(ruler.data[:, 1].mean())), 0.01) if self._in_degrees else 1.0
        self._scale = np.array([narrowing, 1.0])
        self.sites = self._placed(ruler.data[:, None])[:, 0]
        near = self._near(parts)
        self.zones, self.widened = frozenset(part.number for part in near), 0.0
        if not near:
            return
        if len(near) > MOST_PARTS:
            raise InputError(f"{len(near):,} no-fly zones lie near the sites, and the limit is {MOST_PARTS:,}")
        circles = sum(isinstance(part.shape, Circle) for part in near)
        sides = int(np.clip(CIRCLES_CORNERS / max(circles, 1), FEWEST_SIDES, MOST_SIDES)) // 4 * 4
        self._exact = shapely.union_all([self._shape(part, sides) for part in near])
        width = float(np.ptp([*self.sites, *np.reshape(self._exact.bounds, (2, 2))], axis=0).max()) or 1.0
        closed = self._coarsened(max(MOST_CORNERS, 5 * len(near)), width)
        # Ways bend at the rim, and are stopped by the walls, so that no test has to decide a mere touch.
        self.walls, self.rim = (closed.buffer(share * CLEARANCE * width, join_style="mitre") for share in (0.5, 1))
        self.inside = tuple(np.flatnonzero(shapely.intersects_xy(self.rim, *self.sites.T)).tolist())

    def _placed(self, points: Floats) -> Floats:
        """Of a ring, or of several. Each is moved as a whole to the side of the globe that the sites are on."""
        moved = points - self._origin
        if self._in_degrees:
            moved[..., 0] -= 360 * np.round(moved[..., :1, 0] / 360)
        return np.asarray(moved * self._scale)

    def on_the_map(self, points: Floats) -> Floats:
        return np.asarray(points / self._scale + self._origin)

    def _shape(self, part: Zone, sides: int) -> Any:
        if isinstance(part.shape, Circle):
            turns = (np.arange(sides) + 0.5) * (2 * np.pi / sides)
            spokes = np.column_stack([np.cos(turns), np.sin(turns)]) / math.cos(math.pi / sides)
            rings: Sequence[Floats] = [part.shape.centre + spokes * part.shape.radii]
        else:
            rings = part.shape
        outline, *holes = map(self._placed, rings)
        polygon = shapely.Polygon(outline, holes)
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
