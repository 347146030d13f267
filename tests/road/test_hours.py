"""Breaks by the hours worked, overtime and balance."""

import openpyxl
import pytest

import truckdrone as td
from tests.helpers import SEARCHES, broken
from tests.road.line import QUAD, spells, times_of, trip

HOURS = {"break": 30, "break_after": "2h"}
LONG = "08:00-23:00"


def rests_on_the_way(*driven):
    jobs = (*(td.Job(1, "break", on_the_way=time) for time in driven), td.Job(1, "serve"))
    return trip("DAD", jobs=jobs)


def test_a_break_may_interrupt_a_drive(line):
    result = td.validate(line(100, van=HOURS | {"break_after": 150}), rests_on_the_way(60))
    assert result.feasible and (times_of(result, "break"), times_of(result, "serve")) == ([60], [130])
    assert result.totals["truck_distance"] == 200
    assert broken(td.validate(line(100, van=HOURS | {"break_after": 150}), rests_on_the_way(40))) == {"break"}


def test_the_rest_of_the_way_has_the_traffic_of_its_own_time(line):
    problem = line(100, van=HOURS | {"break_after": "9h"}, traffic="09:00-09:40=2")
    assert times_of(td.validate(problem, rests_on_the_way(60)), "serve") == [135]


@pytest.mark.parametrize("search", SEARCHES)
def test_a_long_drive_gets_as_many_as_it_needs_and_no_more(line, search):
    result = td.solve(line(290, van=HOURS, hours=LONG), iterations=5, search=search)
    assert result.feasible and len(spells(result)) == 5 and max(spells(result)) <= 120 + 1e-6


def test_waiting_is_no_break(line):
    problem = line({"x": 10, "window": "08:00-08:10"}, {"x": 20, "window": "11:00-12:00"}, van=HOURS)
    assert broken(td.validate(problem, trip("DABD"))) == {"break"}
    assert max(spells(td.solve(problem, iterations=10))) <= 120 + 1e-6


def test_the_hours_hold_beside_the_times_of_a_lunch(line):
    van = HOURS | {"break_earliest": "12:00", "break_latest": "13:00"}
    result = td.solve(line({"x": 200, "window": "08:00-12:00"}, van=van, hours=LONG), iterations=10)
    assert result.feasible and max(spells(result)) <= 120 + 1e-6
    assert any(240 <= time <= 300 for time in times_of(result, "break"))


def test_a_driver_rests_while_the_drone_is_out(line):
    problem = line({"x": 80, "drone": "no"}, {"x": 0, "y": 80, "drone": "only"}, van=HOURS, drone=QUAD)
    result = td.solve(problem, iterations=20, objective="makespan", depot_to_depot=True)
    [flight], [rest] = result.flights, [event for event in result.timetable if event.action == "break"]
    assert result.objective == 190 and flight.start < rest.start < flight.end


def test_a_break_on_the_way_is_in_the_plan_file_and_on_the_sheet(line, tmp_path):
    result = td.solve(line(140, van=HOURS), iterations=5)
    result.save(tmp_path / "plan.json")
    assert td.validate(tmp_path / "line.csv", tmp_path / "plan.json").timetable == result.timetable
    td.write_sheets(result, tmp_path / "day.xlsx")
    cells = [str(cell) for row in openpyxl.load_workbook(tmp_path / "day.xlsx")["van"].values for cell in row]
    assert sum("break" in cell and "on the way" in cell for cell in cells) == 2


def test_it_needs_the_length_of_a_break(line):
    with pytest.raises(td.InputError, match="break_after"):
        line(10, van={"break_after": "2h"})


def test_each_hour_of_overtime_costs_more(line):
    van = {"hourly_cost": 60, "distance_cost": 0, "overtime_after": "1h", "overtime_cost": 30}
    assert [td.validate(line(km, van=van), trip("DAD")).objective for km in (25, 45)] == [50, 90 + 15]


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(
    ("van", "options", "cost"),
    [
        ({}, {}, 10 + 160),
        ({"overtime_after": 80, "overtime_cost": 60}, {}, 20 + 160),
        ({}, {"balance": 6}, 10 + 160 + 16),
        ({}, {"balance": 30}, 20 + 160 + 40),
    ],
)
def test_overtime_or_balance_may_pay_for_a_second_van(line, search, van, options, cost):
    problem = line(40, -40, van={"count": 2, "fixed_cost": 10, "distance_cost": 1} | van, **options)
    assert td.solve(problem, iterations=20, search=search).objective == pytest.approx(cost)
