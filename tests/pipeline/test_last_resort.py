"""A search with no time, and a day that cannot be done."""

from dataclasses import replace

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import broken, scattered, solved_case
from truckdrone.variants.example_files import write_example


@pytest.mark.parametrize("seed", range(3))
def test_insertion_alone_is_feasible_where_there_are_vans_enough(seed):
    result = solved_case("first-plan/stops.csv", vehicles="first-plan/fleet.csv", time_limit=1e-9, seed=seed)
    assert result.feasible and not result.plan.unserved


def test_so_it_is_where_the_plan_is_built_in_patches(tmp_path):
    assert td.solve(write_example("general", 1500, 0, tmp_path / "day")[-1], time_limit=1e-9, workers=1).feasible


def overbooked(seed, **drone):
    """Each customer could be reached in time, but one van cannot reach them all."""
    problem = scattered(12, seed)
    away = np.hypot(*(problem.sites.points - problem.sites.points[0]).T)
    fleet = [td.Vehicle("van", count=1), replace(td.Vehicle("quad", "drone", home="van", count=2, speed=3), **drone)]
    return td.Problem.from_arrays(problem.sites.points, latest=[np.inf, *away[1:] + 10], vehicles=fleet)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("search", ["auto", "anneal"])
def test_no_flight_is_overrun_for_the_sake_of_a_window(seed, search):
    assert broken(td.solve(overbooked(seed, endurance=15), iterations=40, search=search)) == {"time-window"}


def test_nor_is_a_battery(write):
    rows = (f"{48.1 + 0.06 * np.sin(turn)},{11.5 + 0.09 * np.cos(turn)},1,08:20\n" for turn in range(6))
    sites = write("ring.csv", "lat,lon,weight,latest\n48.1,11.5,,\n" + "".join(rows))
    sheet = {"payload": 2, "range_empty": 9, "range_full": 6}
    assert broken(td.solve(sites, start="08:00", drones=2, iterations=40, **sheet)) == {"time-window"}


def test_only_what_must_be_is_broken():
    """The van can be on time at one of the two ends, and at all on its way there."""
    points = [(0, 0), (-10, 0), *((step, 0) for step in range(2, 11, 2))]
    problem = td.Problem.from_arrays(points, latest=[np.inf, *[11] * 6], variant="general", trucks=1, drones=0)
    [violation] = td.solve(problem, iterations=40).violations
    assert violation.message.startswith("truck 1 serves 1 at 30")
