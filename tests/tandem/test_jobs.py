"""Plans that list their jobs: timetables worked out by hand, and each way to list them wrongly."""

from dataclasses import replace

import pytest

import truckdrone as td
from tests.helpers import broken, plan, route
from tests.tandem.test_checker import DRIVEN, FLOWN, actions, check
from truckdrone import Job

LAUNCH, SERVE_1, SERVE_2, RECOVER = Job(0, "launch", 0), Job(1, "serve"), Job(2, "serve"), Job(2, "recover", 0)


def listing(*jobs, base=FLOWN, leaves=None):
    return replace(base, jobs=jobs, leaves=leaves)


def test_the_truck_may_serve_while_it_would_wait_for_its_drone():
    rules = {"truck_service": 2, "drone_service": 5}
    assert check(listing(LAUNCH, SERVE_1, RECOVER, SERVE_2), **rules).objective == 12 + 2 + 5
    assert check(listing(LAUNCH, SERVE_1, SERVE_2, RECOVER), **rules).objective == 12 + 5


def test_a_hold_is_in_the_timetable_of_truck_and_drone():
    result = check(listing(replace(LAUNCH, not_before=5), SERVE_1, SERVE_2, RECOVER, leaves=2), launch_time=1)
    assert actions(result, "truck 1")[:3] == [("hold", 2, 5, "0"), ("launch", 5, 6, "0"), ("drive", 6, 10, "1")]
    assert actions(result, "truck 1 drone 0")[0] == ("hold", 2, 5, "0")
    assert (result.objective, result.flights[0].used) == (18, 7)


def test_a_hold_that_has_passed_changes_nothing():
    jobs = (LAUNCH, replace(SERVE_1, not_before=4), RECOVER, SERVE_2)
    assert check(listing(*jobs), job_order="fixed").timetable == check(FLOWN).timetable


def test_the_makespan_counts_from_the_opening_and_the_shift_from_setting_out():
    late, day = replace(DRIVEN, leaves=130), {"earliest": [100, 0, 0, 0]}
    assert check(late, shift=14, **day).feasible
    assert check(late, **day).objective == 44
    assert broken(check(late, shift=13.9, **day)) == {"shift"}
    assert broken(check(replace(DRIVEN, leaves=99), **day)) == {"time-window"}


def test_loading_comes_first_and_counts_in_makespan_and_shift():
    result = check(replace(FLOWN, leaves=1), service=[10, 0, 0, 0], shift=21.9, objective="makespan")
    assert actions(result, "truck 1")[0] == ("load", 1, 11, "0")
    assert (result.objective, result.flights[0].start, broken(result)) == (23, 11, {"shift"})


def test_loading_that_is_passed_over_is_named():
    result = check(DRIVEN, service=[10, 0, 0, 0], depot_loading=False)
    assert result.objective == 14
    assert "the depot's service of 10 is passed over" in result.warnings[0]


def test_a_customer_may_be_served_on_a_later_visit():
    again = listing(Job(2, "serve"), Job(3, "serve"), Job(4, "serve"), base=route("012130"))
    result = check(again, revisit=True, earliest=[0, 10, 0, 0])
    assert (result.feasible, result.objective) == (True, 4 + 3 + 3 + 5 + 3)


@pytest.mark.parametrize(
    "listed",
    [
        listing(LAUNCH, SERVE_1, SERVE_2, RECOVER),
        listing(replace(LAUNCH, not_before=1), SERVE_1, RECOVER, SERVE_2),
        replace(FLOWN, leaves=1),
    ],
    ids=["order", "hold", "late start"],
)
def test_what_the_fixed_order_forbids(listed):
    assert check(listed).feasible
    assert broken(check(listed, job_order="fixed")) == {"job-order"}


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        ((LAUNCH, SERVE_2, SERVE_1, RECOVER), "job 2 is at stop 1, where only 2 to 3 can come next"),
        ((LAUNCH, SERVE_1, SERVE_2, RECOVER, Job(4, "serve")), "job 4 is at stop 4"),
        ((LAUNCH, SERVE_1, SERVE_2), "sortie 0 needs one recover among the jobs, and has 0"),
        ((LAUNCH, LAUNCH, SERVE_1, SERVE_2, RECOVER), "needs one launch among the jobs, and has 2"),
        ((LAUNCH, SERVE_1, Job(1, "recover", 0), SERVE_2), "sortie 0 has its recover at 2"),
        ((Job(0, "launch", 1), SERVE_1, SERVE_2, RECOVER), "job 0 must name one of the truck's own 1 sorties"),
        ((LAUNCH, Job(1, "serve", 0), SERVE_2, RECOVER), "takes no sortie"),
        ((LAUNCH, SERVE_1, Job(1, "nap"), SERVE_2, RECOVER), "job 2 is a nap"),
        ((replace(LAUNCH, not_before=float("nan")), SERVE_1, SERVE_2, RECOVER), "no finite number"),
    ],
)
def test_jobs_that_do_not_fit_their_route_are_named(jobs, message):
    result = check(listing(*jobs))
    assert broken(result) == {"jobs"}
    assert message in result.violations[0].message


def test_a_loop_cannot_be_recovered_before_its_launch():
    jobs = (Job(1, "recover", 0), Job(1, "launch", 0), SERVE_1, SERVE_2)
    result = check(listing(*jobs, base=route("0120", (1, "3", 1))), loops=True)
    assert "recovers sortie 0 before it is launched" in result.violations[0].message


def test_a_drone_must_be_recovered_before_it_is_launched_again():
    twice = route("010", (0, "2", 1), (1, "3", 2))
    jobs = (LAUNCH, SERVE_1, Job(1, "launch", 1), Job(1, "recover", 0), Job(2, "recover", 1))
    assert broken(check(listing(*jobs, base=twice))) == {"drone-busy"}


@pytest.mark.parametrize(
    ("rule", "listed"),
    [
        ("unserved", listing(LAUNCH, SERVE_1, RECOVER)),
        ("served-twice", listing(LAUNCH, SERVE_1, SERVE_1, SERVE_2, RECOVER)),
        ("not-a-customer", listing(LAUNCH, SERVE_1, SERVE_2, RECOVER, Job(3, "serve"))),
        ("stop", listing(LAUNCH, SERVE_1, SERVE_2, RECOVER, base=route("01230", (0, "3", 2)))),
    ],
)
def test_each_customer_is_served_by_exactly_one_job_or_sortie(rule, listed):
    assert broken(check(listed)) == {rule}


def test_a_truck_may_set_out_late_in_any_variant():
    problem = td.Problem.from_arrays([(0, 0), (1, 0)], variant="pdstsp")
    assert td.validate(problem, plan(replace(route("010"), leaves=5))).objective == 7
