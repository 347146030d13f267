"""How many trucks, and how many drones."""

import csv
from pathlib import Path

import pytest

import truckdrone as td

# Three customers who are 10 minutes away, in different directions. Two fill a van.
STOPS = "id,x (km),y (km),weight,earliest\nd,0,0,,08:00\na,5,0,5,\nb,0,5,5,\nc,-5,0,5,\n"
RULES = {"detour": 1, "capacity": 10, "fixed_cost": 100, "payload": 5, "launch_time": 0, "iterations": 30, "jobs": 1}


def test_each_fleet_gets_its_cheapest_and_its_quickest_day(write):
    study = td.size_fleet(write("stops.csv", STOPS), [1, 2, 3], [0], **RULES)
    assert study.rows == [
        ["1", "0", "no plan", "", "", "", ""],
        ["2", "0", "227.071", "08:34", "2", "08:34", "227.071"],
        ["3", "0", "227.071", "08:34", "2", "08:20", "330"],
    ]
    assert not study.faults


def test_the_command_finds_the_numbers_to_try_and_draws_a_chart(write, cli):
    flags = [word for name, value in RULES.items() for word in (f"--{name.replace('_', '-')}", value)]
    assert cli("fleet", write("stops.csv", STOPS), "--drones", "0-1", *flags).exit_code == 0
    with Path("stops-fleet-results/table.csv").open(encoding="utf-8-sig") as file:
        rows = {(row["trucks"], row["drones"]): row for row in csv.DictReader(file)}
    assert {trucks for trucks, _ in rows} == set("1234")
    assert rows["2", "1"]["best finish"] == "08:22"  # a drone flies 5 + 7.07 km, and its truck then drives home
    assert Path("stops-fleet-results/chart.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--trucks", "5-2"], "such as 2,4,8"), (["--trucks", "1-999"], "400 fleets"), (["--objective", "cost"], "both")],
)
def test_a_wrong_call_is_explained(write, cli, flags, cause):
    done = cli("fleet", write("stops.csv", STOPS), *flags)
    assert done.exit_code == 2 and cause in done.stderr
