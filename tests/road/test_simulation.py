"""A plan played with random times."""

import json
import math
from statistics import NormalDist

import pytest

import truckdrone as td
from tests.general.random_problems import random_problem
from tests.road.line import QUAD, VAN, trip, write_line
from truckdrone.model.timetable import HANDLING
from truckdrone.report.risks import weak_points

BY_NINE = {"x": 50, "window": "08:00-09:00"}


def share_under(factor, spread):
    """Of a lognormal with mean 1."""
    variance = math.log(1 + spread**2)
    return NormalDist(-variance / 2, math.sqrt(variance)).cdf(math.log(factor))


@pytest.mark.parametrize("spreads", [{"spread": 0.3, "day_spread": 0}, {"spread": 0, "day_spread": 0.3}])
def test_one_drive_is_on_time_as_often_as_the_lognormal_says(line, spreads):
    found = td.simulate(line(BY_NINE), trip("DAD"), runs=3000, **spreads)
    assert [found.on_time["A"], found.clean] == pytest.approx([share_under(1.2, 0.3)] * 2, abs=0.02)
    assert share_under((found.arrival["A"][2] - 480) / 50, 0.3) == pytest.approx(0.95, abs=0.015)


def test_drivers_and_sorties_have_their_chances_too_and_the_weakest_come_first(line):
    problem = line(10, 20, van={"shift": 48}, drone=QUAD | {"endurance": 22})
    found = td.simulate(problem, trip("DBD", (0, "A", 1)), spread=0, day_spread="20%", runs=1500)
    assert found.shifts["van"] == pytest.approx(share_under(1.2, 0.2), abs=0.03)
    assert found.batteries["van, sortie 1 to A"] == pytest.approx(share_under(1.1, 0.2), abs=0.03)
    assert [point.risk for point in weak_points(found)] == ["battery", "overtime"]


@pytest.mark.parametrize("seed", range(8))
def test_with_no_spread_it_equals_the_checker(seed):
    problem = random_problem(seed, 7, on_road=True, allow_unserved=True)
    result = td.solve(problem, iterations=3, search="anneal")
    found = td.simulate(problem, result, spread=0, day_spread=0, runs=2)
    begins = {event.site: event.start for event in result.timetable if event.action in HANDLING}
    assert found.clean == 1 and set(found.on_time.values()) <= {1}
    assert {name: found.arrival[name][1] for name in begins} == pytest.approx(begins)


def test_a_plan_that_is_late_is_never_clean(line):
    found = td.simulate(line(BY_NINE | {"x": 61}, 70), trip("DABD"), spread=0, day_spread=0, runs=2)
    assert (found.clean, found.on_time) == (0, {"A": 0, "B": 1})


def test_a_seed_gives_the_same_runs(line):
    first, same, other = (td.simulate(line(BY_NINE), trip("DAD"), runs=50, seed=seed) for seed in (1, 1, 2))
    assert first.to_json() == same.to_json() and first.arrival != other.arrival


def test_the_command_writes_the_chances_a_chart_and_a_report(tmp_path, cli):
    sites = write_line(tmp_path, BY_NINE)
    td.solve(sites, vehicles=[VAN], detour=1, iterations=1).save(plan := tmp_path / "plan.json")
    chances, chart, page = (tmp_path / name for name in ("chances.json", "risks.svg", "day.html"))
    done = cli("simulate", sites, plan, "--runs", 200, "--output", chances, "--plot", chart, "--report", page)
    written = json.loads(chances.read_text())
    assert done.exit_code == 0 and "late" in done.output and "% of the runs" in chart.read_text()
    assert written["runs"] == 200 and 0.7 < written["clean"] == written["on_time"]["A"] < 0.95
    assert "of 200 runs break no rule" in page.read_text()
    assert cli("simulate", sites, plan, "--output", plan).exit_code == 2


def test_a_sweep_of_margins_shows_the_clean_runs_beside_the_cost(line):
    stops = [{"x": 20, "window": "08:00-08:30", "service": 10}, {"x": 30, "window": "08:00-08:42", "service": 10}]
    study = td.run_sweep(line(*stops, van={"count": 2}), {"margin": [0, 0.2]}, iterations=5, workers=1)
    loose, safe = (dict(zip(study.columns, row, strict=True)) for row in study.rows)
    assert float(loose["clean"].strip("%")) < float(safe["clean"].strip("%")) and safe["cost"] == "100"
