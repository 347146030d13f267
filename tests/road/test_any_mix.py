"""Margins, traffic and drivers' hours in random mixes with all other rules."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import truckdrone as td
from tests.custom.test_fees import some_rules
from tests.general.oracle import best_of_all
from tests.general.random_problems import random_problem
from tests.general.test_any_mix import outcome
from tests.helpers import loaded, needs_lkh
from tests.orders.random_days import random_day
from tests.orders.test_any_mix import annealed, scored_tours
from truckdrone.problem import scenario_of

seeds, makers = st.integers(0, 10**6), st.sampled_from([random_problem, random_day])


def assert_is_sound(score, result):
    """Under a margin or breaks by the hours, the C code may ask more than it must, and price a plan too high."""
    scenario = scenario_of(result.problem)
    assert not math.isnan(result.objective)
    if score.violation == 0:
        assert result.feasible and result.objective <= score.objective + 1e-6, result.violations
    elif not (scenario.rules.margin or any(vehicle.rest for vehicle in scenario.types)):
        assert not result.feasible


@settings(max_examples=50)
@given(seeds, makers, st.integers(0, 5))
def test_what_the_penalty_allows_the_checker_does(seed, make, size):
    for score, result in scored_tours(make(seed, size, on_road=True), seed, 4):
        assert_is_sound(score, result)


@settings(max_examples=40)
@given(seeds, makers, st.integers(1, 12))
@example(2308, random_problem, 5)  # one break would keep the times of lunch on the usual day, and another on a slow one
@example(3460, random_problem, 5)  # and in between, neither does
@example(2519, random_day, 12)  # under the fixed order, two drones arrive at once
@example(4161, random_day, 10)  # or a drone would have to set out late
def test_so_it_does_what_the_search_allows_and_at_every_delay_up_to_the_margin(seed, make, size):
    problem = make(seed, size, on_road=True, allow_unserved=True)
    model, _ = loaded(problem, "compact")
    with model:
        result = td.validate(problem, annealed(model, scenario_of(problem), seed, 4))
    assert_is_sound(model.monitor, result)
    if result.feasible and (margin := scenario_of(problem).rules.margin):
        for share in (0, *np.random.default_rng(seed).uniform(0, margin, 3), margin):
            assert td.validate(problem, result, slower=share).feasible


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_holds_at_the_delay_that_it_tolerates_and_not_beyond(seed):
    problem = random_problem(seed, 6, on_road=True, allow_unserved=True)
    result = td.solve(problem, iterations=3, search="anneal")
    share = min(result.tolerated_delay, 100)
    assert result.feasible and td.validate(problem, result, slower=share).feasible
    assert share == 100 or not td.validate(problem, result, margin=0, slower=share + 2e-4).feasible


@pytest.mark.parametrize("seed", range(20, 36))
def test_the_default_search_meets_the_oracle(seed):
    problem = random_problem(seed, 2, on_road=True)
    (missed, objective), plan = best_of_all(problem)
    assert outcome(problem, iterations=60) <= (missed, objective * (1 + 1e-9)), plan


@needs_lkh
@pytest.mark.parametrize("seed", range(6))
def test_any_mix_goes_through_the_three_stages_by_hand(seed, tmp_path):
    problem = (random_day if seed % 2 else random_problem)(seed, 4, on_road=True, allow_unserved=True)
    assert td.validate(problem, td.run(td.generate(problem, tmp_path, iterations=10).par)).feasible


@pytest.mark.parametrize("seed", range(6))
def test_and_holds_beside_a_users_rule(seed):
    problem, rules = random_problem(seed, 5, on_road=True, allow_unserved=True), some_rules(seed)
    result = td.solve(problem, penalty=rules, iterations=5)
    again = td.validate(problem, result, penalty=rules, slower=scenario_of(problem).rules.margin)
    assert result.feasible and all(violation.rule == "added-rule" for violation in again.violations)
