"""The timetable and the routes for other programs, and the timeline as a picture."""

import csv
import json
from dataclasses import replace

import openpyxl
import pytest
from matplotlib.figure import Figure

import truckdrone as td
from tests.helpers import NASTY, nasty_result, plan, route, scattered


def test_names_stay_text_in_the_exports(tmp_path):
    nasty = nasty_result()
    for suffix in ("csv", "xlsx"):
        td.export(nasty, tmp_path / f"out.{suffix}")
    with pytest.warns(UserWarning, match="x and y"):
        td.export(nasty, tmp_path / "out.geojson")
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert {row[-1] for row in rows[1:]} == {f"'{name}" if name[0] in "=-" else name for name in NASTY}
    assert max(float(row[3]) for row in rows[1:]) == nasty.objective
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["F"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in NASTY}
    features = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert [feature["properties"]["id"] for feature in features[2:]] == NASTY
    assert features[1]["geometry"]["coordinates"] == nasty.problem.sites.points[[0, 2, 1]].tolist()


def test_the_timeline_has_a_row_for_each_vehicle():
    result = td.validate(scattered(3, drones=2), plan(route("010", (0, "2", 1, 0), (0, "3", 1, 1))))
    ax = td.plot_timeline(result, ax=Figure().add_subplot())
    assert {label.get_text() for label in ax.get_yticklabels()} == {"truck 1", "truck 1 drone 0", "truck 1 drone 1"}
    assert max(bar.get_x() + bar.get_width() for bar in ax.patches) == pytest.approx(result.objective)


def test_the_timeline_and_the_export_show_holds(tmp_path):
    jobs = (td.Job(0, "launch", 0, not_before=30), td.Job(1, "recover", 0), td.Job(1, "serve"))
    result = td.validate(scattered(2), plan(replace(route("010", (0, "2", 1)), jobs=jobs)))
    ax = td.plot_timeline(result, ax=Figure().add_subplot())
    [held] = (bars for bars in ax.containers if bars.get_label() == "holding back")
    assert [(bar.get_x(), bar.get_width()) for bar in held] == [(0, 30), (0, 30)]
    td.export(result, tmp_path / "times.csv")
    assert "truck 1,hold,0" in (tmp_path / "times.csv").read_text()


def test_a_day_that_starts_by_the_clock_is_exported_by_the_clock(write, tmp_path):
    stops = write("stops.csv", "id,lat,lon,open\na,48,11,\nb,48.01,11,09:30\n")
    result = td.solve(stops, start="08:15", job_order="fixed", iterations=1)
    td.export(result, tmp_path / "times.csv")
    rows = list(csv.DictReader((tmp_path / "times.csv").read_text().splitlines()))
    assert [row["start (clock)"] for row in rows if row["action"] != "wait"] == ["08:15:00", "09:30:00", "09:30:00"]
