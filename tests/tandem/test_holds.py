"""What the searches make of the free order: holds, later starts, and drones that wait on board."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import truckdrone as td
from tests.helpers import ROOT, SEARCHES, assert_proves, assert_solves_to, loaded, needs_lkh, plan, route
from tests.road.line import QUAD, VAN, trip, write_line
from tests.tandem.oracle import optimum
from tests.tandem.random_problems import random_problem, windowed_problem
from truckdrone.checker import route_tolerance
from truckdrone.checker.obstacles import obstacles
from truckdrone.exact.free_program import with_least_holds
from truckdrone.model.tandem import as_tandem
from truckdrone.problem import scenario_of

CASES = ROOT / "tests" / "cases"
ALL_SEARCHES = [*SEARCHES, "auto", "exact"]


@pytest.mark.parametrize("search", ALL_SEARCHES)
def test_a_launch_waits_for_the_window(search):
    result = td.solve(CASES / "window_launch.csv", endurance="25min", iterations=20, search=search)
    assert result.feasible
    assert result.plan.served_by_drone == ("Island",)
    assert result.objective == pytest.approx(120 + 13)


@pytest.mark.parametrize("search", ALL_SEARCHES)
def test_a_held_sortie_is_cheaper_than_driving(search):
    result = td.solve(CASES / "window_sortie.csv", endurance="25min", objective="cost", iterations=20, search=search)
    assert result.objective == pytest.approx(14.04, abs=0.005)
    assert result.optimal == (search == "exact")


@pytest.mark.parametrize("search", ALL_SEARCHES)
@pytest.mark.parametrize("drones", [0, 1])
def test_a_morning_and_an_afternoon_truck(search, drones):
    result = td.solve(CASES / "window_shift.csv", trucks=2, shift="4h", drones=drones, iterations=20, search=search)
    assert result.feasible
    morning, afternoon = sorted(route.leaves for route in result.plan.routes)
    assert morning == 8 * 60
    assert afternoon == pytest.approx(15 * 60 - 13)


@pytest.mark.parametrize("search", ALL_SEARCHES)
def test_the_depots_service_is_loading(search):
    assert td.solve(CASES / "depot_service.csv", drones=0, iterations=5, search=search).objective == 55


def test_the_fixed_order_puts_nothing_off():
    assert not td.solve(CASES / "window_launch.csv", endurance="25min", job_order="fixed", iterations=20).feasible


@pytest.mark.parametrize("seed", range(2))
def test_the_default_search_meets_the_oracle_under_windows(seed):
    problem = windowed_problem(seed, objective=("makespan", "cost")[seed % 2])
    assert_solves_to(optimum(problem), problem, iterations=500)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_proof_meets_the_oracle_under_windows(seed):
    problem = windowed_problem(seed, objective=("makespan", "cost")[seed % 2])
    assert_proves(optimum(problem), problem)


def test_a_hold_saves_a_drone_from_waiting_for_another():
    """No windows: the near drone would hover while the truck waits for the far one, which must be launched again."""
    points = [(0, 0), (1, 0), (0, 10), (1, 1)]
    problem = td.Problem.from_arrays(points, drones=2, drone_speed=1, endurance=21, loops=True)
    jobs = [(0, "launch", 0), (0, "launch", 1), (0, "recover", 0), (1, "serve"), (1, "recover", 1)]
    listed = replace(route("010", (0, "2", 0, 0), (0, "3", 1, 1)), jobs=tuple(td.Job(*job) for job in jobs))
    model, tour = loaded(problem.with_options(endurance=20), "flat", plan(listed))
    with model:
        held = model.spell(tour, scenario_of(problem))
    assert [job.not_before for job in held.routes[0].jobs] == [None, pytest.approx(1), None, None, None]
    assert td.validate(problem, held, endurance=20).feasible
    assert not td.validate(problem, plan(listed), endurance=20).feasible


@needs_lkh
def test_lkh_serves_before_it_recovers_where_that_is_quicker():
    problem = td.Problem.from_arrays(
        [(0, 0), (10, 0), (10, 10)],
        drone=["yes", "no", "only"],
        truck_service=5,
        drone_speed=1,
        launch_time=50,
        depot_launch_time=0,
    )
    fixed, free = (td.solve(problem, search="lkh", iterations=10, job_order=order) for order in ("fixed", "free"))
    assert (free.objective, fixed.objective) == pytest.approx((20 + 200**0.5, 25 + 200**0.5))


def ends(result):
    return {e.vehicle: e.end for e in result.timetable if "drone" not in e.vehicle}


RESERVE = 0.2  # the delay that a route is left room for, where its waiting costs nothing


def is_worse(problem, original, number, changed):
    routes = list(original.plan.routes)
    routes[number] = changed
    result = td.validate(problem, td.Plan(tuple(routes)))
    if not result.feasible or route_tolerance(scenario_of(problem), result.plan, number) < RESERVE + 0.001:
        return True
    return sum(ends(result).values()) > sum(ends(original).values()) + 1e-6


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(2, 9), st.integers(0, 3))
def test_nothing_that_waits_could_begin_later_for_free(seed, customers, drones):
    problem = random_problem(seed, customers, drones=drones, fleet=True, extras=True).with_options(job_order="free")
    if obstacles(scenario_of(problem)) or not (result := td.solve(problem, search="anneal", iterations=10)).feasible:
        return
    waiting = {e.site for e, then in zip(result.timetable, result.timetable[1:], strict=False) if is_idle(e, then)}
    for number, solved in enumerate(result.plan.routes):
        bare = replace(solved, jobs=tuple(replace(job, not_before=None) for job in solved.jobs))
        _, soonest = with_least_holds(as_tandem(scenario_of(problem)), bare)
        assert problem.sites.earliest[0] + soonest == pytest.approx(ends(result)[f"truck {number + 1}"])
        assert is_worse(problem, result, number, replace(solved, leaves=solved.leaves + 0.01))
        for flight in (flight for flight in result.flights if waiting & set(flight.customers)):
            jobs = tuple(
                replace(job, not_before=flight.start + 0.01)
                if job.do == "launch" and solved.sorties[job.sortie].customers == flight.customers
                else job
                for job in solved.jobs
            )
            assert jobs == solved.jobs or is_worse(problem, result, number, replace(solved, jobs=jobs))


def is_idle(event, then):
    """A drone waits for a window."""
    return (
        "drone" in event.vehicle and (event.action, then.action) == ("wait", "serve") and event.end > event.start + 0.01
    )


@pytest.mark.parametrize("how", [{"initial": plan(route("010"))}, {"search": "exact"}], ids=["initial", "exact"])
def test_a_plan_from_elsewhere_sets_out_late_too(how):
    problem = td.Problem.from_arrays([(0, 0), (2, 0)], earliest=[0, 50], drones=0)
    assert td.solve(problem, iterations=5, **how).plan.routes[0].leaves == 48


def test_a_pickup_by_the_truck_is_no_reason_for_its_drone_to_fear_a_late_start(tmp_path):
    """From 08:00 the drone would hover at A, and the van wait at C for longer than the battery has left."""
    drone = QUAD | {"flight_time_empty": "30min", "flight_time_full": "30min", "capacity": 1}
    stops = {"x": 5, "window": "08:10-10:00"}, {"x": 15, "pickup": 1}, {"x": 16, "window": "09:00-10:00"}
    problem = td.read(write_line(tmp_path, *stops), vehicles=[VAN | {"shift": "45min"}, drone], detour=1)
    late = trip("DBCD", (0, "A", 1), leaves=524)
    model, tour = loaded(problem, start=late)
    with model:
        assert td.validate(problem, late).feasible and model.score(tour).violation == 0


def test_a_drone_waits_on_its_truck():
    points = [(0, 0), (10, 0), (10, 4), (20, 0)]
    problem = td.Problem.from_arrays(
        points, drone=["no", "no", "only", "no"], earliest=[0, 0, 60, 80], latest=[999, 10, 999, 999], objective="cost"
    )
    result = td.solve(problem, iterations=50)
    assert [e.action for e in result.timetable if "drone" in e.vehicle][:3] == ["hold", "fly", "serve"]
    assert result.flights[0].start == pytest.approx(58)


@pytest.mark.parametrize(("rule", "leaves"), [(lambda plan: (0, 0), 48.9), (lambda plan: (0, plan.served[1]), 0)])
def test_a_late_start_never_costs_anything_under_a_users_rule(rule, leaves):
    problem = td.Problem.from_arrays([(0, 0), (0.5, 0), (1, 0)], earliest=[0, 0, 50], latest=[99, 49.5, 99], drones=0)
    assert td.solve(problem, penalty=rule, iterations=5).plan.routes[0].leaves == pytest.approx(leaves)
