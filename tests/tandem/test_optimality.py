"""Each search finds what an exhaustive solver finds."""

import pytest

import truckdrone as td
from tests.helpers import SEARCHES, assert_solves_to, needs_lkh, scattered
from tests.tandem.oracle import optimum
from tests.tandem.random_problems import random_problem


def assert_optimal(problem, **settings):
    assert_solves_to(optimum(problem), problem, **settings)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("seed", range(6))
def test_one_truck_and_one_drone(seed, search):
    assert_optimal(random_problem(seed, 4), search=search, iterations=500)


@pytest.mark.parametrize("seed", range(6))
def test_several_drones_revisits_launch_sites_and_drops(seed):
    assert_optimal(random_problem(seed, 3, drones=1 + seed % 3, extras=True), iterations=400)


@needs_lkh
@pytest.mark.parametrize("seed", range(5))
def test_lkh_alone_on_the_flat_encoding(seed):
    assert_optimal(random_problem(seed, 3, drones=2), search="lkh", encoding="flat", iterations=300)


@pytest.mark.parametrize("seed", range(9))
def test_fleets_with_windows_capacities_and_shifts(seed):
    drones = seed % 3
    assert_optimal(random_problem(seed, 3 if drones == 2 else 4, drones=drones, fleet=True), iterations=300)


@needs_lkh
@pytest.mark.parametrize("seed", range(4))
def test_lkh_alone_on_fleets(seed):
    assert_optimal(random_problem(seed, 4, fleet=True), search="lkh", iterations=50)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("encoding", ["compact", "flat"])
@pytest.mark.parametrize("variant", ["fstsp", "tspd", "vrpd"])
@pytest.mark.parametrize("customers", [0, 1, 2])
def test_hardly_any_customers(customers, variant, encoding, search):
    assert_optimal(scattered(customers, variant=variant), search=search, encoding=encoding, iterations=30)


@pytest.mark.parametrize("search", SEARCHES)
def test_the_span_never_strands_a_drone_only_customer(search):
    """The drone reaches the far customer only from the depot and back, so its sortie spans all 25 stops."""
    points = [(0, 0), (-50, 0)] + [(10 + i, i % 3) for i in range(25)]
    problem = td.Problem.from_arrays(
        points,
        drone=["yes", "only"] + ["no"] * 25,
        endurance=50,
        endurance_kind="flight",
        depot_to_depot=True,
    )
    assert td.solve(problem, search=search, iterations=300).feasible
