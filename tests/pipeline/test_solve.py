import subprocess
import sys
from collections import defaultdict

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import SEARCHES, needs_lkh, plan, route, scattered
from truckdrone.native import library as native
from truckdrone.native.watch import Watch
from truckdrone.solving.settings import default_seconds
from truckdrone.solving.turn import Turn


@pytest.mark.parametrize("search", ["auto", *SEARCHES])
@pytest.mark.parametrize("variant", ["tspd", "tspmd", "vrpd"])
def test_a_seed_and_iterations_fix_the_plan(variant, search):
    problem = scattered(45, variant=variant)
    first, again, other = (td.solve(problem, iterations=8, seed=seed, search=search) for seed in (0, 0, 1))
    assert first.plan == again.plan != other.plan
    assert first.feasible


def test_workers_all_go_on_from_the_best_plan_of_any(monkeypatch):
    turns, play = defaultdict(list), Turn.__call__

    def recorded(turn, watch):
        found, ready = play(turn, watch)
        if turn.problem.options["drones"]:
            turns[turn.phase].append((turn.start.result.objective, found.result.objective))
        return found, ready

    monkeypatch.setattr(Turn, "__call__", recorded)
    together = td.solve(scattered(40), iterations=5, workers=3)
    starts = [{start for start, _ in phase} for phase in turns.values()]
    assert [*starts[1:], {together.objective}] == [{min(map(min, phase))} for phase in turns.values()]
    assert len({end for _, end in next(iter(turns.values()))}) == 3


def test_several_workers_also_give_the_same_plan_every_time():
    first, again = (td.solve(scattered(40), iterations=5, workers=3) for _ in range(2))
    assert first.plan == again.plan


def test_the_default_budget_follows_the_size():
    assert default_seconds(scattered(20)) == pytest.approx(1)
    assert default_seconds(scattered(100)) == pytest.approx(10, rel=0.01)


def test_the_saving_is_measured_against_a_checked_truck_tour():
    result = td.solve(scattered(6), iterations=200)
    assert result.truck_alone.plan.served_by_drone == ()
    assert result.truck_alone.objective == pytest.approx(td.solve(scattered(6, drones=0), iterations=200).objective)
    assert result.saving == 1 - result.objective / result.truck_alone.objective > 0


@pytest.mark.parametrize("search", SEARCHES)
def test_an_initial_plan_is_never_made_worse(search, tmp_path):
    problem = scattered(30, variant="tspmd", drones=3)
    good = td.solve(problem, iterations=300)
    good.save(tmp_path / "plan.json")
    assert td.solve(problem, iterations=1, search=search).objective > good.objective
    assert td.solve(problem, iterations=1, search=search, initial=tmp_path / "plan.json").objective <= good.objective


@pytest.mark.parametrize("encoding", ["compact", "flat"])
def test_an_initial_plan_that_lacks_customers_is_mended(encoding):
    result = td.solve(
        scattered(8), iterations=20, encoding=encoding, initial=plan(route("01210", (0, "3", 1), (1, "3", 1)))
    )
    assert result.feasible
    assert "initial plan is infeasible" in result.warnings[0]


def test_an_initial_plan_for_other_sites_is_refused():
    with pytest.raises(td.InputError, match="no site 'x'"):
        td.solve(scattered(3), initial=plan(route("0x0")))


def test_without_lkh_auto_anneals_and_says_so(monkeypatch):
    find = native.compiled
    monkeypatch.setattr(native, "compiled", lambda name: None if name == "truckdrone-lkh" else find(name))
    result = td.solve(scattered(10), iterations=20)
    assert result.feasible
    assert result.run.searches == ("anneal",)
    assert "no LKH-3" in result.warnings[0]
    with pytest.raises(td.InputError, match="no LKH-3"):
        td.solve(scattered(10), search="lkh")


@needs_lkh
@pytest.mark.parametrize("variant", ["fstsp", "tspd", "tspmd", "vrpd"])
def test_lkh_takes_part_in_auto(variant):
    assert set(td.solve(scattered(9, variant=variant), iterations=10).run.searches) == {"lkh", "anneal"}


@pytest.mark.parametrize("search", SEARCHES)
def test_an_interrupt_returns_the_best_plan_so_far(search):
    """Progress is reported from this thread, so this also shows that the annealer does not hold the GIL."""

    def interrupt(seconds, allowed, best):
        if best is not None:
            raise KeyboardInterrupt

    problem = scattered(40, drones=0)
    result = td.solve(problem, iterations=10**9, search=search, progress=interrupt)
    assert result.feasible
    assert result.run.interrupted


@pytest.mark.parametrize("search", SEARCHES)
def test_one_way_roads_are_driven_the_right_way(search):
    order = np.random.default_rng(0).permutation(12)
    roads = np.full((12, 12), 10.0)
    roads[order, np.roll(order, -1)] = 1
    assert td.solve(td.Problem.from_arrays(truck_matrix=roads, drones=0), search=search, iterations=200).objective == 12


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ({"endurence": 5}, "did you mean --endurance"),
        ({"variant": "tsp-d"}, "did you mean tspd"),
        ({"drones": 1.5}, "whole number"),
        ({"drone_speed": 0}, "more than 0"),
        ({"endurance": float("nan")}, "must be a number"),
        ({"time_limit": -1}, "more than 0"),
        ({"search": "aneal"}, "did you mean anneal"),
    ],
)
def test_a_wrong_call_is_named(call, message):
    with pytest.raises(td.InputError, match=message):
        td.solve(scattered(3), **call)


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({}, "give coordinates"),
        ({"coordinates": [1, 2, 3]}, r"shape \(3,\)"),
        ({"coordinates": [(0, 0), (1, np.nan)]}, "site '1'"),
        ({"coordinates": [(0, 0), (1, 1)], "weight": [1]}, "weight has the shape"),
        ({"truck_matrix": [[0, -1], [1, 0]]}, "from '0' to '1' is negative"),
    ],
)
def test_wrong_arrays_are_named(arrays, message):
    with pytest.raises(td.InputError, match=message):
        td.Problem.from_arrays(**arrays)


def test_heavy_libraries_are_imported_late():
    code = "import sys, truckdrone.cli; assert 'numpy' not in sys.modules\n"
    code += "from truckdrone import *; print(*sys.modules)"
    modules = set(
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    )
    assert "truckdrone.cli" in modules
    assert not modules & {
        "matplotlib",
        "rich",
        "cffi",
        "plotly",
        "openpyxl",
        "pandas",
        "distributed",
        "highspy",
    }


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("start", [plan(route("010"), route("020")), plan(route("010", (0, "2", 1)))])
def test_an_initial_plan_that_makes_odd_use_of_a_launch_site(start, search):
    problem = scattered(2, variant="vrpd", kind=["depot", "customer", "launch"])
    assert td.solve(problem, initial=start, search=search, iterations=5).feasible


def test_a_plan_that_serves_more_is_progress_whatever_it_costs():
    watch = Watch()
    for missed, objective in [(2, 10), (1, 30), (2, 5), (1, 20), (1, 25)]:
        watch.note(0, missed, objective)
    assert [objective for _, objective in watch.progress] == [10, 30, 20]


def test_too_many_points_for_the_flat_encoding_are_refused_before_the_search():
    with pytest.raises(td.InputError, match="needs 3,500 points"):
        td.solve(scattered(500), encoding="flat", iterations=10**9)
