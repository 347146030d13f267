"""The plans between two goals."""

import csv
from pathlib import Path

import pytest

import truckdrone as td
from truckdrone.studies.front import NO_TRADE_OFF

# Three customers who are 10 minutes away, in different directions.
STOPS = "id,x (km),y (km),earliest\nd,0,0,08:00\na,5,0,\nb,0,5,\nc,-5,0,\n"
RULES = {"variant": "general", "detour": 1, "iterations": 20, "jobs": 1}


def test_each_further_van_buys_a_sooner_finish(write):
    study = td.find_front(write("stops.csv", STOPS), drones=0, fixed_cost=100, points=5, **RULES)
    assert study.columns == ["cost", "finish", "trucks", "by drone"]
    assert study.rows == [["124.142", "08:48", "1", "0"], ["227.071", "08:34", "2", "0"], ["330", "08:20", "3", "0"]]
    assert not study.faults and NO_TRADE_OFF not in study.warnings


def test_goals_that_do_not_conflict_are_said_not_to(write):
    study = td.find_front(write("stops.csv", STOPS), drones=0, trucks=1, points=3, **RULES)
    assert len(study.rows) == 1 and NO_TRADE_OFF in study.warnings


def test_less_energy_costs_more_and_no_figure_has_the_tax_in_it(write):
    fleet = [td.Vehicle("van", distance_cost=1), td.Vehicle("wing", "drone", "d", distance_cost=3)]
    study = td.find_front(write("stops.csv", STOPS), "energy,cost", vehicles=fleet, points=4, **RULES)
    costs, energies = (
        [float(row[study.columns.index(name)]) for row in study.rows] for name in ("cost", "energy (kWh)")
    )
    assert costs == pytest.approx([24.1421, 90], abs=1e-3)
    assert energies == pytest.approx([24.1421 * 1.016, 30 * 0.075], abs=1e-3)


def test_a_plan_that_is_quick_because_it_leaves_customers_out_is_not_listed(write):
    study = td.find_front(write("stops.csv", STOPS + "e,0,-9,\n"), drones=0, trucks=2, allow_unserved=True, **RULES)
    assert study.rows and {row[-1] for row in study.rows} == {"0"}


def test_the_command_keeps_each_plan_under_the_users_own_rules_and_resumes(write, cli):
    words = ["front", write("stops.csv", STOPS), "--fixed-cost", 100, "--drones", 0]
    words += ["--points", 3, "--iterations", 10, "--jobs", 1]
    assert cli(*words).exit_code == 0
    folder = Path("stops-front-results")
    with (folder / "table.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 1 and (folder / "chart.png").read_bytes().startswith(b"\x89PNG")
    for row in rows:
        result = td.validate("stops.csv", folder / row["plan"])
        assert result.feasible and result.objective == pytest.approx(float(row["cost"]), rel=1e-5)
        assert result.problem.options["finish_within"] is None
    assert "3 of 3 were there already" in cli(*words).stderr


def test_a_day_without_a_plan_says_why(write, cli):
    done = cli("front", write("stops.csv", STOPS), "--shift", "5min", "--drones", 0, "--jobs", 1)
    assert done.exit_code == 1 and "there is no plan" in done.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--between", "cost"], "name two of"),
        (["--between", "cost,time"], "name two of"),
        (["--points", "1"], "from 2 to"),
        (["--objective", "cost"], "--between"),
        (["--between", "cost,energy", "--variant", "fstsp"], "say --variant general"),
    ],
)
def test_a_wrong_call_is_explained(write, cli, flags, cause):
    done = cli("front", write("stops.csv", STOPS), *flags)
    assert done.exit_code == 2 and cause in done.stderr


def test_the_deadlines_allow_for_a_margin(write):
    study = td.find_front(write("stops.csv", STOPS), drones=0, fixed_cost=100, margin="90%", points=5, **RULES)
    assert [row[2] for row in study.rows] == ["1", "2", "3"] and not any(record.failure for record in study.records)


def test_a_study_warns_as_solve_does(write, cli):
    done = cli("front", write("stops.csv", "id,x,y,prize\nd,0,0,\na,5,0,9\n"), "--iterations", 1, "--jobs", 1)
    assert done.stderr.count("warning: the columns prize are your own here") == 1
