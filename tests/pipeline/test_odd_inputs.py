"""The size and the shape of the numbers do not matter."""

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import SEARCHES
from truckdrone.variants import VARIANTS

POINTS = np.random.default_rng(3).random((9, 2))


@pytest.mark.parametrize("variant", ["fstsp", "tspmd", "vrpd", "pdstsp", "lrp", "mixed-fleet"])
@pytest.mark.parametrize(("scale", "offset"), [(1e-6, 0), (8000, (690_000, 5_330_000)), (1e9, 0)])
def test_the_same_plan_at_any_scale(variant, scale, offset):
    unit, scaled = (
        td.solve(td.Problem.from_arrays(p, variant=variant), iterations=60) for p in (POINTS, POINTS * scale + offset)
    )
    assert scaled.objective == pytest.approx(unit.objective * scale, rel=1e-9)
    assert set(scaled.plan.served_by_drone) == set(unit.plan.served_by_drone)


SHAPES = {
    "twins": {"coordinates": np.repeat(POINTS[:4], 3, axis=0)},
    "all on the depot": {"coordinates": np.ones((12, 2))},
    "on a line": {"coordinates": [(x, 0) for x in range(12)]},
    "none flyable": {"coordinates": np.vstack([POINTS, POINTS[:3] / 2]), "drone": ["no"] * 12},
}


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("variant", VARIANTS)
def test_degenerate_sites(variant, shape, search):
    kinds = ["depot"] + ["customer"] * 10 + ["station" if variant in ("tspds", "mtspds") else "customer"]
    problem = td.Problem.from_arrays(**SHAPES[shape], kind=kinds, variant=variant)
    if (variant, shape) == ("lrphsd", "none flyable"):
        with pytest.raises(td.UnsolvableError):
            td.solve(problem)
    else:
        assert td.solve(problem, search=search, iterations=10).feasible


def test_ten_thousand_sites_get_a_plan():
    problem = td.Problem.from_arrays(np.random.default_rng(0).random((10_001, 2)))
    result = td.solve(problem, iterations=0, search="anneal")
    assert result.feasible
    assert result.saving > 0.1
