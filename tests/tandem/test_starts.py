"""The easier problems that a search starts from."""

from dataclasses import replace

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import broken, plan, route, scattered
from truckdrone.model.tandem import as_tandem
from truckdrone.problem import instance_of, scenario_of, with_instance
from truckdrone.solving.outline import outline
from truckdrone.solving.relaxation import in_better_directions, without_windows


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


def test_the_relaxation_has_the_same_roads():
    problem = with_window(30, 0, 5000, detour=1.5)
    easier, tour = with_instance(problem, without_windows(instance_of(problem))), plan(route([*problem.sites.ids, "0"]))
    assert td.validate(easier, tour).objective == td.validate(problem, tour).objective


def test_an_initial_plan_that_forgets_a_service_is_repaired():
    forgetful = replace(route("0120", (1, "3", 2)), jobs=(td.Job(1, "launch", 0), td.Job(2, "recover", 0)))
    assert td.solve(scattered(3), initial=plan(forgetful), search="anneal", iterations=1).feasible


def test_a_route_is_turned_round_to_meet_its_windows():
    problem = td.Problem.from_arrays([(0, 0), (4, 0), (4, 3), (0, 3)], latest=[99, 99, 99, 2])
    forwards = plan(route("0120", (1, "3", 3)))
    assert broken(td.validate(problem, forwards)) == {"time-window"}
    assert in_better_directions(scenario_of(problem), forwards) == plan(route("0210", (0, "3", 2)))


def test_an_outline_has_a_few_of_the_customers_and_all_who_cannot_fly():
    problem = scattered(100, drones=2, drone=["yes"] * 98 + ["no"] * 3)
    few = outline(as_tandem(scenario_of(problem)), td.solve(problem, drones=0, iterations=20).plan, 0)
    assert 1 + 16 <= len(few.sites) <= 1 + 16 + 2
    assert {"98", "99", "100"} <= set(few.sites.ids)


@pytest.mark.parametrize("sites", [{"coordinates": np.zeros((71, 2))}, {"truck_matrix": np.ones((71, 71))}])
def test_outlines_need_neither_coordinates_nor_distinct_ones(sites):
    result = td.solve(td.Problem.from_arrays(**sites, drones=2), iterations=100)
    assert result.feasible
    assert result.objective <= result.truck_alone.objective


def test_drones_that_can_hardly_fly_leave_the_trucks_tour_as_good_as_it_was():
    result = td.solve(scattered(100, drones=2, endurance=1), iterations=300)
    assert result.objective <= result.truck_alone.objective


def test_further_outlines_differ():
    problem = scattered(100, drones=2)
    tandem, tour = as_tandem(scenario_of(problem)), td.solve(problem, drones=0, iterations=20).plan
    assert len({outline(tandem, tour, number).sites.ids for number in range(6)}) == 6
