"""The break that is due between two times, and the one that a long day needs whenever it is."""

import re

import pytest

import truckdrone as td
from tests.helpers import SEARCHES, broken, solved_case, warned
from truckdrone.result import summary

LUNCH = {"name": "van", "count": 1, "break": 45, "break_earliest": "11:00", "break_latest": "12:00"}


@pytest.fixture
def day(write):
    """So many stops at the depot's door, of an hour each."""

    def day_of(stops, hours="04:00-26:00", **van):
        rows = "".join(f"{stop},0,0,60,\n" for stop in range(1, stops + 1))
        sites = write("day.csv", f"id,x (km),y (km),service,window\n0,0,0,,{hours}\n{rows}")
        return td.read(sites, vehicles=[LUNCH | van])

    return day_of


def driven(problem, leaves, rests_after=None):
    stops = problem.sites.ids
    jobs = [td.Job(stop, "serve") for stop in range(1, len(stops))]
    if rests_after is not None:
        jobs.insert(rests_after, td.Job(rests_after, "break"))
    return td.validate(problem, td.Plan((td.Route("van", (*stops, "0"), (), tuple(jobs), 60 * leaves),)))


def stretches(result):
    events = result.timetable
    times = [events[0].start, *(t for e in events if e.action == "break" for t in (e.start, e.end)), events[-1].end]
    return [end - start for start, end in zip(times[::2], times[1::2], strict=True)]


@pytest.mark.parametrize(
    ("stops", "leaves", "rests_after", "is_right"),
    [
        (6, 11, None, True),
        (7, 11, None, False),
        (7, 4, None, False),
        (8, 11, 1, False),
        (8, 11, 2, True),
        (8, 11, 6, True),
        (8, 11, 7, False),
        (8, 10, 1, True),
        (8, 10, 4, False),
        (7, 4, 3, True),
    ],
)
def test_a_day_that_escapes_the_two_times_takes_its_break_all_the_same(day, stops, leaves, rests_after, is_right):
    assert broken(driven(day(stops), leaves, rests_after)) == (set() if is_right else {"break"})


def test_break_after_changes_the_six_hours(day):
    assert driven(day(7, break_after="7h"), 11).feasible
    assert "needs a break after 4 h 30 min at the most" in str(driven(day(5, break_after="4:30"), 11).violations[0])
    assert "over 6 h (break_after)" in dict(summary(td.solve(day(5), iterations=5)))["assumed"]


def test_it_needs_no_times_of_its_own(day):
    result = td.solve(day(7, break_after="4h", break_earliest=None, break_latest=None), iterations=20)
    assert result.feasible and sorted(stretches(result)) == [180, 240]


def test_without_units_nobody_knows_what_six_hours_are():
    van = td.Vehicle("van", count=1, earliest=20, break_time=5, break_earliest=10, break_latest=15)
    result = td.solve(td.Problem.from_arrays([(0, 0), (500, 0)], vehicles=[van]), iterations=5)
    assert result.feasible and stretches(result) == [1000] and "long work" not in warned(result)


def test_long_work_that_breaks_no_rule_gets_a_warning(day):
    assert "long work at a stretch, with no break: van (7 h from 11:45)" in warned(driven(day(8), 10, 1))
    unrested = day(7).with_options(vehicles=[{"name": "van"}])
    assert "van 1 (7 h from 11:00)" in warned(driven(unrested, 11))
    assert "long work" not in warned(driven(day(8), 8, 3))


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("seed", range(3))
def test_no_van_is_held_back_to_save_its_break(search, seed):
    result = solved_case("break_stops.csv", vehicles="break_vans.csv", iterations=50, search=search, seed=seed)
    assert result.feasible and len(stretches(result)) == 2 and max(stretches(result)) <= 360


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("hours", ["13:00-23:00", "03:00-11:50", "22:00-07:00"])
def test_a_shift_that_misses_lunch_rests_near_its_middle(day, search, hours):
    result = td.solve(day(8, hours), iterations=20, search=search)
    assert result.feasible and max(stretches(result)) <= 300


def test_a_break_waits_where_it_would_leave_too_much_after_it(write):
    sites = write("day.csv", "id,x (km),y (km),window\n0,0,0,13:00-24:00\n1,1,0,13:00-13:10\n2,2,0,22:00-22:10\n")
    result = td.solve(sites, vehicles=[LUNCH], iterations=20)
    assert result.feasible and max(stretches(result)) <= 360 + 1e-6


@pytest.mark.parametrize("vans", ["hhmm_break_vans.csv", "break_end_vans.csv"])
def test_the_times_of_a_break_in_other_words(vans):
    result = solved_case("long_day.csv", vehicles=vans, detour=1)
    [begins] = [event.start for event in result.timetable if event.action == "break"]
    assert result.objective == pytest.approx(40)
    assert 690 <= begins <= 810 if vans.startswith("hhmm") else 720 <= begins <= 780


def test_a_stored_plan_that_dodged_its_break_opens_and_is_told_so(day, tmp_path):
    driven(day(8, break_after="9h"), 11).save(stored := tmp_path / "plan.json")
    stored.write_text(stored.read_text().replace(', "break_after": 540.0', ""))
    [violation] = td.validate(tmp_path / "day.csv", stored).violations
    assert re.fullmatch(r"break: van 1 works from 11:00 to 19:00, and needs a break after 6 h .*", str(violation))
