"""Timetables worked out by hand, and each rule broken on purpose."""

import math

import pytest

import truckdrone as td
from tests.helpers import broken, plan, route

# 3 --- 2
# |     |  4 apart sideways, 3 upwards, 5 across
# 0 --- 1
CORNERS = [(0, 0), (4, 0), (4, 3), (0, 3)]
FLOWN = route("0120", (0, "3", 2))
DRIVEN = route("01230")


def check(*routes, **details):
    return td.validate(td.Problem.from_arrays(CORNERS, **{"drone_speed": 1} | details), plan(*routes))


def actions(result, vehicle):
    return [(e.action, e.start, e.end, e.site) for e in result.timetable if e.vehicle == vehicle]


def test_a_stop_goes_recover_loops_launch_serve():
    flights = route("010", (0, "3", 1), (1, "2", 1))
    result = check(flights, loops=True, launch_time=1, depot_launch_time=0, recovery_time=2, service=5)
    assert actions(result, "truck 1") == [
        ("drive", 0, 4, "1"),
        ("wait", 4, 13, "1"),
        ("recover", 13, 15, "1"),
        ("launch", 15, 16, "1"),
        ("wait", 16, 27, "1"),
        ("recover", 27, 29, "1"),
        ("serve", 29, 34, "1"),
        ("drive", 34, 38, "0"),
    ]
    assert result.feasible
    assert result.objective == 38


def test_drones_are_recovered_in_order_of_arrival():
    result = check(route("010", (0, "3", 1, 0), (0, "2", 1, 1)), drones=2, recovery_time=1, service=[0, 0, 0, 2])
    assert [(flight.customers, flight.end) for flight in result.flights] == [(("2",), 9), (("3",), 11)]


def test_loops_of_different_drones_share_a_round():
    loops = [(0, "1", 0, 0), (0, "2", 0, 1), (0, "3", 0, 0)]
    assert check(route("00", *loops), drones=2, loops=True).objective == 10 + 6


@pytest.mark.parametrize(("kind", "used"), [("flight", 3.5), ("airborne", 9), ("sortie", 10)])
def test_what_endurance_counts(kind, used):
    rules = {"drone_speed": 2, "launch_time": 1, "recovery_time": 2, "endurance_kind": kind}
    assert check(FLOWN, endurance=used, **rules).feasible
    assert broken(check(FLOWN, endurance=used - 0.01, **rules)) == {"endurance"}


def test_waiting_at_the_final_depot_can_be_free():
    home = route("0120", (1, "3", 3))
    assert check(home, drone_speed=2).flights[0].used == 8
    assert check(home, drone_speed=2, depot_wait_free=True).flights[0].used == 4


def test_waiting_for_a_window_uses_endurance():
    assert check(FLOWN, earliest=[0, 0, 0, 10]).flights[0].used == 14


def test_cost_adds_trucks_and_distances():
    result = check(
        route("010"), route("020", (0, "3", 1)), variant="vrpd", fixed_cost=100, truck_cost=2, drone_cost=0.5
    )
    assert result.objective == 200 + 2 * 18 + 0.5 * 7


def test_a_revisit_serves_only_once():
    assert check(route("012130"), revisit=True, service=10).objective == 4 + 3 + 3 + 5 + 3 + 30


@pytest.mark.parametrize(
    ("rule", "routes", "details"),
    [
        ("unserved", [route("0120")], {}),
        ("served-twice", [route("01230", (0, "3", 1))], {}),
        ("served-twice", [route("0120"), route("0230")], {"trucks": 2}),
        ("not-a-customer", [FLOWN], {"kind": ["depot", "customer", "customer", "launch"]}),
        ("unknown-site", [route("012390")], {}),
        ("vehicle", [route("01230", vehicle="motorbike")], {}),
        ("depot", [route("0123")], {}),
        ("depot", [DRIVEN, route("")], {}),
        ("stop", [DRIVEN], {"kind": ["depot", "customer", "customer", "station"], "variant": "fstsp"}),
        ("sortie-order", [route("0120", (2, "3", 1))], {}),
        ("sortie-order", [route("0120", (2, "3", 4))], {}),
        ("empty-sortie", [route("01230", (0, "", 1))], {}),
        ("revisit", [route("012130")], {}),
        ("revisit", [route("010230")], {}),
        ("loop", [route("0120", (1, "3", 1))], {}),
        ("loop", [route("01120", (1, "3", 2))], {"revisit": True}),
        ("depot-to-depot", [route("0120", (0, "3", 3))], {}),
        ("depot-to-depot", [route("00120", (1, "3", 4))], {"revisit": True}),
        ("drones", [route("0120", (0, "3", 2, 1))], {}),
        ("drone-busy", [route("010", (0, "2", 1), (0, "3", 1))], {}),
        ("drone-busy", [route("010", (0, "2", 2), (1, "3", 1))], {"variant": "tspd"}),
        ("drops", [route("010", (0, "32", 1))], {}),
        ("payload", [route("010", (0, "32", 1))], {"drops": 2, "weight": 2, "payload": 3}),
        ("truck-only", [FLOWN], {"drone": ["yes", "yes", "yes", "no"]}),
        ("drone-only", [DRIVEN], {"drone": ["yes", "yes", "yes", "only"]}),
        ("endurance", [FLOWN], {"endurance": 6.9}),
        ("capacity", [FLOWN], {"weight": 1, "capacity": 2}),
        ("shift", [DRIVEN], {"shift": 13.9}),
        ("trucks", [route("010"), route("0230")], {}),
        ("time-window", [DRIVEN], {"latest": [99, 99, 6.9, 99]}),
        ("time-window", [FLOWN], {"latest": [99, 99, 99, 2.9]}),
        ("time-window", [DRIVEN], {"latest": [13.9, 99, 99, 99]}),
        ("missing-road", [DRIVEN], {"truck_matrix": [[0, math.inf, 1, 1]] + [[1] * 4] * 3}),
    ],
)
def test_a_broken_rule_is_named(rule, routes, details):
    result = check(*routes, **details)
    assert broken(result) == {rule}
    assert not result.feasible
