"""One set of roads, as each matrix service would have answered."""

import json

import numpy as np
import pytest

import truckdrone as td
from truckdrone.problem import instance_of

SITES = "id,lat,lon\nD,48.1,11.5\nA,48.12,11.55\nB,48.05,11.52\n"
POINTS = [[11.5, 48.1], [11.55, 48.12], [11.52, 48.05]]
SECONDS = [[0, 600, 720], [660, 0, None], [780, 900, 0]]
METRES = [[0, 5000, 7000], [5500, 0, None], [7500, 9000, 0]]
PAIRS = [(a, b) for a in range(3) for b in range(3)]


def scaled(rows, factor):
    return [[cell and cell * factor for cell in row] for row in rows]


def reordered(rows, sources, ends):
    return [[rows[a][b] for b in ends] for a in sources]


def located(order):
    return [{"location": [POINTS[site][0] + 1e-4, POINTS[site][1]]} for site in order]


def google(a, b):
    found = {
        "duration": {"value": 1},
        "duration_in_traffic": {"value": SECONDS[a][b]},
        "distance": {"value": METRES[a][b]},
    }
    return {"status": "ZERO_RESULTS"} if SECONDS[a][b] is None else {"status": "OK", **found}


def google_routes(a, b):
    pair = {
        "originIndex": a,
        "destinationIndex": b,
        "distanceMeters": METRES[a][b],
        "duration": f"{SECONDS[a][b] or 0}s",
    }
    condition = "ROUTE_NOT_FOUND" if SECONDS[a][b] is None else "ROUTE_EXISTS"
    return {key: value for key, value in pair.items() if value} | {"status": {}, "condition": condition}


MILES = scaled(METRES, 1 / 1609.344)
REPLIES = {
    "OSRM": {"code": "Ok", "durations": SECONDS, "distances": METRES, "sources": located(range(3))},
    "OSRM, in other orders": {
        "durations": reordered(SECONDS, [2, 0, 1], [1, 0, 2]),
        "distances": reordered(METRES, [2, 0, 1], [1, 0, 2]),
        "sources": located([2, 0, 1]),
        "destinations": located([1, 0, 2]),
    },
    "openrouteservice": {"durations": SECONDS, "distances": MILES, "metadata": {"query": {"units": "mi"}}},
    "GraphHopper": {"times": SECONDS, "distances": METRES, "hints": [{"point_pairs": [[1, 2]]}]},
    "GraphHopper's batch": {"status": "finished", "solution": {"times": SECONDS, "distances": METRES}},
    "Valhalla": {
        "units": "miles",
        "sources": [[{"lon": lon, "lat": lat} for lon, lat in POINTS]],
        "sources_to_targets": [
            [{"from_index": a, "to_index": b, "time": SECONDS[a][b], "distance": MILES[a][b]} for b in (2, 1, 0)]
            for a in range(3)
        ],
    },
    "Valhalla, concise": {"sources_to_targets": {"durations": SECONDS, "distances": scaled(METRES, 1e-3)}},
    "Google's Distance Matrix": {
        "status": "OK",
        "origin_addresses": ["x", "y", "z"],
        "destination_addresses": ["z", "x", "y"],
        "rows": [{"elements": [google(a, b) for b in (2, 0, 1)]} for a in range(3)],
    },
    "Google's Routes": [google_routes(*pair) for pair in PAIRS[::-1]],
}


@pytest.fixture
def read(write):
    return lambda reply, **options: instance_of(
        td.read(write("sites.csv", SITES), roads=write("reply.json", json.dumps(reply)), **options)
    )


@pytest.mark.parametrize("service", REPLIES)
def test_units_orders_and_missing_roads(read, service):
    instance = read(REPLIES[service])
    assert instance.road_times.table() == pytest.approx(np.array([[0, 10, 12], [11, 0, np.inf], [13, 15, 0]]))
    assert instance.road.table() == pytest.approx(np.array([[0, 5, 7], [5.5, 0, np.inf], [7.5, 9, 0]]))


def with_time(value, **more):
    return {"code": "Ok", "durations": [[0, value, 720], *SECONDS[1:]], **more}


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        (with_time(600, fallback_speed_cells=[[0, 1]]), "OSRM found no route for 1 pairs"),
        (with_time(0), "the road from D to A has no time"),
        (with_time(-0.3), "just below 0, and count as 0"),
        ({"distances": scaled(METRES, 1e-3)}, "times as long as the straight lines; is the unit right"),
    ],
)
def test_a_doubt_is_said(read, reply, said):
    assert any(said in warning for warning in read(reply).warnings)


def test_a_unit_that_the_reply_leaves_open_may_be_given(read):
    assert read({"distances": scaled(METRES, 1e-3)}, roads_unit="km").road.leg(0, 1) == 5


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        (with_time(-300), "from 'D' to 'A' is negative"),
        ({"status": "OVER_QUERY_LIMIT", "rows": []}, "the router answered OVER_QUERY_LIMIT"),
        ({"error": {"code": 6004, "message": "too many"}}, "the router answered: .*too many"),
        ({"times": reordered(SECONDS, range(3), [1, 2, 0])}, "rows and columns must be in one order"),
        (REPLIES["Google's Routes"][1:], "one pair for each of 3 sources"),
    ],
)
def test_a_fault_is_named(read, reply, said):
    with pytest.raises(td.InputError, match=f"reply.json: .*{said}"):
        read(reply)


def test_sites_without_coordinates_take_all_from_the_roads(write):
    sites = write("sites.csv", "id,weight (g)\nD,\nA,500\nB,700\n")
    problem = td.read(sites, roads=write("reply.json", json.dumps(REPLIES["GraphHopper"])), drones=0)
    assert (td.solve(problem, iterations=5).objective, problem.sites.weight[1]) == (pytest.approx(38), 0.5)
