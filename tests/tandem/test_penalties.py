"""The C penalties against the Python checker, with which they share no code."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import truckdrone as td
from tests.helpers import assert_penalty_agrees_with_checker, broken, loaded, plan, route, scattered
from tests.tandem.random_problems import random_problem
from truckdrone.native.anneal import Slot, anneal_plan
from truckdrone.native.budget import Budget
from truckdrone.native.phase import Phase
from truckdrone.native.watch import Watch
from truckdrone.problem import scenario_of

seeds = st.integers(0, 10**6)


@given(seeds, st.integers(0, 25), st.booleans())
def test_compact_penalty_agrees_with_checker(seed, customers, fleet):
    problem = random_problem(seed, customers, fleet=fleet)
    assert_penalty_agrees_with_checker(problem, "compact", np.random.default_rng(seed))


@given(seeds, st.integers(0, 9), st.integers(0, 3), st.booleans())
def test_flat_penalty_agrees_with_checker(seed, customers, drones, fleet):
    problem = random_problem(seed, customers, drones=drones, fleet=fleet, extras=True)
    assert_penalty_agrees_with_checker(problem, "flat", np.random.default_rng(seed), tours=15)


@given(seeds, st.integers(1, 9), st.integers(1, 3), st.integers(1, 6))
def test_a_plan_survives_the_flat_encoding(seed, customers, drones, neighbours):
    problem = random_problem(seed, customers, drones=drones, fleet=seed % 2, extras=True)
    problem = problem.with_options(endurance="inf")
    model, tour = loaded(problem, "flat")
    with model:
        tour[1:] = np.random.default_rng(seed).permutation(tour[1:]).tolist()
        original = model.spell(tour, scenario_of(problem))
    if not broken(td.validate(problem, original)) & {"unserved", "depot-to-depot"}:
        model, tour = loaded(problem, "flat", original, neighbours)
        with model:
            again = model.spell(tour, scenario_of(problem))
        if all(len(route.stops) > 2 for route in original.routes):
            assert again == original
        else:  # from a truck that stays at home, a flight to its last stop is a loop too
            assert td.validate(problem, again).flights == td.validate(problem, original).flights


@pytest.mark.parametrize(
    "original",
    [
        route("0120", (0, "3", 2, 0), (1, "4", 3, 1)),
        route("01210", (1, "3", 3), (3, "4", 4)),
        route("0120", (0, "3", 3, 0), (1, "4", 1, 1)),
        route("010", (0, "234", 1)),
        route("010", (1, "2", 1, 0), (1, "3", 1, 1), (2, "4", 2, 0)),
    ],
    ids=["overlap", "revisit", "depot to depot", "drops", "loops"],
)
def test_each_kind_of_sortie_survives_the_flat_encoding(original):
    problem = scattered(4, variant="tspd", drones=2, drops=3, job_order="fixed")
    assert td.validate(problem, plan(original)).feasible
    model, tour = loaded(problem, "flat", plan(original))
    with model:
        assert model.spell(tour, scenario_of(problem)) == plan(original)


def test_the_flat_encoding_spells_every_order_at_a_stop():
    problem = scattered(4, variant="tspd", drones=3)
    base = route("010", (0, "2", 1), (1, "3", 1), (1, "4", 2))
    at_stop = [td.Job(1, "serve"), td.Job(1, "recover", 0), td.Job(1, "launch", 1), td.Job(1, "launch", 2)]
    for order in permutations([*at_stop, td.Job(1, "recover", 1)]):
        if order.index(at_stop[2]) < order.index(td.Job(1, "recover", 1)):
            listed = replace(base, jobs=(td.Job(0, "launch", 0), *order, td.Job(2, "recover", 2)))
            model, tour = loaded(problem, "flat", plan(listed))
            with model:
                assert in_words(model.spell(tour, scenario_of(problem)).routes[0]) == in_words(listed)


def in_words(listed):
    return [(job.stop, job.do, job.sortie is not None and listed.sorties[job.sortie].customers) for job in listed.jobs]


@given(seeds, st.integers(1, 30), st.integers(0, 4), st.booleans())
def test_ruin_and_recreate_agrees_with_checker(seed, customers, drones, fleet):
    problem = random_problem(seed, customers, drones=drones, fleet=fleet, extras=True)
    model, tour = loaded(problem, "compact")
    with model:
        start = model.spell(tour, scenario_of(problem))
        found = anneal_plan(model, scenario_of(problem), start, Phase("plan", 1), Budget(None, 10), Slot(seed), Watch())
        result = td.validate(problem, found)
        assert (model.monitor.violation == 0) == result.feasible, result.violations
        assert not result.feasible or model.monitor.objective == pytest.approx(result.objective, rel=1e-9, abs=1e-9)


def test_the_hard_part_grows_with_the_overrun():
    start = plan(route("010", (0, "2", 1)))
    violations = []
    for endurance in (1000, 20, 10):
        model, tour = loaded(scattered(2, endurance=endurance), "flat", start)
        with model:
            violations.append(model.score(tour).violation)
    assert violations[0] == 0 < violations[1] < violations[2]


@settings(max_examples=8)
@given(seeds)
def test_no_plan_in_the_tours_order_beats_the_split(seed):
    problem = random_problem(seed, 6)
    model, tour = loaded(problem, "compact", plan(route("01234560")))
    with model:
        score = model.score(tour)
    results = [td.validate(problem, plan(candidate)) for candidate in routes_in_order(route("0"), "123456")]
    best = min((result.objective for result in results if result.feasible), default=None)
    assert (score.objective if score.violation == 0 else None) == pytest.approx(best)


def routes_in_order(begun, rest):
    """Every way to go on: by a loop, a drive, or a sortie while the truck drives."""
    here, rest = len(begun.stops) - 1, rest + "0"

    def onward(stops, sortie, left):
        longer = replace(begun, stops=begun.stops + tuple(stops), sorties=begun.sorties + sortie)
        return routes_in_order(longer, left[:-1]) if left else [longer]

    yield from onward(rest[0], (), rest[1:])
    if len(rest) > 1:
        yield from onward("", (td.Sortie(0, here, (rest[0],), here),), rest[1:])
    for end in range(1, len(rest)):
        for flown in rest[:end]:
            yield from onward(
                rest[: end + 1].replace(flown, ""),
                (td.Sortie(0, here, (flown,), here + end),),
                rest[end + 1 :],
            )
