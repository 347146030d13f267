"""The easier problems that a search starts from."""

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import broken, plan, route, scattered
from truckdrone.families.tandem.relaxation import in_better_directions


def with_window(customers, earliest, latest, **options):
    opens, closes = np.zeros(customers + 1), np.full(customers + 1, np.inf)
    opens[1], closes[1] = earliest, latest
    return scattered(customers, earliest=opens, latest=closes, **options)


@pytest.mark.parametrize("drones", [1, 3])
def test_a_window_that_is_easily_met_costs_next_to_nothing(drones):
    plain, windowed = (td.solve(with_window(80, 0, end, drones=drones), iterations=2000) for end in (np.inf, 5000))
    assert windowed.feasible
    assert windowed.objective < 1.03 * plain.objective


def test_a_window_that_the_relaxation_breaks_is_kept_and_its_values_are_not_reported():
    problem = with_window(40, 300, 301)
    result = td.solve(problem, iterations=300)
    assert result.feasible
    assert result.run.progress[-1][1] == pytest.approx(result.objective)


def test_a_route_is_turned_round_to_meet_its_windows():
    problem = td.Problem.from_arrays([(0, 0), (4, 0), (4, 3), (0, 3)], latest=[99, 99, 99, 2])
    forwards = plan(route("0120", (1, "3", 3)))
    assert broken(td.validate(problem, forwards)) == {"time-window"}
    assert in_better_directions(problem._family.setting, forwards) == plan(route("0210", (0, "3", 2)))


def test_an_outline_has_a_few_of_the_customers_and_all_who_cannot_fly():
    problem = scattered(100, drones=2, drone=["yes"] * 98 + ["no"] * 3)
    outline, *_ = problem._family.outlines(plan(route([*problem.sites.ids, "0"])))
    assert len(outline.sites) == 1 + 19 + 3
    assert outline.sites.ids[-3:] == ("98", "99", "100")


def test_drones_that_can_hardly_fly_leave_the_trucks_tour_as_good_as_it_was():
    result = td.solve(scattered(100, drones=2, endurance=1), iterations=300)
    assert result.objective <= result.truck_alone.objective
