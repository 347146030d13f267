"""The race for the depots to open."""

from itertools import combinations

import numpy as np
import pytest

import truckdrone as td
from truckdrone.native.budget import Budget
from truckdrone.solving.depot_race import likely_depots


def with_depots(places, costs, capacities, customers):
    """Each customer has a parcel of weight 1, and a van takes five."""
    none = [np.nan] * len(customers)
    return td.Problem.from_arrays(
        np.r_[places, customers],
        kind=["depot"] * len(places) + ["customer"] * len(customers),
        weight=[0] * len(places) + [1] * len(customers),
        columns={"cost": [*costs, *none], "capacity": [*capacities, *none]},
        vehicles=[td.Vehicle("van", capacity=5)],
    )


def opened(result):
    return {int(route.stops[0]) for route in result.plan.routes}


@pytest.mark.parametrize("seed", range(3))
def test_two_large_depots_that_just_suffice_are_found_among_many_small_ones(seed):
    rng = np.random.default_rng(0)
    costs, capacities = [3000] * 2 + [700] * 14, [50] * 2 + [10] * 14
    problem = with_depots(rng.uniform(0, 20, (16, 2)), costs, capacities, rng.uniform(0, 20, (100, 2)))
    result = td.solve(problem, iterations=400, seed=seed)
    assert result.feasible and opened(result) == {0, 1}


def test_each_far_village_gets_its_own_depot():
    rng, villages = np.random.default_rng(0), np.array([[0, 0], [300, 0], [0, 300]])
    customers = np.repeat(villages, 15, axis=0) + rng.uniform(0, 10, (45, 2))
    problem = with_depots([[100, 100], *villages], [100, 500, 500, 500], [np.nan] * 4, customers)
    assert opened(td.solve(problem, iterations=100)) == {1, 2, 3}


def test_the_likely_sets_differ_and_each_holds_all_parcels():
    rng, capacities = np.random.default_rng(0), [10, 15, 20, 25]
    problem = with_depots(rng.uniform(0, 50, (4, 2)), [50] * 4, capacities, rng.uniform(0, 50, (40, 2)))
    sets = [tuple(home.site for home in homes) for homes in likely_depots(problem, 24, Budget(None, 0), 0)]
    every = (some for count in range(5) for some in combinations(range(4), count))
    assert sorted(sets) == sorted(some for some in every if sum(capacities[site] for site in some) >= 40)


@pytest.mark.parametrize("weight", [0, 1])
def test_a_depot_counts_for_no_more_than_its_vans_can_take(weight):
    vans = [td.Vehicle("van", home=str(home), count=count, capacity=10) for home, count in enumerate([0, 2, 1, 1])]
    problem = td.Problem.from_arrays(
        np.random.default_rng(0).uniform(0, 50, (34, 2)),
        kind=["depot"] * 4 + ["customer"] * 30,
        weight=[0] * 4 + [weight] * 30,
        columns={"cost": [1, 500, 500, 500, *[np.nan] * 30]},
        vehicles=vans,
    )
    result = td.solve(problem, iterations=3000)
    assert result.feasible and len(opened(result)) == 1 + weight
