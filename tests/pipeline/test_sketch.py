"""Sketches of real days, and the race that starts from them."""

import time

import numpy as np
import pytest

import truckdrone as td
from tests.benchmarks.generated_days import DAYS, write_day
from tests.helpers import CASES, scattered, warned
from truckdrone.native.budget import Budget
from truckdrone.native.watch import Watch
from truckdrone.problem import scenario_of
from truckdrone.solving import fleet_race
from truckdrone.solving.briefs import Brief
from truckdrone.solving.context import Context
from truckdrone.solving.fleet_race import is_worth_a_race
from truckdrone.solving.pool import WorkerPool
from truckdrone.solving.settings import Settings
from truckdrone.solving.sketch import sketch

AMPLE = Budget(None, 1000)


@pytest.fixture
def day(tmp_path):
    return lambda name, **options: td.read(write_day(tmp_path, name, seed=1), **options)


def sketched(problem, caution=1):
    return sketch(scenario_of(problem), caution, np.random.default_rng(0))


def work_of(scenario, name):
    return next(truck for truck in scenario.types if truck.name == name).service[scenario.customers].sum()


def test_a_sketch_has_a_third_of_the_customers_and_all_of_the_load(day):
    whole, small = scenario_of(day("parcels")), sketched(day("parcels"))
    assert (len(whole.customers), len(small.customers), small.drone_types) == (150, 57, [])
    assert small.parcels.weight[small.customers].sum() == pytest.approx(whole.parcels.weight.sum())


def test_those_who_cannot_fly_are_kept_first(day):
    whole, small = scenario_of(day("parcels")), sketched(day("parcels"))
    heavy = {site for site in whole.customers if whole.parcels.weight[site] > 2.5}
    assert heavy <= set(small.customers) or set(small.customers) <= heavy


def test_a_truck_with_drones_gets_less_work_and_a_bold_sketch_gives_all_less(day):
    whole, wary, bold = scenario_of(day("parcels")), sketched(day("parcels")), sketched(day("parcels"), 0.6)
    assert work_of(wary, "van") > work_of(whole, "van") > work_of(wary, "drone van") > work_of(bold, "drone van")


def test_a_pair_is_kept_or_left_out_whole(day):
    small = sketched(day("all at once"))
    assert small.tasks.partner and set(small.tasks.partner) == set(small.tasks.partner.values()) <= {*small.customers}


@pytest.mark.parametrize("name", DAYS)
def test_each_sort_of_day_gets_a_plan_from_next_to_no_search(day, name):
    problem = day(name)
    assert is_worth_a_race(scenario_of(problem), AMPLE)
    result = td.solve(problem, iterations=40)
    assert result.feasible and "the saving may be understated" in warned(result)


def test_a_day_without_windows_or_a_choice_of_trucks_has_no_race():
    assert not is_worth_a_race(scenario_of(scattered(50, objective="cost", variant="vrpd")), AMPLE)


@pytest.mark.parametrize("fixed_cost", [0, 40])
def test_paid_drivers_without_drones_race_only_if_a_van_has_a_fixed_cost(fixed_cost):
    van = td.Vehicle("van", count=9, hourly_cost=25, fixed_cost=fixed_cost)
    problem = scattered(50, latest=[9999] + [500] * 50, vehicles=[van])
    assert is_worth_a_race(scenario_of(problem), AMPLE) == bool(fixed_cost)


@pytest.mark.parametrize("seed", range(2))
def test_the_race_finds_the_two_trucks_with_drones_that_the_day_needs(day, seed):
    result = td.solve(day("parcels"), iterations=3000, seed=seed)
    assert [route.vehicle for route in result.plan.routes] == ["drone van"] * 2
    assert result.objective < 690 and "understated" not in warned(result)


def test_an_entrant_with_hopelessly_few_trucks_chooses_for_itself(day):
    with WorkerPool(1, 0, None, Watch()) as pool:
        found = fleet_race._sketched(Brief(1, True), Context(day("two depots"), Settings(), pool), Budget(None, 600))
    assert len(found.plan.routes) >= 3


def test_there_is_no_race_without_time_to_fill_a_sketch_in(day):
    assert not is_worth_a_race(scenario_of(day("parcels")), Budget(time.monotonic() + 0.1, None))


def test_an_interrupt_during_the_first_sketch_gives_a_better_plan_than_insertion_alone(day, monkeypatch):
    def interrupted(brief, context, budget, sketched=fleet_race._sketched):
        context.pool.watch.stop()
        return sketched(brief, context, budget)

    monkeypatch.setattr(fleet_race, "_sketched", interrupted)
    monkeypatch.setattr("truckdrone.solving.course.HASTE_SECONDS", 1)
    result = td.solve(day("parcels", drones=0), iterations=400)
    assert result.run.interrupted and result.feasible and result.objective < 1300


def test_no_truck_is_saved_by_leaving_out_an_order_that_it_could_serve(day):
    assert not td.solve(day("pairs", allow_unserved=True), iterations=100).plan.unserved


def test_drones_that_cost_something_to_have_are_no_more_than_the_day_needs(benchmarks):
    result = td.solve(benchmarks / "days" / "clinics-25.toml", iterations=150)
    assert result.feasible and len(result.plan.routes) <= 4


@pytest.mark.parametrize("seed", range(4))
def test_a_small_fleet_of_several_types_is_the_right_one_under_any_seed(seed):
    result = td.solve(CASES / "looser-worse" / "day.toml", iterations=500, seed=seed)
    assert result.objective == pytest.approx(102.818, abs=1e-3)
