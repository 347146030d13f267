"""Waiting at a rendezvous, the truck that stays, and the limit on the finish."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import truckdrone as td
from tests.general.test_any_mix import assert_meets_oracle, assert_search_agrees, assert_tours_agree
from tests.helpers import loaded, needs_lkh, scattered
from tests.orders.random_days import random_day
from tests.orders.test_any_mix import annealed
from tests.road.test_any_mix import assert_is_sound
from truckdrone.problem import scenario_of
from truckdrone.solving.candidate import Candidate

seeds = st.integers(0, 10**6)

# The truck takes 8 to b, and 8 back. The drone takes 5 by way of a, and 10 by way of c.
SITES = {"d": (0, 0), "b": (8, 0), "a": (4, 3), "c": (4, -(84**0.5))}
STOPS = ("d", "b", "d")
EARLY_THEN_LATE = td.Plan((td.Route("truck", STOPS, (td.Sortie(0, 0, ("a",), 1), td.Sortie(0, 1, ("c",), 2))),))
LOOPS = td.Plan((td.Route("truck", STOPS, (td.Sortie(0, 1, ("a",), 1), td.Sortie(0, 1, ("c",), 1))),))


def problem(**options):
    return td.Problem.from_arrays(list(SITES.values()), ids=list(SITES), variant="general", **options)


def broken(plan, **options):
    return [str(violation) for violation in td.validate(problem(**options), plan).violations]


def test_each_pays_for_its_own_wait():
    result = td.validate(problem(truck_wait_cost=600, drone_wait_cost=60), EARLY_THEN_LATE)
    assert result.totals["wait_cost"] == pytest.approx(2 * 10 + 3 * 1)
    assert result.objective == pytest.approx(16 + 0.1 * 30 + 23)


def test_a_drone_waits_for_nothing_at_the_last_depot_if_that_is_free():
    plan = td.Plan((td.Route("truck", STOPS, (td.Sortie(0, 0, ("c",), 1), td.Sortie(0, 1, ("a",), 2))),))
    costs = (td.validate(problem(drone_wait_cost=60, depot_wait_free=free), plan) for free in (False, True))
    assert [result.totals["wait_cost"] for result in costs] == pytest.approx([3, 0])


def test_the_longest_wait_holds_for_both():
    assert broken(EARLY_THEN_LATE, max_wait=3) == []
    [drone] = broken(EARLY_THEN_LATE, max_wait=2.5)
    assert "max-wait" in drone and "the drone of the sortie to a waits for its truck for 3" in drone
    assert "waits for its drones at d for 2" in broken(EARLY_THEN_LATE, max_wait=1.5)[1]


def test_a_trucks_waits_at_one_stop_add_up():
    assert broken(LOOPS, loops=True, max_wait=15) == []
    assert "at b for 15" in broken(LOOPS, loops=True, max_wait=14)[0]


def test_holding_a_recovery_back_is_waiting_too():
    [route] = EARLY_THEN_LATE.routes
    jobs = [(0, "launch", 0), (1, "recover", 0), (1, "serve"), (1, "launch", 1), (2, "recover", 1, 18)]
    plan = td.Plan((td.Route("truck", STOPS, route.sorties, jobs=tuple(td.Job(*job) for job in jobs)),))
    assert td.validate(problem(truck_wait_cost=60), plan).totals["wait_cost"] == pytest.approx(2)


def test_a_truck_that_stays_flies_only_loops():
    assert broken(LOOPS, truck_stays=True) == []
    assert ["truck-stays" in fault for fault in broken(EARLY_THEN_LATE, truck_stays=True)] == [True, True]


def test_the_search_gives_up_a_sortie_whose_wait_costs_more_than_it_saves():
    def flown(**options):
        day = problem(drone=["no", "no", "no", "yes"], drone_speed=2.1, **options)
        return td.solve(day, iterations=30).plan.served_by_drone

    assert list(flown()) == ["c"]
    assert not flown(truck_wait_cost=1e5, drone_wait_cost=1e5) and not flown(max_wait=0.01)


@pytest.mark.parametrize("search", ["anneal", pytest.param("lkh", marks=needs_lkh)])
def test_no_truck_moves_while_a_drone_is_out_if_it_is_to_stay(search):
    result = td.solve(scattered(20), drones=3, truck_stays=True, iterations=30, search=search)
    drives = [event for event in result.timetable if event.action == "drive"]
    assert result.feasible and result.flights and result.saving > 0
    assert not any(
        f.start < drive.end - 1e-9 and drive.start < f.end - 1e-9 for f in result.flights for drive in drives
    )


def test_nor_does_it_after_a_replan(write):
    """A new customer is just round the corner, and the driver is paid by the hour."""
    rows = "id,x,y,drone\nd,0,0,no\nb,10,0,no\nfar,10,40,only\nbeyond,20,0,no\n"
    rules = {"variant": "general", "truck_stays": True, "hourly_cost": 600, "iterations": 20}
    plan = td.Plan((td.Route("truck", ("d", "b", "beyond", "d"), (td.Sortie(0, 1, ("far",), 1),)),))
    result = td.replan(write("stops.csv", rows), plan, now=12, **rules)
    [flight], drives = result.flights, [event for event in result.timetable if event.action == "drive"]
    assert result.feasible and all(drive.end <= flight.start or drive.start >= flight.end for drive in drives)


def test_a_truck_that_is_out_of_service_waits_where_it_is_for_its_drone():
    result = td.replan(problem(truck_stays=True), LOOPS, now=8.5, out=["truck 1"], iterations=5)
    assert [event.site for event in result.timetable if event.action == "drive" and event.route == "truck 1"] == ["b"]


def test_a_plan_that_waits_too_long_is_a_start_like_any_other():
    assert Candidate(td.validate(problem(max_wait=1), EARLY_THEN_LATE)).is_repairable


def test_staying_implies_loops():
    assert problem(truck_stays=True).options["loops"]


def test_the_rules_are_named_where_they_have_nothing_to_act_on():
    result = td.solve(problem(vehicles=[td.Vehicle("van")], max_wait=3, truck_stays=True), iterations=1)
    assert any("nothing for --truck-stays, --max-wait to act on" in warning for warning in result.warnings)
    result = td.solve(problem(objective="makespan", truck_wait_cost=3), iterations=1)
    assert any("--truck-wait-cost is a cost" in warning for warning in result.warnings)


@pytest.mark.parametrize("option", ["truck_stays", "max_wait", "truck_wait_cost", "drone_wait_cost"])
def test_a_proof_refuses_them_by_name(option):
    with pytest.raises(td.InputError, match=option.replace("_", "-")):
        td.solve(problem(**{option: 1}), search="exact")


def test_a_sooner_finish_costs_more():
    results = [td.solve(problem(drones=0, finish_within=limit), iterations=30) for limit in (40, 28, 21)]
    assert [result.totals["trucks"] for result in results] == [1, 2, 2]
    assert results[-1].totals["makespan"] <= 21
    assert all(looser.objective <= tighter.objective for looser, tighter in pairwise(results))
    with pytest.raises(td.UnsolvableError):
        td.solve(problem(drones=0, finish_within=19))


@settings(max_examples=60)
@given(seeds, st.integers(1, 14))
def test_the_c_code_and_the_checker_agree_in_any_mix(seed, customers):
    assert_tours_agree(seed, min(customers, 6), studied=True, objective="cost")
    assert_search_agrees(seed, customers, studied=True, objective="cost")


@pytest.mark.parametrize("seed", [101447, *range(20)])  # the first could set out later, at its drone's cost
def test_so_they_do_with_orders_and_on_the_road(seed):
    day = random_day(seed, 1 + seed % 9, on_road=seed < 10, studied=True)
    model, _ = loaded(day, "compact")
    with model:
        model.tidy = False
        result = td.validate(day, annealed(model, scenario_of(day), seed, 8))
    assert_is_sound(model.monitor, result)


@pytest.mark.parametrize("seed", range(10))
def test_the_search_meets_the_oracle(seed):
    assert_meets_oracle(seed, 2, studied=True, objective="cost")
