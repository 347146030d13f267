"""`--search exact` as users meet it."""

import json
import sys
from functools import partial
from itertools import count

import numpy as np
import pytest

import truckdrone as td
from tests.general.oracle import best_of_all
from tests.helpers import INSTANCES, assert_proves, scattered
from truckdrone.checker import check
from truckdrone.exact.methods import prover_for
from truckdrone.exact.proof import OutOfTime, Proof
from truckdrone.problem import scenario_of


@pytest.mark.parametrize(
    "variant", sorted({path.stem for path in INSTANCES.glob("*.toml")} - {"pdsvrp", "general", "mfstsp"})
)
@pytest.mark.parametrize("customers", [0, 1, 4])
def test_every_variant_with_a_model_is_proven(cli, tmp_path, variant, customers):
    cli("example", variant, "--customers", customers, "--out", "small")
    done = cli("solve", "small.toml", "--search", "exact", "--iterations", 1, "--output", "plan.json")
    stored = json.loads((tmp_path / "plan.json").read_text())
    assert done.exit_code == 0 and "optimal" in done.output
    assert stored["optimal"] and stored["bound"] == pytest.approx(stored["objective"], rel=1e-5)
    assert td.solve("small.toml", iterations=30).objective >= stored["bound"] * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_a_table_of_vehicles_with_stations_has_the_oracles_optimum(seed):
    rng = np.random.default_rng(seed)
    drone = {"count": 1 + seed // 3, "speed": 3, "endurance": 50, "distance_cost": 0.2}
    fleet = [td.Vehicle("van", home="0", count=1, distance_cost=1)]
    fleet += [td.Vehicle(f"quad{home}", "drone", home=home, **drone) for home in "12"]
    problem = td.Problem.from_arrays(
        rng.uniform(0, 100, (6, 2)),
        kind=["depot", "station", "station", *["customer"] * 3],
        vehicles=fleet,
        objective=("cost", "makespan", "last-delivery")[seed % 3],
    )
    assert_proves(best_of_all(problem)[0][1], problem)


@pytest.mark.parametrize("seed", range(6))
def test_the_depots_drones_need_no_truck_and_use_up_no_station(seed):
    drone = {"speed": 3, "endurance": 30, "distance_cost": 0.2}
    fleet = [td.Vehicle("van", home="0", count=1 + seed % 2, distance_cost=1)]
    fleet += [td.Vehicle(f"quad{home}", "drone", home=home, **drone) for home in "01"]
    points = np.array([(0, 0), (60, 0), (5, 20), (80, 30), (80, -30)]) + np.random.default_rng(seed).uniform(
        0, 5, (5, 2)
    )
    problem = td.Problem.from_arrays(
        points,
        kind=["depot", "station", *["customer"] * 3],
        vehicles=fleet,
        max_stations=1,
        objective=("cost", "makespan", "last-delivery")[seed % 3],
    )
    assert_proves(best_of_all(problem)[0][1], problem)


def test_a_proof_improves_on_a_poor_start():
    problem = scattered(9, variant="tspd")
    result = td.solve(problem, search="exact", iterations=0)
    assert result.optimal and result.gap == pytest.approx(0)
    assert result.objective < td.solve(problem, iterations=0).objective


@pytest.mark.parametrize("options", [{"revisit": True}, {"drones": 2}])
@pytest.mark.parametrize("patience", [20, 100, 700])
def test_a_proof_that_is_cut_short_leaves_a_true_bound(options, patience, monkeypatch):
    problem, asked = scattered(9, **options), count()
    monkeypatch.setattr(Proof, "over", property(lambda _: next(asked) > patience))
    proof = Proof(partial(check, scenario_of(problem)), np.inf)
    with pytest.raises(OutOfTime):
        prover_for(scenario_of(problem))(proof)
    assert 0 < proof.bound < td.solve(problem, iterations=100).objective


def test_too_large_a_problem_gets_a_plan_a_weak_bound_and_a_warning():
    result = td.solve(scattered(30, variant="tspd"), search="exact", iterations=20)
    assert result.feasible and not result.optimal and 0 < result.gap < 1
    assert "too large for a proof" in result.warnings[0]


def test_that_nothing_is_feasible_is_proven_too():
    """Either customer can be reached in time, but not both."""
    problem = td.Problem.from_arrays([(0, 0), (5, 0), (-5, 0)], latest=[np.inf, 6, 6], drones=0)
    result = td.solve(problem, search="exact", iterations=10)
    assert (result.feasible, result.bound, result.gap) == (False, np.inf, None)


def test_a_rule_of_ones_own_is_refused():
    with pytest.raises(td.InputError, match="does not cover a rule of your own"):
        td.solve(scattered(3), search="exact", penalty=lambda plan: (0, 0))


def test_without_highs_the_extra_is_named_and_one_drone_is_still_proven(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(td.InputError, match=r"\[exact\]"):
        td.solve(scattered(3, drones=2), search="exact")
    assert td.solve(scattered(3), search="exact", iterations=1).optimal
