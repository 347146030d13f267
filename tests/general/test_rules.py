"""Each rule, worked by hand on a line, and found by every search."""

import math
from dataclasses import replace

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import (
    INSTANCES,
    ROOT,
    SEARCHES,
    assert_penalty_agrees_with_checker,
    broken,
    plan,
    route,
    solved_case,
)
from tests.pins.cases import prize_clusters
from truckdrone import Job, Vehicle
from truckdrone.native.anneal import constructed
from truckdrone.problem import scenario_of
from truckdrone.variants import VARIANTS
from truckdrone.variants.example_files import write_example

CASES = ROOT / "tests" / "cases"
VAN = Vehicle("van", count=1, distance_cost=1)
NAN = math.nan


def line(*vehicles, places=(0, 10, 20), columns=None, **details):
    """The sites 0, 1, 2... stand at these places on a line."""
    points = [(place, 0) for place in places]
    return td.Problem.from_arrays(points, vehicles=list(vehicles or [VAN]), columns=columns, **details)


def van(**cells):
    return replace(VAN, **cells)


def quad(home, **cells):
    return Vehicle("quad", "drone", home, **{"speed": 2, "distance_cost": 0.1} | cells)


LUNCH = {"break_time": 5, "break_earliest": 12, "break_latest": 25}
STATION = {"places": (0, 10, 30), "kind": ["depot", "station", "customer"]}
WORKED = {
    "plain": (40, line()),
    "fixed cost": (47, line(van(fixed_cost=7))),
    "wages": (40 + 44, line(van(hourly_cost=60), service=2)),
    "wages from a late start": (80, line(van(hourly_cost=60), earliest=[0, 100, 110])),
    "break": (45, line(van(**LUNCH), objective="makespan")),
    "a start after the break's earliest needs none": (40 + 40, line(van(hourly_cost=60, **LUNCH))),
    "reload": (60 + 3, line(van(capacity=1, reload=3), weight=1, objective="makespan")),
    "volume": (60, line(van(volume=3, reload=0), columns={"volume": [0, 2, 2]})),
    "drops": (60, line(van(drops=1, count=2))),
    "release": (7 + 40, line(columns={"release": [NAN, NAN, 7]}, objective="makespan")),
    "a pickup is collected last": (
        30,
        line(van(capacity=2), weight=[0, 0, 2], columns={"pickup": [0, 2, 0]}, objective="last-delivery"),
    ),
    "a prize too small": (20 + 19, line(columns={"prize": [NAN, NAN, 19]})),
    "a prize worth having": (40, line(columns={"prize": [NAN, NAN, 21]})),
    "access": (80, line(VAN, van(name="bike", distance_cost=2), columns={"van": [NAN, 1, 0]})),
    "the nearer depot": (
        2,
        line(van(home="0"), van(home="1"), places=(0, 19, 20), kind=["depot", "depot", "customer"]),
    ),
    "a depot that costs too much": (
        40,
        line(van(home=None), places=(0, 19, 20), kind=["depot", "depot", "customer"], columns={"cost": [0, 39, NAN]}),
    ),
    "a carried drone": (20 + 3, line(VAN, quad("van"))),
    "a carried drone's wages": (20 + 3 + 15 / 5, line(VAN, quad("van", hourly_cost=12))),
    "a drone at the depot": (6, line(VAN, quad("0"))),
    "a drone at a station": (20 + 4 + 5, line(VAN, quad("1"), **STATION, columns={"cost": [0, 5, NAN]})),
    "a station's drone waits for the call": (
        10 + 3 + 20,
        line(VAN, quad("1"), **STATION, service=[0, 3, 0], objective="makespan"),
    ),
    "a station's parcels weigh on the truck": (
        40 + 4,
        line(van(capacity=1), van(name="big", distance_cost=2), quad("1"), **STATION, weight=2),
    ),
    "last delivery": (20, line(objective="last-delivery")),
}


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("name", WORKED)
def test_the_best_plan_is_the_one_worked_by_hand(name, search):
    expected, problem = WORKED[name]
    result = td.solve(problem, search=search, iterations=60)
    assert (result.feasible, result.objective) == (True, pytest.approx(expected))


TOUR, TWO_TRIPS = route("0120", vehicle="van"), route("01020", vehicle="van")


@pytest.mark.parametrize(
    ("rule", "problem", "routes"),
    [
        ("break", line(van(**LUNCH)), [TOUR]),
        ("break", line(van(**LUNCH)), [replace(TOUR, jobs=(Job(1, "serve"), Job(1, "break"), Job(2, "serve")))]),
        ("volume", line(van(volume=3), columns={"volume": [0, 2, 2]}), [TOUR]),
        ("drops", line(van(drops=1)), [TOUR]),
        ("capacity", line(van(capacity=2), weight=[0, 0, 2], columns={"pickup": [0, 2, 0]}), [TOUR]),
        ("release", line(columns={"release": [NAN, NAN, 7]}), [replace(TOUR, leaves=6)]),
        ("access", line(columns={"van": [NAN, 1, 0]}), [TOUR]),
        ("revisit", line(), [TWO_TRIPS]),
        ("shift", line(van(shift=62, reload=3)), [TWO_TRIPS]),
        ("time-window", line(van(latest=39)), [TOUR]),
        ("time-window", line(van(earliest=5)), [replace(TOUR, leaves=4)]),
        ("fleet", line(), [route("010", vehicle="van"), route("020", vehicle="van")]),
        ("trucks", line(van(count=2), trucks=1), [route("010", vehicle="van"), route("020", vehicle="van")]),
        ("base-capacity", line(weight=1, columns={"capacity": [1, NAN, NAN]}), [TOUR]),
        ("sortie", line(columns={"prize": [NAN, NAN, 5]}), [route("010", (0, "2", 1), vehicle="van")]),
        ("unserved", line(allow_unserved=True), [route("010", vehicle="van")]),
    ],
)
def test_a_broken_rule_is_named(rule, problem, routes):
    assert broken(td.validate(problem, plan(*routes))) == {rule}


@pytest.mark.parametrize(
    ("reason", "problem"),
    [
        ("too heavy", line(van(capacity=3), weight=[0, 1, 4])),
        ("window", line(latest=[99, 99, 19])),
        ("out of range", line(van(shift=39))),
        ("out of range", line(quad("0", endurance=19))),
        ("not allowed", line(columns={"van": [NAN, 1, 0]})),
        ("no vehicle left", line(van(capacity=3), weight=2)),
    ],
)
def test_who_is_left_out_gets_a_reason_and_the_refusal_says_how_to_get_it(reason, problem):
    with pytest.raises(td.UnsolvableError, match="--allow-unserved"):
        td.solve(problem, iterations=5)
    result = td.solve(problem, allow_unserved=True, iterations=20)
    assert result.feasible and [(e.site, e.reason.partition(":")[0]) for e in result.plan.unserved] == [("2", reason)]


def test_a_search_that_finds_no_plan_says_how_to_get_part_of_one(cli, write):
    sites = write("day.csv", "id,x,y,latest\nd,0,0,99\na,10,0,10\nb,-10,0,10\n")
    done = cli("solve", sites, "--drones", 0, "--iterations", 5)
    assert done.exit_code == 1 and "--allow-unserved" in done.output
    done = cli("solve", sites, "--drones", 0, "--iterations", 5, "--allow-unserved")
    assert done.exit_code == 0 and "no vehicle left" in done.output


@pytest.mark.parametrize("variant", VARIANTS)
def test_any_variant_takes_windows_breaks_and_a_second_depot(variant, write):
    header, first, *rest = (INSTANCES / f"{variant}.csv").read_text().splitlines()
    problem = td.read(INSTANCES / f"{variant}.toml")
    span = td.solve(problem, iterations=10).totals["makespan"]
    opening = scenario_of(problem).opening
    rows = [f"{header},earliest", f"{first},", *(f"{row}," for row in rest[:-1]), f"{rest[-1]},{opening + span}"]
    sites = write(f"{variant}.csv", "\n".join([*rows, "second" + rows[1][first.index(",") :]]))
    lunch = {"break_time": span / 20, "break_earliest": opening + span / 10, "break_latest": opening + span}
    result = td.solve(sites, variant=variant, **problem.options | lunch, iterations=40)
    served = {event.site: event.start for event in result.timetable if event.action == "serve"}
    assert result.feasible and served[problem.sites.ids[-1]] >= opening + span
    assert all(kind.rest for kind in scenario_of(result.problem).types if not kind.as_sorties)


def test_makespan_uses_and_balances_all_trucks():
    ring = [(math.cos(turn * math.tau / 120), math.sin(turn * math.tau / 120)) for turn in range(120)]
    problem = td.Problem.from_arrays([(0, 0), *ring], variant="vrpd", objective="makespan", trucks=6, drones=0)
    result = td.solve(problem, iterations=30)
    assert [len(truck.stops) for truck in result.plan.routes] == [22] * 6


@pytest.mark.parametrize(
    ("rule", "problem"),
    [
        ("breaks", line(van(**LUNCH))),
        ("pickups", WORKED["a pickup is collected last"][1]),
        ("several depots", WORKED["the nearer depot"][1]),
        ("reloads", WORKED["reload"][1]),
    ],
)
def test_the_exact_search_names_what_it_lacks(rule, problem):
    with pytest.raises(td.InputError, match=rule):
        td.solve(problem, search="exact")


def test_the_example_day_keeps_a_users_rule_too():
    def by_noon(timed):
        free = [served for served, latest in zip(timed.served, timed.sites.latest, strict=True) if math.isinf(latest)]
        return sum(max(0, served - 12 * 60) for served in free) / 60, 0

    result = td.solve(INSTANCES / "general.toml", penalty=by_noon, check=by_noon, iterations=30)
    assert result.feasible and result.checked["added rule"]


def test_two_depots_share_the_trucks():
    result = td.solve(CASES / "two_depots.csv", trucks=2, drones=1, iterations=50)
    assert result.feasible and result.totals["trucks"] <= 2


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("way_home", {"variant": "pdstsp", "drones": 0, "objective": "last-delivery"}, 19),
        ("one_way_station", {"trucks": 3, "drones": 1, "station_radius": 25, "drone_speed": 3}, 246),
    ],
)
def test_one_way_roads_do_not_hide_the_plan(name, options, expected):
    result = td.solve(CASES / f"{name}.csv", roads=str(CASES / f"{name}_roads.csv"), iterations=300, **options)
    assert (result.feasible, result.objective) == (True, pytest.approx(expected))


def test_a_site_that_could_be_either_type_is_opened_as_one():
    result = td.solve(CASES / "two_types.csv", single_day=30, single_radius=9000, search="anneal", iterations=20)
    assert result.feasible


def test_so_it_is_where_the_smaller_type_reaches_further(benchmarks):
    options = {"single_radius": 5000, "dual_radius": 3500, "search": "anneal", "iterations": 50}
    assert td.solve(benchmarks / "liu" / "3_10_1.txt", **options).feasible


def test_legs_on_the_earth_are_right_where_there_are_too_many_for_a_table(write):
    rng = np.random.default_rng(0)
    places = np.vstack([rng.uniform((48, 11), (48.2, 11.3), (1250, 2)), [(52.5, 13.4), (-33.9, 151.2)]])
    sites = write("sites.csv", "lat,lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in places))
    assert_penalty_agrees_with_checker(td.read(sites, drones=0), "auto", rng, tours=2)


def test_a_large_day_is_soon_feasible_and_its_first_routes_keep_to_their_districts(tmp_path):
    problem = td.read(write_example("general", 1500, 3, tmp_path / "day")[-1], drones=0)
    first = td.validate(problem, constructed(problem))
    searched = td.solve(problem, iterations=20, search="anneal")
    assert searched.feasible
    assert first.totals["trucks"] <= 40  # in a random order there are about 70


@pytest.mark.parametrize("seed", range(2))
def test_clusters_whose_prizes_pay_only_together_are_served(seed):
    assert not td.solve(prize_clusters(), seed=seed, iterations=200, search="anneal").plan.unserved


@pytest.mark.parametrize("seed", range(3))
def test_a_van_that_drives_for_next_to_nothing_fills_its_shift_with_the_best_prizes(seed):
    assert solved_case("prizes.csv", vehicles="prizes_van.csv", iterations=3000, seed=seed).objective <= 468.01
