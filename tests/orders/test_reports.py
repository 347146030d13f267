"""What drivers and dispatchers are shown of orders."""

import csv
import json

import openpyxl
import pytest

import truckdrone as td
from tests.orders.line import QUAD, VAN, WING, by_hand, day, solved
from tests.orders.random_days import random_day
from truckdrone.report.days import days_of
from truckdrone.report.look import site_groups
from truckdrone.report.sheets import Tables


@pytest.fixture(scope="module")
def fetched():
    jobs = (1, "launch", 0), (1, "serve", "o2"), (2, "recover", 0), (2, "serve", "o1")
    plan = by_hand("DBAD", *jobs, sorties=[td.Sortie(0, 1, ("E",), 2, orders=("o1",))])
    return td.validate(day([("EA", {"weight": 2, "note": "=1+1"}), "-B"], VAN, QUAD), plan)


def test_the_sheet_says_what_is_on_board_and_that_the_drone_leaves_empty(fetched, tmp_path):
    td.write_sheets(fetched, tmp_path / "day.xlsx")
    book = openpyxl.load_workbook(tmp_path / "day.xlsx")
    assert book.sheetnames == ["Summary", "Orders", "van"]
    assert [row[3:6] for row in book["van"].iter_rows(min_row=3, values_only=True)] == [
        ("Load o2 at D", "o2", 1),
        ("Drive to B", "o2", 1),
        ("Launch drone 0 empty, to collect o1 at E; it lands at A", "o2", 1),
        ("Deliver o2 to B", "nothing", 0),
        ("Drive to A", "nothing", 0),
        ("Wait for drone 0", "nothing", 0),
        ("Recover drone 0, back from E, and take o1 from it", "o1", 2),
        ("Deliver o1 to A", "nothing", 0),
        ("Drive back to D", "nothing", 0),
    ]
    first = next(book["Orders"].iter_rows(min_row=2))
    assert [cell.value for cell in first[:4]] == ["o1", "collect", "E", "van drone 0"]
    assert (first[-1].value, first[-1].data_type) == ("=1+1", "s")


def test_a_drones_own_sheet_has_its_batteries():
    [own] = days_of(solved(["AE"], WING | {"endurance": 11, "reload_at": "B|E"}))
    steps = [(step.words, step.on_board) for step in own.steps]
    assert ("Collect o1 from A, for E", "o1") in steps and ("Take a fresh battery at B", "o1") in steps


def test_the_exports_have_the_orders(fetched, tmp_path):
    td.export(fetched, tmp_path / "day.csv")
    rows = list(csv.DictReader((tmp_path / "day.csv").read_text().splitlines()))
    assert [(row["action"], row["order"], row["route"]) for row in rows if row["order"]] == [
        *(("serve", "o2", "van"), ("serve", "o1", "van"), ("collect", "o1", "van"))
    ]
    assert next(row["on board"] for row in rows if row["action"] == "drive") == "o2"
    with pytest.warns(UserWarning, match="longitude"):
        td.export(fetched, tmp_path / "day.geojson")
    features = {
        f["properties"].get("id"): f["properties"]
        for f in json.loads((tmp_path / "day.geojson").read_text())["features"]
    }
    assert features["E"]["orders"] == [{"order": "o1", "collected_by": "van 1 drone 0", "collected_at": 30}]


def test_the_pictures_show_collections(fetched, tmp_path):
    assert {group.label: group.sites for group in site_groups(fetched)}["collected by drone"] == [4]
    assert "collected by drone" in td.plot(fetched, tmp_path / "map.svg").get_legend_handles_labels()[1]
    assert "collecting" in td.plot_timeline(fetched, tmp_path / "times.svg").get_legend_handles_labels()[1]
    td.write_report(fetched, tmp_path / "day.html")
    assert "o1 collected at" in (tmp_path / "day.html").read_text()


@pytest.mark.parametrize("seed", range(12))
def test_on_any_day_each_task_has_its_row_and_every_vehicle_ends_empty(seed):
    result = td.solve(random_day(seed, 6, allow_unserved=True), iterations=5, search="anneal")
    days, tables = days_of(result), Tables(result)
    handled = sum(event.action in ("serve", "collect") for event in result.timetable)
    sheet = tables.customers(days)
    assert sum(row[sheet.columns.index("vehicle")] is not None for row in sheet.rows) == handled
    for own in days:
        parcels = sum(len(step.about) for step in own.steps if len(step.about) > 1)
        assert len(tables.of_day(own).rows) == len(own.steps) + parcels and own.steps[-1].on_board in ("", "nothing")
