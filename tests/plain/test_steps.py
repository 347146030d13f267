"""The steps for plain routes, against the checker, the oracle, and ruin and recreate."""

import numpy as np
import pytest

import truckdrone as td
from tests.general.oracle import best_of_all
from tests.general.test_supported import PARTS, with_rule
from tests.helpers import scattered
from tests.plain.random_problems import random_plain
from truckdrone.model.plain import has_plain_routes
from truckdrone.native.anneal import Slot, anneal_plan
from truckdrone.native.budget import Budget
from truckdrone.native.drone_file import handover
from truckdrone.native.fleet import encode_bare
from truckdrone.native.library import NativeModel
from truckdrone.native.phase import Phase
from truckdrone.native.watch import Watch
from truckdrone.problem import scenario_of

TRUCKS = {"variant": "vrpd", "drones": 0}


def annealed(problem, iterations, workers=1, descends=True, smallest_part=10):
    """The checked result, and the objective that the search gave it."""
    scenario, phase = scenario_of(problem), Phase("plan", 1, 1.5, 0.05, descends=descends)
    assert has_plain_routes(scenario)
    with NativeModel(handover(problem, encode_bare(scenario))) as model:
        slot = Slot(1, 0, workers, smallest_part)
        plan = anneal_plan(model, scenario, td.Plan(()), phase, Budget(None, iterations), slot, Watch())
    return td.validate(problem, plan), model.monitor.objective


@pytest.mark.parametrize("seed", range(60))
def test_its_plans_keep_the_rules_and_cost_what_it_says(seed):
    result, objective = annealed(random_plain(seed, 1 + seed), 40, workers=1 + seed % 3)
    assert result.feasible
    assert result.objective == pytest.approx(objective)


@pytest.mark.parametrize("seed", [s for s in range(40) if len(scenario_of(random_plain(s, 5)).homes) == 1][:12])
def test_it_finds_the_oracles_optimum(seed):
    problem = random_plain(seed, 5)
    assert annealed(problem, 200)[0].objective == pytest.approx(best_of_all(problem)[0][1])


def full_trucks(customers):
    weights = np.r_[0, np.random.default_rng(1).integers(50, 100, customers)]
    return scattered(customers, weight=weights, capacity=360, **TRUCKS)


def test_it_packs_full_trucks_better_than_ruin_and_recreate():
    descended, recreated = (annealed(full_trucks(300), 1000, descends=way)[0].objective for way in (True, False))
    assert descended < 0.995 * recreated


def test_a_team_gets_further_in_as_many_iterations():
    alone, together = (annealed(full_trucks(1500), 250, workers, smallest_part=150)[0] for workers in (1, 4))
    assert together.objective < 0.999 * alone.objective


def test_ruin_and_recreate_takes_over_from_a_plan_that_cannot_be_made_feasible():
    problem = scattered(30, weight=np.r_[0, [6] * 30], capacity=10, trucks=20, **TRUCKS)
    result, _ = annealed(problem, 20)
    assert not result.feasible
    assert sum(len(route.stops) - 2 for route in result.plan.routes) == 30


@pytest.mark.parametrize("part", PARTS)
def test_it_stands_aside_for_a_rule_that_it_has_never_heard_of(part):
    scenario = scenario_of(full_trucks(5))
    assert has_plain_routes(scenario) and not has_plain_routes(with_rule(scenario, part, 4, default=0))


@pytest.mark.parametrize(
    "details",
    [
        {"vehicles": [td.Vehicle("van", hourly_cost=1, distance_cost=1)]},
        {"vehicles": [td.Vehicle("van", count=1, reload=0)]},
        {"vehicles": [td.Vehicle("van", shift=500)], "latest": 900},
        {"vehicles": [td.Vehicle("van", speed=1), td.Vehicle("bike", speed=2)]},
        {"vehicles": [td.Vehicle("van"), td.Vehicle("bike")], "columns": {"bike": [1, 0] * 3}},
        {"vehicles": [td.Vehicle("van")], "truck_matrix": np.where(np.eye(6, k=2), np.inf, 1)},
    ],
    ids=["wages", "reloads", "a shift under windows", "two speeds", "access", "a missing road"],
)
def test_and_for_these(details):
    assert not has_plain_routes(scenario_of(scattered(5, **details)))
