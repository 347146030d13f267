"""Zones that go round the globe, or across the date line."""

import math
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import shapely

import truckdrone as td
from truckdrone.problem import instance_of, scenario_of

CASES = Path(__file__).with_name("cases")
WORLD = [[-180, -90], [180, -90], [180, 90], [-180, 90]]


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def wrapped(points, west=-180):
    points = np.array(points, dtype=float)
    points[:, 0] = (points[:, 0] - west) % 360 + west
    return points.tolist()


@pytest.fixture
def read(write):
    def read_sites(points, *polygons):
        rows = "".join(f"s{number},{x!r},{y!r}\n" for number, (x, y) in enumerate(wrapped(points)))
        zones = {"type": "MultiPolygon", "coordinates": polygons}
        return td.read(write("sites.csv", f"id,lon,lat\n{rows}"), no_fly=zones, drones=1)

    return read_sites


def drone_of(problem):
    return scenario_of(problem).types[0].carried[0]


@pytest.mark.parametrize(
    ("sites", "zones", "flies"),
    [("finland", "world_with_hole", False), ("estonia", "world_band", False), ("estonia", "world_with_hole", True)],
)
def test_a_zone_round_the_globe_grounds_the_drones_but_in_its_hole(sites, zones, flies):
    result = td.solve(CASES / f"{sites}.csv", no_fly=CASES / f"{zones}.geojson", drones=1, iterations=10, workers=1)
    assert result.feasible and bool(result.flights) == flies


@pytest.mark.parametrize(
    ("rings", "closed", "free", "reading"),
    [
        ([box(-100, 50, 100, 60)], (25, 55), (150, 55), "as written"),
        ([box(0, 50, 360, 60)], (-70, 55), (-70, 45), None),
        ([box(280, 50, 300, 60)], (-70, 55), (70, 55), None),
        ([box(179, 50, -179, 60)], (-179.5, 55), (178, 55), "the short way round"),
        ([box(359, 50, 1, 60)], (-0.5, 55), (2, 55), "the short way round"),
        ([[[179, 50], [-179, 50], [-178, 60], [179, 60]]], (180, 55), (25, 55), "the short way round"),
        (
            [[[179, 50], [180, 50], [-180, 50], [-179, 50], [-179, 60], [-180, 60], [180, 60], [179, 60]]],
            (179.5, 55),
            (178, 55),
            "the short way round",
        ),
        ([box(-179, 50, 179, 60)], (25, 55), (25, 45), "both ways round"),
        ([box(-170, 50, 170, 60)], (165, 55), (165, 45), "both ways round"),
        ([box(170, 50, -170, 60)], (175, 55), (175, 45), "both ways round"),
        ([box(-179.9, -80, 179.9, 80)], (178, -17), (178, 85), "both ways round"),
        ([[[longitude, 80] for longitude in range(-180, 180, 30)]], (25, 85), (25, 75), "both ways round"),
        ([WORLD, box(177, -19, -178, -16)], (176, -17), (-179, -17), None),
        ([box(179, 50, 181, 60), box(-179.8, 54, -179.2, 56)], (179.5, 55), (-179.5, 55), None),
        ([box(0, 0, 1, 1), box(5, 5, 6, 6)], (5.5, 5.5), (3, 3), None),
        ([box(2, 2, 3, 3), box(0, 0, 6, 6)], (1, 1), (7, 7), None),
    ],
)
def test_each_way_to_write_a_wide_ring(read, rings, closed, free, reading):
    inside, outside = (read([point, np.add(point, 0.01)], rings) for point in (closed, free))
    assert (drone_of(inside).air.closure.inside, drone_of(outside).air.closure.inside) == ((0, 1), ())
    assert not reading or f"[0] is taken {reading};" in instance_of(inside).warnings[-1]


@pytest.mark.parametrize("longitude", [25, 180, -100])
def test_there_is_no_way_round_a_band(read, longitude):
    problem = read([(longitude - 0.1, 49.9), (longitude + 0.1, 50.2)], [box(-180, 50, 180, 50.1)])
    assert drone_of(problem).distance.leg(0, 1) == math.inf


def test_sites_all_round_the_globe_are_refused(read):
    with pytest.raises(td.InputError, match="within 180 degrees of longitude"):
        read([(0, 0), (120, 0), (-120, 0)], [box(170, -1, 171, 1)])


def star(rng, centre, least, most):
    turns = (np.arange(9) + rng.uniform(0, 0.9, 9)) * 2 * np.pi / 9
    return centre + rng.uniform(least, most, (9, 1)) * np.column_stack([np.cos(turns), np.sin(turns)])


def is_in(rings, points):
    """By counting the edges that a ray to the east crosses, in the zone's own unbroken longitudes."""
    count = np.zeros(len(points), dtype=int)
    for ring in map(np.array, rings):
        for (x, y), (to_x, to_y) in zip(ring, np.roll(ring, 1, axis=0), strict=True):
            if y != to_y:
                share = (points[:, 1] - y) / (to_y - y)
                count += ((y > points[:, 1]) != (to_y > points[:, 1])) & (points[:, 0] < x + share * (to_x - x))
    return count % 2 == 1


def written(rng, rings):
    """As polygons: with longitudes that run on, that jump at 180 or at 0, or cut at the date line."""
    if (style := rng.integers(4)) == 0:
        return [[(ring - (360 * rng.integers(2) * (ring[0, 0] > 10), 0)).tolist() for ring in rings]]
    if style < 3:
        return [[wrapped(ring[:: rng.choice([1, -1])], west=-180 * (style - 1)) for ring in rings]]
    whole, polygons = shapely.Polygon(rings[0], rings[1:]), []
    for turn in (-360, 0, 360):
        for part in shapely.get_parts(whole & shapely.box(turn - 180, -90, turn + 180, 90)):
            if part.area:
                polygons.append([(np.array(ring.coords) - (turn, 0)).tolist() for ring in shapely.get_rings(part)])
    return polygons


@pytest.mark.parametrize("seed", range(24))
def test_sites_and_ways_agree_with_counting_crossed_edges(read, seed):
    rng = np.random.default_rng(seed)
    centre = np.array([rng.choice([180, 180, -180, 0, rng.uniform(-180, 180)]), rng.uniform(-70, 70)])
    middles = centre + rng.uniform(-1, 1, (3, 2))
    zones = [[star(rng, middle, 0.4, 0.7), star(rng, middle, 0.1, 0.25)] for middle in middles]
    polygons = [polygon for rings in zones for polygon in written(rng, rings)]
    if seed % 2:
        hole = star(rng, centre, 1.2, 2)
        zones.append([np.array(box(-999, -90, 999, 90)), hole])
        polygons.append([WORLD, wrapped(hole)])
    sites = centre + rng.uniform(-1.5, 1.5, (16, 2))

    def is_closed(points):
        return np.any([is_in(rings, np.array(wrapped(points, centre[0] - 180))) for rings in zones], axis=0)

    drone = drone_of(read(sites, *polygons))
    assert drone.air.closure.inside == tuple(np.flatnonzero(is_closed(sites)))
    reached = [pair for pair in combinations(range(16), 2) if math.isfinite(drone.distance.leg(*pair))]
    assert reached
    for pair in reached:
        path = np.array(wrapped(drone.air.closure.ways.path(*pair), centre[0] - 180))
        assert not is_closed(np.linspace(path[:-1], path[1:], 40).reshape(-1, 2)).any()

    # Nothing depends on where on its parallel the whole lies.
    moved = [[(ring - (centre[0], 0)).tolist() for ring in rings] for rings in zones[:3]]
    moved += [[WORLD, (rings[1] - (centre[0], 0)).tolist()] for rings in zones[3:]]
    assert drone.distance.table() == pytest.approx(drone_of(read(sites - (centre[0], 0), *moved)).distance.table())


def test_sites_across_the_date_line_are_not_thought_far_apart(write):
    rows = CASES.joinpath("date_line.csv").read_text()
    assert instance_of(td.read(write("town.csv", rows))).warnings == ()
    [warning] = instance_of(td.read(write("stray.csv", f"{rows}e,-16.8,-179.98\nfar,-16.8,17.9\n"))).warnings
    assert "site far lies very far from the others" in warning


def test_a_circle_reaches_across_the_date_line():
    circle = {"geometry": {"type": "Point", "coordinates": [179.995, -16.825]}, "properties": {"radius": "2km"}}
    problem = td.read(CASES / "date_line.csv", no_fly=circle)
    assert drone_of(problem).air.closure.inside == (2, 3)
