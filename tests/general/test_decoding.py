"""What the fleet penalty makes of an order, and what LKH-3 then makes of the penalty."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import truckdrone as td
from tests.helpers import assert_penalty_agrees_with_checker, loaded, needs_lkh, plan, route, scattered
from tests.tandem.random_problems import random_problem as random_tandem
from truckdrone.problem import scenario_of
from truckdrone.variants.example_files import write_example


def decoded(problem, start):
    model, tour = loaded(problem, "fleet", start)
    with model:
        return td.validate(problem, model.spell(tour, scenario_of(problem)))


@given(st.integers(0, 10**6), st.integers(0, 16), st.integers(1, 4), st.booleans())
def test_the_sorties_that_it_chooses_are_scored_as_the_checker_does(seed, customers, drones, fleet):
    problem = random_tandem(seed, customers, drones=drones, fleet=fleet, extras=True)
    assert_penalty_agrees_with_checker(problem, "fleet", np.random.default_rng(seed), tours=4)


@pytest.mark.parametrize(("drones", "objective"), list(product([2, 4], ["makespan", "cost"])))
def test_it_finds_a_good_plan_again_from_its_order_alone(drones, objective):
    problem = scattered(30, drones=drones, objective=objective)
    found = td.solve(problem, iterations=200, search="anneal")
    again = decoded(problem, found.plan)
    assert again.feasible
    assert again.objective <= found.objective * 1.005


def test_it_flies_where_the_order_was_driven():
    problem = td.Problem.from_arrays([(0, 0), (5, 6), (5, -6), (10, 0)], drones=2, drone_speed=2)
    assert decoded(problem, plan(route("01230"))).objective == pytest.approx(1.5 * np.hypot(5, 6) + 6)


def test_it_takes_the_cheapest_truck_that_is_left_and_has_room():
    def fleet(small):
        rows = [("small", small, 2, 1), ("middle", 1, 5, 10), ("large", 2, 9, 100)]
        return [td.Vehicle(name, "truck", "0", count=n, capacity=room, fixed_cost=cost) for name, n, room, cost in rows]

    start = plan(route("0120", vehicle="large"), route("03450", vehicle="large"))
    for small, expected in ((1, ["middle", "small"]), (0, ["large", "middle"])):
        result = decoded(scattered(5, weight=1, vehicles=fleet(small)), start)
        assert sorted(route.vehicle for route in result.plan.routes) == expected


@needs_lkh
@pytest.mark.parametrize(
    ("variant", "margin"), [("tspmd", 0.05), ("pdstsp", 0.05), ("lrp", 0.05), ("mixed-fleet", 0.1), ("general", 0.2)]
)
def test_lkh_by_hand_comes_near_the_default_search(variant, margin, tmp_path):
    problem = td.read(write_example(variant, 30, 0, tmp_path / "day")[-1])
    by_hand = td.validate(problem, td.run(td.generate(problem, tmp_path, iterations=150).par))
    assert by_hand.feasible
    assert by_hand.objective <= td.solve(problem, iterations=150).objective * (1 + margin)
