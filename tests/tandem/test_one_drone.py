"""The proof by relaxed tours. test_exact.py holds it against the exhaustive solver too."""

import math
import time
from functools import partial

import pytest

import truckdrone as td
from tests.helpers import scattered
from tests.tandem.odd_problems import assert_agrees, proven
from truckdrone.checker import check
from truckdrone.exact.one_drone import search
from truckdrone.exact.one_drone.memories import Cycle, Memories, cycles_of
from truckdrone.exact.one_drone.times import grain_of, times_of
from truckdrone.exact.proof import OutOfTime, Proof
from truckdrone.exact.subsets import Subsets
from truckdrone.model.tandem import as_tandem
from truckdrone.native.prover import Tour, Visit
from truckdrone.problem import scenario_of


@pytest.mark.parametrize("seed", range(45))
def test_it_agrees_with_the_dynamic_programme_on_odd_matrices(seed):
    assert_agrees(seed, 9)


@pytest.mark.parametrize("loops", [False, True])
def test_more_customers_than_the_dynamic_programme_can_take(loops):
    problem = scattered(17, loops=loops)
    result = td.solve(problem, search="exact", iterations=0)
    assert result.optimal and result.feasible
    assert result.objective <= td.solve(problem, iterations=300).objective * (1 + 1e-9)


@pytest.mark.parametrize(("options", "grain"), [({"round": 1}, 1), ({"round": 0.1}, 0.1), ({}, 0)])
def test_rounded_legs_give_every_plan_a_grain(options, grain):
    assert grain_of(times_of(as_tandem(scenario_of(scattered(6, **options))))) == grain


def test_a_cycle_has_the_meeting_places_between_two_services():
    visits = [
        (Visit.FLIES, 3),
        (Visit.MEETS, 1),
        (Visit.PASSES, 4),
        (Visit.MEETS, 2),
        (Visit.FLIES, 3),
        (Visit.STAYS, 2),
    ]
    (cycle,) = cycles_of(Tour(0, *zip(*visits, strict=True)))
    assert cycle == Cycle(3, frozenset({1, 2}))
    memories = Memories([0, 1 << 3, 1 << 4, 0, 0, 0])
    memories.forbid(cycle, most=1)
    assert memories.allow([cycle])
    memories.forbid(cycle, most=2)
    assert not memories.allow([cycle])


def test_the_bound_is_true_all_the_way_up(monkeypatch):
    problem, bounds = scattered(12), []
    optimum = proven(Subsets, problem).bound
    monkeypatch.setattr(search, "NEAREST", 2)
    monkeypatch.setattr(Proof, "raise_bound", lambda _, bound: bounds.append(bound))
    proven(search.OneDrone, problem)
    assert bounds == sorted(bounds) and bounds[0] < bounds[-1] <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("is_stopped", [False, True])
def test_it_ends_at_the_deadline_and_at_an_interrupt(is_stopped):
    scenario = scenario_of(scattered(60))
    proof = Proof(partial(check, scenario), math.inf if is_stopped else time.monotonic())
    if is_stopped:
        proof.watch.stop()
    with pytest.raises(OutOfTime):
        search.OneDrone(as_tandem(scenario), proof).solve()


def test_the_limit_on_memory_is_named_and_leaves_the_plan(monkeypatch):
    monkeypatch.setattr(search, "MOST_BYTES", 200_000)
    result = td.solve(scattered(25), search="exact", iterations=5)
    assert result.feasible and not result.optimal and result.bound > 0
    assert "GB of memory" in result.warnings[0]


def test_only_a_caller_who_asks_for_the_bound_gets_it(monkeypatch):
    """The proof waits until it has been seen."""
    seen = []

    def waiting(self):
        while not seen:
            time.sleep(0.01)

    monkeypatch.setattr(search.OneDrone, "solve", waiting)
    td.solve(scattered(5), search="exact", iterations=1, progress=lambda *_, bound=None: bound and seen.append(bound))
    assert seen[0] > 0
    seen.clear()
    td.solve(scattered(5), search="exact", iterations=1, progress=lambda seconds, allowed, best: seen.append(best))
    assert seen
