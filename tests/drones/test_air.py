"""Wind, no-fly zones and the scale of distances."""

import json
import math
from itertools import combinations

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path

import truckdrone as td
from tests.general.random_problems import random_zones
from tests.helpers import INSTANCES, broken, plan, route, scattered
from truckdrone.problem import preset_of, scenario_of


def polygon(*rings):
    return {"type": "Polygon", "coordinates": [list(shapely.box(*ring).exterior.coords) for ring in rings]}


def collection(*geometries):
    return {"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": shape} for shape in geometries]}


def drone_of(points, **options):
    return scenario_of(td.Problem.from_arrays(points, **options)).types[0].carried[0]


@pytest.mark.parametrize(
    ("wind_from", "end", "ground_speed"),
    [(180, (0, 100), 8), (0, (0, 100), 2), (90, (0, 100), 4), ("w", (100, 0), 8), (90, (100, 0), 2)],
)
def test_the_ground_speed_is_the_tailwind_and_what_the_crosswind_leaves(wind_from, end, ground_speed):
    drone = drone_of([(0, 0), end], drone_speed=5, wind_speed=3, wind_from=wind_from)
    assert (drone.time.leg(0, 1), drone.distance.leg(0, 1)) == pytest.approx((100 / ground_speed, 100))


def test_wind_acts_on_the_cruise_alone():
    drone = drone_of([(0, 0), (0, 100)], drone_speed=5, wind_speed=3, wind_from=0, battery=1e6)
    assert (drone.time.leg(0, 1), drone.time.leg(1, 0)) == pytest.approx((30 + 50, 30 + 12.5))


def test_wind_on_the_globe(write):
    sites = write("sites.csv", "id,lat,lon\nd,60,11\na,60,11.1\n")
    drone = scenario_of(td.read(sites, drone_speed=50, wind_speed="30km/h", wind_from=270)).types[0].carried[0]
    assert drone.time.leg(0, 1) == pytest.approx(60 * 5.5597 / 80, rel=1e-4)


def test_a_wind_that_the_drone_cannot_fly_against_is_an_error():
    with pytest.raises(td.InputError, match="drone: it cannot fly against a wind of 2, since its airspeed is 2"):
        scattered(3, wind_speed=2, wind_from=10)


@pytest.mark.parametrize(
    ("zones", "length"),
    [
        (polygon((4, -1, 6, 3)), 2 + 2 * math.sqrt(17)),
        (collection(polygon((4, -1, 6, 3)), polygon((4, -3, 6, 0))), 12),
        (collection(polygon((4, 0, 6, 3)), polygon((4, -3, 6, 0))), 12),  # there is no way between zones that touch
        (polygon((4, 0, 6, 3)), 10),
        ({"geometry": {"type": "Point", "coordinates": [5, 0]}, "properties": {"radius": 3}}, 8 + 6 * math.asin(0.6)),
        (polygon((-5, -5, 15, 5), (-1, -1, 11, 1)), 10),
        (polygon((-5, -5, 5, 5), (-1, -1, 1, 1)), math.inf),
        (polygon((9, -1, 11, 1)), math.inf),
    ],
)
def test_the_way_round(zones, length):
    drone = drone_of([(0, 0), (10, 0)], no_fly=zones)
    assert length * (1 - 1e-12) <= drone.distance.leg(0, 1) == pytest.approx(length, rel=2e-4)
    assert drone.time.leg(1, 0) == pytest.approx(drone.distance.leg(0, 1) / 2)


def test_each_stretch_of_a_way_round_has_its_own_wind():
    wall = polygon((0, -50, 100, 40))
    drone = drone_of([(-1e-3, 0), (100.001, 0)], no_fly=wall, drone_speed=5, wind_speed=3, wind_from=0)
    assert drone.time.leg(0, 1) == pytest.approx(40 / 2 + 100 / 4 + 40 / 8, rel=1e-4)


def closed_ground(zones):
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in zones["features"]]
    radii = [feature["properties"]["radius"] for feature in zones["features"]]
    return shapely.union_all([s.buffer(r if s.geom_type == "Point" else 0) for s, r in zip(shapes, radii, strict=True)])


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_the_ways_are_those_of_the_whole_graph_of_free_lines(seed):
    rng = np.random.default_rng(seed)
    zones, points = random_zones(rng, 7, 70, 25), rng.uniform(0, 70, (8, 2))
    zones["features"] = [feature for feature in zones["features"] if feature["geometry"]["type"] == "Polygon"]
    ground = closed_ground(zones)
    nodes, core = np.vstack([points, shapely.get_coordinates(ground)]), ground.buffer(-1e-7)
    graph = np.zeros((len(nodes), len(nodes)))
    pairs = np.array(list(combinations(range(len(nodes)), 2)))
    lines = shapely.linestrings(nodes[pairs])
    graph[*pairs.T] = np.where(shapely.intersects(core, lines), 0, shapely.length(lines))
    expected = shortest_path(graph, directed=False)[:8, :8]
    assert drone_of(points, no_fly=zones).distance.table() == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("variant", ["tspmd", "pdstsp", "mixed-fleet"])
@pytest.mark.parametrize("seed", [0, 2, 3])
def test_no_flown_path_crosses_a_zone_and_each_is_as_long_as_it_was_timed(variant, seed, tmp_path):
    zones = random_zones(np.random.default_rng(seed), 12, 100, 14)
    zones["features"] = [
        f for f in zones["features"] if not closed_ground({"features": [f]}).intersects(shapely.Point(50, 50))
    ]
    points = np.vstack([(50, 50), np.random.default_rng(seed + 9).uniform(0, 100, (20, 2))])
    result = td.solve(td.Problem.from_arrays(points, variant=variant, no_fly=zones), iterations=10)
    with pytest.warns(UserWarning, match="x and y"):
        td.export(result, tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    paths = [shapely.geometry.shape(f["geometry"]) for f in features if f["properties"].get("vehicle") == "drone"]
    assert result.feasible and not shapely.intersects(closed_ground(zones), paths).any()
    flown = [event for event in result.timetable if event.action == "fly"]
    assert sum(path.length for path in paths) == pytest.approx(2 * sum(event.end - event.start for event in flown))
    assert sum(len(path.coords) - 1 for path in paths) > len(flown), "some leg should bend"
    assert any(feature["properties"].get("kind") == "no-fly" for feature in features)


def test_the_map_and_the_report_draw_the_zones_and_the_way_round(tmp_path):
    problem = td.Problem.from_arrays([(0, 0), (10, 0)], variant="pdstsp", no_fly=polygon((4, -1, 6, 3)))
    result = td.validate(problem, plan(route("00", (0, "1", 0))))
    ax = td.plot(result, tmp_path / "map.png")
    assert len(ax.patches) == 1
    assert ax.lines[0].get_xydata() == pytest.approx(np.array([(0, 0), (4, -1), (6, -1), (10, 0)]), abs=1e-5)
    td.write_report(result, tmp_path / "page.html")
    assert '"class":"zone","d":"M' in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize("variant", ["fstsp", "tspds", "lrphsd"])
def test_a_zone_far_from_everything_changes_nothing(variant):
    far = polygon((1e6, 1e6, 2e6, 2e6))
    plain, zoned = (td.solve(INSTANCES / f"{variant}.toml", iterations=5, no_fly=zones) for zones in (None, far))
    assert (zoned.plan, zoned.objective) == (plain.plan, plain.objective)
    assert json.loads(zoned.to_json())["no_fly"] == "0 of 1 zones used; 1 too far away to matter"


def test_a_site_in_a_zone_is_neither_flown_to_nor_from():
    problem = td.Problem.from_arrays([(0, 0), (10, 0), (20, 0), (20, 5)], no_fly=polygon((9, -1, 11, 1)))
    assert broken(td.validate(problem, plan(route("0230", (0, "1", 1))))) == {"no-fly"}
    assert broken(td.validate(problem, plan(route("0130", (1, "2", 2))))) == {"no-fly"}
    assert td.validate(problem, plan(route("0130", (0, "2", 2)))).feasible


@pytest.mark.parametrize("variant", ["fstsp", "pdstsp"])
@pytest.mark.parametrize(
    ("zones", "said"),
    [(polygon((9, -1, 11, 1)), "lies in the zone"), (polygon((8, -2, 12, 2), (9, -1, 11, 1)), "leave no way")],
)
def test_a_customer_who_must_fly_and_cannot_be_reached_is_named(variant, zones, said):
    sites = {"ids": ["D", "island", "b"], "drone": ["yes", "only", "yes"]}
    problem = td.Problem.from_arrays([(0, 0), (10, 0), (0, 5)], variant=variant, no_fly=zones, **sites)
    with pytest.raises(td.UnsolvableError, match=f"island needs a drone, and .*{said}"):
        td.solve(problem, iterations=2)
    [left] = td.solve(problem, iterations=2, allow_unserved=True).plan.unserved
    assert left.site == "island" and left.reason.startswith("no-fly: ")


def test_distances_from_a_matrix_grow_as_the_straight_line_does():
    drone = drone_of([(0, 0), (10, 0)], drone_matrix=[[0, 5], [20, 0]], no_fly=polygon((4, -3, 6, 3)))
    assert drone.time.table() == pytest.approx(np.array([[0, 6], [24, 0]]))


def test_many_corners_are_traded_for_wider_outlines():
    rng = np.random.default_rng(0)
    discs = [shapely.Point(centre).buffer(6, quad_segs=200) for centre in rng.uniform(10, 90, (12, 2))]
    problem = scattered(15, no_fly=collection(*(disc.__geo_interface__ for disc in discs)))
    closure = scenario_of(problem).types[0].carried[0].air.closure
    pairs = [pair for pair in combinations(range(16), 2) if np.isfinite(closure.ways.lengths[pair])]
    paths = [shapely.LineString(closure.ways.path(*pair)) for pair in pairs]
    assert not shapely.intersects(shapely.union_all(discs), paths).any()
    assert len(closure.ways.ruler) < 3300 and 0 < closure.widened < 0.05
    assert "widened by up to" in preset_of(problem).sky.about_zones()


def test_a_scale_multiplies_all_distances_once(write):
    plain = td.read(INSTANCES / "mfstsp.toml", drones=0)
    scaled = plain.with_options(distance_scale=3).with_options(truck_service=0)
    tour = td.solve(plain, iterations=2)
    assert td.validate(scaled, tour).totals["truck_distance"] == pytest.approx(3 * tour.totals["truck_distance"])
    sweep = td.run_sweep(INSTANCES / "tspds.toml", {"distance_scale": [0.5, 1]}, seeds=1, iterations=5, drones=0)
    assert sweep.records[0].objective == pytest.approx(sweep.records[1].objective / 2)
