"""What drones are said to save, and the warnings that go with it."""

import pytest

import truckdrone as td
from tests.helpers import ROOT, plan, route, scattered
from truckdrone.problem import scenario_of
from truckdrone.solving.truck_alone import grounded

CITY = ROOT / "tests" / "cases" / "city150.csv"
RULES = {"capacity": 150, "payload": 2.3, "endurance": 25, "launch_time": 1, "recovery_time": 1, "fixed_cost": 150}


def test_the_saving_is_what_a_solve_without_drones_implies():
    result, alone = (td.solve(CITY, drones=drones, iterations=4000, search="anneal", **RULES) for drones in (1, 0))
    assert result.saving == pytest.approx(1 - result.objective / alone.objective, abs=0.015)
    assert not any("saving" in warning or "settled" in warning for warning in result.warnings)


def test_a_search_far_from_settled_says_so():
    result = td.solve(CITY, iterations=100, search="anneal", **RULES)
    assert "far from settled" in "".join(result.warnings)


def test_the_truck_alone_starts_from_the_stops_of_the_plan_with_drones():
    problem = scattered(4, drones=0)
    assert grounded(scenario_of(problem), plan(route("031340", (1, "2", 2)))) == plan(route("03140"))


@pytest.mark.parametrize("seed", range(3))
def test_no_dear_truck_is_kept_that_the_others_can_do_without(seed):
    """Four are the fewest that can carry this weight."""
    result = td.solve(CITY, drones=0, iterations=1500, seed=seed, search="anneal", **RULES)
    assert result.feasible and result.totals["trucks"] == 4


def test_a_truck_is_kept_where_doing_without_it_costs_more():
    """Each end has an early and a late window, so that one truck would have to cross three times."""
    points = [(0, 0), *((side * 100, step) for side in (-1, 1) for step in range(6))]
    opens = [0, *[100, 100, 100, 600, 600, 600], *[350, 350, 350, 850, 850, 850]]
    windows = {"earliest": opens, "latest": [2000, *(time + 20 for time in opens[1:])]}
    problem = td.Problem.from_arrays(points, variant="general", drones=0, **windows)
    for fixed_cost, trucks in ((300, 2), (500, 1)):
        assert td.solve(problem, fixed_cost=fixed_cost, iterations=200).totals["trucks"] == trucks


@pytest.mark.parametrize(
    ("options", "doubts"),
    [
        ({}, ["even one of 14 kg", "range has no limit", "launches take no time"]),
        ({"payload": 2, "launch_time": 1}, ["range has no limit"]),
        ({"payload": 2, "range_empty": 20, "range_full": 10, "launch_time": 0}, []),
        ({"drones": 0}, []),
    ],
)
def test_defaults_that_flatter_drones_on_a_real_map_are_named(write, options, doubts):
    stops = write("stops.csv", "lat,lon,weight\n48,11,\n48.01,11,14\n48,11.01,1\n")
    said = "".join(warning for warning in td.solve(stops, iterations=5, **options).warnings if "flatter" in warning)
    assert all(doubt in said for doubt in doubts) and said.count("(see") == len(doubts)
