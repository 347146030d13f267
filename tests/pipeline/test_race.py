import pytest

import truckdrone as td
from tests.helpers import scattered
from truckdrone.native.budget import Budget
from truckdrone.native.watch import Watch
from truckdrone.solving.context import Context
from truckdrone.solving.pool import WorkerPool
from truckdrone.solving.race import race, room_in_race
from truckdrone.solving.settings import Settings


def test_each_task_has_one_worker_its_own_seed_and_its_part_of_the_budget():
    with WorkerPool(2, 0, None, Watch()) as pool:
        done = pool.share_out([lambda alone, budget: (alone.size, alone.seed, budget.iterations)] * 5, Budget(None, 60))
    sizes, seeds, iterations = zip(*done, strict=True)
    assert (set(sizes), len(set(seeds)), iterations) == ({1}, 5, (20, 20, 20, 30, 30))


@pytest.mark.parametrize(("workers", "iterations", "room"), [(1, 100, 0), (1, 2000, 3), (2, 2000, 6), (2, 10**6, 24)])
def test_the_budget_and_the_workers_decide_how_many_race(workers, iterations, room):
    with WorkerPool(workers, 0, None, Watch()) as pool:
        assert room_in_race(Context(scattered(99), Settings(), pool), Budget(None, iterations)) == room


def test_the_winner_is_no_worse_than_the_best_entrant():
    problem = scattered(30, drones=2)
    plans = [td.solve(problem, iterations=iterations, search="anneal").plan for iterations in (1, 2, 3, 300, 4, 5)]
    with WorkerPool(2, 0, None, Watch()) as pool:
        context = Context(problem, Settings(), pool)
        entrants = [lambda own, budget, plan=plan: own.assess(plan) for plan in plans]
        winner, left = race(context, entrants, Budget(None, 100), context.assess(plans[0]))
    assert winner.rank.objective <= td.validate(problem, plans[3]).objective
    assert left.iterations == 49


def test_a_seed_gives_a_race_the_same_winner_every_time():
    first, again = (td.solve(scattered(70, drones=2), iterations=1000, workers=2) for _ in range(2))
    assert first.feasible and first.plan == again.plan


def test_a_prelude_keeps_most_of_its_time_for_the_search(monkeypatch):
    monkeypatch.setattr("time.monotonic", lambda: 0.0)
    whole = Budget(10, None)
    assert (whole.can_spare(3), whole.first(0.5).can_spare(3), whole.first(0.1).first(0.8).can_spare(3)) == (3, 3, 0.2)
