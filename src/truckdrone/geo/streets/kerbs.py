"""Where a truck stops for a site: on the nearest road that it may stop on, and can reach and leave again."""

import math
from typing import Any

import numpy as np

from truckdrone.errors import InputError
from truckdrone.geo.streets.router import Router
from truckdrone.geo.streets.stopping import METRES_A_DEGREE
from truckdrone.model.sites import Floats

HUBS = 24  # tried for a point on the main network
REACHES = (60, 250, 1000, 5000)  # metres, within which other roads are tried when the nearest will not do
MOST_TRIED = 150  # for one site within one reach


class Kerbs:
    def __init__(self, router: Router, sites: Floats) -> None:
        import shapely

        lines = router.graph.lines.picked(router.graph.lines.has_kerbs)
        self.router, self.sites, self.ranks = router, sites, lines.ranks
        self.scale = METRES_A_DEGREE * np.array([math.cos(math.radians(np.median(lines.points[:, 1]))), 1])
        self.streets = shapely.STRtree(shapely.linestrings(lines.points * self.scale, indices=lines.line_of))
        self.hub = self._hub()

    def metres(self, points: Floats, others: Floats) -> Floats:
        return np.asarray(np.linalg.norm((points - others) * self.scale, axis=-1))

    def find(self) -> Floats:
        """NaN for a site that has none within the furthest reach."""
        kerbs = self._usable(self.sites)
        for reach in REACHES:
            lacking = np.flatnonzero(np.isnan(kerbs[:, 0]))
            tried = [self._near(self.sites[site], reach) for site in lacking]
            owners = np.repeat(lacking, [len(points) for points in tried]).astype(int)
            found = self._usable(np.vstack([np.empty((0, 2)), *tried]))
            for number in np.argsort(-self.metres(found, self.sites[owners])):  # the nearest comes last
                if not np.isnan(found[number, 0]):
                    kerbs[owners[number]] = found[number]
        return kerbs

    def _near(self, site: Floats, reach: float) -> Floats:
        """The nearest point of each street in reach. A junction would be taken for any street that meets there, so
        each is moved a little way along its own."""
        import shapely

        point = shapely.Point(site * self.scale)
        streets = self.streets.geometries[self.streets.query(point, "dwithin", reach)]
        streets = streets[np.argsort(shapely.distance(streets, point))]
        spread = streets[MOST_TRIED :: 1 + len(streets) // MOST_TRIED]
        return self._along(np.concatenate([streets[:MOST_TRIED], spread]), point)

    def _along(self, streets: Any, point: Any) -> Floats:
        import shapely

        lengths = shapely.length(streets)
        margin = np.minimum(lengths / 2, 6)
        along = np.clip(shapely.line_locate_point(streets, point), margin, lengths - margin)
        return np.asarray(shapely.get_coordinates(shapely.line_interpolate_point(streets, along)) / self.scale)

    def _hub(self) -> Floats:
        """Of points on the larger streets round the sites, one that is joined both ways with most others."""
        import shapely

        centre = shapely.Point(np.median(self.sites, axis=0) * self.scale)
        remoteness = (100 + shapely.distance(self.streets.geometries, centre)) * (1 + self.ranks)
        near = np.argsort(remoteness)[: 40 * HUBS]
        points = self.router.on_road(self._along(self.streets.geometries[near[:: 1 + len(near) // HUBS]], centre))
        if not len(points := points[~np.isnan(points[:, 0])]):
            raise InputError("a van may drive on none of its streets")
        joined = np.isfinite(self.router.matrix(points, points)[0])
        return np.asarray(points[[(joined & joined.T).sum(axis=0).argmax()]])

    def _usable(self, points: Floats) -> Floats:
        """Each put on the nearest road; or NaN, unless that is joined with the hub both ways."""
        kerbs = self.router.on_road(points) if len(points) else points
        if len(placed := np.flatnonzero(~np.isnan(kerbs[:, 0]))):
            there, back = self.router.matrix(self.hub, kerbs[placed]), self.router.matrix(kerbs[placed], self.hub)
            kerbs[placed[np.isinf(there[0, 0] + back[0, :, 0])]] = np.nan
        return kerbs
