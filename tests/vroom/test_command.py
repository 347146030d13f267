"""What the command refuses and names, and the same file under the other commands."""

import json
from dataclasses import replace

import openpyxl
import pytest

import truckdrone as td
from tests.vroom.days import Day, ask, problem_of, with_drones
from tests.vroom.line import CAR, job, request, shipment

PLAIN = request(job(1))
PLACED = {"vehicles": [{"id": 1, "start": [11.5, 48.1]}], "jobs": [{"id": 1, "location": [11.6, 48.1]}]}
TWICE = [{"type": "job", "id": 1}] * 2


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("{", "line 1, column 2"),
        ("[]", "the input should be an object"),
        (PLAIN | {"vehicles": []}, "no vehicles"),
        (request(), "no jobs"),
        (request(job(1), job(2, id=1)), "more than one job 1"),
        (request(job(1, service=1.5)), "jobs[0].service should be a whole number"),
        (request(job(1, priority=101)), "jobs[0].priority should be a whole number from 0 to 100"),
        (request(job(1, time_windows=[[0, 5], [5, 9]])), "jobs[0].time_windows: [0, 5] and [5, 9] overlap"),
        (request(job(1, time_windows=[[5, 0]])), "closes before it opens"),
        (request(shipment(1, 2, amount=[1]), capacity=[1, 1]), "shipments[0].amount has the length 1"),
        (request(job(6)), "the index 6, and matrices.car.durations has only 6 rows"),
        (request({"id": 1, "location": [11, 48]}), "job 1 has none"),
        (request(job(1), start_index=None, end_index=None), "vehicles[0] needs a start or an end"),
        (request(job(1), speed_factor=0), "vehicles[0].speed_factor"),
        (request(job(1), profile="bike"), "no matrix of durations for the profile bike"),
        (request(job(1), steps=TWICE), "vehicles[0].steps[1]: job 1 is in an earlier step too"),
        (request(job(1, skills=[1]), steps=TWICE[:1]), "the steps of vehicle 1 cannot be a start"),
        (
            request(job(1), steps=TWICE[:1], time_window=[0, 250], breaks=[{"id": 1, "service": 51}]),
            "cannot be a start",
        ),
        (request(job(1), time_window=[0, 50], breaks=[{"id": 1, "service": 51}]), "breaks of vehicle 1 do not fit"),
        (request(job(1), drones=[{"sped": 3}]), "vehicles[0].drones: 'sped' is no column; did you mean speed?"),
        (request(job(1), drones=[{"speed": "fast"}]), "vehicles[0].drones[0], column speed"),
        (PLAIN | {"matrices": {"car": {"durations": [[0, 1], [1, -1]]}}}, "matrices.car.durations[1][1] should be"),
        (request(job(0)) | {"matrices": {"car": {"durations": [[5]]}}}, "matrices.car.durations[0][0] must be 0"),
        (request(job(1), costs={"per_hour": 1}) | {"matrices": {"car": CAR | {"costs": CAR["durations"]}}}, "per_hour"),
    ],
)
def test_wrong_input_has_code_2_and_its_place(given, words):
    answer, said = ask(given)
    assert answer["code"] == 2 and words in answer["error"] and words in said


def test_without_matrices_no_server_is_called():
    answer, said = ask(PLACED, "-a", "car:localhost", "-r", "osrm")
    assert answer["code"] == 3 and "--roads" in answer["error"] and "-a, -r is not used" in said


def test_what_is_not_used_is_named():
    given = request(*(job(n, time_window=[0, 1], service_per_type={"lory": 1}) for n in (1, 2, 3)), max_distance=1)
    answer, said = ask(given | {"matrices": {"car": {"durations": CAR["durations"]}}, "options": {"g": True}})
    assert not answer["unassigned"]
    for words in (
        "jobs[1].time_window and 1 more are not",
        "options is not",
        "the type lory",
        "max_distance of vehicle 1",
    ):
        assert words in said


def test_older_keys_and_any_text_come_through(tmp_path):
    text = '=HYPERLINK("x") </script> ß\n'
    given = request(job(1, amount=[2], description=text), capacity=[2], description=text)
    del given["matrices"]
    (path := tmp_path / "day.json").write_text(json.dumps(given | {"matrix": CAR["durations"]}), "utf-8-sig")
    [route] = ask("", "-i", path)[0]["routes"]
    assert (route["delivery"], route["description"], route["steps"][1]["description"]) == ([2], text, text)
    assert "would be overwritten" in ask("", "-i", path, "-o", path)[0]["error"]
    td.write_sheets(td.solve(path, iterations=1), tmp_path / "day.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "day.xlsx") for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells if "HYPERLINK" in str(cell.value)} == {"s"}


@pytest.mark.parametrize("seed", range(12))
def test_solve_finds_a_plan_that_holds_with_drones_too(seed, tmp_path):
    (path := tmp_path / "day.json").write_text(json.dumps(with_drones(Day(seed, 14).request, seed)))
    (result := td.solve(path, iterations=8, search="anneal")).save(tmp_path / "plan.json")
    again = td.validate(path, tmp_path / "plan.json")
    assert result.feasible and again.feasible and again.objective == pytest.approx(result.objective)


def test_the_checker_holds_a_plan_to_its_breaks_and_its_number_of_tasks():
    lunch = {"id": 1, "service": 60, "time_windows": [[0, 150]], "max_load": [1]}
    problem = problem_of(request(job(1, delivery=[1]), job(2, delivery=[1]), capacity=[2], breaks=[lunch], max_tasks=1))
    one, two = (td.Job(place, "serve", order=f"job {place}") for place in (1, 2))
    route = td.Route("vehicle 1", ("place 0", "place 1", "place 2", "place 0"))

    def faults(*jobs):
        return [own.message for own in td.validate(problem, td.Plan((replace(route, jobs=jobs),))).violations]

    [too_many] = faults(one, td.Job(1, "break"), two)
    assert too_many == "the tasks that vehicle 1 does are 2, 1 over the limit of 1"
    assert "has 1 breaks, and takes 0" in faults(one, two)[-1]
    assert "load during break 1" in faults(td.Job(0, "break"), one, two)[-1]
    assert "after its window closes" in faults(one, two, td.Job(2, "break"))[-1]


def test_what_listed_breaks_cannot_go_with_is_refused():
    given = request(job(1), breaks=[{"id": 1}])
    with pytest.raises(td.InputError, match="--margin cannot be planned for together with the input's own breaks"):
        problem_of(given, margin=0.1)
    with pytest.raises(td.InputError, match="cannot be replanned"):
        td.replan(problem := problem_of(given), td.solve(problem, iterations=1), now=50)
