"""No refusal and no reason is given wrongly, although each rests on a bound."""

import math
from dataclasses import replace

import numpy as np
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import truckdrone as td
from tests.general.oracle import NONE, best_of_all
from tests.general.random_problems import random_problem
from truckdrone.checker.obstacles import obstacles
from truckdrone.problem import instance_of, scenario_of, with_instance

seeds = st.integers(0, 10**6)


def tightened(result):
    """The problem with each limit that a bound looks at cut down to what this plan needs."""
    problem, sites = result.problem, result.problem.sites
    latest, spans = sites.latest.copy(), {}
    for event in result.timetable:
        spans.setdefault(event.vehicle, []).extend((event.start, event.end))
        if event.action == "serve":
            latest[sites.number[event.site]] = event.start
    heaviest = max(sites.weight.sum() + np.nansum(sites.extra.get("pickup", 0)), 1)
    end, longest = max(map(max, spans.values())), max(max(times) - min(times) for times in spans.values())
    aloft = max((flight.end - flight.start for flight in result.flights), default=math.inf)

    def cut(row):
        limits = {"capacity": min(row.capacity, heaviest), "latest": max(min(row.latest, end), row.earliest)}
        if row.kind == "drone":
            limits["endurance"] = min(row.endurance, aloft)
        if row.home != "van":
            limits["shift"] = min(row.shift, longest)
        return replace(row, **limits)

    narrow = with_instance(problem, replace(instance_of(problem), sites=replace(sites, latest=latest)))
    return narrow.with_options(vehicles=[cut(row) for row in problem.options["vehicles"]])


@settings(max_examples=40)
@given(seeds, st.integers(1, 2))
def test_a_day_that_the_oracle_can_just_do_is_not_refused(seed, customers):
    problem = random_problem(seed, customers, allow_unserved=False)
    _, plan = best_of_all(problem)
    assume(plan and plan.routes)
    narrow = tightened(td.validate(problem, plan))
    assume(td.validate(narrow, plan).feasible)
    assert obstacles(scenario_of(narrow)) == []


@settings(max_examples=20)
@given(st.integers(0, 40), st.integers(0, 40), st.integers(0, 150))
def test_nor_is_one_with_a_late_parcel_for_a_second_trip(loading, reload, release):
    problem = td.Problem.from_arrays(
        [(0, 0), (5, 0), (0, 10)],
        variant="general",
        service=[loading, 0, 0],
        weight=[0, 1, 1],
        columns={"release": [0, 0, release]},
        vehicles=[td.Vehicle("van", count=1, capacity=1, reload=reload)],
        objective="makespan",
    )
    assert obstacles(scenario_of(tightened(td.validate(problem, best_of_all(problem)[1])))) == []


@settings(max_examples=50)
@given(seeds, st.integers(3, 12))
@example(7359, 6)  # a leg below the shortest takes no time
def test_nor_is_a_larger_one_that_the_search_can_just_do(seed, customers):
    problem = random_problem(seed, customers, allow_unserved=False)
    assume(not obstacles(scenario_of(problem)))
    result = td.solve(problem, iterations=3, search="anneal")
    assume(result.feasible and result.timetable)
    narrow = tightened(result)
    assume(td.validate(narrow, result.plan).feasible)
    assert obstacles(scenario_of(narrow)) == []


@settings(max_examples=100)
@given(seeds, st.integers(1, 2), st.floats(0.1, 0.7))
def test_the_oracle_finds_no_plan_for_a_day_that_is_refused(seed, customers, share):
    problem = random_problem(seed, customers, allow_unserved=False)
    rng, limits = np.random.default_rng(seed), {"capacity": 8, "endurance": 80, "shift": 250, "latest": 250}

    def cut(row):
        name = rng.choice([name for name in limits if name != ("shift" if row.home == "van" else "endurance")])
        return replace(row, **{name: max(share * limits[name], row.earliest * (name == "latest"))})

    problem = problem.with_options(vehicles=[cut(row) for row in problem.options["vehicles"]])
    assert not obstacles(scenario_of(problem)) or best_of_all(problem)[0] == NONE
