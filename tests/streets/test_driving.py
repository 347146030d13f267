"""The side of the road, the truck's size, and ferries."""

import json
from pathlib import Path

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import plan, route
from tests.streets.maps import CASES, osm, read, table, way
from truckdrone.geo.streets.limits import shuts_out
from truckdrone.model.streets import Driving
from truckdrone.result import summary

OVER, ROUND = 1.487, 45.96  # km from bank to bank
FERRY = {"route": "ferry", "motor_vehicle": "yes", "name": "Old Ferry"}


def test_a_turn_across_the_traffic_takes_longer_on_either_side():
    right, left = (read("cross.csv", "cross.osm", **o).road_times.table()[0, 1:] for o in ({}, {"drive_on": "left"}))
    assert 60 * right == pytest.approx([18, 15], abs=1) and right[0] > right[1]
    assert left == pytest.approx(right[::-1])


@pytest.mark.parametrize(("options", "km"), [({}, ROUND), ({"truck_height": "180cm"}, OVER)])
def test_a_van_goes_round_a_low_bridge_and_is_drawn_so(tmp_path, options, km):
    problem = td.read(CASES / "banks.csv", roads=CASES / "low.osm", drones=0, **options)
    result = td.validate(problem, plan(route("dad")))
    assert result.totals["truck_distance"] == pytest.approx(2 * km, rel=0.01)
    assert drawn_north(result, tmp_path) == pytest.approx(48.3 if km == ROUND else 48.1)


def drawn_north(result, folder):
    td.export(result, folder / "plan.geojson")
    driven = json.loads((folder / "plan.geojson").read_text())["features"][0]
    return max(lat for _, lat in driven["geometry"]["coordinates"])


@pytest.mark.parametrize(
    ("tags", "is_shut"),
    [
        *(({"maxheight": text}, True) for text in ("2.5", "2,5", "2.5 m", "8'6\"", "8 ft 2 in", "250cm", "4;2.2")),
        *(({"maxheight": text}, False) for text in ("2.6", "8'7\"", "default", "none", "0", "3 cubits", "")),
        *(({"maxweight": text}, True) for text in ("2.8", "2,8 t", "3000 kg", "6,000 lbs", "3.8 st")),
        *(({"maxweight": text}, False) for text in ("3.5", "3500 kg", "10,000 lbs", "4 st")),
        ({"maxheight:physical": "2.2"}, True),
        ({"maxwidth": "1.8"}, True),
        ({"maxweight": "2.8", "maxweight:conditional": "none @ delivery"}, False),
        ({"maxweight:hgv": "2"}, False),
    ],
    ids=str,
)
def test_signs_are_read_in_their_units(tags, is_shut):
    assert shuts_out(tags, Driving()) == is_shut


def test_each_limit_closes_its_street(write):
    """Six blocks, each with a short cut of 200 m and a way round of 400."""
    signs = [{"maxwidth": "2.2"}, {"maxweight": "5.5"}, {"maxheight:forward": "3"}, {}, {"maxweightrating:hgv": "5"}]
    signs.append({"maxheight": "3.2", "maxwidth": "2.5", "maxweight": "7.5"})
    ways = [way((-100, 0), (0, 0))]
    for x, tags in zip(range(0, 1800, 300), signs, strict=True):
        ways += [way((x, 0), (x + 100, 0), (x + 200, 0), **tags), way((x, 0), (x, 100), (x + 200, 100), (x + 200, 0))]
        ways.append(way((x + 200, 0), (x + 300, 0)))
    roads = write("signs.osm", osm(*ways, nodes={(1000, 0): {"barrier": "height_restrictor", "maxheight": "3"}}))
    sites = write("stops.csv", table(**{f"s{x}": (x - 50, 0) for x in range(0, 2100, 300)}))
    van = read(sites, roads).road.table()
    lorry = read(sites, roads, truck_height=3.2, truck_width="2.5m", truck_weight="7.5t").road.table()
    assert np.diag(van, 1) == pytest.approx([0.3] * 6, abs=0.01)
    assert np.diag(lorry, 1) == pytest.approx([0.5, 0.5, 0.5, 0.5, 0.5, 0.3], abs=0.01)
    assert np.diag(lorry, -1) == pytest.approx([0.5, 0.5, 0.3, 0.5, 0.5, 0.3], abs=0.01)


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("truck_weight", 7.5, "--truck-weight cannot be 7.5 kg: .* like 7.5t"),
        ("truck_height", 260, "--truck-height cannot be 260 m"),
        ("truck_height", "3t", "t is no unit of distance"),
        ("truck_width", "wide", "--truck-width cannot be 'wide'"),
        ("drive_on", "lefft", "did you mean left"),
    ],
)
def test_a_wrong_option_is_refused(name, value, cause):
    with pytest.raises(td.InputError, match=cause):
        read("banks.csv", "low.osm", **{name: value})


def test_the_options_are_kept_in_plans_and_problem_files(cli):
    words = ["--drive-on", "left", "--truck-height", "5ft", "--truck-weight", "1.2t", "--avoid-ferries"]
    words += ["--drones", 0, "--iterations", 1, "--workers", 1, "-o", "plan.json", "--save-problem", "day.toml"]
    replies = [
        cli("solve", CASES / "banks.csv", "--roads", CASES / "low.osm", *words),
        cli("validate", CASES / "banks.csv", "plan.json"),
        cli("solve", "day.toml"),
    ]
    for reply in replies:
        assert reply.exit_code == 0
        text = " ".join(reply.stdout.split())
        assert "traffic keeps left; a truck is 1.52 m high, 2 m wide and 1.2 t; no ferries" in text
        assert "truck distance 2.97" in text
    assert json.loads(Path("plan.json").read_text())["options"]["truck_weight"] == 1200


def test_a_ferry_is_named_or_avoided(tmp_path):
    taken, avoided = (
        td.validate(CASES / "banks.csv", plan(route("dad")), roads=CASES / "ferry_crossing.osm", avoid_ferries=avoid)
        for avoid in (False, True)
    )
    assert taken.totals["truck_distance"] == pytest.approx(2 * OVER, rel=0.01)
    assert "a ferry is taken from d to a;" in "".join(taken.warnings)
    assert dict(summary(taken))["by ferry"] == "truck 1 from d to a, truck 1 from a to d"
    assert avoided.totals["truck_distance"] == pytest.approx(2 * ROUND, rel=0.01)
    assert "ferry is" not in "".join(avoided.warnings) and "by ferry" not in dict(summary(avoided))
    assert (drawn_north(taken, tmp_path), drawn_north(avoided, tmp_path)) == pytest.approx((48.1, 48.3))


@pytest.fixture
def island(write):
    """So near the bank that its sites could be taken to lie there. Two sites are at the piers."""
    ways = way((0, 0), (500, 0), (1000, 0)), way((500, 0), (500, 100), **FERRY), way((500, 100), (600, 100))
    sites = table(depot=(100, 0), bank=(900, 0), quay=(500, 0), pier=(499, 101), isle=(580, 100))
    return write("stops.csv", sites), write("island.osm", osm(*ways))


def test_only_the_roads_that_take_a_ferry_are_marked(island):
    instance = read(*island)
    assert "a ferry is taken from depot to pier (Old Ferry), depot to isle (Old Ferry)" in "".join(instance.warnings)
    is_over = np.array([False, False, False, True, True])
    assert (instance.streets.crossings.table == (is_over != is_over[:, None])).all()


def test_a_site_that_only_a_ferry_leads_to_is_named_if_ferries_are_avoided(island):
    instance = read(*island, avoid_ferries=True)
    assert "only a ferry leads to pier, isle," in "".join(instance.warnings)
    assert np.isinf(instance.road.table()[:3, 3:]).all() and np.isinf(instance.road.table()[3:, :3]).all()
