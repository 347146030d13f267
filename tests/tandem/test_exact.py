"""The dynamic programme and the mixed-integer program, against the exhaustive solver and each other."""

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import assert_proves, scattered
from tests.tandem.oracle import optimum
from tests.tandem.random_problems import random_problem
from truckdrone.exact.proof import TOLERANCE, Proof
from truckdrone.families.tandem.program import TandemProgram


@pytest.mark.parametrize("seed", range(20))
def test_one_truck_and_one_drone(seed):
    problem = random_problem(seed, 4).with_options(objective="makespan")
    assert_proves(optimum(problem), problem)


@pytest.mark.parametrize("seed", range(12))
def test_revisits(seed):
    """The exhaustive solver allows one revisit, so it may be beaten, but only by a plan with more."""
    problem = random_problem(seed, 3).with_options(objective="makespan", revisit=True, truck_service=0)
    problem = problem.with_options(endurance=problem.options["endurance"] + 10)
    result, once = td.solve(problem, search="exact", iterations=0), optimum(problem)
    stops = result.plan.routes[0].stops
    assert result.optimal
    assert result.bound == pytest.approx(once) or (result.bound < once and len(stops) - len(set(stops)) > 2)


@pytest.mark.parametrize("seed", range(24))
def test_several_drones_launch_sites_and_fleets(seed):
    problem = random_problem(seed, 3, drones=seed % 4, fleet=seed % 3, extras=True)
    problem = problem.with_options(loops=False, revisit=False, drops=1)
    assert_proves(optimum(problem), problem)


@pytest.mark.parametrize("seed", range(3))
def test_the_two_methods_agree_beyond_the_exhaustive_solver(seed):
    problem = random_problem(seed, 6).with_options(objective="makespan", loops=False)
    proof = Proof(problem._family.check, np.inf, lambda: False)
    TandemProgram(problem._family.setting, proof).solve()
    assert_proves(proof.best, problem)
    assert proof.bound == pytest.approx(proof.best, rel=TOLERANCE)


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
