"""The plan of each variant and search, for one seed and a budget of iterations.

A commit that only moves or renames code leaves these as they are. One that changes a search on purpose pins them anew,
with `python -m tests.pins.test_pins`.
"""

import hashlib
import json
from pathlib import Path

import pytest

import truckdrone as td
from tests.helpers import INSTANCES, needs_lkh
from truckdrone.variants import VARIANTS

PINS = Path(__file__).with_name("pins.json")
CASES = [f"{variant} {search}" for variant in VARIANTS for search in ("auto", "lkh", "anneal")]


def outcome(case):
    variant, search = case.split()
    result = td.solve(INSTANCES / f"{variant}.toml", search=search, seed=1, iterations=20)
    routes = [
        (route.vehicle, route.stops, [(s.drone, s.launch, s.customers, s.recover) for s in route.sorties])
        for route in result.plan.routes
    ]
    return f"{result.objective:.9g} {hashlib.sha256(json.dumps(routes).encode()).hexdigest()[:12]}"


@needs_lkh
@pytest.mark.parametrize("case", CASES)
def test_the_plan_is_the_pinned_one(case):
    assert outcome(case) == json.loads(PINS.read_text())[case]


if __name__ == "__main__":
    PINS.write_text(json.dumps({case: outcome(case) for case in CASES}, indent=1) + "\n")
