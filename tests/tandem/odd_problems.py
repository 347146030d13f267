"""One truck and one drone on matrices of all sorts, held against the dynamic programme over subsets.

For a longer run than the tests': python -m tests.tandem.odd_problems FIRST_SEED COUNT
"""

import math
import sys
from functools import partial
from unittest.mock import patch

import numpy as np

import truckdrone as td
from truckdrone.checker import check
from truckdrone.exact.one_drone import duals, search
from truckdrone.exact.proof import Proof
from truckdrone.exact.subsets import Subsets
from truckdrone.model.plan import OPTIMAL_WITHIN
from truckdrone.model.tandem import as_tandem
from truckdrone.problem import scenario_of


def odd_matrix(rng, straight):
    sorts = {
        "straight": straight,
        "whole numbers": np.floor(straight),
        "tenths": np.round(straight * rng.uniform(1, 1.5, straight.shape), 1),
        "no triangles": rng.uniform(0, 20, straight.shape),
        "ties": rng.integers(0, 3, straight.shape) * 5.0,
        "a few far off": np.where(rng.random(straight.shape) < 0.15, 1e5, straight),
        "missing legs": np.where(rng.random(straight.shape) < 0.25, np.inf, straight),
    }
    matrix = list(sorts.values())[rng.integers(len(sorts))].copy()
    np.fill_diagonal(matrix, 0)
    return matrix


def odd_problem(seed, customers):
    rng, size = np.random.default_rng(seed), customers + 1

    def maybe(value, otherwise=None):
        return value if rng.random() < 0.35 else otherwise

    points = rng.uniform(0, 20, (size, 2))
    points = maybe(points[rng.integers(3, size=size) % size] + rng.normal(0, 1, (size, 2)), points)
    straight = np.linalg.norm(points[:, None] - points[None], axis=2)
    return td.Problem.from_arrays(
        points,
        truck_matrix=odd_matrix(rng, straight),
        drone_matrix=odd_matrix(rng, straight),
        drone=maybe(rng.choice(["yes", "no", "only"], size, p=[0.6, 0.3, 0.1]).tolist(), ["yes"] * size),
        service=maybe(rng.integers(0, 4, size), 0),
        variant="fstsp",
        job_order="fixed",
        drone_speed=rng.choice([0.5, 1, 1, 2, 4]),
        endurance=maybe(rng.integers(8, 30)) or maybe(rng.uniform(5, 40)),
        endurance_kind=rng.choice(["flight", "airborne", "sortie"]),
        depot_wait_free=maybe(True),
        launch_time=maybe(rng.choice([1, 2.3, 8])),
        depot_launch_time=maybe(rng.choice([0, 4])),
        recovery_time=maybe(rng.choice([1, 0.7])),
        drone_service=maybe(0.5),
        loops=maybe(True),
        depot_to_depot=maybe(True),
        shift=maybe(maybe(rng.uniform(25, 70))),
    )


def proven(method, problem, best=math.inf):
    scenario = scenario_of(problem)
    proof = Proof(partial(check, scenario), math.inf, best=best)
    method(as_tandem(scenario), proof).solve()
    return proof


def assert_agrees(seed, most_customers):
    """From no plan, from a poor one, from one that is only just worse than the best, and from the best. The memories
    begin small, or so few customers would need no relaxation."""
    problem = odd_problem(seed, 1 + seed % most_customers)
    optimum = proven(Subsets, problem).bound
    for best in {math.inf, 2 * optimum + 1, 1.001 * optimum, optimum} - {0}:
        with patch.object(search, "NEAREST", seed % 4), patch.object(duals, "MOST_REMEMBERED", seed % 5):
            proof = proven(search.OneDrone, problem, best)
        assert proof.closed and proof.bound <= optimum * (1 + 1e-9) + 1e-12, (seed, best, proof.bound, optimum)
        assert proof.best <= optimum * (1 + OPTIMAL_WITHIN), (seed, best, proof.best, optimum)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for number in range(first, first + count):
        assert_agrees(number, 11)
    print(f"{count} problems agree")
