from dataclasses import replace

import pytest

import truckdrone as td
from tests.helpers import scattered
from truckdrone.native.budget import Budget
from truckdrone.native.watch import Watch
from truckdrone.solving.context import Context
from truckdrone.solving.outline import ITERATIONS_EACH, RACE
from truckdrone.solving.pool import WorkerPool
from truckdrone.solving.settings import Settings


def test_each_task_has_one_worker_its_own_seed_and_its_part_of_the_budget():
    with WorkerPool(2, 0, None, Watch()) as pool:
        done = pool.share_out([lambda alone, budget: (alone.size, alone.seed, budget.iterations)] * 5, Budget(None, 60))
    sizes, seeds, iterations = zip(*done, strict=True)
    assert (set(sizes), len(set(seeds)), iterations) == ({1}, 5, (20, 20, 20, 30, 30))


@pytest.mark.parametrize(("workers", "iterations", "room"), [(1, 100, 0), (1, 2000, 3), (2, 2000, 6), (2, 10**6, 24)])
def test_the_budget_and_the_workers_decide_how_many_race(workers, iterations, room):
    assert RACE.room(workers, Budget(None, iterations), 0, 100 * ITERATIONS_EACH) == room


def test_the_winner_is_no_worse_than_the_best_entrant():
    problem = scattered(30, drones=2)
    plans = [td.solve(problem, iterations=iterations, search="anneal").plan for iterations in (1, 2, 3, 300, 4, 5)]
    with WorkerPool(2, 0, None, Watch()) as pool:
        context = Context(problem, Settings(), pool)
        entrants = [lambda own, budget, plan=plan: own.assess(plan) for plan in plans]
        winner, left = RACE.run(context, entrants, Budget(None, 100), context.assess(plans[0]))
    assert winner.rank.objective <= td.validate(problem, plans[3]).objective
    assert left.iterations == 49


@pytest.mark.parametrize(("strain", "goes_on"), [(1, True), (1e6, False)])
def test_a_plan_that_breaks_a_rule_goes_on_only_if_it_is_cheaper_by_more_than_mending_will_cost(strain, goes_on):
    problem = scattered(30, drones=0)
    poor = td.Plan((td.Route("truck", (*problem.sites.ids, problem.sites.ids[0])),))
    with WorkerPool(1, 0, None, Watch()) as pool:
        context = Context(problem, Settings(), pool)
        field = [context.assess(poor), replace(context.assess(td.Plan(())), strain=strain)]
        entrants = [lambda own, budget, found=found: found for found in field]
        winner, _ = RACE.run(context, entrants, Budget(None, 100), None)
    assert winner.result.feasible and (winner.rank < field[0].rank) == goes_on


def test_a_feasible_plan_goes_on_however_cheap_the_others_are():
    problem = scattered(30, drones=0)
    with WorkerPool(1, 0, None, Watch()) as pool:
        context = Context(problem, Settings(), pool)
        safe = context.assess(td.Plan((td.Route("truck", (*problem.sites.ids, problem.sites.ids[0])),)))
        late = replace(context.assess(td.Plan(())), strain=1)
    assert RACE._going_on([late] * 8 + [safe], 3, 1) == [late, late, safe]


def test_a_seed_gives_a_race_the_same_winner_every_time():
    first, again = (td.solve(scattered(70, drones=2), iterations=1000, workers=2) for _ in range(2))
    assert first.feasible and first.plan == again.plan


def test_a_prelude_keeps_most_of_its_time_for_the_search(monkeypatch):
    monkeypatch.setattr("time.monotonic", lambda: 0.0)
    whole = Budget(10, None)
    assert (whole.can_spare(3), whole.first(0.5).can_spare(3), whole.first(0.1).first(0.8).can_spare(3)) == (3, 3, 0.2)
