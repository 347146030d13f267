"""Sites on the earth: their units and distances, and coordinates that are probably not what they claim to be."""

from collections.abc import Iterator

import numpy as np

from truckdrone.geo.zones.longitudes import beside, side_by_side
from truckdrone.model.sites import Floats, Sites
from truckdrone.model.travel import Travel
from truckdrone.model.units import Units

EARTH_RADIUS = 6371.0088  # km
UNITS = Units("min", "km", "h")
DEFAULTS = {"truck_speed": 30, "drone_speed": 60, "detour": 1.3, "fleet": "truck speed=30; drone speed=60 capacity=1"}

# Rough boxes (west, east, south, north) round the places where most people live. They decide only whether to warn.
SETTLED = np.array(
    [
        *[(-130, -52, 24, 58), (-162, -146, 18, 66), (-118, -59, 7, 33), (-82, -34, -24, 12), (-75, -47, -55, -24)],
        *[(-25, 45, 35, 67), (5, 35, 67, 71), (45, 140, 42, 62), (-18, 40, 4, 37), (8, 42, -35, 4), (40, 46, 1, 15)],
        *[
            (43, 58, -26, -12),
            (34, 62, 21, 42),
            (62, 146, 20, 46),
            (72, 127, 5, 20),
            (95, 150, -11, 7),
            (113, 179, -47, -11),
        ],
    ]
)


def great_circles(sites: Sites) -> Travel:
    assert sites.points is not None
    return Travel("sphere", sites.points, EARTH_RADIUS)


def _is_settled(longitude: float, latitude: float) -> bool:
    west, east, south, north = SETTLED.T
    return bool(((west <= longitude) & (longitude <= east) & (south <= latitude) & (latitude <= north)).any())


def doubts_about_degrees(sites: Sites) -> Iterator[str]:
    assert sites.points is not None
    centre = beside(np.median(side_by_side(sites.points), axis=0), 0)
    if not _is_settled(*centre) and _is_settled(*centre[::-1]):
        yield f"latitude {centre[1]:.4g}, longitude {centre[0]:.4g} is far from any town; are lat and lon swapped?"
    gaps, swapped_gaps = _gaps(sites.points, centre), _gaps(sites.points[:, ::-1], centre)
    usual = max(float(np.median(gaps)), 0.02)
    for site in np.flatnonzero(gaps > 30 * usual)[:5]:
        hint = "its lat and lon look swapped" if swapped_gaps[site] < gaps[site] / 5 else "is its position right?"
        yield f"site {sites.ids[site]} lies very far from the others; {hint}"


def doubts_about_plane(sites: Sites) -> Iterator[str]:
    assert sites.points is not None
    centre, spread = np.median(sites.points, axis=0), np.ptp(sites.points, axis=0).max()
    if 0 < spread < 1 and 5 < abs(centre).max() <= 180 and (_is_settled(*centre) or _is_settled(*centre[::-1])):
        yield "x and y look like degrees; if they are, call the columns lon and lat"


def _gaps(points: Floats, centre: Floats) -> Floats:
    east, north = (points - centre).T
    return np.asarray(np.hypot((east + 180) % 360 - 180, north))
