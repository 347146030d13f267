"""Random mixes of all rules: the C code against the checker, and the search against the oracle."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import truckdrone as td
from tests.general.oracle import NONE, best_of_all
from tests.general.random_problems import random_problem
from tests.helpers import assert_penalty_agrees_with_checker, loaded, needs_lkh
from truckdrone.native.anneal import Slot, anneal_plan
from truckdrone.native.budget import Budget
from truckdrone.native.phase import Phase
from truckdrone.native.watch import Watch
from truckdrone.problem import scenario_of
from truckdrone.solving.candidate import Candidate

seeds = st.integers(0, 10**6)


def outcome(problem, **settings):
    """In the oracle's terms."""
    try:
        result = td.solve(problem, **settings)
    except td.UnsolvableError:
        return NONE
    return Candidate(result).rank[1:] if result.feasible else NONE


def assert_tours_agree(seed, customers, **options):
    problem = random_problem(seed, customers, **options)
    assert_penalty_agrees_with_checker(problem, "compact", np.random.default_rng(seed))


def assert_search_agrees(seed, customers, **options):
    problem = random_problem(seed, customers, **options)
    model, _ = loaded(problem, "compact")
    with model:
        model.tidy = seed % 2 == 0
        plan = anneal_plan(
            model, scenario_of(problem), td.Plan(()), Phase("plan", 1), Budget(None, 15), Slot(seed), Watch()
        )
    result = td.validate(problem, plan)
    assert not math.isnan(result.objective)
    assert result.feasible or model.monitor.violation > 0, result.violations
    if model.monitor.violation == 0:
        assert result.objective <= model.monitor.objective + 1e-7
        assert model.tidy or result.objective == pytest.approx(model.monitor.objective, abs=1e-7)


def assert_meets_oracle(seed, customers, **options):
    problem = random_problem(seed, customers, **options)
    (missed, objective), plan = best_of_all(problem)
    found = outcome(problem, iterations=300)
    assert found <= (missed, objective * (1 + 1e-9)), (found, missed, objective, plan)
    rules = scenario_of(problem).rules
    if rules.job_order == "fixed" and not (
        rules.revisit or "L" in problem.sites.ids or not scenario_of(problem).is_timeless
    ):
        assert found == pytest.approx((missed, objective)), "the oracle tries every plan that these rules allow"


@settings(max_examples=80)
@given(seeds, st.integers(0, 7))
def test_the_penalty_and_the_checker_agree_on_any_tour(seed, customers):
    assert_tours_agree(seed, customers)


@settings(max_examples=100)
@given(seeds, st.integers(0, 25))
@example(1236, 14)  # under the fixed order, a station's drone rests between two trips
@example(4235, 23)  # and a depot's, whose trips are listed as sorties, waits for a release
def test_the_search_and_the_checker_agree_on_its_plan(seed, customers):
    assert_search_agrees(seed, customers)


@pytest.mark.parametrize("seed", range(16))
def test_the_default_search_meets_the_oracle(seed):
    assert_meets_oracle(seed, 2 + (seed % 8 == 3))


@pytest.mark.parametrize(
    ("seed", "customers"),
    [*((seed, 4) for seed in (3, 8, 11, 20, 24, 30, 32, 34)), (19, 5), (29, 5)],
)
def test_it_does_so_on_four_and_five_customers(seed, customers):
    """On days that the oracle is through with in a second or two."""
    assert_meets_oracle(seed, customers)


@pytest.mark.parametrize("seed", [341, 874])
def test_it_does_so_where_all_turns_on_the_place_of_a_break(seed):
    assert_meets_oracle(seed, 2, real_drones=False)


@needs_lkh
@pytest.mark.parametrize("seed", range(8))
def test_any_mix_goes_through_the_three_stages_by_hand(seed, tmp_path):
    problem = random_problem(seed, 6, allow_unserved=True)
    result = td.validate(problem, td.run(td.generate(problem, tmp_path, iterations=30).par))
    assert result.feasible


@pytest.mark.parametrize("seed", range(15))
def test_a_stored_plan_comes_back_whole_and_is_a_start_that_is_never_lost(seed, tmp_path):
    problem = random_problem(seed, 9, allow_unserved=True)
    result = td.solve(problem, iterations=30, search="anneal")
    result.save(tmp_path / "plan.json")
    again = td.validate(problem, tmp_path / "plan.json")
    assert (again.feasible, again.plan) == (True, result.plan)
    assert outcome(problem, initial=result, iterations=2, seed=1) <= Candidate(result).rank[1:]
