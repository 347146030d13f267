import json

import pytest

import truckdrone as td
from tests.helpers import ROOT, broken, scattered

BY_HAND = {
    "format": "truckdrone-plan",
    "version": 1,
    "variant": "fstsp",
    "routes": [
        {
            "vehicle": "truck",
            "stops": ["0", "1", "0"],
            "sorties": [{"drone": 0, "launch": 0, "customers": ["2"], "recover": 1}],
        }
    ],
    "opened": [],
}


def test_a_saved_plan_comes_back_whole(tmp_path):
    problem = scattered(6, ids=["dépôt", '"', "<b>", "007", "a,b", "東", "=1"])
    result = td.solve(problem, iterations=10)
    result.save(tmp_path / "plan.json")
    content = json.loads((tmp_path / "plan.json").read_text(), parse_constant=pytest.fail)
    assert BY_HAND.keys() <= content.keys()
    assert content["objective"] == result.objective
    assert td.validate(problem, tmp_path / "plan.json").plan == result.plan


def test_jobs_and_holds_come_back_whole(tmp_path):
    sites = ROOT / "tests" / "cases" / "window_launch.csv"
    result = td.solve(sites, endurance="25min", iterations=20)
    result.save(tmp_path / "plan.json")
    content = json.loads((tmp_path / "plan.json").read_text())
    [stored] = content["routes"]
    assert (content["version"], stored["leaves"] > 9 * 60) == (3, True)
    assert sorted(job["do"] for job in stored["jobs"]) == ["launch", "recover", "serve"]
    again = td.validate(sites, tmp_path / "plan.json")
    assert (again.plan, again.timetable) == (result.plan, result.timetable)


@pytest.mark.parametrize(("version", "order", "objective"), [(1, "fixed", 2.2071), (2, "free", 12.2071)])
def test_the_version_says_which_order_holds_and_whether_loading_counts(write, version, order, objective):
    table = write("sites.csv", "id,x,y,service\n0,0,0,10\n1,1,0,0\n2,0,1,0\n")
    path = write("plan.json", json.dumps(BY_HAND | {"version": version}))
    problem = write("problem.toml", f'version = {version}\nsites = "sites.csv"\n')
    for result in (td.validate(table, path), td.validate(table, path, "fstsp"), td.validate(td.read(table), path)):
        assert (result.problem.options["job_order"], result.objective) == (order, pytest.approx(objective, abs=1e-4))
        assert bool(result.warnings) == (version == 1)
    assert td.read(problem).options == result.problem.options
    assert td.read(problem, job_order="free").options["job_order"] == "free"


def test_a_claimed_objective_is_not_believed(write):
    result = td.validate(scattered(2), write("plan.json", json.dumps(BY_HAND | {"objective": 1})))
    assert result.objective > 1
    assert "gives its objective as 1;" in result.warnings[0]


def test_stored_rules_hold_only_if_the_call_names_none(write):
    table = write("sites.csv", "id,x,y\n0,0,0\n1,1,0\n2,0,1\n")
    looping = json.dumps(BY_HAND | {"options": {"loops": True}}).replace('"recover": 1', '"recover": 0')
    path = write("plan.json", looping)
    assert td.validate(table, path).feasible
    assert broken(td.validate(table, path, "fstsp")) == {"loop"}
    assert broken(td.validate(table, path, loops=False)) == {"loop"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 4', "format version 4"),
        ('"sorties"', '"jobs": [{"stop": 1, "do": "surve"}], "sorties"', r"jobs\[0\].do cannot be 'surve'"),
        ('"sorties"', '"jobs": [{"stop": 0, "do": "launch"}], "sorties"', r"jobs\[0\].sortie is missing"),
        ('"sorties"', '"leaves": "09:45", "sorties"', r"routes\[0\].leaves should be a number"),
        ('"sorties"', '"leaves": NaN, "sorties"', r"routes\[0\].leaves should be a number"),
        ('"drone": 0', '"not_before": "5"', r"sorties\[0\].not_before should be a number"),
        ('"launch": 0', '"launch": "0"', r"routes\[0\].sorties\[0\].launch should be a whole number"),
        ('"stops"', '"stop"', r"routes\[0\].stops is missing"),
        ('"opened": []}', '"opened": [}', r"line 1, column \d+"),
        ('"opened": []', '"opened": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=["version", "job", "sortie", "clock", "nan", "hold", "type", "key", "syntax", "depth"],
)
def test_faults_are_named(write, old, new, message):
    with pytest.raises(td.InputError, match=f"plan.json: .*{message}"):
        td.validate(scattered(2), write("plan.json", json.dumps(BY_HAND).replace(old, new)))


def test_the_truck_alone_plan_is_read_without_the_details_of_a_run(write):
    problem = scattered(6)
    result = td.solve(problem, iterations=20)
    path = write("plan.json", json.dumps(json.loads(result.to_json()) | {"run": None}))
    assert td.validate(problem, path).truck_alone.objective == result.truck_alone.objective
