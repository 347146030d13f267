"""The bases penalty and both searches, against the checker and an exhaustive solver."""

from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import truckdrone as td
from tests.helpers import SEARCHES, assert_penalty_agrees_with_checker, assert_proves, assert_solves_to, least_feasible

VARIANTS = ["lrphsd", "lrp", "mixed-fleet"]


def random_problem(seed, customers, variant, bases=2):
    rng = np.random.default_rng(seed)
    size = bases + customers
    details = {
        "lrphsd": {
            "service": rng.uniform(10, 22, size),
            "single_radius": 3000,
            "single_day": 20 * customers,
            "single_cost": rng.uniform(0, 3),
            "dual_cost": rng.uniform(0, 3),
            "small_cost": 1,
            "large_cost": 1,
        },
        "lrp": {
            "weight": rng.integers(1, 5, size),
            "capacity": 6,
            "trip_cost": rng.uniform(0, 2000),
            "round_up": rng.random() < 0.5,
            "columns": {"cost": rng.uniform(0, 5000, size), "capacity": rng.uniform(2, 4, size) * customers},
        },
        "mixed-fleet": {
            "fleet": "truck speed=10 capacity=2; drone speed=25 capacity=1",
            "drone": rng.choice(["yes", "no", "only"], size).tolist(),
            "service": rng.uniform(0, 100, size),
        },
    }[variant]
    kinds = ["depot"] * bases + ["customer"] * customers
    return td.Problem.from_arrays(rng.uniform(0, 4500, (size, 2)), kind=kinds, variant=variant, **details)


def all_plans(problem):
    outfits = {
        "lrphsd": {None: [], "single": ["small-drone"], "dual": ["small-drone", "large-drone"]},
        "lrp": {None: [], "depot": ["truck"]},
        "mixed-fleet": {"depot": ["truck", "drone"]},
    }[problem.variant]
    for types in product(outfits, repeat=2):
        opened = tuple(td.Opening(base, kind) for base, kind in zip("01", types, strict=True) if kind)
        vehicles = [(opening.site, name) for opening in opened for name in outfits[opening.type]]
        found = set()
        for order in permutations(problem.sites.ids[2:]):
            for owners, returns in product(
                product(range(len(vehicles)), repeat=len(order)), product([0, 1], repeat=len(order) - 1)
            ):
                stops = [[base] for base, _ in vehicles]
                for name, owner, goes_home in zip(order, owners, (*returns, 1), strict=True):
                    stops[owner] += [name, stops[owner][0]] if goes_home else [name]
                found.add(tuple((*way, way[0]) if way[-1] != way[0] else tuple(way) for way in stops))
        for ways in found:
            yield td.Plan(tuple(td.Route(name, way) for (_, name), way in zip(vehicles, ways, strict=True)), opened)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(2))
def test_the_search_finds_the_optimum_and_the_program_proves_it(seed, variant):
    problem = random_problem(seed, 4 if variant == "lrp" else 3, variant)
    optimum = least_feasible(problem, all_plans(problem))
    assert_solves_to(optimum, problem, iterations=200)
    assert_proves(optimum, problem)


@given(st.integers(0, 10**6), st.integers(0, 10), st.sampled_from(VARIANTS))
def test_the_penalty_agrees_with_the_checker(seed, customers, variant):
    assert_penalty_agrees_with_checker(random_problem(seed, customers, variant), "auto", np.random.default_rng(seed))


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("customers", [0, 2, 25])
def test_each_search_alone_gives_a_valid_plan(customers, variant, search):
    assert td.solve(random_problem(1, customers, variant, bases=3), search=search, iterations=30).feasible


def star(targets, **details):
    angles = np.linspace(0, 6, targets)
    points = [(0, 0), *zip(4500 * np.cos(angles), 4500 * np.sin(angles), strict=True)]
    return td.Problem.from_arrays(points, variant="lrphsd", service=30, **details)


def test_the_drones_of_a_station_share_the_work_evenly():
    result = td.solve(star(6), iterations=20)
    assert [len(route.stops) for route in result.plan.routes] == [7, 7]
    assert result.totals["last_delivery"] == pytest.approx(3 * 40 - 5)


@pytest.mark.parametrize(
    ("options", "vehicles", "fixed_cost"),
    [
        ({}, {"small-drone", "large-drone"}, 43.4),
        ({"dual_drones": "large+large"}, {"large-drone"}, 46.4),
        ({"dual_drones": "small+small"}, {"small-drone"}, 40.4),
        ({"single_radius": 4500}, {"small-drone"}, 27.8),
        ({"single_radius": 4500, "station_types": "dual"}, {"small-drone", "large-drone"}, 43.4),
    ],
)
def test_station_and_drone_types_are_settings(options, vehicles, fixed_cost):
    result = td.solve(star(4, **options), iterations=50)
    assert {route.vehicle for route in result.plan.routes} == vehicles
    assert result.totals["fixed_cost"] == pytest.approx(fixed_cost)


def test_whoever_cannot_be_served_is_named_before_the_search():
    with pytest.raises(td.UnsolvableError, match="1 is out of every site's reach: the nearest is 4500 away"):
        td.solve(star(2, station_types="single"))
    problem = td.Problem.from_arrays([(0, 0), (1, 1)], variant="mixed-fleet", fleet="drone speed=1", drone=["no", "no"])
    with pytest.raises(td.UnsolvableError, match="1 may not be served by any vehicle"):
        td.solve(problem)
