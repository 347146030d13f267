"""The stations penalty and both searches, against the checker and an exhaustive solver."""

from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import truckdrone as td
from tests.helpers import (
    SEARCHES,
    assert_penalty_agrees_with_checker,
    assert_proves,
    assert_solves_to,
    least_feasible,
    scattered,
)
from truckdrone.variants.drones import LEVELS


def random_problem(seed, customers, variant, **fixed):
    rng = np.random.default_rng(seed)
    stations = 0 if variant == "pdstsp" else 2
    size = 1 + customers + stations
    details = {
        "kind": ["depot"] + ["customer"] * customers + ["station"] * stations,
        "drone": rng.choice(["yes", "no", "only"], size, p=[0.8, 0.1, 0.1]).tolist(),
        "weight": rng.uniform(0.5, 2, size),
        "service": rng.uniform(0, 100, size) * rng.integers(2),
        "objective": rng.choice(["makespan", "makespan", "cost", "last-delivery"]),
        "trucks": rng.integers(1, 3),
        "drones": rng.integers(1, 3),
        "max_stations": rng.integers(1, 3),
        "station_radius": rng.uniform(2000, 6000),
        "payload": 1.8,
    }
    if variant != "tspds":
        details |= {"drone_speed": rng.choice([0.5, 1, 2]), "drone_cost": 0.3}
    return td.Problem.from_arrays(rng.uniform(0, 6000, (size, 2)), variant=variant, **details | fixed)


def all_plans(problem):
    sites, options = problem.sites, problem.options
    customers = [sites.ids[site] for site in sites.of_kind("customer")]
    stations = [sites.ids[site] for site in sites.of_kind("station")]
    for size in range(len(customers) + len(stations) + 1):
        for driven in permutations(customers + stations, size):
            for cut in range(size + 1) if options["trucks"] > 1 else [size]:
                roads = [("0", *driven[:cut], "0"), ("0", *driven[cut:], "0")]
                pads = [(i, road.index(name)) for i, road in enumerate(roads) for name in road if name in stations]
                drones = list(product([(0, 0)] if options["depot_station"] else pads, range(options["drones"])))
                for flown in permutations(name for name in customers if name not in driven):
                    for choice in product(drones, repeat=len(flown)):
                        sorties = [[], []]
                        for name, ((truck, position), drone) in zip(flown, choice, strict=True):
                            sorties[truck].append(td.Sortie(drone, position, (name,), position))
                        yield td.Plan(
                            tuple(td.Route("truck", r, tuple(s)) for r, s in zip(roads, sorties, strict=True))
                        )


@pytest.mark.parametrize("variant", ["mtspds", "pdstsp", "tspds"])
@pytest.mark.parametrize("seed", range(2))
def test_the_search_finds_the_optimum_and_the_program_proves_it(seed, variant):
    fixed = {"drone_speed": 22} if variant == "tspds" else {}
    problem = random_problem(seed, 4 if variant == "pdstsp" else 3, variant, **fixed)
    optimum = least_feasible(problem, all_plans(problem))
    assert_solves_to(optimum, problem, iterations=200)
    assert_proves(optimum, problem)


@given(st.integers(0, 10**6), st.integers(0, 10), st.sampled_from(["tspds", "mtspds", "pdstsp"]))
def test_the_penalty_agrees_with_the_checker(seed, customers, variant):
    assert_penalty_agrees_with_checker(random_problem(seed, customers, variant), "auto", np.random.default_rng(seed))


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("variant", ["tspds", "mtspds", "pdstsp"])
@pytest.mark.parametrize("customers", [0, 1, 25])
def test_each_search_alone_gives_a_valid_plan(customers, variant, search):
    problem = random_problem(1, customers, variant, drone=None)
    assert td.solve(problem, search=search, iterations=30).feasible


def test_a_busy_station_is_swapped_for_a_better_one():
    """Twenty customers hang on the far station. None gains by leaving alone, since the near one is shut."""
    angles = np.linspace(0, 6, 20)
    points = [(0, 0), *zip(100 + 5 * np.cos(angles), 5 * np.sin(angles), strict=True), (130, 0), (70, 0)]
    kinds = ["depot"] + ["customer"] * 20 + ["station"] * 2
    problem = td.Problem.from_arrays(
        points, kind=kinds, variant="mtspds", objective="cost", drone_cost=0.01, max_stations=1
    )
    sorties = tuple(td.Sortie(0, 1, (str(customer),), 1) for customer in range(1, 21))
    far = td.Plan((td.Route("truck", ("0", "21", "0"), sorties),))
    assert td.solve(problem, initial=far, search="anneal", iterations=30).plan.opened == (td.Opening("22", "station"),)


@pytest.mark.parametrize("objective", ["cost", "last-delivery"])
def test_no_other_speeds_beat_the_chosen_ones(objective):
    details = {
        "kind": ["depot", "customer", "station"],
        "drone": ["no", "only", "no"],
        "weight": 1.5,
        "objective": objective,
    }
    problem = td.Problem.from_arrays([(0, 0), (8000, 0), (100, 0)], variant="tspds", **details)
    plans = (
        td.Plan((td.Route("truck", ("0", "2", "0"), (td.Sortie(0, 1, ("1",), 1, speeds),)),))
        for speeds in product(LEVELS, LEVELS)
    )
    assert td.solve(problem, iterations=5).objective == pytest.approx(least_feasible(problem, plans))


def test_placed_stations_cover_what_no_customers_own_site_would():
    corners = [(0, 0), (50, 50), (58, 50), (54, 56), (-50, 0), (-57, 0), (200, 200)]
    problem = td.Problem.from_arrays(corners, variant="mtspds", place_stations=2, station_radius=4.5)
    gaps = np.linalg.norm(problem.sites.points[7:, None] - problem.sites.points[1:7], axis=2)
    assert problem.sites.ids[7:] == ("S1", "S2")
    assert (gaps <= 4.5).any(axis=0).tolist() == [True] * 5 + [False]


def test_savings_follow_the_papers_equations():
    rules = {"place_stations": 2, "station_radius": 40, "truck_wh_per_km": 200, "drone_wh_per_km": 50}
    result = td.solve(scattered(12, variant="mtspds", **rules), iterations=100)
    ours, alone = result.totals, result.truck_alone.totals
    assert result.saving == 1 - ours["makespan"] / alone["makespan"] > 0
    used = ours["truck_distance"] * 200 + ours["drone_distance"] * 50
    assert result.energy_saving == pytest.approx(1 - used / (alone["truck_distance"] * 200))
