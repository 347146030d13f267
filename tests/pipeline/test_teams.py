"""Workers that share one plan, each annealing a part of it."""

import numpy as np
import pytest

import truckdrone as td
from tests.general.random_problems import random_problem
from tests.helpers import scattered
from tests.tandem.random_problems import random_problem as random_tandem
from truckdrone.native.anneal import Slot, anneal_plan, constructed
from truckdrone.native.budget import Budget
from truckdrone.native.drone_file import drone_text
from truckdrone.native.fleet import encode_bare
from truckdrone.native.library import NativeModel
from truckdrone.native.phase import Phase
from truckdrone.native.watch import Watch
from truckdrone.problem import scenario_of
from truckdrone.solving.pool import WorkerPool

OPENINGS = np.r_[0, np.random.default_rng(0).uniform(0, 400, 120)]
SHARED = {
    "trucks": {"variant": "vrpd", "drones": 0, "weight": 1, "capacity": 7},
    "few trucks": {"variant": "vrpd", "drones": 0, "weight": 1, "capacity": 10, "trucks": 13},
    "trucks with drones": {"variant": "vrpd", "weight": 1, "capacity": 10},
    "windows": {"variant": "vrpd", "weight": 1, "capacity": 10, "earliest": OPENINGS, "latest": OPENINGS + 500},
    "a lone truck": {"drones": 3},
    "in the fixed order": {"drones": 2, "job_order": "fixed", "loops": True, "launch_time": 1, "endurance": 20},
}


def annealed(problem, slot, iterations):
    """The checked result, and the violation and objective that the search gave it."""
    scenario = scenario_of(problem)
    with NativeModel(drone_text(problem, encode_bare(scenario))) as model:
        phase, budget = Phase("plan", 1, hot=0.5, cold=0.05), Budget(None, iterations)
        plan = anneal_plan(model, scenario, constructed(problem), phase, budget, slot, Watch())
    return td.validate(problem, plan), model.monitor.violation, model.monitor.objective


@pytest.mark.parametrize("kind", SHARED)
def test_a_team_joins_its_parts_into_a_plan_that_is_what_it_says(kind):
    problem = scattered(120, **SHARED[kind])
    (alone, *_), (result, _, objective) = (annealed(problem, Slot(1, 0, workers, 30), 200) for workers in (1, 3))
    assert result.feasible
    assert result.objective == pytest.approx(objective)
    assert result.plan != alone.plan
    assert result.objective < 1.06 * alone.objective


@pytest.mark.parametrize("kind", ["trucks", "a lone truck"])
def test_on_a_large_plan_a_team_gets_further_in_as_many_iterations(kind):
    problem = scattered(1200, **SHARED[kind])
    alone, together = (annealed(problem, Slot(1, 0, workers), 200)[0].objective for workers in (1, 4))
    assert together < 0.99 * alone


def test_those_whose_place_the_team_takes_do_not_search():
    problem = scattered(120, **SHARED["a lone truck"])
    start = td.validate(problem, constructed(problem)).objective
    second, third = (annealed(problem, Slot(1, worker, 3, 60), 20)[0].objective for worker in (1, 2))
    assert second == pytest.approx(start)
    assert third < 0.98 * start


def test_a_plan_that_is_no_sum_of_parts_is_searched_side_by_side():
    problem = scattered(120, variant="vrpd", drones=0, trucks=6, objective="makespan")
    alone, second = (annealed(problem, slot, 10)[0].plan for slot in (Slot(1), Slot(1, 1, 2, 30)))
    assert second == alone


@pytest.mark.parametrize("seed", range(60))
def test_under_any_rules_the_checker_agrees_with_a_team(seed):
    problem = random_problem(seed, 14) if seed % 2 else random_tandem(seed, 14, drones=seed % 3 + 1, fleet=seed % 4 > 0)
    result, violation, objective = annealed(problem, Slot(seed, 0, 3, 1), 30)
    assert result.feasible or violation > 0, result.violations
    assert violation > 0 or result.objective <= objective + 1e-7


def test_a_seed_gives_a_team_the_same_plan_every_time():
    problem = scattered(320, **SHARED["trucks"])
    first, again = (td.solve(problem, iterations=100, workers=2) for _ in range(2))
    assert first.plan == again.plan


def test_no_worker_has_the_random_choices_of_another_seeds():
    def seeds(seed):
        with WorkerPool(4, seed, None, Watch()) as pool:
            return [slot.seed for phase in range(5) for slot in pool._slots(phase, 0)]

    streams = [stream % (2**31 - 2) for seed in range(20) for stream in seeds(seed)]  # as LKH is given them
    assert len(set(streams)) == len(streams)
