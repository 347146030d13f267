"""Traffic by the time of day: legs worked out by hand, its table, and the search under it."""

import math
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import truckdrone as td
from tests.helpers import SEARCHES, broken, warned
from tests.road.line import QUAD, times_of, trip
from truckdrone.model.traffic import Flow, Period
from truckdrone.problem import scenario_of
from truckdrone.result import summary

ROADS = "from,to,time (min),distance (km),class\nD,A,30,30,Town\nA,D,30,30,motorway\n"


@pytest.mark.parametrize(
    ("traffic", "there", "back"),
    [
        ("08:00-20:00=2", 60, 120),
        ("08:20-20:00=2", 40, 100),  # 20 km in 20 minutes, and 10 in 20
        ("07:00-08:20=2", 40, 70),  # 10 km in 20 minutes, and 20 in 20
        ("08:10-08:30=4", 45, 75),  # 10 km, 5 km in 20 minutes, and 15 km
        ("08:10-08:30=2,08:30-09:00=0.5", 35, 50),  # 10 km, 10 km in 20 minutes, and 10 km in 5
        ("22:00-08:15=1.5", 35, 65),  # since the evening before
    ],
)
def test_a_van_changes_speed_on_the_way(line, traffic, there, back):
    problem = line(30, traffic=traffic, job_order="fixed")
    for result in (td.validate(problem, trip("DAD")), td.solve(problem, iterations=2, objective="makespan")):
        assert times_of(result, "drive", end=True) == [there, back]


@given(st.lists(st.tuples(st.floats(1, 50), st.floats(0.2, 5)), max_size=6), *[st.floats(0, 200)] * 3)
def test_leaving_later_never_arrives_sooner(rows, leaves, later, usual):
    periods, clock = [], 0
    for length, factor in rows:
        periods.append(Period(clock, clock := clock + length, factor))
    flow = Flow.of(periods, "", math.inf)
    arrives = leaves + flow.drive(leaves, usual)
    assert leaves + later + flow.drive(leaves + later, usual) >= arrives - 1e-9
    assert flow.usual_between(leaves, arrives) == pytest.approx(usual, abs=1e-9)


def test_a_drone_is_untouched_and_waits_aloft_for_its_van(line):
    day, plan = partial(line, 10, 20, drone=QUAD | {"endurance": 35}), trip("DBD", (0, "A", 1))
    assert td.validate(day(), plan).flights[0].used == 20
    held_up = td.validate(day(traffic="08:00-09:00=2"), plan)
    assert (times_of(held_up, "fly", end=True), held_up.flights[0].used) == ([10, 20], 40)
    assert broken(held_up) == {"endurance"}


@pytest.mark.parametrize("search", SEARCHES)
def test_a_paid_driver_sets_out_after_the_rush(line, search):
    problem = line(30, van={"hourly_cost": 60, "distance_cost": 0}, traffic="08:00-09:30=2")
    result = td.solve(problem, iterations=5, search=search)
    assert (result.objective, times_of(result, "drive")[0]) == pytest.approx((60, 90))


def test_but_no_later_than_a_window_allows(line):
    stop = {"x": 30, "window": "08:00-09:45"}
    result = td.solve(line(stop, van={"hourly_cost": 60, "distance_cost": 0}, traffic="08:00-09:30=2"), iterations=5)
    assert (result.objective, times_of(result, "drive")[0]) == pytest.approx((75, 60))


def test_each_class_of_road_has_its_own_rows(line, write):
    table = write("traffic.csv", "from,until,factor,class\n08:00,20:00,2,town\n06:00,21:00,1.5,\n")
    problem = line(30, roads=write("roads.csv", ROADS), traffic=table, job_order="fixed")
    for result in (td.validate(problem, trip("DAD")), td.solve(problem, iterations=2)):
        assert times_of(result, "drive", end=True) == [60, 105]
    td.save_roads(problem, saved := table.with_name("saved.csv"))
    assert times_of(td.validate(line(30, roads=saved, traffic=table), trip("DAD")), "drive", end=True) == [60, 105]


def test_classes_that_meet_none_are_named(line, write):
    roads = write("roads.csv", ROADS)
    assert "classes are not used" in warned(td.validate(line(30, roads=roads), trip("DAD")))
    table = write("traffic.csv", "from,until,factor,class\n08:00,20:00,2,lane\n")
    assert "no road has the class lane" in warned(td.validate(line(30, roads=roads, traffic=table), trip("DAD")))


def test_factors_of_one_cost_nothing(line):
    assert scenario_of(line(30, traffic="08:00-09:00=1")).traffic is None


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("from,until\n08:00,09:00\n", "no column factor"),
        ("from,until,factor\n08:00,09:00,40%\n", "write 1.4"),
        ("from,until,factor\n08:00,09:00,0\n", "line 2"),
        ("from,until,factor\n08:00,09:00,\n", "line 2"),
        ("from,until,factor\n8,9,1.4\n", "write it like 08:00"),
        ("from,until,factor\n08:00,10:00,2\n09:00,11:00,3\n", "line 3: its times overlap those of line 2"),
        ("from,until,factor\n23:00,07:00,2\n06:00,08:00,3\n", "overlap"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(line, write, text, said):
    with pytest.raises(td.InputError, match=f"traffic.csv.*{said}"):
        line(30, traffic=write("traffic.csv", text))


@pytest.mark.parametrize("text", ["07:00-09:00", "07:00=1.4", "07:00-09:00=1.4,,="])
def test_so_is_a_faulty_line(line, text):
    with pytest.raises(td.InputError, match="write times and factors as in"):
        line(30, traffic=text)


def test_a_plan_file_keeps_its_traffic(line, tmp_path):
    result = td.solve(line(30, 40, traffic="08:00-09:00=2"), iterations=2, objective="makespan")
    result.save(tmp_path / "plan.json")
    assert td.validate(tmp_path / "line.csv", tmp_path / "plan.json").timetable == result.timetable
    assert dict(summary(result))["traffic"] == "driving takes 2 times as long in 1 period"
