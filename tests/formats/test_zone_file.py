"""GeoJSON, ED-269 and ED-318."""

import json
import zipfile

import pytest

import truckdrone as td
from truckdrone.problem import preset_of, scenario_of

SITES = "id,lat,lon\nd,47,8\na,47,8.1\n"
SQUARE = [[[8.04, 46.99], [8.06, 46.99], [8.06, 47.01], [8.04, 47.01], [8.04, 46.99]]]
POLYGON, POINT = {"type": "Polygon", "coordinates": SQUARE}, {"type": "Point", "coordinates": [8.05, 47]}
STRAIGHT, ROUND_SQUARE, ROUND_CIRCLE = 7.5835, 7.9782, 7.8487  # km; the circle has a radius of 1


def feature(geometry, **properties):
    return {"type": "FeatureCollection", "features": [{"geometry": geometry, "properties": properties}]}


def ed_269(outline, lower=0, reference="AGL", unit="M", **zone):
    volume = {"uomDimensions": unit, "lowerLimit": lower, "lowerVerticalReference": reference}
    return {"UASZoneList": [{"geometry": [volume | {"horizontalProjection": outline}], **zone}]}


def layer(lower, reference="AGL"):
    return {"layer": {"lower": lower, "lowerReference": reference, "upper": 300, "uom": "m"}}


@pytest.fixture
def read(write):
    def read_zones(content, **options):
        path = write("zones.json", content if isinstance(content, str) else json.dumps(content))
        return td.read(write("sites.csv", SITES), no_fly=path, **options)

    return read_zones


def way(problem):
    return scenario_of(problem).types[0].carried[0].distance.leg(0, 1)


@pytest.mark.parametrize(
    ("content", "length"),
    [
        (POLYGON, ROUND_SQUARE),
        (feature({"type": "MultiPolygon", "coordinates": [SQUARE, SQUARE]}), ROUND_SQUARE),
        (feature({"type": "GeometryCollection", "geometries": [POLYGON]}), ROUND_SQUARE),
        (feature({"type": "Polygon", "coordinates": [[SQUARE[0][i] for i in (0, 2, 1, 3)]]}), ROUND_SQUARE),
        (feature(POINT, radius=1000), ROUND_CIRCLE),
        (feature(POINT, Radius="1 km"), ROUND_CIRCLE),
        (feature(POINT, radius_km=1), ROUND_CIRCLE),
        (feature(POINT | {"extent": {"subType": "Circle", "radius": 1000}} | layer(0)), ROUND_CIRCLE),
        (feature(POLYGON | layer(0), type="NO_RESTRICTION"), STRAIGHT),
        (feature(POLYGON | layer(0), type="SOMETHING_NEW"), ROUND_SQUARE),
        (ed_269(POLYGON, restriction="REQ_AUTHORISATION"), ROUND_SQUARE),
        (ed_269(POLYGON, restriction="NO_RESTRICTION"), STRAIGHT),
        (ed_269({"type": "Circle", "center": [8.05, 47], "radius": 3280.84}, unit="FT"), ROUND_CIRCLE),
        ({"type": "FeatureCollection", "features": []}, STRAIGHT),
    ],
)
def test_each_way_to_write_a_zone(read, content, length):
    assert way(read(content)) == pytest.approx(length, rel=2e-4)


@pytest.mark.parametrize(
    ("content", "altitude", "is_closed"),
    [
        (feature(POLYGON | layer(120)), 100, False),
        (feature(POLYGON | layer(120)), 120, True),
        (feature(POLYGON | layer(120)), None, True),
        (feature(POLYGON | layer(900, "AMSL")), 100, True),
        (feature(POLYGON | layer(0)), 500, True),  # it has to climb through
        (ed_269(POLYGON, "400", unit="FT"), 100, False),
        (ed_269(POLYGON, 300, unit="FT"), 100, True),
    ],
)
def test_a_zone_is_open_only_if_the_drone_surely_stays_below_it(read, content, altitude, is_closed):
    problem = read(content, altitude=altitude)
    assert way(problem) == pytest.approx(ROUND_SQUARE if is_closed else STRAIGHT, rel=2e-4)
    assert ("1 open, since the drones cruise below" in preset_of(problem).sky.about_zones()) != is_closed


def test_the_summary_says_how_zones_were_taken_and_a_stored_plan_finds_them_again(cli, write):
    past = [{"permanent": "NO", "endDateTime": "2001-01-01T00:00:00Z"}]
    write("in/zones.json", json.dumps(ed_269(POLYGON, 30, applicability=past)))
    words = ("solve", write("sites.csv", SITES), "--no-fly", "in/zones.json", "--variant", "pdstsp", "--iterations", 1)
    said = cli(*words, "-o", "plan.json", "--save-problem", "out/day.toml").stdout
    assert "1 of 1 zones used; each is closed at all heights (1 with altitude limits) and at all times (1 with" in said
    assert way_in(td.validate("sites.csv", "plan.json")) == pytest.approx(2 * ROUND_SQUARE, rel=2e-4)
    assert way_in(td.solve("out/day.toml")) == pytest.approx(2 * ROUND_SQUARE, rel=2e-4)
    assert "would be overwritten" in cli(*words, "-o", "in/zones.json").stderr


def test_several_files_hold_together_and_a_plan_finds_them_from_any_folder(cli, write, tmp_path, monkeypatch):
    write("day/a.json", json.dumps(feature(POINT, radius=1000)))
    write("day/b.json", json.dumps(feature(POLYGON, radius=50)))
    words = ("--no-fly", "day/a.json", "--no-fly", "day/b.json", "--variant", "pdstsp", "-o", "day/plan.json")
    done = cli("solve", write("day/sites.csv", SITES), *words, "--iterations", 1)
    assert "2 of 2 zones used" in done.stdout and "b.json: only a point has a radius" in done.stderr
    monkeypatch.chdir((tmp_path / "day").rename(tmp_path / "moved"))
    assert way_in(td.validate("sites.csv", "plan.json")) == pytest.approx(2 * ROUND_SQUARE, rel=2e-4)


def test_zones_with_swapped_coordinates_get_a_warning(read):
    result = td.solve(read(feature({"type": "Point", "coordinates": [47, 8.05]}, radius=500)), iterations=1)
    assert "with their coordinates swapped" in result.warnings[0]


def way_in(result):
    return result.totals["drone_distance"]


def test_a_zip_archive_is_opened(tmp_path, write):
    with zipfile.ZipFile(tmp_path / "zones.zip", "w") as archive:
        archive.writestr("a/zones.json", json.dumps(POLYGON))
    assert way(td.read(write("sites.csv", SITES), no_fly=tmp_path / "zones.zip")) == pytest.approx(
        ROUND_SQUARE, rel=2e-4
    )


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("id,x", "line 1, column 1: this is not JSON"),
        ({"routes": []}, "none of GeoJSON, ED-269 and ED-318"),
        (feature(None), r"features\[0\].geometry is missing"),
        (feature(POINT), "needs a `radius`"),
        (feature(POINT, radius=2), 'needs its unit, as in "2km" or "2m"'),
        (feature(POINT, radius=-50), "radius cannot be -50"),
        (feature({"type": "LineString", "coordinates": SQUARE[0]}), "is a LineString"),
        (feature({"type": "MultiPolygon", "coordinates": []}), "has no shape"),
        (feature({"type": "Polygon", "coordinates": [SQUARE[0][:2]]}), r"coordinates\[0\] needs three corners"),
        (feature({"type": "Polygon", "coordinates": [[[8, "x"]] * 4]}), "should hold pairs of numbers"),
        (feature({"type": "Polygon", "coordinates": [[[2e6, 1e6]] * 4]}), r"\[longitude, latitude\] is needed"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(read, content, said):
    with pytest.raises(td.InputError, match=f"zones.json: .*{said}"):
        read(content)


def test_a_regulators_file_needs_sites_in_degrees():
    with pytest.raises(td.InputError, match="the sites have x and y"):
        td.Problem.from_arrays([(0, 0), (1, 1)], no_fly=ed_269(POLYGON))


def test_the_regulators_samples(benchmarks, write):
    geneva = write("sites.csv", "id,lat,lon\nd,46.215,6.16\na,46.215,6.18\nb,46.216,6.169\n")
    for name, count in (("cis_source_sample_ed269.json", "1"), ("SwissGeozones_ED318_Testdaten.zip", "1,179")):
        said = preset_of(td.read(geneva, no_fly=benchmarks / "geo" / name)).sky.about_zones()
        assert f" of {count} zones used" in said and said.endswith("b")
