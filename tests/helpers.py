"""Short ways to say common things."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest

import truckdrone as td
from truckdrone.checker import check
from truckdrone.exact.methods import prover_for
from truckdrone.exact.proof import Proof
from truckdrone.model.plan import OPTIMAL_WITHIN
from truckdrone.native.drone_file import drone_text
from truckdrone.native.encode import encode
from truckdrone.native.encoding import Layout
from truckdrone.native.library import NativeModel, lkh_executable
from truckdrone.problem import scenario_of

ROOT = Path(__file__).parents[1]
INSTANCES = ROOT / "instances"
CASES = ROOT / "tests" / "cases"

needs_lkh = pytest.mark.skipif(lkh_executable() is None, reason="built without LKH-3")
SEARCHES = [pytest.param("lkh", marks=needs_lkh), "anneal"]
NASTY = [
    "</script><script>alert(1)</script>",
    "=SUM(A1:A9)",
    "<img src=x onerror=alert(2)>",
    "a&amp;b $x$ %{y}",
    "-2+3",
]


def solved_case(name, **options):
    """A file of tests/cases, where the options that name files name those too."""
    files = {option: CASES / options[option] for option in ("roads", "vehicles", "penalty") if option in options}
    return td.solve(CASES / name, **{"iterations": 20} | options | files)


def warned(result):
    return "\n".join(result.warnings)


def scattered(customers, seed=0, **details):
    return td.Problem.from_arrays(np.random.default_rng(seed).uniform(0, 100, (customers + 1, 2)), **details)


def route(stops, *sorties, vehicle="truck"):
    """Sites are single letters or digits: route("0120", (0, "3", 2)), with the drone as an optional fourth."""
    flights = (td.Sortie(rest[0] if rest else 0, launch, tuple(to), recover) for launch, to, recover, *rest in sorties)
    return td.Route(vehicle, tuple(stops), tuple(flights))


def plan(*routes, opened=()):
    return td.Plan(routes, tuple(td.Opening(*opening) for opening in opened))


def nasty_result():
    flown = td.Route("truck", (*NASTY[:2], *NASTY[3:], NASTY[0]), (td.Sortie(0, 0, (NASTY[2],), 1),))
    return td.validate(scattered(4, ids=NASTY, name=NASTY[0]), plan(flown))


def broken(result):
    return {violation.rule for violation in result.violations}


def loaded(problem, encoding="auto", start=None, neighbours=6):
    """The C code's model of a problem, and the tour of `start`."""
    encoded = encode(scenario_of(problem), Layout(encoding, neighbours), start)
    return NativeModel(drone_text(problem, encoded), tidy=False), list(encoded.tour)


def assert_penalty_agrees_with_checker(problem, encoding, rng, tours=8):
    model, tour = loaded(problem, encoding)
    with model:
        for _ in range(tours):
            score, result = model.score(tour), td.validate(problem, model.spell(tour, scenario_of(problem)))
            assert (score.violation == 0) == result.feasible, (score, result.violations, result.plan)
            if result.feasible:
                assert score.objective == pytest.approx(result.objective, rel=1e-9, abs=1e-9)
            tour[1:] = rng.permutation(tour[1:]).tolist()


def assert_solves_to(expected, problem, **settings):
    """Infinity stands for no feasible plan."""
    try:
        result = td.solve(problem, **settings)
    except td.UnsolvableError:
        assert expected == np.inf
    else:
        assert (result.objective if result.feasible else np.inf) == pytest.approx(expected)


def least_feasible(problem, plans):
    results = (td.validate(problem, candidate) for candidate in plans)
    return min((result.objective for result in results if result.feasible), default=np.inf)


def assert_proves(expected, problem):
    """The exact method alone, from no plan at all, and then from one that is only just worse than the best."""
    for best in {np.inf, expected * 1.001}:
        proof = Proof(partial(check, scenario_of(problem)), np.inf, best=best)
        prover_for(scenario_of(problem))(proof)
        assert proof.best == pytest.approx(expected, rel=OPTIMAL_WITHIN)
        assert proof.closed and proof.bound <= expected * (1 + 1e-9)
