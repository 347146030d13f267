"""The plan of each variant and search, and of each profile, for one seed and a budget of iterations.

A commit that only moves or renames code leaves these as they are. One that changes a search on purpose pins them anew,
with `python -m tests.pins.test_pins`, and so marks the tables of docs/benchmarks.md as stale.
"""

import hashlib
import json
from pathlib import Path

import pytest

import truckdrone as td
from tests.helpers import INSTANCES, needs_lkh
from tests.pins.cases import BY_PROFILE, case_of, depots_to_choose, prize_clusters, raced_day
from truckdrone.solving import phases
from truckdrone.solving.profiles import PROFILES, profile_of
from truckdrone.variants import VARIANTS

PINS = Path(__file__).with_name("pins.json")
CASES = [*(f"{variant} {search}" for variant in VARIANTS for search in ("auto", "lkh", "anneal")), *BY_PROFILE]
# Those that start in a way of their own.
DAYS = {"prizes": prize_clusters, "sketch": raced_day, "depots": depots_to_choose}


def solved(case):
    if case in BY_PROFILE:
        problem, settings = case_of(case)
        return td.solve(problem, seed=1, iterations=20, **settings)
    if case in DAYS:
        return td.solve(DAYS[case](), seed=1, iterations=20)
    variant, search = case.split()
    return td.solve(INSTANCES / f"{variant}.toml", search=search, seed=1, iterations=20)


def outcome(case):
    result = solved(case)
    routes = [
        (route.vehicle, route.stops, [(s.drone, s.launch, s.customers, s.recover) for s in route.sorties])
        for route in result.plan.routes
    ]
    return f"{result.objective:.9g} {hashlib.sha256(json.dumps(routes).encode()).hexdigest()[:12]}"


@needs_lkh
@pytest.mark.parametrize("case", [*CASES, *DAYS])
def test_the_plan_is_the_pinned_one(case, monkeypatch):
    taken = []
    monkeypatch.setattr(phases, "profile_of", lambda traits: taken.append(profile_of(traits)) or taken[-1])
    assert outcome(case) == json.loads(PINS.read_text())[case]
    assert case not in BY_PROFILE or case in [profile.name for profile in taken]


def test_each_profile_has_a_case():
    assert list(BY_PROFILE) == [profile.name for profile in PROFILES]


if __name__ == "__main__":
    PINS.write_text(json.dumps({case: outcome(case) for case in [*CASES, *DAYS]}, indent=1) + "\n")
