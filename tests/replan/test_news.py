"""Each kind of news, on a straight road where a km takes a minute."""

import json
from dataclasses import replace

import pytest

import truckdrone as td
from tests.helpers import broken, warned
from tests.road.line import QUAD, times_of, trip
from truckdrone.report.days import days_of
from truckdrone.result import summary

OUT_AND_BACK = [{"x": x, "service": 5, "weight": 1} for x in (10, 20, 30)]  # served at 08:10, 08:25 and 08:40
TWO = {"count": 2}


def replanned(problem, earlier, **news):
    return td.replan(problem, earlier, iterations=10, **news)


def served(result):
    return {
        event.order or event.site: (event.route, round(event.start - 480, 4))
        for event in result.timetable
        if event.does_task
    }


@pytest.fixture
def morning(line):
    return td.validate(line(*OUT_AND_BACK, van=TWO), trip("DABCD"))


@pytest.mark.parametrize("now", [None, "07:00", "08:05", "08:12", "08:25", "08:50", "12:00"])
def test_without_news_nothing_changes(morning, now):
    result = replanned(morning.problem, morning, now=now)
    assert (result.timetable, result.changes, result.plan.new_sheets) == (morning.timetable, (), ())
    assert result.feasible and result.objective == morning.objective


def test_a_van_on_its_way_arrives_later_and_its_last_stops_are_doubted(morning):
    result = replanned(morning.problem, morning, now="08:20", late={"van 1": "35min"})
    assert served(result) == {"A": ("van 1", 10), "B": ("van 1", 60), "C": ("van 1", 75)}
    assert [(change.order, change.why) for change in result.changes] == [(name, "van 1 is late") for name in "BC"]
    assert "is taken to have done A; if it has not, give its last stop in --status" in warned(result)


def test_a_late_van_whose_day_is_over_by_the_plan_is_named(morning):
    result = replanned(morning.problem, morning, now="12:00", late={"van 1": 25})
    assert "van 1 is late, but by the plan its day ended at 09:15" in warned(result)


def test_one_at_a_stop_ends_its_work_there_and_goes_on_later(morning):
    result = replanned(morning.problem, morning, now="08:12", late={"van 1": 20})
    assert times_of(result, "drive")[:2] == [0, 35] and served(result)["A"] == ("van 1", 10)


def test_one_that_has_not_set_out_does_so_later(morning):
    assert times_of(replanned(morning.problem, morning, late={"van 1": 20}, change_cost=99), "drive")[0] == 20


def test_windows_that_cannot_be_met_are_missed_by_the_least_and_named(line):
    stops = [10, {"x": 30, "window": "08:00-08:40"}, {"x": 0, "y": 5, "window": "08:00-12:00"}]
    result = replanned(line(*stops), trip("DABCD"), now="08:05", late={"van": 30})
    assert served(result)["B"] == ("van", 60) and not result.plan.unserved
    assert broken(result) == {"time-window"} and dict(summary(result))["check"].startswith("LATE")


@pytest.mark.parametrize(
    ("done", "at", "now", "expected"),
    [
        ("A", "08:45", "08:50", {"A": 40, "B": 55, "C": 70}),  # behind
        ("A", "08:15", "08:50", {"A": 10, "B": 50, "C": 65}),  # it has not finished B, where it has been for long
        ("B", "08:20", "08:21", {"A": 10, "B": 17.5, "C": 30}),  # before it could be there
    ],
)
def test_a_status_says_what_has_really_happened(morning, write, done, at, now, expected):
    status = write("status.csv", f"vehicle,done,at\nvan 1,{done},{at}\n")
    result = replanned(morning.problem, morning, now=now, status=status)
    assert result.feasible and {name: time for name, (_, time) in served(result).items()} == expected


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("van 2,A,08:15", "line 2: A is no stop of van 2, but of van 1"),
        ("van 1,A,09:15", "line 2: A cannot have been done at 09:15, since it is only 08:30"),
        ("van 1,Z,08:15", "line 2: Z is no stop of van 1"),
        ("vam 1,A,08:15", "line 2: there is no vehicle 'vam 1'; did you mean"),
        ("van 1,A,", "line 2, column at: say when A was done"),
        ("van 1,A,08:15\nvan 1,B,08:29", "line 3: van 1 has a row already"),
    ],
)
def test_a_status_that_cannot_be_true_is_named(morning, write, row, said):
    with pytest.raises(td.InputError, match=f"status.csv: {said}"):
        replanned(morning.problem, morning, now="08:30", status=write("status.csv", f"vehicle,done,at\n{row}\n"))


@pytest.mark.parametrize(
    ("news", "said"),
    [
        ({"failed": "A"}, "need --now"),
        ({"now": "08:20", "failed": "C"}, "--failed C: by the plan, van 1 has not been there yet"),
        ({"now": "08:20", "failed": "Z"}, "--failed Z: the input has no 'Z'"),
        ({"now": "08:20", "move": {"C": "van 2"}}, "it is on board of van 1, and stays there"),
        ({"now": "08:20", "move": {"A": "van 2"}}, "--move A: by the plan it is done"),
        ({"move": {"A": "van 3"}}, "there is no vehicle 'van 3'"),
        ({"late": {"van 1": "soon"}}, "--late van 1=soon"),
        ({"out": "van 2", "move": {"A": "van 2"}}, "van 2 is out of service"),
    ],
)
def test_so_is_other_news(morning, news, said):
    with pytest.raises(td.InputError, match=said):
        replanned(morning.problem, morning, **news)


def test_a_pasted_name_may_have_another_kind_of_space(morning):
    assert replanned(morning.problem, morning, out="van\N{NO-BREAK SPACE}1").plan.absences == (td.Absence("van 1"),)


def test_time_does_not_run_backwards(morning):
    with pytest.raises(td.InputError, match="the plan was made at 08:20"):
        replanned(morning.problem, replanned(morning.problem, morning, now="08:20"), now="08:10")


def test_a_new_parcel_is_loaded_first(morning, line):
    stops = [*OUT_AND_BACK, 25]
    assert served(replanned(line(*stops, van=TWO), morning, now="08:05"))["E"] == ("van 2", 30)
    assert served(replanned(line(*stops, van=TWO), morning, now="07:55"))["E"][0] == "van 1"
    again = replanned(
        line(*stops, van={"count": 2, "fixed_cost": 99, "reload": 7}), morning, now="08:05", change_cost=0
    )
    [reload] = [event for event in again.timetable if event.action == "load"]
    assert served(again)["E"][0] == "van 1" and reload.end - 480 < served(again)["E"][1]


def test_an_order_that_nobody_can_take_is_listed_and_refuses_nothing(line):
    result = replanned(line(10, 20, 15), td.validate(line(10, 20), trip("DABD")), now="08:05")
    assert result.feasible and [entry.name for entry in result.plan.unserved] == ["C"]
    assert result.changes == (td.Change("C", None, None, None, None, "new"),)


def test_a_van_arrives_at_a_customer_who_has_cancelled_and_does_not_serve_it(morning, line):
    result = replanned(line(OUT_AND_BACK[0], None, OUT_AND_BACK[2], van=TWO), morning, now="08:20")
    assert result.feasible and result.plan.routes[0].stops == tuple("DABCD") and served(result)["C"] == ("van 1", 35)
    assert "no longer has B, which is taken as cancelled" in warned(result)
    assert "cancelled" not in warned(replanned(line(OUT_AND_BACK[0], None, OUT_AND_BACK[2], van=TWO), result))


def test_a_cancelled_parcel_takes_room_until_it_is_back(line):
    earlier = td.validate(line({"x": 10, "weight": 1}, {"x": 20, "weight": 8}, van={"capacity": 10}), trip("DABD"))
    for pickup, fits in ((2, True), (3, False)):
        today = line({"x": 10, "weight": 1, "pickup": pickup}, van={"capacity": 10})
        assert (not replanned(today, earlier, now="08:05").plan.unserved) == fits


def test_a_plan_that_has_not_kept_its_parcels_gets_a_warning(morning, line, tmp_path):
    content = {key: value for key, value in json.loads(morning.to_json()).items() if key != "sites"}
    (tmp_path / "old.json").write_text(json.dumps(content | {"version": 2}))
    result = replanned(line(*OUT_AND_BACK[:2], van=TWO), tmp_path / "old.json", now="08:05")
    assert result.feasible and "neither the place nor the load of C" in warned(result)


def test_a_failed_delivery_is_tried_again_but_not_at_once(morning):
    result = replanned(morning.problem, morning, now="08:20", failed="A")
    assert times_of(result, "attempt") == [10] and served(result)["A"] == ("van 1", 65) and result.feasible


def test_the_parcels_of_a_van_that_is_out_are_collected_where_it_stands(morning):
    result = replanned(morning.problem, morning, now="08:20", out="van 1")
    takes = [(event.route, event.site, event.order) for event in result.timetable if event.taken_from == "van 1"]
    assert sorted(takes) == [("van 2", "B", "B"), ("van 2", "B", "C")] and result.plan.routes[0].stops == tuple("DAB")
    assert result.feasible and served(result)["C"][0] == "van 2"


def test_or_they_are_listed(line):
    result = replanned(line(10, 20), trip("DABD"), now="08:05", out="van")
    assert [entry.name for entry in result.plan.unserved] == ["A", "B"]
    assert "on board of van" in result.plan.unserved[0].reason


def test_a_van_stays_out_through_later_replans(morning, line):
    first = replanned(morning.problem, morning, now="07:30", out="van 1")
    later = replanned(line(*OUT_AND_BACK, 25, van=TWO), first, now="08:30")
    assert [route.id for route in later.plan.routes] == ["van 2"] and later.plan.unserved[0].name == "E"


FLOWN = [10, 40, {"x": 20, "y": 0, "drone": "only", "service": 4}]  # launched at A at 08:10, and at B at 08:44


def test_a_drone_that_is_aloft_lands_elsewhere_if_its_van_is_late(line):
    stops = [10, 20, 40, {"x": 20, "y": 10, "drone": "only", "service": 4}]
    problem = line(*stops, drone=QUAD | {"endurance": 45})
    result = replanned(problem, trip("DABCD", (1, "E", 3)), now="08:15", late={"van": 20})
    [route] = result.plan.routes
    assert result.feasible and route.stops[route.sorties[0].recover] == "B"


def test_one_that_cannot_last_is_said_first_with_what_to_do(line):
    result = replanned(
        line(*FLOWN, drone=QUAD | {"endurance": 40}), trip("DABD", (1, "C", 2)), now="08:30", late={"van": 35}
    )
    label, text = summary(result)[0]
    assert (
        label == "URGENT"
        and "van drone 0" in text
        and "have it land at B and wait; van recovers it there at 09:15" in text
    )
    assert broken(result) == {"endurance"} and not result.plan.unserved


def test_a_late_van_does_not_seem_to_wait_for_a_battery(line):
    problem = line(10, 40, {"x": 20, "drone": "only"}, drone=QUAD)
    result = replanned(problem, trip("DABD", (1, "C", 2)), now="08:01", late={"van drone 0": 5})
    [day] = days_of(result)
    assert "Wait before launching drone 0" in [step.words for step in day.steps]


def test_a_grounded_drone_is_recovered_and_flies_no_more(line):
    stops = [10, 40, {"x": 20, "drone": "only"}, {"x": 30, "y": 5}]
    result = replanned(line(*stops, drone=QUAD), trip("DABD", (1, "C", 2), (2, "E", 3)), now="08:15", out="van drone 0")
    assert result.feasible and result.plan.served_by_drone == ("C",) and "E" in served(result)


def test_a_drone_brings_back_what_is_cancelled_while_it_flies(line):
    earlier = td.validate(line(*FLOWN, drone=QUAD), trip("DABD", (1, "C", 2)))
    result = replanned(line(10, 40, drone=QUAD), earlier, now="08:15")
    assert result.feasible and "C" not in served(result) and result.plan.routes[0].sorties[0].failed == ("C",)


def test_hours_worked_count_on(line):
    problem = line(50, 55, van={"break": 30, "break_after": "2h"})
    result = replanned(problem, trip("DABD"), now="08:30", late={"van": 40})
    assert result.feasible and len(times_of(result, "break")) == 1 and times_of(result, "break")[0] <= 120


def test_so_do_the_shift_and_the_km_driven(line):
    for limit in ({"shift": 110}, {"max_distance": 70}):
        earlier = td.validate(line(30, van=limit | {"reload": 0}), trip("DAD"))
        fits, too_far = (line(30, km, van=limit | {"reload": 0}) for km in (-4, -26))
        assert [len(replanned(day, earlier, now="08:40").plan.unserved) for day in (fits, too_far)] == [0, 1]


def test_a_lunch_that_has_been_taken_is_not_due_again(line):
    problem = line(40, 90, van={"break": 20, "break_earliest": "08:30", "break_latest": "09:00"})
    jobs = (td.Job(1, "serve"), td.Job(1, "break"), td.Job(2, "serve"))
    assert times_of(replanned(problem, trip("DABD", jobs=jobs), now="09:10", late={"van": 5}), "break") == [40]


def test_the_past_keeps_its_times_under_other_traffic(morning, line):
    result = replanned(line(*OUT_AND_BACK, van=TWO, traffic=2), morning, now="08:27")
    assert served(result) == {"A": ("van 1", 10), "B": ("van 1", 25), "C": ("van 1", 50)}


def test_only_what_is_still_to_come_is_simulated(morning):
    found = td.simulate(morning.problem, replanned(morning.problem, morning, now="08:27"), runs=20)
    assert found.arrival["B"] == (505, 505, 505) and found.arrival["C"][0] < found.arrival["C"][2]


def test_a_move_changes_that_order_and_no_other(morning):
    result = replanned(morning.problem, morning, move={"B": "van 2"})
    assert {name: van for name, (van, _) in served(result).items()} == {"A": "van 1", "B": "van 2", "C": "van 1"}
    assert result.changes[0].why == "moved by hand" and result.plan.new_sheets == ("van 1", "van 2")


@pytest.mark.parametrize(("change_cost", "vans"), [(19, 1), (21, 2)])
def test_an_order_changes_its_van_only_if_that_saves_more_than_the_change_costs(line, change_cost, vans):
    both = td.Plan((*trip("DAD").routes, *trip("DBD").routes))
    assert len(replanned(line(10, 20, van=TWO), both, change_cost=change_cost).plan.routes) == vans


def test_a_full_van_gives_up_as_few_as_make_room_for_a_move(line):
    stops = [{"x": x, "weight": weight} for x, weight in ((10, 1), (11, 1), (12, 5), (-10, 4))]
    plan = td.Plan((*trip("DABCD").routes, *trip("DED").routes))
    result = replanned(line(*stops, van=TWO | {"capacity": 7}), plan, move={"E": "van 1"})
    moved = {own.order: own.vehicle for own in result.changes if own.vehicle != own.old_vehicle}
    assert moved == {"E": "van 1", "C": "van 2"}


@pytest.mark.parametrize(("change_cost", "others"), [(None, 1), (15, 7)])
def test_by_default_no_saving_lets_a_move_take_many_orders_along(change_cost, others):
    """The full van gives up either seven light parcels, at no cost, or a heavy one that lies far from the other van."""
    places = [(0, 0), *[(-10, 1)] * 7, (100, 7), *[(100, 0)] * 20, (-10, 7), *[(-10, 0)] * 10]
    van = td.Vehicle("van", count=2, capacity=14, speed=1)
    problem = td.Problem.from_arrays([(x, 0) for x, _ in places], weight=[w for _, w in places], vehicles=[van])
    plan = td.Plan(tuple(td.Route("van", ("0", *map(str, own), "0")) for own in (range(1, 29), range(29, 40))))
    result = td.replan(problem, plan, move={"29": "van 1"}, change_cost=change_cost, iterations=100)
    assert sum(own.vehicle != own.old_vehicle for own in result.changes) == 1 + others


def test_a_late_van_is_called_by_its_id(line):
    problem = line(-10, {"x": 30, "window": "08:00-08:40"}, van=TWO)
    plan = td.Plan((*trip("DAD", id="van 2").routes, *trip("DBD", id="van 1").routes))
    [late] = replanned(problem, plan, now="08:05", late={"van 1": 30}).violations
    assert late.message.startswith("van 1 serves B")


def test_a_users_rule_holds_for_the_rest(morning, line):
    class NotThere:
        def td_service_rule(self, problem, vehicle, customer):
            return problem.sites.points[customer][0] == 25, 0

    result = replanned(line(*OUT_AND_BACK, 25, van=TWO), morning, now="08:05", penalty=NotThere())
    assert result.feasible and [entry.name for entry in result.plan.unserved] == ["E"]


def test_an_initial_plan_may_have_stops_that_are_gone(morning, line):
    result = td.solve(line(OUT_AND_BACK[0], None, OUT_AND_BACK[2], van=TWO), initial=morning, iterations=0)
    assert result.plan.routes[0].stops == tuple("DACD") and "has B, which the input has not" in warned(result)
    with pytest.raises(td.InputError, match="use replan"):
        td.solve(morning.problem, initial=replanned(morning.problem, morning, now="08:20"), iterations=0)


# ---- The checker, by itself ----


@pytest.fixture
def at_twenty_past(morning):
    return replanned(morning.problem, morning, now="08:20")


def with_route(result, *more, **details):
    plan = result.plan
    return td.validate(result.problem, replace(plan, routes=(replace(plan.routes[0], **details), *more)))


def test_a_parcel_does_not_jump_to_another_van(at_twenty_past):
    other = td.Route("van", tuple("DCD"), leaves=500, id="van 2")
    jobs = at_twenty_past.plan.routes[0].jobs[:2]
    assert broken(with_route(at_twenty_past, other, stops=tuple("DABD"), jobs=jobs)) == {"custody"}
    assert with_route(at_twenty_past, replace(other, leaves=550), stops=tuple("DABD"), jobs=jobs).feasible


def test_nor_is_one_delivered_that_was_not_loaded(at_twenty_past):
    assert broken(with_route(at_twenty_past, loaded=("A", "B"))) == {"not-loaded"}


def test_nobody_sets_out_in_the_past(morning):
    plan = replace(morning.plan, routes=(replace(morning.plan.routes[0], leaves=480),), now=490)
    assert broken(td.validate(morning.problem, plan)) == {"time-window"}


def test_nor_has_anything_happened_in_the_future(at_twenty_past):
    first, second, third = at_twenty_past.plan.routes[0].jobs
    assert broken(with_route(at_twenty_past, jobs=(first, replace(second, happened=(505, 505)), third))) == {"past"}


def test_a_van_that_is_out_does_no_work(at_twenty_past):
    plan = replace(at_twenty_past.plan, absences=(td.Absence("van 1"),))
    assert broken(td.validate(at_twenty_past.problem, plan)) == {"out-of-service"}
