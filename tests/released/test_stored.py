"""What earlier releases stored opens, and gives the figures that it gave then.

Release 454bfe5 wrote everything in `v1/`, and 3135920 all in `v2/`, `figures.json` included. None may ever be edited.
"""

import json
import shutil
from pathlib import Path

import pytest

import truckdrone as td
from tests.helpers import needs_lkh
from truckdrone.studies.journal import read_journal

HERE = Path(__file__).parent
VERSIONS = ("v1", "v2")
NAMES = [(version, path.stem) for version in VERSIONS for path in sorted((HERE / version).glob("*.toml"))]


@pytest.fixture(autouse=True)
def in_a_copy(version, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE / version, tmp_path / version))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


def figures(name):
    return json.loads(Path("figures.json").read_text())[name]


def assert_figures(result, name):
    assert result.feasible == figures(name)["feasible"]
    assert result.objective == pytest.approx(figures(name)["objective"], rel=1e-12)
    assert dict(result.totals) == pytest.approx(figures(name)["totals"], rel=1e-12)


def assert_about_as_good(result, name):
    """A search may take another course than it did then."""
    assert result.feasible and result.objective <= 1.05 * figures(name)["objective"]


@pytest.mark.parametrize(("version", "name"), NAMES)
@pytest.mark.parametrize("problem", ["csv", "toml"])
def test_a_plan_keeps_its_figures_and_its_timetable(name, problem):
    result = td.validate(f"{name}.{problem}", f"{name}.json")
    assert_figures(result, f"{name}.json")
    stored = json.loads(Path(f"{name}.json").read_text())
    for event, old in zip(json.loads(result.to_json())["timetable"], stored["timetable"], strict=True):
        assert {key: event[key] for key in old} == pytest.approx(old)


@pytest.mark.parametrize(("version", "name"), NAMES)
def test_a_problem_file_states_the_same_problem(name):
    problem = td.read(f"{name}.toml")
    stored = td.validate(problem, td.validate(f"{name}.csv", f"{name}.json").plan)
    assert_figures(stored, f"{name}.json")
    assert td.solve(problem, initial=stored, iterations=5).objective <= stored.objective


@pytest.mark.parametrize(("version", "name"), NAMES)
def test_an_outtour_spells_the_same_plan(name):
    assert_figures(td.validate(f"{name}.csv", f"{name}.outtour"), f"{name}.outtour")


@needs_lkh
@pytest.mark.parametrize(("version", "name"), NAMES)
def test_solver_files_run(name):
    Path(f"{name}.outtour").unlink()
    assert_about_as_good(td.validate(f"{name}.csv", td.run(f"{name}.par")), f"{name}.outtour")


@pytest.mark.parametrize(
    ("version", "plan", "code", "name"),
    [("v1", "day.json", "rule.c", "day.json under rule.c"), ("v2", "hooks/day.json", "hooks.c", "hooks/day.json")],
)
def test_a_rule_in_c_gives_the_same_cost(plan, code, name):
    assert_figures(td.validate("day.csv", plan, penalty=code), name)


@needs_lkh
@pytest.mark.parametrize(
    ("version", "code", "name"),
    [
        *((version, code, "fstsp") for version in VERSIONS for code in ("rule", "whole")),
        *(("v2", "hooks", name) for name in ("vrpd", "day")),
    ],
)
def test_solver_files_for_a_users_code_open_and_run(code, name):
    stored = f"{code}/{name}.outtour"
    assert_figures(td.validate(f"{name}.csv", stored, penalty=f"{code}.c"), stored)
    Path(stored).unlink()
    outtour = td.run(f"{code}/{name}.par", penalty=f"{code}.c")
    assert_about_as_good(td.validate(f"{name}.csv", outtour, penalty=f"{code}.c"), stored)


@pytest.mark.parametrize("version", VERSIONS)
def test_results_open_and_are_kept_when_more_are_added():
    td.run_bench("manifest.csv", out=".", iterations=2, jobs=1)
    records = read_journal(Path("results.jsonl")).values()
    earlier = {record.name: record.objective for record in records if record.settings == {"iterations": 20}}
    assert earlier == figures("results.jsonl")
    assert len(records) == 2 * len(earlier)
