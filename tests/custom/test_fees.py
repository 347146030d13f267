"""What the C code makes of local rules, against what they say of the checker's own times."""

from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import truckdrone as td
from tests.custom import assorted
from tests.general.random_problems import random_problem
from tests.helpers import plan, route
from tests.tandem.random_problems import random_problem as random_tandem
from tests.tandem.test_penalties import routes_in_order
from truckdrone.custom.code import Custom
from truckdrone.native.anneal import Slot, anneal_plan, anneal_tour
from truckdrone.native.budget import Budget
from truckdrone.native.drone_file import drone_text
from truckdrone.native.encode import encode
from truckdrone.native.encoding import Layout
from truckdrone.native.library import NativeModel
from truckdrone.native.phase import Phase
from truckdrone.native.watch import Watch
from truckdrone.problem import scenario_of
from truckdrone.solving.candidate import find_in_plan
from truckdrone.solving.with_code import prepared

seeds = st.integers(0, 10**6)
NAMES = [name for name in dir(assorted) if name.startswith("td_")]


def some_rules(seed, without=()):
    rng, names = np.random.default_rng([seed, 2]), [name for name in NAMES if name not in without]
    chosen = rng.choice(names, rng.integers(1, len(names) + 1), replace=False)
    return SimpleNamespace(**{name: getattr(assorted, name) for name in chosen})


@contextmanager
def ruled(problem, rules, encoding, start=None):
    """The model, its tour, and a function from a plan to its objective by the checker; None if it is infeasible."""
    problem, custom = prepared(problem, Custom.of(rules, None, None))
    encoded = encode(scenario_of(problem), Layout(encoding), start)
    with NativeModel(drone_text(problem, encoded, custom)) as model:
        model.attach(custom, scenario_of(problem))

        def checked(candidate):
            rank = find_in_plan(problem, candidate, model, custom).rank
            return None if rank.broken else pytest.approx(rank.objective, rel=1e-8, abs=1e-6)

        yield model, scenario_of(problem), list(encoded.tour), checked


def value(score):
    return score.objective if score.violation == 0 else None


def assert_tours_agree(problem, rules, encoding, seed):
    with ruled(problem, rules, encoding) as (model, scenario, tour, checked):
        for turn in range(6):
            assert value(model.score(tour)) == checked(model.spell(tour, scenario))
            tour[1:] = np.random.default_rng([seed, turn]).permutation(tour[1:]).tolist()


def assert_search_agrees(problem, rules, seed):
    with ruled(problem, rules, "compact") as (model, scenario, _, checked):
        found = anneal_plan(model, scenario, td.Plan(()), Phase("plan", 1), Budget(None, 4), Slot(seed), Watch())
        assert value(model.monitor) == checked(found)


@settings(max_examples=60)
@given(seeds, st.integers(0, 14), st.booleans())
def test_the_splits_pay_the_fees_of_the_plan_that_they_spell(seed, customers, fleet):
    assert_tours_agree(random_tandem(seed, customers, fleet=fleet), some_rules(seed), "compact", seed)


@settings(max_examples=30)
@given(seeds, st.integers(0, 7), st.integers(0, 3), st.booleans())
def test_so_does_the_flat_penalty(seed, customers, drones, fleet):
    problem = random_tandem(seed, customers, drones=drones, fleet=fleet, extras=True)
    assert_tours_agree(problem, some_rules(seed), "flat", seed)


@settings(max_examples=60)
@given(seeds, st.integers(0, 7))
@example(4048, 0)  # breaks by the hours push the one by the times past them
def test_and_that_of_any_fleet(seed, customers):
    assert_tours_agree(random_problem(seed, customers), some_rules(seed), "compact", seed)


@settings(max_examples=60)
@given(seeds, st.integers(0, 14))
@example(999, 8)  # under the fixed order, a van that may reload must not merely pass its depot
def test_ruin_and_recreate_keeps_the_fees_right_through_its_steps(seed, customers):
    assert_search_agrees(random_problem(seed, customers), some_rules(seed), seed)


@settings(max_examples=18)
@given(seeds, st.integers(3, 25), st.booleans())
def test_a_patched_tour_is_never_priced_under_its_best_split(seed, customers, fleet):
    problem = random_tandem(seed, min(customers, 12) if fleet else customers, fleet=fleet)
    with ruled(problem, some_rules(seed, without=["td_timed_sortie_rule"]), "compact") as (model, _, tour, _):
        tour = anneal_tour(model, tour, Phase("tour", 1), Budget(None, 1), Slot(seed), Watch())
        best, whole = model.monitor, model.score(tour)
        if best.violation == whole.violation == 0 and not model.rules.hooks & model.rules.hooks.ROUTE:
            assert whole.objective <= best.objective + 1e-6


@settings(max_examples=10)
@given(seeds)
def test_no_plan_in_the_tours_order_pays_less_than_the_split(seed):
    rules = some_rules(seed, without=["td_route_rule", "td_timed_sortie_rule"])
    with ruled(random_tandem(seed, 5), rules, "compact", plan(route("0123450"))) as (model, _, tour, checked):
        values = [checked(plan(candidate)) for candidate in routes_in_order(route("0"), "12345")]
        best = min((each for each in values if each is not None), key=lambda approx: approx.expected, default=None)
        assert value(model.score(tour)) == best
