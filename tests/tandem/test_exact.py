"""The dynamic programme and the mixed-integer program, against the exhaustive solver and each other."""

from functools import partial

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import assert_proves, scattered
from tests.tandem.oracle import optimum
from tests.tandem.random_problems import random_problem
from truckdrone.checker import check
from truckdrone.exact.proof import Proof
from truckdrone.exact.tandem_program import TandemProgram
from truckdrone.model.plan import OPTIMAL_WITHIN
from truckdrone.model.tandem import as_tandem
from truckdrone.problem import scenario_of


@pytest.mark.parametrize("seed", range(7))
def test_one_truck_and_one_drone(seed):
    problem = random_problem(seed, 4).with_options(objective="makespan")
    if problem.options["loops"] and as_tandem(scenario_of(problem)).order_matters:
        problem = problem.with_options(job_order="fixed")
    assert_proves(optimum(problem), problem)


@pytest.mark.parametrize("seed", range(2))
def test_a_model_of_the_fixed_order_gives_the_free_one_a_true_bound(seed):
    problem = random_problem(seed, 4).with_options(objective="makespan", loops=True, truck_service=4, job_order="free")
    result = td.solve(problem, search="exact", iterations=100)
    assert 0 < result.bound < optimum(problem) == pytest.approx(result.objective)
    assert not result.optimal


def test_the_proof_keeps_the_free_order_where_only_that_has_a_plan():
    points, access = [(0, 0), (20, 0), (22, 0), (21, 2)], ["no", "no", "no", "only"]
    problem = td.Problem.from_arrays(points, drone=access, truck_service=30, endurance=10)
    result = td.solve(problem, search="exact", iterations=20)
    assert (result.optimal, result.problem.options["job_order"]) == (True, "free")
    assert result.objective == pytest.approx(102 + 5**0.5)


def test_the_proof_takes_the_fixed_order_only_if_none_is_named(cli, write):
    write("sites.csv", "id,x,y,service,drone\n0,0,0,,\n1,10,0,5,no\n2,10,10,,only\n")
    rules = ["--drone-speed", 1, "--launch-time", 50, "--depot-launch-time", 0]
    done = cli("solve", "sites.csv", *rules, "--search", "exact", "--iterations", 5, "--save-problem", "saved.toml")
    assert "optimal under --job-order fixed" in done.stdout
    fixed, free = (td.solve("saved.toml", job_order=order) for order in (None, "free"))
    assert (fixed.optimal, free.optimal) == (True, True)
    assert (fixed.objective, free.objective) == pytest.approx((25 + 200**0.5, 20 + 200**0.5))

    unnamed = td.read("sites.csv", drone_speed=1, launch_time=50, depot_launch_time=0)
    assert td.solve(unnamed, search="exact", iterations=1, initial=free).objective == free.objective


@pytest.mark.parametrize("seed", range(12))
def test_revisits(seed):
    """The exhaustive solver allows one revisit, so it may be beaten, but only by a plan with more."""
    problem = random_problem(seed, 3).with_options(objective="makespan", revisit=True, truck_service=0)
    problem = problem.with_options(endurance=problem.options["endurance"] + 10)
    result, once = td.solve(problem, search="exact", iterations=0), optimum(problem)
    stops = result.plan.routes[0].stops
    assert result.optimal
    assert result.bound == pytest.approx(once) or (result.bound < once and len(stops) - len(set(stops)) > 2)


@pytest.mark.parametrize("seed", range(16))
def test_several_drones_launch_sites_and_fleets(seed):
    problem = random_problem(seed, 3, drones=seed % 4, fleet=seed % 3, extras=True)
    problem = problem.with_options(loops=False, revisit=False, drops=1)
    assert_proves(optimum(problem), problem)


@pytest.mark.parametrize("seed", range(2))
def test_the_two_methods_agree_beyond_the_exhaustive_solver(seed):
    problem = random_problem(seed, 6).with_options(objective="makespan", loops=False, job_order="fixed")
    proof = Proof(partial(check, scenario_of(problem)), np.inf)
    TandemProgram(as_tandem(scenario_of(problem)), proof).solve()
    assert_proves(proof.best, problem)
    assert proof.bound == pytest.approx(proof.best, rel=OPTIMAL_WITHIN)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"drops": 2}, "--drops"),
        ({"drones": 2, "loops": True}, "--loops together with several drones"),
        ({"variant": "vrpd", "revisit": True}, "--revisit together with several trucks"),
        ({"revisit": True, "truck_service": 1}, "--revisit together with a truck's service time"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(options, named):
    with pytest.raises(td.InputError, match=f"--search exact does not cover {named}"):
        td.solve(scattered(4, **options), search="exact")
