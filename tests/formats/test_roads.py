import json

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import SEARCHES
from truckdrone.problem import instance_of

SITES = "id,lat,lon,kind\nb,48.01,11,\na,48,11,depot\nc,48,11.01,\n"
# In minutes, with the depot first. There is no road from b to a.
EXPECTED = [[0, 2, 9], [np.inf, 0, 3], [4, 1.5, 0]]
PAIRS = [("a", "b", 120), ("a", "c", 540), ("b", "c", 180), ("c", "a", 240), ("c", "b", 90)]


def times(write, roads, **options):
    return instance_of(td.read(write("sites.csv", SITES), roads=write("roads", roads), **options)).road_times.table()


@pytest.mark.parametrize("gap", ["", "null", "inf", "2147483647"])
def test_a_square_matrix(write, gap):
    roads = f"minutes,a,b,c\na,7,2,9\nc,4,1.5,0\nb,{gap},0,3\n"
    assert times(write, roads).tolist() == EXPECTED


def test_other_shapes(write):
    assert times(write, "0;;3\n2;0;9\n1,5;4;0\n", roads_unit="min").tolist() == EXPECTED
    assert times(write, "a,b,c\n0,2,9\n,0,3\n4,1.5,0\n", roads_unit="min").tolist() == EXPECTED
    assert times(write, "From,To,duration_s\n" + "".join(f"{a},{b},{s}\n" for a, b, s in PAIRS)) == pytest.approx(
        np.array(EXPECTED)
    )
    reply = {"code": "Ok", "durations": [[0, None, 180], [120, 0, 540], [90, 240, 0]], "distances": [[1000] * 3] * 3}
    assert times(write, json.dumps(reply)) == pytest.approx(np.array(EXPECTED))


@pytest.mark.parametrize(
    ("roads", "message"),
    [
        (",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n", "--roads-unit"),
        ("min,a,b,c\na,0,1,1\nb,1,0,-4\nc,1,1,0\n", "from 'b' to 'c' is negative"),
        ("min,a,b,c\na,0,1,1\nb,1,0,soon\nc,1,1,0\n", "line 3, cell 4"),
        ("min,a,b,c\na,0,1,1\nb,1,0\nc,1,1,0\n", "line 3: there are 3 cells"),
        ("min,a,b\na,0,1\nb,1,0\n", "no column for site c"),
        ("from,to,min\na,b,1\nb,a,1\n", "no row is about site c"),
        ("from,to,min\na,b,1\nb,c,1\nd,a,1\n", "line 4: 'd' to 'a' names a site that is not"),
        ("m;a;b;c\na;0;1.234;1\nb;950;0;1\nc;1;1;0\n", "1.234 could be a decimal"),
        ('{"durations": [[0, 1], [1, 0]]}', "should have 3 rows of 3"),
        (json.dumps({"durations": [[0] * 3] * 3, "sources": [{"location": [48, 11]}] * 3}), "over 2 km from site b"),
    ],
)
def test_faults_are_named(write, roads, message):
    with pytest.raises(td.InputError, match=f"roads: .*{message}"):
        times(write, roads)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("variant", ["fstsp", "tspmd", "vrpd", "pdstsp", "lrp", "mixed-fleet"])
def test_a_missing_road_is_never_driven(variant, search):
    rng = np.random.default_rng(2)
    roads = rng.uniform(1, 9, (12, 12))
    roads[rng.random((12, 12)) < 0.4] = np.inf
    result = td.solve(
        td.Problem.from_arrays(rng.uniform(0, 9, (12, 2)), truck_matrix=roads, variant=variant),
        search=search,
        iterations=100,
    )
    assert result.feasible
    assert all(roads[int(e.origin), int(e.site)] < np.inf for e in result.timetable if e.action == "drive")


def test_murray_and_raj(write, tmp_path):
    write("tbl_locations.csv", "% nodeID, ...\n0, 0, 47.6, -122.3, 0, -1\n1, 1, 47.61, -122.3, 0, 100\n")
    write("tbl_truck_travel_data_PG.csv", "% from, ...\n0, 1, 120, 1500\n1, 0, 180, 2500\n")
    result = td.solve(tmp_path, drones=2, iterations=1)
    assert (result.objective, result.totals["truck_distance"]) == pytest.approx((2 + 0.5 + 3, 4))


@pytest.fixture
def amazon(write, tmp_path):
    """It sets out at 16:00, and the window opens at 16:30."""
    stops = {
        "AA": {"lat": 34.1, "lng": -118.2, "type": "Dropoff"},
        "ZZ": {"lat": 34.0, "lng": -118.2, "type": "Station"},
    }
    route = {"date_YYYY_MM_DD": "2018-07-27", "departure_time_utc": "16:00:00", "stops": stops}
    window = {"start_time_utc": "2018-07-27 16:30:00", "end_time_utc": float("nan")}
    parcel = {"time_window": window, "planned_service_time_seconds": 30}
    write("route_data.json", json.dumps({"one": route, "two": route}))
    write("package_data.json", json.dumps({"two": {"AA": {"p": parcel, "q": parcel}}}))
    write("travel_times.json", json.dumps({"two": {"AA": {"AA": 0, "ZZ": 600}, "ZZ": {"AA": 300, "ZZ": 0}}}))
    return tmp_path


def test_amazon(amazon):
    assert td.solve(amazon, route=2, iterations=1).objective == pytest.approx(30 + 1 + 10)
    with pytest.raises(td.InputError, match="choose one of the 2 routes"):
        td.read(amazon)


def test_times_of_day_are_on_the_inputs_own_clock(amazon):
    assert td.solve(amazon, route=2, start="16:20", iterations=1).objective == pytest.approx(10 + 1 + 10)
    rest = td.read(amazon, route=2, break_time=5, break_earliest="16:10", break_latest="17:00").options
    assert (rest["break_earliest"], rest["break_latest"]) == (10, 60)
    result = td.solve(amazon, route=2, vehicles=[{"name": "van", "earliest": "16:40"}], iterations=1)
    assert result.plan.routes[0].leaves == 40
    td.export(result, amazon / "times.csv")
    assert "16:40:00,16:45:00" in (amazon / "times.csv").read_text()
    with pytest.raises(td.InputError, match="--start cannot be '08:00': the input's day begins only at 16:00"):
        td.read(amazon, route=2, start="08:00")


def test_stations_cannot_be_placed_among_road_times(amazon):
    with pytest.raises(td.InputError, match="--place-stations needs distances from coordinates"):
        td.read(amazon, route=2, variant="mtspds", place_stations=1, station_radius=5)
