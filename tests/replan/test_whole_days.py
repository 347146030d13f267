"""Whole days with random news; and the rest of tiny ones against all that could be done."""

import math
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import truckdrone as td
from tests.helpers import broken
from tests.replan.days import RandomDay, play_day
from truckdrone.problem import scenario_of
from truckdrone.solving.replanning.course import Course


@settings(max_examples=8)
@given(st.integers(0, 10**6))
@example(26)  # a parcel lies on a van at the very place that it is for
@example(44)  # a van never leaves, and its two types of drone take different times to launch
@example(131)  # a van that makes one trip goes home to be rid of a cancelled parcel
@example(139)  # a cancelled pair stays on board, and takes the room of so many boxes
@example(327)  # a drone has a parcel left that it has no room for
@example(373)  # one that may end anywhere is grounded
@example(838)  # a stop is reported done before the loading can have ended
@example(869)  # a cancelled parcel, which a drone was to take at once, overloads the van in two replans
@example(1566)  # the objective is under 0
@example(1735)  # a van that set out elsewhere stands at its depot, and has not loaded yet
@example(1787)  # two types have one name, and the first van stays at home
@example(1802)  # a route has nothing to do once it is turned round
@example(2632)  # a missed break is not traded for a parcel that is on another van
@example(3029)  # a drone waits at its last customer's, where it was to land
@example(3161)  # a pair is cancelled once a drone has collected it
@example(3241)  # a customer cancels while a drone waits there between two windows
@example(3785)  # a van that may begin anywhere breaks down while it waits for its first window
@example(4182)  # a paid drone has nothing left to do but fly home
@example(4259)  # a pair is cancelled that a van which is early has delivered
@example(4839)  # a drone that may end anywhere has finished at a place where it could reload
def test_the_past_stands_no_parcel_jumps_and_each_order_is_served_or_listed(tmp_path_factory, seed):
    play_day(seed, 2 + seed % 9, tmp_path_factory.mktemp("day"))


@pytest.mark.parametrize("seed", [*range(16), 133])
def test_without_news_a_replan_never_costs_more(seed):
    problem = RandomDay(seed, 7).full
    result = td.solve(problem, iterations=8, search="anneal")
    ends = max((event.end for event in result.timetable), default=0)
    for now in (0.3 * ends, 0.6 * ends):
        before, result = result, td.replan(problem, result, now=now, iterations=3)
        serves_more = len(result.plan.unserved) < len(before.plan.unserved)
        assert result.feasible and (serves_more or result.objective <= before.objective * (1 + 1e-9))


def assert_moves_are_sound(seed):
    rng, problem = np.random.default_rng(seed), RandomDay(seed, 9).full
    morning = td.solve(problem, iterations=8, search="anneal")
    served = [event for event in morning.timetable if event.does_task]
    for has_begun in (True, False) * 2 * (morning.feasible and len(morning.plan.routes) > 1):
        event = served[rng.integers(len(served))]
        vehicle = str(rng.choice([route.id for route in morning.plan.routes if route.id != event.route]))
        now = event.start * rng.uniform(0.2, 0.9) if has_begun else None
        try:
            result = td.replan(problem, morning, now=now, move={event.order or event.site: vehicle}, iterations=10)
        except td.InputError as error:
            assert str(error).startswith("--move")
        else:
            assert broken(result) <= {"time-window", "max-ride"}


@settings(max_examples=12)
@given(st.integers(0, 10**6))
@example(66)  # parcels that drones take from the depot count for the volume of their van's trip
@example(330)  # a drone loses all of its first trip, under the fixed order of jobs
@example(778)  # one waits at its depot until the time for its break has begun
@example(957)  # and has planned a break for a trip that it no longer makes
def test_a_move_is_refused_by_name_or_breaks_no_rule_but_by_lateness(seed):
    assert_moves_are_sound(seed)


def test_no_room_is_sought_on_a_stations_vehicle_for_a_parcel_that_a_van_has_on_board(monkeypatch):
    monkeypatch.setattr(Course, "_is_calm", lambda *_: False)  # no move upsets many orders on so small a day
    assert_moves_are_sound(267)


def futures(route, orders):
    """All orders of those customers, with a reload before any one of them, or none."""
    position, past = len(route.drives or ()), tuple(job for job in route.jobs if job.happened)
    for row, reload in product(permutations(orders), range(-1, len(orders))):
        stops, jobs = list(route.stops[: position + 1]), list(past)
        for at, name in enumerate(row):
            for place, do in [("0", "reload")] * (at == reload) + [(name, "serve")]:
                stops += [place] * (place != stops[-1])
                jobs.append(td.Job(len(stops) - 1, do))
        yield replace(route, stops=(*stops, "0"), jobs=tuple(jobs))


def merit(result):
    lateness = sum(max(e.start - result.problem.sites.latest[int(e.site)], 0) for e in result.timetable if e.does_task)
    is_sound = all(violation.rule == "time-window" for violation in result.violations)
    return (round(lateness, 5), round(result.objective, 5)) if is_sound else (math.inf, math.inf)


@pytest.mark.parametrize("seed", range(5))
def test_the_rest_of_a_tiny_day_is_the_best_there_is(seed):
    rng = np.random.default_rng(seed)
    points, closes = rng.uniform(0, 40, (6, 2)), np.r_[np.inf, rng.uniform(110, 170, 5)]
    van = td.Vehicle("van", count=1, speed=1, reload=3, hourly_cost=20, distance_cost=1)
    earlier, today = (td.Problem.from_arrays(points[:n], latest=closes[:n], service=2, vehicles=[van]) for n in (5, 6))
    morning = td.solve(earlier, iterations=20)
    now = morning.plan.routes[0].leaves + 5
    result = td.replan(today, morning, now=now, late={"van": rng.uniform(0, 70)}, change_cost=0, iterations=60)
    [route] = result.plan.routes
    left = set(scenario_of(today).last_tasks) - {route.stops[job.stop] for job in route.jobs if job.happened}
    plans = (replace(result.plan, routes=(own,)) for own in futures(route, sorted(left)))
    assert merit(result) == min(merit(td.validate(today, plan)) for plan in plans)
