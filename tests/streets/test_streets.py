"""Roads from an extract of our own. Its corners are a block apart, and ~ is a road that joins no other.

D --> E --- F
|     |  ~  |
A --- B --- C
"""

import json
from pathlib import Path

import numpy as np
import osmium
import polyline
import pytest
import shapely

import truckdrone as td
from tests.helpers import plan, route
from tests.vroom.days import ask
from truckdrone.geo.streets.graph import Graph
from truckdrone.problem import instance_of

BLOCK = 0.3  # km
PLACES = {
    "A": (0, 0),
    "B": (1, 0),
    "C": (2, 0),
    "D": (0, 1),
    "E": (1, 1),
    "F": (2, 1),
    "G": (1.3, 0.5),
    "H": (1.6, 0.5),
}
WAYS = ["AB", "BC", "DE", "EF", "AD", "BE", "CF", "GH"]


def degrees(x, y):
    """Latitude and longitude."""
    return 48 + y * BLOCK / 111.195, 11 + x * BLOCK / 111.195 / np.cos(np.radians(48))


def town(no_left_turn=True):
    number = {name: number for number, name in enumerate(PLACES, 1)}
    lines = ['<node id="{}" lat="{:.7f}" lon="{:.7f}"/>'.format(number[n], *degrees(*at)) for n, at in PLACES.items()]
    for way, ends in enumerate(WAYS, 1):
        nodes = "".join(f'<nd ref="{number[end]}"/>' for end in ends)
        tags = '<tag k="highway" v="residential"/>' + '<tag k="oneway" v="yes"/>' * (ends == "DE")
        lines.append(f'<way id="{way}">{nodes}{tags}</way>')
    if no_left_turn:  # from AB into BE
        members = [("way", 1, "from"), ("node", 2, "via"), ("way", 6, "to")]
        listed = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*member) for member in members)
        tags = '<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/>'
        lines.append(f'<relation id="1">{listed}{tags}</relation>')
    return "\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *lines, "</osm>"])


@pytest.fixture(scope="module")
def extract(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    (folder / "town.osm").write_text(town())
    with osmium.SimpleWriter(folder / "town.osm.pbf") as writer:
        for item in osmium.FileProcessor(folder / "town.osm"):
            writer.add(item)
    return folder / "town.osm.pbf"


@pytest.fixture
def stops(write):
    def written(**places):
        rows = ("{},{:.7f},{:.7f}\n".format(name, *degrees(*at)) for name, at in places.items())
        return write("stops.csv", "id,lat,lon\n" + "".join(rows))

    return written


def blocks(problem):
    return instance_of(problem).road.table() / BLOCK


def test_a_request_in_vrooms_json_is_driven_and_drawn_along_the_streets(extract):
    start, door = (degrees(*at)[::-1] for at in ((0.75, 1), (0.25, 1)))
    given = {"vehicles": [{"id": 1, "start": start}], "jobs": [{"id": 1, "location": door}]}
    [route] = ask(given, "-g", "--roads", extract)[0]["routes"]
    assert route["distance"] == pytest.approx(3500 * BLOCK, abs=10) and route["cost"] == route["duration"] > 0
    assert any(point == pytest.approx(degrees(0, 0), abs=2e-5) for point in polyline.decode(route["geometry"]))


def test_a_one_way_street_is_driven_one_way(extract, stops):
    problem = td.read(stops(a=(0.25, 1), b=(0.75, 1)), roads=extract)
    assert blocks(problem) == pytest.approx(np.array([[0, 0.5], [3.5, 0]]), abs=0.02)


def test_a_forbidden_turn_is_not_taken(extract, stops, write):
    sites = stops(a=(0.5, 0), b=(1, 0.5))
    assert blocks(td.read(sites, roads=extract)) == pytest.approx(np.array([[0, 3], [1, 0]]), abs=0.02)
    assert blocks(td.read(sites, roads=write("free.osm", town(False))))[0, 1] == pytest.approx(1, abs=0.02)


def test_a_stop_goes_to_the_nearest_road_that_is_joined_with_the_rest(extract, stops):
    problem = td.read(stops(a=(1.5, 0), b=(1.35, 0.5)), roads=extract)
    assert instance_of(problem).streets.kerbs["b"][::-1] == pytest.approx(degrees(1, 0.5), abs=2e-5)
    assert blocks(problem) == pytest.approx(np.array([[0, 1], [1, 0]]), abs=0.02)


def test_a_stop_far_from_any_road_is_named(extract, stops, monkeypatch):
    monkeypatch.setattr("truckdrone.geo.streets.survey.FAR", 100)
    result = td.solve(stops(a=(0, 0.5), yard=(0.4, 0.5)), roads=extract, drones=0, iterations=1)
    assert result.feasible and "far from yard (120 m)" in "".join(result.warnings)


def test_a_stop_outside_the_extract_is_named(extract, stops):
    with pytest.raises(td.InputError, match=r"town\.osm\.pbf: outside the extract: farm\. Its streets reach"):
        td.read(stops(a=(0, 0.5), b=(2, 0.5), farm=(9, 9)), roads=extract)


def test_trucks_follow_the_streets_and_drones_do_not(extract, stops, tmp_path):
    problem = td.read(stops(a=(0.5, 0), b=(1, 0.5), c=(2, 0.5)), roads=extract)
    result = td.validate(problem, plan(route("aba", (0, "c", 1))))
    td.export(result, tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    driven, flown = (shapely.geometry.shape(feature["geometry"]) for feature in features[:2])
    round_the_block = [degrees(*at)[::-1] for at in [(0.5, 0), *map(PLACES.get, "ADEB"), (0.5, 0)]]
    assert driven.hausdorff_distance(shapely.LineString(round_the_block)) < 3e-5
    assert len(flown.coords) == 3
    assert "OpenStreetMap" in "".join(text.get_text() for text in td.plot(result).texts)
    td.write_report(result, tmp_path / "plan.html")
    assert '<div id="credit">© OpenStreetMap contributors' in (tmp_path / "plan.html").read_text()


def test_the_graph_is_built_once_for_each_content(extract, stops, write, monkeypatch):
    td.read(stops(a=(0, 0.5), b=(2, 0.5)), roads=extract)
    monkeypatch.delattr(Graph, "_keep_built")
    renamed = td.read(stops(a=(0, 0.5), b=(2, 0)), roads=write("renamed", extract.read_bytes()))
    assert blocks(renamed)[0, 1] == pytest.approx(2.5, abs=0.02)


def test_saved_roads_give_the_same_plan_and_traffic_slows_it(extract, stops, cli, write):
    sites = stops(a=(0.5, 0), b=(0.5, 1), **{"=c": (2, 0.5)})
    words = ["solve", sites, "--drones", 0, "--iterations", 5]
    first = cli(*words, "--roads", extract, "--save-roads", "roads.csv", "--traffic", 1.5, "-o", "plan.json")
    assert "town.osm.pbf, © OpenStreetMap contributors; graph" in first.stdout
    assert {path.name for path in Path().iterdir()} == {"stops.csv", "roads.csv", "plan.json"}
    assert "\n'=c," in Path("roads.csv").read_text()
    again = td.solve(sites, roads="roads.csv", drones=0, iterations=5)
    assert json.loads(Path("plan.json").read_text())["objective"] == pytest.approx(1.5 * again.objective)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda pbf: pbf[:-40], "is damaged"),
        (lambda pbf: town()[:400].encode(), "is damaged"),
        (lambda pbf: town().replace("residential", "footway").encode(), "has no streets"),
    ],
)
def test_a_useless_extract_is_refused(extract, stops, write, damage, cause):
    with pytest.raises(td.InputError, match=rf"bad\.pbf: .*{cause}"):
        td.read(stops(a=(0, 0), b=(1, 0)), roads=write("bad.pbf", damage(extract.read_bytes())))


def test_streets_need_latitudes_and_longitudes(extract, write):
    with pytest.raises(td.InputError, match="need lat and lon"):
        td.read(write("plane.csv", "x,y\n0,0\n1,1\n"), roads=extract)


def test_no_road_is_missing_in_helsinki(extract, benchmarks, write):
    points = np.random.default_rng(12).uniform((60.165, 24.937), (60.178, 24.952), (40, 2))
    sites = write("stops.csv", "lat,lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in points))
    assert np.isfinite(blocks(td.read(sites, roads=benchmarks / "geo" / "Helsinki.osm.pbf"))).all()
