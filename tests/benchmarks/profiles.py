"""What each profile gains, and the split under windows: the same case with it and without, side by side."""

import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import truckdrone as td
from tests.benchmarks import guard
from tests.benchmarks.cases import spread
from tests.benchmarks.own_rules import with_error
from tests.benchmarks.real_days import RULES, write_city_day
from tests.pins.cases import case_of
from truckdrone.native import encode
from truckdrone.problem import scenario_of
from truckdrone.solving import phases, profiles
from truckdrone.solving.settings import default_seconds
from truckdrone.studies.manifest import _options

MOST_SECONDS, SECONDS_A_ROW = 2.5, 25  # a case gets the default time, up to the first
NEEDED = ("whole penalty", "any")  # no other profile could take their problems


def without_profile(name):
    return [(profiles, "PROFILES", [profile for profile in profiles.PROFILES if profile.name != name])]


def without_timed_split(name):
    return [(module, "usual_encoding", lambda tandem: "fleet") for module in (encode, phases)]


def seconds_for(problem):
    return min(default_seconds(problem), MOST_SECONDS)


def objective(problem, settings, without=None, name=""):
    with ExitStack() as stack:
        for change in without(name) if without else ():
            stack.enter_context(patch.object(*change))
        result = td.solve(problem, time_limit=seconds_for(problem), workers=1, **settings)
    return result.objective if result.feasible else float("inf")


def loss(cases, without, name=""):
    with ProcessPoolExecutor(2) as pool:
        runs = [[pool.submit(objective, *case, *change) for change in ((), (without, name))] for case in cases]
        return with_error([other.result() / own.result() - 1 for own, other in runs])


def published_by_profile(folder):
    """The guard's cases, from the smallest up."""
    found = defaultdict(list)
    for row in (row for manifest in guard.SAMPLES for row in guard.sample(folder, manifest)):
        problem = td.read(row["file"], **_options(row["options"]))
        if len(problem.sites) <= 1100:
            found[profiles.profile_of(profiles.Traits(scenario_of(problem), may_descend=True)).name].append(problem)
    return {name: sorted(problems, key=lambda problem: len(problem.sites)) for name, problems in found.items()}


def rows(folder, names):
    published = published_by_profile(folder)
    for name in names:
        count = int(SECONDS_A_ROW / seconds_for(case_of(name)[0]))
        cases = [(problem, {}) for problem in spread(published.get(name, []), count - 3)]
        made = [case_of(name, seed) for seed in range(count - len(cases))]
        yield name, len(cases), len(made), loss(cases + made, without_profile, name)


def table(folder):
    found = list(rows(folder, [profile.name for profile in profiles.PROFILES if profile.name not in NEEDED]))
    with tempfile.TemporaryDirectory() as scratch:
        days = [write_city_day(Path(scratch, f"{seed}.csv"), 40 + 15 * seed, seed) for seed in range(8)]
        cases = [(td.read(day, **_options(RULES)), {"search": "lkh"}) for day in days]
    found.append(("the split under windows, for LKH-3 alone", 0, len(cases), loss(cases, without_timed_split)))
    return ["Without", "Published cases", "Generated", "The objective changes by (± standard error)"], found
