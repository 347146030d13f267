"""Random mixes of the rules of orders with all others: C against the checker, and the search against the oracle."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import truckdrone as td
from tests.benchmarks.orders import write_courier_day
from tests.custom.test_fees import ruled, some_rules
from tests.general.test_any_mix import outcome
from tests.helpers import loaded, needs_lkh
from tests.orders.oracle import best_of_many
from tests.orders.random_days import random_day
from truckdrone.checker.obstacles import with_reasons
from truckdrone.native.anneal import Slot, anneal_plan
from truckdrone.native.budget import Budget
from truckdrone.native.phase import Phase
from truckdrone.native.watch import Watch
from truckdrone.problem import scenario_of
from truckdrone.solving.candidate import Candidate

seeds = st.integers(0, 10**6)


def assert_agree(score, result):
    """Where a later start gains from another window, the C code may price a plan too high, but never too low."""
    assert not math.isnan(result.objective)
    assert (score.violation == 0) == result.feasible, (score.violation, result.violations, result.plan)
    if result.feasible:
        assert result.objective <= score.objective + 1e-7
        is_paid = any(vehicle.hourly_cost for vehicle in scenario_of(result.problem).active_types)
        assert is_paid or result.objective == pytest.approx(score.objective, abs=1e-7)


def annealed(model, scenario, seed, iterations):
    return anneal_plan(model, scenario, td.Plan(()), Phase("plan", 1), Budget(None, iterations), Slot(seed), Watch())


def scored_tours(problem, seed, count):
    """The first tour and shuffled ones, each by the penalty and by the checker."""
    (model, tour), rng = loaded(problem, "compact"), np.random.default_rng(seed)
    with model:
        for _ in range(count):
            yield model.score(tour), td.validate(problem, model.spell(tour, scenario_of(problem)))
            tour[1:] = rng.permutation(tour[1:]).tolist()


@settings(max_examples=80)
@given(seeds, st.integers(0, 6))
@example(393, 1)  # a drone loads where it starts, at a depot that costs
def test_the_penalty_and_the_checker_agree_on_any_tour(seed, orders):
    for score, result in scored_tours(random_day(seed, orders), seed, 6):
        assert_agree(score, result)


@settings(max_examples=60)
@given(seeds, st.integers(1, 16))
@example(511, 8)  # beside a violation that is huge, reloads were moved for ever
@example(620, 5)  # under the fixed order, a drone waits for its base to open
def test_the_search_and_the_checker_agree_on_its_plan(seed, orders):
    problem = random_day(seed, orders)
    model, _ = loaded(problem, "compact")
    with model:
        plan = annealed(model, scenario_of(problem), seed, 10)
    assert_agree(model.monitor, td.validate(problem, plan))


def assert_fees_agree(seed, orders):
    with ruled(random_day(seed, orders), some_rules(seed), "compact") as (model, scenario, _, checked):
        found = checked(annealed(model, scenario, seed, 3))
        assert (model.monitor.violation == 0) == (found is not None)
        assert found is None or found == model.monitor.objective


@settings(max_examples=40)
@given(seeds, st.integers(1, 7))
def test_a_users_rules_are_shown_the_same_by_both(seed, orders):
    assert_fees_agree(seed, orders)


def assert_meets_oracle(seed, orders):
    problem = random_day(seed, orders)
    (missed, objective), plan = best_of_many(problem)
    assert outcome(problem, iterations=200) <= (missed, objective * (1 + 1e-9)), plan


@pytest.mark.parametrize("seed", range(12))
def test_the_default_search_meets_the_oracle(seed):
    assert_meets_oracle(seed, 1 + (seed % 6 == 0))


def assert_reasons_hold(seed, orders):
    problem = random_day(seed, orders, allow_unserved=True)
    known = with_reasons(scenario_of(problem), td.Plan(())).unserved
    hopeless = {entry.name for entry in known if not entry.reason.startswith(("no vehicle left", "not worth"))}
    result = td.solve(problem, iterations=10, search="anneal")
    assert result.feasible and hopeless <= {entry.name for entry in result.plan.unserved}


@settings(max_examples=40)
@given(seeds, st.integers(1, 6))
def test_no_order_is_served_that_a_reason_calls_hopeless(seed, orders):
    assert_reasons_hold(seed, orders)


@needs_lkh
@pytest.mark.parametrize("seed", range(8))
def test_any_mix_goes_through_the_three_stages_by_hand(seed, tmp_path):
    problem = random_day(seed, 5, allow_unserved=True)
    assert td.validate(problem, td.run(td.generate(problem, tmp_path, iterations=20).par)).feasible


@pytest.mark.parametrize("seed", range(10))
def test_a_stored_plan_comes_back_whole_and_is_a_start_that_is_never_lost(seed, tmp_path):
    problem = random_day(seed, 7, allow_unserved=True)
    result = td.solve(problem, iterations=20, search="anneal")
    result.save(tmp_path / "plan.json")
    again = td.validate(problem, tmp_path / "plan.json")
    assert (again.feasible, again.plan, again.timetable) == (True, result.plan, result.timetable)
    assert outcome(problem, initial=result, iterations=2, seed=1) <= Candidate(result).rank[1:]


def test_workers_that_share_a_plan_keep_each_pair_together(tmp_path):
    places, _, orders, _, vehicles = write_courier_day(tmp_path, 170)
    result = td.solve(places, orders=orders, vehicles=vehicles, drones=0, iterations=60, workers=2, search="anneal")
    assert result.feasible
