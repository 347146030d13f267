"""The files in tests/cases, each with its right result. Those on rules of the day are with the tests of those rules."""

import re
import warnings

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import CASES, warned
from tests.helpers import solved_case as solved
from truckdrone.problem import instance_of
from truckdrone.reading_notes import columns_text

TRUCK = {"drones": 0}
STRAIGHT = {"detour": 1}


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        *((f"{name}.vrp", TRUCK, 68.2843) for name in ("pickup_delivery", "capacity_section", "max_duration")),
        *((f"{name}.vrp", TRUCK, 68.2843) for name in ("two_loads", "fleet_no_capacity")),
        ("release_time.vrp", TRUCK, 22),
        ("two_depots.vrp", {"variant": "lrp"}, 30),
        ("comment_line.vrp", TRUCK, 40),
        *((f"{name}.tsp", TRUCK | {"round": 1}, right) for name, right in (("ceil", 6), ("att", 13), ("geo", 1235))),
        ("ceil.tsp", TRUCK, 2 + 2 * 2**0.5),
        *(("four.csv", TRUCK | {"roads": f"{name}.json"}, 124.167) for name in ("graphhopper", "google", "valhalla")),
        ("four.csv", TRUCK | {"roads": "pairs_two_names.csv", "roads_unit": "min"}, 124.167),
        ("close_stops.csv", TRUCK | {"roads": "osrm_other_order.json"}, 29),
        ("stops3.csv", {"roads": "roads3.csv", "fleet": "van speed=30 capacity=8"}, 360),
        ("merged.xlsx", {}, 40),
        ("matrix_only.csv", TRUCK, 26),
        ("no_comments.txt", {}, 20),
        ("hhmm_release.csv", STRAIGHT | {"vehicles": "one_van.csv"}, 20),
        ("night_stops.csv", STRAIGHT | {"vehicles": "night_van.csv"}, 20),
        ("dated_stops.csv", STRAIGHT | {"vehicles": "dated_vans.csv"}, 20),
        ("night_after.csv", STRAIGHT | TRUCK, 260),
        *((f"{name}.csv", STRAIGHT | TRUCK, 40) for name in ("early_day", "night_depot", "service_fee")),
        ("dated_windows.csv", STRAIGHT | TRUCK, 380),
        ("duration.csv", STRAIGHT | TRUCK, 70),
        ("is_depot.csv", STRAIGHT | {"vehicles": "one_van.csv"}, 4),
        *(("three_loads.csv", STRAIGHT | {"vehicles": f"{name}_vans.csv"}, 48.2843) for name in ("kg_m3", "id_type")),
        ("pickups.csv", {"vehicles": "van_called_pickup.csv"}, 20),
        ("drone_only.csv", {"loops": True}, 4),
    ],
)
def test_the_objective(name, options, right):
    result = solved(name, **options)
    assert result.feasible and result.objective == pytest.approx(right, abs=6e-3)


@pytest.mark.parametrize(
    ("name", "options", "km"),
    [
        ("four.csv", {"roads": "ors_km.json"}, 30.9),
        ("four.csv", {"roads": "pandas_index.csv", "roads_unit": "km"}, 30.9),
        ("comma_ids_sites.csv", {"roads": "comma_ids_roads.csv"}, 26.7),
    ],
)
def test_the_distance(name, options, km):
    assert solved(name, **TRUCK | options).totals["truck_distance"] == pytest.approx(km)


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("fixed_edges.tsp", {}, "line 5: FIXED_EDGES_SECTION is not supported"),
        ("precedence.sop", {}, "TYPE SOP is not supported"),
        ("four.csv", {"roads": "pairs_two_names.csv"}, "'drive_time' are; add --roads-unit"),
        ("four.csv", {"roads": "ors_km.json", "roads_unit": "m"}, "is in km, and --roads-unit says m"),
    ],
)
def test_the_refusal(name, options, said):
    with pytest.raises(td.InputError, match=said):
        solved(name, **options)


@pytest.mark.parametrize(
    ("name", "taken"),
    [
        ("delivery_id.csv", "delivery_id as id, latitude as lat, longitude as lon"),
        ("prefixed_coords.csv", "customer_id as id, customer_lat as lat, customer_lon as lon"),
        ("caps_headers.csv", "id, lat, lon, READYTIME as earliest, DUEDATE as latest, SERVICETIME as service"),
        ("solomon_header.csv", "CUST NO. as id, XCOORD. as x, YCOORD. as y, DEMAND as weight, READY TIME as earliest"),
        ("records.json", "id, lat, lng as lon"),
        ("package_kg.csv", "id, lat, lon, total_weight_kg as weight"),
        ("ignored_cols.csv", "id, lat, lon, Parcel kg as weight, Delivery slot as window, Stop time as service"),
    ],
)
def test_all_columns_are_used_and_the_summary_says_how(name, taken):
    result = solved(name)
    assert result.feasible and columns_text(result.problem).startswith(taken)
    assert "not used" not in columns_text(result.problem)


def test_heavy_parcels_do_not_fly():
    assert solved("package_kg.csv", payload="2kg").plan.served_by_drone == ()
    assert "Piano" not in solved("ignored_cols.csv", payload="2.5kg").plan.served_by_drone
    assert "the payload of a drone has nothing to act on" in solved("four.csv", payload="2kg").warnings[0]


@pytest.mark.parametrize(
    ("name", "earliest", "latest"),
    [
        ("hhmm.csv", [480, 540, 600], [1080, 570, 630]),
        ("epoch.csv", [360, 480, 360], [600, 495, 370]),
        ("overnight.csv", [1260, 1320, 1290], [np.inf, 1560, 1380]),
        ("after_midnight.csv", [1320, 1470, 1320], [np.inf, 1560, 1380]),
    ],
)
def test_the_windows(name, earliest, latest):
    problem = td.read(CASES / name)
    assert (problem.sites.earliest.tolist(), problem.sites.latest.tolist()) == (earliest, latest)
    assert "window" in instance_of(problem).warnings[0]


def test_unix_times_that_cannot_be_kept_give_no_plan():
    with pytest.raises(td.UnsolvableError, match="the window of B closes"):
        solved("epoch.csv", **TRUCK)


def test_workbooks():
    assert 25.5 * 60 in td.read(CASES / "past_midnight.xlsx").sites.latest
    assert solved("past_midnight.xlsx").feasible
    assert re.search(r"row \d+ is hidden", solved("hidden_row.xlsx").warnings[0])


def test_ids_in_another_letter_case():
    assert instance_of(td.read(CASES / "sites6.csv", roads=CASES / "roads_upper.csv")).road_times.leg(0, 1) == 17.4


def test_a_row_of_nines_means_no_road():
    marked, plain = (solved("big_m_sites.csv", roads=name, iterations=50) for name in ("big_m.csv", "big_m_inf.csv"))
    assert (marked.plan, marked.saving) == (plain.plan, plain.saving)
    assert "999999999 is taken to mean no road" in marked.warnings[0]


@pytest.mark.parametrize(
    ("name", "options"), [("full_truck.csv", {"capacity": 5}), ("near.csv", {"variant": "pdstsp"})]
)
def test_a_coefficient_next_to_nothing_does_not_upset_a_proof(name, options):
    assert solved(name, search="exact", **options).optimal


def test_a_free_drone_with_a_missing_way():
    flights = [[0, 3, np.inf], [3, 0, 4], [np.inf, 4, 0]]
    with warnings.catch_warnings(action="error"):
        problem = td.Problem.from_arrays([(0, 0), (3, 0), (0, 4)], variant="pdstsp", drone_cost=0, drone_matrix=flights)
        assert td.solve(problem, iterations=10).objective == 8


@pytest.mark.parametrize("order", [[1, 2], [2, 1]])
def test_a_sweep_has_one_objective_whatever_the_order(order):
    sweep = td.run_sweep(CASES / "sites6.csv", {"trucks": order}, capacity=100, seeds=1, iterations=2)
    assert sweep.objective == "cost"


def test_has_files_are_read_with_their_whole_header():
    result = solved("ha_header.txt")
    assert result.objective == pytest.approx(0.341421, abs=1e-6)
    assert "TRUCK_COST or WAITING_TIME" in warned(result)


@pytest.mark.parametrize(
    ("name", "options", "served"),
    [
        ("night_after.csv", STRAIGHT | TRUCK, {"Bakery": 26 * 60}),
        ("late_day.csv", STRAIGHT | TRUCK, {"A": 26.5 * 60}),
        ("release_reload.csv", {"vehicles": "release_reload_vans.csv"}, {"b": 115}),
    ],
)
def test_the_time_of_a_service(name, options, served):
    result = solved(name, **options)
    assert result.feasible
    assert {e.site: e.start for e in result.timetable if e.action == "serve" and e.site in served} == served


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("late_stop.csv", STRAIGHT | {"vehicles": "hhmm_vans.csv"}, "serving Shop and returning takes 10 h 20 min"),
        (
            "tonnes.csv",
            STRAIGHT | {"vehicles": "one_van.csv"},
            "weigh 1600 kg in all, and the fleet carries 1 x 1000 kg",
        ),
        ("seconds_windows.csv", STRAIGHT | TRUCK, "closes at 08:10, and nobody can be there before 08:40"),
    ],
)
def test_the_day_that_cannot_be_done(name, options, said):
    with pytest.raises(td.UnsolvableError, match=said):
        solved(name, **options)


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("cooled_stops.csv", {"vehicles": "cooled_vans.csv"}, "plainvan may not serve Insulin.* no in a column `quad`"),
        ("three_loads.csv", {"vehicles": "named_vans.csv"}, "AB-123, CD-456.* write 1 in a column `count`"),
        ("week.csv", TRUCK, "the windows lie on 3 dates"),
        ("pickups.csv", {"vehicles": "van_called_pickup.csv"}, "does not say whom a pickup may serve"),
        ("drone_only.csv", {}, "only a drone can serve Island; .*--loops"),
    ],
)
def test_the_warning(name, options, said):
    assert re.search(said, warned(solved(name, **options)))


def test_a_ban_on_the_drone_too_keeps_the_parcel_out_of_the_van(write):
    sites = write("stops.csv", "id,lat,lon,weight,plainvan,quad\nDepot,48.137,11.575,,,\nInsulin,48.17,11.6,1,no,no\n")
    result = td.solve(sites, vehicles=CASES / "cooled_vans.csv", iterations=20)
    assert [route.vehicle for route in result.plan.routes] == ["cooledvan"]
    assert "may still carry" not in warned(result)


def test_a_pair_without_a_duration_is_no_road():
    times = instance_of(td.read(CASES / "estonia.csv", roads=CASES / "google_no_condition.json")).road_times
    assert (times.leg(0, 1), times.leg(1, 0)) == (np.inf, pytest.approx(400 / 60))


def test_a_table_of_vehicles_with_stations_is_proven():
    assert solved("exact-stations/stops.csv", vehicles="exact-stations/fleet.csv", search="exact").optimal


def test_options_of_streets_are_named_where_there_are_none():
    assert "--drive-on, --avoid-ferries is not used" in warned(solved("four.csv", drive_on="left", avoid_ferries=True))
