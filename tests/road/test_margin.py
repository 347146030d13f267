"""Margins, slower days, and the delay that a plan tolerates."""

import json
import math

import numpy as np
import pytest

import truckdrone as td
from tests.benchmarks.generated_days import write_day
from tests.helpers import SEARCHES, broken, warned
from tests.road.line import QUAD, times_of, trip
from truckdrone.result import delay_text, summary

BY_NINE = {"x": 50, "window": "08:00-09:00"}


def test_a_plan_says_how_much_slower_its_day_can_be_and_what_breaks_first(line):
    result = td.validate(line(BY_NINE), trip("DAD"))
    assert (result.tolerated_delay, result.first_to_break.rule) == (0.2, "time-window")
    assert json.loads(result.to_json())["tolerated_delay"] == 0.2
    assert dict(summary(result))["delay"].startswith(
        "driving and work may take 20.0% longer; beyond that, van 1 serves A "
    )


def test_without_a_limit_on_time_any_delay_will_do():
    result = td.solve(td.Problem.from_arrays([(0, 0), (1, 0)]), iterations=1)
    assert result.tolerated_delay == math.inf and json.loads(result.to_json())["tolerated_delay"] is None


def test_a_margin_is_checked_but_costs_and_times_are_the_usual_ones(line):
    problem = line(BY_NINE, van={"hourly_cost": 60, "distance_cost": 0})
    kept, missed = (td.validate(problem, trip("DAD"), margin=margin) for margin in ("20%", "21%"))
    assert (kept.feasible, kept.objective, times_of(kept, "serve")) == (True, 100, [50])
    assert missed.violations[0].message.startswith("if the day is 21% slower, van 1 serves A ")
    assert missed.tolerated_delay == 0.2


def test_slower_takes_the_place_of_the_margin_and_spares_flights(line):
    problem = line(10, {"x": 20, "service": 10, "window": "08:00-08:25"}, drone=QUAD, margin="50%")
    result = td.validate(problem, trip("DBD", (0, "A", 1)), slower="10%")
    assert result.feasible and times_of(result, "fly", end=True) == [10, 20]
    assert times_of(result, "drive", end=True) == [22, 55]


def test_next_to_no_room_on_a_day_with_clock_times_points_to_the_margin(line):
    assert "--margin" in warned(td.validate(line({"x": 59.8, "window": "08:00-09:00"}), trip("DAD")))
    assert "--margin" not in warned(td.validate(line(BY_NINE), trip("DAD")))


def test_a_rule_may_break_on_a_day_between_the_usual_and_the_slowest(line):
    """The launch at A is held until 08:48, and the van waits for B's window. The slower the day, the later it is at C
    to recover the drone; but from 20% on the launch is later too, and by more."""
    stops = [40, {"x": 45, "window": "09:20-20:00"}, 55, {"x": 50, "drone": "only"}]
    jobs = [(1, "serve"), (1, "launch", 0, 528), (2, "serve"), (3, "recover", 0), (3, "serve")]
    problem = line(*stops, drone=QUAD | {"endurance": 43})
    plan = trip("DABCD", (1, "E", 3), jobs=tuple(td.Job(*job) for job in jobs))
    used = [td.validate(problem, plan, slower=share).flights[0].used for share in (0, 0.2, 0.5)]
    assert used == pytest.approx([42, 44, 35])
    assert broken(result := td.validate(problem, plan, margin=0.5)) == {"endurance"} and result.tolerated_delay == 0.1


def test_so_may_a_lunch_that_one_break_leaves_before_another_reaches_it(line):
    van = {"break": 10, "break_earliest": "09:00", "break_latest": "10:00"}
    plan = trip("DABD", jobs=tuple(td.Job(stop, do) for stop in (1, 2) for do in ("serve", "break")))
    problem = line(40, 100, van=van)
    assert [td.validate(problem, plan, slower=share).feasible for share in (0, 0.2, 0.6)] == [True, False, True]
    assert broken(td.validate(problem, plan, margin=0.6)) == {"break"}


@pytest.mark.parametrize("search", SEARCHES)
def test_the_search_takes_a_second_van_for_the_margin(line, search):
    stops = [{"x": 20, "window": "08:00-08:30", "service": 10}, {"x": 30, "window": "08:00-08:42", "service": 10}]
    problem = line(*stops, van={"count": 2})
    assert td.solve(problem, iterations=10, search=search).objective == 60
    safe = td.solve(problem, iterations=10, search=search, margin="10%")
    assert safe.objective == 100 and safe.tolerated_delay >= 0.1


def test_a_paid_driver_sets_out_only_as_late_as_the_margin_allows(line):
    stops = [{"x": 10, "window": "08:00-09:00"}, {"x": 20, "window": "10:00-11:00"}]
    result = td.solve(line(*stops, van={"hourly_cost": 60}, margin="10%"), iterations=5)
    assert times_of(result, "drive")[0] == pytest.approx(49, abs=1e-4) and result.feasible


def test_an_unpaid_one_keeps_room_without_being_asked(line):
    stops = [{"x": 10, "window": "08:00-09:00"}, {"x": 20, "window": "10:00-11:00"}]
    assert td.solve(line(*stops), iterations=5).tolerated_delay == pytest.approx(0.2, abs=1e-3)


def test_nobody_sets_out_later_than_saves_waiting(line):
    result = td.solve(line({"x": 10, "window": "09:00-12:00"}, van={"hourly_cost": 60}), iterations=2)
    assert times_of(result, "drive")[0] == 50


@pytest.mark.parametrize("urgent", "AB")
@pytest.mark.parametrize("seed", range(2))
def test_of_two_directions_that_cost_the_same_the_safer_is_given(line, urgent, seed):
    stops = {"A": {"x": 30}, "B": {"x": 0, "y": 40}}
    stops[urgent]["window"] = "08:00-09:35"
    assert td.solve(line(*stops.values()), iterations=5, seed=seed).plan.routes[0].stops[1] == urgent


def test_a_start_that_misses_the_margin_is_mended(line):
    stops = [{"x": 30}, {"x": 0, "y": 40, "window": "08:00-09:25"}]
    result = td.solve(line(*stops, van={"count": 2}, margin="10%"), initial=trip("DABD"), iterations=5)
    assert result.feasible and [route.stops for route in result.plan.routes] == [tuple("DBAD")]


def test_a_margin_that_no_plan_can_keep_is_no_feasible_plan(line):
    with pytest.raises(td.UnsolvableError, match="margin"):
        td.solve(line(BY_NINE, margin="30%"), iterations=2)
    assert broken(td.validate(line(BY_NINE, margin="30%"), trip("DAD"))) == {"time-window"}


@pytest.mark.parametrize(("option", "value"), [("margin", "10%"), ("traffic", "08:00-09:00=2"), ("balance", 5)])
def test_a_proof_refuses_what_it_does_not_know(line, option, value):
    with pytest.raises(td.InputError, match=option):
        td.solve(line(BY_NINE | {"x": 10}, **{option: value}), search="exact")


def test_pairs_under_a_margin_survive_the_search_for_fewer_trucks(tmp_path):
    problem = td.read(write_day(tmp_path, "all at once", seed=1), drones=0)
    assert td.solve(problem, iterations=100).feasible


def test_the_tolerated_delay_is_never_rounded_up():
    problem = td.Problem.from_arrays([(0, 0), (10, 0)], latest=[np.inf, 25.07], drones=0)
    assert delay_text(td.solve(problem, iterations=1)) == "150%"


def test_with_orders_too_a_route_goes_the_way_round_that_stands_more_delay():
    points, ids = [(0, 0), (10, 0), (10, 10), (0, 10)], ["d", "a", "b", "c"]
    for urgent in "ac":
        orders = [td.Order(name, None, name, window=[(0, 90)] * (name == urgent)) for name in ids[1:]]
        problem = td.Problem.from_arrays(points, ids=ids, orders=orders, drones=0)
        assert td.solve(problem, iterations=5).plan.routes[0].stops[1] == urgent
