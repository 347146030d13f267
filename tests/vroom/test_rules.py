"""VROOM's rules, on days that can be worked out by hand."""

import pytest

from tests.vroom.days import ask
from tests.vroom.line import CAR, answer, job, left_out, request, shipment, steps


def rest(service, *windows, **fields):
    return {"id": 1, "service": service, "time_windows": list(windows), **fields}


def test_a_break_interrupts_a_drive_where_no_stop_has_time_for_it():
    found = answer(job(4, time_windows=[[0, 460]]), breaks=[rest(60, [150, 150])])
    assert steps(found, "type", "arrival", "distance") == [("break", 150, 1500), ("job", 460, 4000), ("end", 860, 8000)]


def test_a_break_is_due_even_after_the_last_job():
    found = answer(job(1, time_windows=[[0, 100]]), breaks=[rest(600, [5000, 6000])])
    assert steps(found, "type", "arrival", "waiting_time") == [("job", 100, 0), ("break", 200, 4800), ("end", 5600, 0)]


@pytest.mark.parametrize(("ends", "left"), [(1000, []), (999, [4])])
def test_all_breaks_must_fit_the_day(ends, left):
    breaks = [rest(100, [0, 50], [600, 700]), rest(100, [300, 800], id=2)]
    assert left_out(answer(job(1), job(4), breaks=breaks, time_window=[0, ends])) == left


def test_a_break_waits_until_the_load_allows_it():
    found = answer(job(1, delivery=[1]), job(5, delivery=[4]), capacity=[5], breaks=[rest(60, [0, 9000], max_load=[0])])
    assert [kind for (kind,) in steps(found, "type")] == ["job", "job", "break", "end"]


def test_loads_hold_after_each_step_at_one_place():
    """The pickup's window is the earlier, and the van is full until the delivery."""
    jobs = job(2, pickup=[0, 1], time_windows=[[0, 200]]), job(2, id=3, delivery=[0, 1], time_windows=[[300, 400]])
    assert len(answer(*jobs, capacity=[9, 1])["unassigned"]) == 1


def test_a_job_may_put_down_and_take_on_in_each_amount():
    found = answer(job(1, delivery=[1, 0], pickup=[1, 3]), job(2, delivery=[0, 3], pickup=[1, 0]), capacity=[2, 3])
    assert steps(found, "id", "load") == [(2, [2, 0]), (1, [2, 3]), (None, [2, 3])]


def test_pickups_stay_on_board_when_the_van_passes_its_start():
    jobs = job(1, pickup=[1], time_windows=[[0, 100]]), job(2, pickup=[1], time_windows=[[900, 999]])
    assert len(answer(*jobs, capacity=[1], end_index=5)["unassigned"]) == 1


def test_a_van_without_a_start_has_its_deliveries_on_board():
    found = answer(job(3, delivery=[1]), job(5, delivery=[1]), capacity=[2], start_index=None)
    assert found["summary"]["cost"] == 500 and found["routes"][0]["steps"][0]["location_index"] == 5


def test_setup_goes_by_type_and_is_skipped_at_the_same_place():
    times = {"setup": 50, "service": 10, "setup_per_type": {"lorry": 70}, "service_per_type": {"bike": 1}}
    found = answer(job(0, **times), job(1, **times), job(1, id=2, **times), type="lorry", end_index=None)
    assert steps(found, "setup", "service")[:3] == [(0, 10), (70, 10), (0, 10)]


@pytest.mark.parametrize(("priority", "left"), [(0, [5]), (19, [5]), (21, [1, 2])])
def test_priority_comes_first_and_a_shipment_counts_twice(priority, left):
    found = answer(shipment(1, 2, priority=10 * bool(priority)), job(5, priority=priority), max_tasks=2)
    assert left_out(found) == left


@pytest.mark.parametrize("limit", [{"max_travel_time": 799}, {"max_distance": 7999}, {"max_tasks": 1}, {"skills": []}])
def test_a_limit_leaves_the_far_job_out(limit):
    assert left_out(answer(job(1), job(4, skills=[7]), **{"skills": [7]} | limit)) == [4]


def test_each_cost_is_paid():
    costs = {"fixed": 1000, "per_hour": 7200, "per_km": 5, "per_task_hour": 3600}
    found = answer(job(1, service=30), costs=costs, breaks=[rest(7, [0, 999])])
    assert found["summary"]["cost"] == 1000 + 2 * 200 + 5 * 2 + 30 + 7


def test_the_cheaper_profile_and_of_equal_plans_the_fewest_vehicles():
    given = request(job(2), job(3), job(0), vehicles=[{}, {"profile": "bike"}, {"profile": "bike"}])
    given["matrices"]["bike"] = CAR | {"costs": [[cell // 10 for cell in row] for row in CAR["durations"]]}
    assert [(route["vehicle"], route["cost"]) for route in ask(given)[0]["routes"]] == [(2, 60)]


@pytest.mark.parametrize(("hours", "cost"), [(None, 400), ([0, 999], 402)])
def test_a_speed_factor_is_rounded_and_costs_as_in_vroom(hours, cost):
    summary = answer(job(3), speed_factor=1.5, time_window=hours)["summary"]
    assert (summary["duration"], summary["cost"]) == (402, cost)


@pytest.mark.parametrize("hours", [None, [1_799_971_000, 1_799_980_000]])
def test_a_second_counts_among_timestamps_also_across_midnight(hours):
    midnight = 1_799_971_200
    jobs = job(1, time_windows=[[midnight + 10] * 2], priority=1), job(2, time_windows=[[midnight + 109] * 2])
    found = answer(*jobs, time_window=hours)
    assert left_out(found) == [2] and found["routes"][0]["steps"][0]["arrival"] == midnight - 90


def test_steps_are_a_start_and_keep_their_vehicle():
    given = [{"type": "job", "id": 3}, {"type": "job", "id": 1}, {"type": "job", "id": 2}]
    found = answer(job(1), job(2), job(3), vehicles=[{}, {"steps": given}], breaks=[rest(60, [150, 150])])
    assert [(route["vehicle"], route["cost"]) for route in found["routes"]] == [(2, 600)]


def test_a_check_names_all_that_the_steps_break():
    given = [{"type": "delivery", "id": 2}, {"type": "job", "id": 4, "service_at": 1000}, {"type": "pickup", "id": 1}]
    orders = shipment(1, 2, amount=[1]), job(4, skills=[1], delivery=[2], time_windows=[[0, 900]]), job(5)
    vehicle = {"capacity": [1], "max_tasks": 2, "max_distance": 7500, "breaks": [rest(1, [0, 9])], "steps": given}
    found = answer(*orders, flags=["-c"], **vehicle)
    causes = [[own["cause"] for own in step["violations"]] for step in found["routes"][0]["steps"]]
    assert causes == [["load"], ["precedence"], ["delay", "skills"], ["max_tasks", "precedence"], ["max_distance"]]
    assert left_out(found) == [5]
    assert all(
        own in found["summary"]["violations"]
        for own in ({"cause": "delay", "duration": 100}, {"cause": "missing_break"})
    )


def test_a_drone_flies_while_its_van_drives_and_is_back_for_the_break():
    quad = {"name": "quad", "speed": 20, "capacity": [2], "launch_time": 30, "distance_cost": 1}
    jobs = job(1, delivery=[5]), job(5, delivery=[2], service=500, service_per_type={"quad": 40})
    [route] = answer(*jobs, capacity=[7], drones=[quad], breaks=[rest(60, [200, 9000])], time_window=[0, 700])["routes"]
    [sortie], [rested] = route["sorties"], [step for step in route["steps"] if step["type"] == "break"]
    assert (route["cost"], route["delivery"], sortie["distance"]) == (200 + 9, [7], 9000)
    assert [(step["id"], step["service"]) for step in sortie["steps"]] == [(5, 40)]
    assert (
        sortie["duration"] == 30 + 450 + 40 and rested["arrival"] + rested["waiting_time"] >= sortie["recover"]["time"]
    )


def test_a_driver_serves_while_the_drone_is_out_and_all_waiting_is_counted():
    jobs = job(1, service=300, drone="no"), job(5, drone="only")
    [route] = answer(*jobs, drones=[{"speed": 10, "distance_cost": 1}], flags=["--loops"])["routes"]
    assert route["steps"][-1]["arrival"] == 1000 and route["waiting_time"] == 1000 - 200 - 300
    assert route["steps"][1]["departure"] == 900
