"""What release 454bfe5 stored opens, and gives the figures that it gave then.

That release wrote everything in `v1/`, `figures.json` included. None of it may ever be edited.
"""

import json
import shutil
from pathlib import Path

import pytest

import truckdrone as td
from tests.helpers import needs_lkh
from truckdrone.bench.journal import read_journal

STORED = Path(__file__).with_name("v1")
FIGURES = json.loads((STORED / "figures.json").read_text())
NAMES = sorted(path.stem for path in STORED.glob("*.toml"))


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "v1"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


def assert_figures(result, name):
    assert result.feasible == FIGURES[name]["feasible"]
    assert result.objective == pytest.approx(FIGURES[name]["objective"], rel=1e-12)
    assert dict(result.totals) == pytest.approx(FIGURES[name]["totals"], rel=1e-12)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("problem", ["csv", "toml"])
def test_a_plan_keeps_its_figures_and_its_timetable(name, problem):
    result = td.validate(f"{name}.{problem}", f"{name}.json")
    assert_figures(result, f"{name}.json")
    stored = json.loads(Path(f"{name}.json").read_text())
    for event, old in zip(json.loads(result.to_json())["timetable"], stored["timetable"], strict=True):
        assert {key: event[key] for key in old} == pytest.approx(old)


@pytest.mark.parametrize("name", NAMES)
def test_a_problem_file_states_the_same_problem(name):
    problem = td.read(f"{name}.toml")
    stored = td.validate(problem, td.validate(f"{name}.csv", f"{name}.json").plan)
    assert_figures(stored, f"{name}.json")
    assert td.solve(problem, initial=stored, iterations=5).objective <= stored.objective


@pytest.mark.parametrize("name", NAMES)
def test_an_outtour_spells_the_same_plan(name):
    assert_figures(td.validate(f"{name}.csv", f"{name}.outtour"), f"{name}.outtour")


@needs_lkh
@pytest.mark.parametrize("name", NAMES)
def test_solver_files_run_to_the_same_result(name):
    Path(f"{name}.outtour").unlink()
    assert_figures(td.validate(f"{name}.csv", td.run(f"{name}.par")), f"{name}.outtour")


def test_a_rule_in_c_gives_the_same_cost():
    assert_figures(td.validate("day.csv", "day.json", penalty="rule.c"), "day.json under rule.c")


@needs_lkh
@pytest.mark.parametrize("code", ["rule", "whole"])
def test_solver_files_for_a_users_code_run_to_the_same_result(code):
    outtour = td.run(f"{code}/fstsp.par", penalty=f"{code}.c")
    assert_figures(td.validate("fstsp.csv", outtour, penalty=f"{code}.c"), f"{code}/fstsp.outtour")


def test_results_open_and_are_kept_when_more_are_added():
    td.run_bench("manifest.csv", out=".", iterations=2, jobs=1)
    records = read_journal(Path("results.jsonl")).values()
    earlier = {record.name: record.objective for record in records if record.settings == {"iterations": 20}}
    assert earlier == FIGURES["results.jsonl"]
    assert len(records) == 2 * len(earlier)
