"""The workbook for drivers, on a day that is worked by hand."""

from dataclasses import replace
from datetime import time, timedelta

import openpyxl
import pytest

import truckdrone as td
from tests.helpers import INSTANCES, plan, route, scattered
from truckdrone.result import summary

# At 30 km/h by van and 60 km/h by drone.
STOPS = """id,x (km),y (km),weight,service,window,phone,note
d,0,0,,,08:45-17:00,,
a,5,0,9,4,09:00-10:00,0171 555,=ring twice
b,5,3,1,1,,007,
c,10,0,20,2,,,<b>gate</b>
z,50,0,999,,,,
"""


def rows_of(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


@pytest.fixture
def day(write):
    rules = {"detour": 1, "launch_time": 1, "recovery_time": 1, "allow_unserved": True}
    problem = td.read(write("stops.csv", STOPS), "general", capacity=100, **rules)
    jobs = (td.Job(1, "serve"), td.Job(1, "launch", 0), td.Job(2, "serve"), td.Job(2, "recover", 0))
    routes = plan(replace(route("dacd", (1, "b", 2)), jobs=jobs))
    return td.validate(problem, replace(routes, unserved=(td.Unserved("z", "too heavy"),)))


@pytest.fixture
def book(day, tmp_path):
    td.write_sheets(day, tmp_path / "day.xlsx")
    return openpyxl.load_workbook(tmp_path / "day.xlsx")


def test_a_driver_reads_the_day_in_order(book):
    assert book.sheetnames == ["Summary", "Customers", "truck 1"]
    heading, columns, *rows = rows_of(book["truck 1"])
    assert heading[0] == "truck 1, from d: 08:45 to 09:38, 2 stops, 1 sortie"
    assert columns[:4] == ["stop", "from", "until", "what to do"]
    assert [row[:4] for row in rows if not row[3].startswith("Load")] == [
        [1, time(8, 45), time(8, 55), "Drive to a"],
        [1, time(8, 55), time(9, 0), "Wait for the window to open"],
        [1, time(9, 0), time(9, 4), "Deliver to a"],
        [1, time(9, 4), time(9, 5), "Launch drone 0 with the parcel for b; it lands at c"],
        [2, time(9, 5), time(9, 15), "Drive to c"],
        [2, time(9, 15), time(9, 17), "Deliver to c"],
        [2, time(9, 17), time(9, 18), "Recover drone 0, back from b"],
        [None, time(9, 18), time(9, 38), "Drive back to d"],
    ]


def test_each_customer_has_a_row_with_the_users_own_columns(book):
    columns, *rows = rows_of(book["Customers"])
    a, b, c, z = (dict(zip(columns, row, strict=True)) for row in rows)
    wanted = ("vehicle", "order", "arrival", "wait", "window opens", "window closes")
    assert [a[name] for name in wanted] == ["truck 1", 1, time(8, 55), timedelta(minutes=5), time(9), time(10)]
    assert [b[name] for name in wanted[:3]] == ["truck 1 drone 0", 1, time(9, 8)]
    assert (a["phone"], b["phone"], a["note"], c["note"]) == ("0171 555", "007", "=ring twice", "<b>gate</b>")
    assert (z["vehicle"], z["unserved"]) == (None, "too heavy")
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_the_summary_and_the_timeline_go_by_the_clock(day):
    assert dict(summary(day))["day"] == "08:45 to 09:38; the last delivery ends at 09:17"
    ax = td.plot_timeline(day)
    ax.figure.canvas.draw()
    assert "09:00" in [label.get_text() for label in ax.get_xticklabels()]
    assert max(event.end for event in day.timetable) == pytest.approx(9 * 60 + 38)


def test_a_plan_that_breaks_a_rule_says_so_on_every_sheet(tmp_path):
    td.write_sheets(td.validate(scattered(2, shift=1), plan(route("0120"))), tmp_path / "day.xlsx")
    assert all("INFEASIBLE" in sheet["A1"].value.upper() for sheet in openpyxl.load_workbook(tmp_path / "day.xlsx"))


def test_vehicles_with_awkward_names_get_a_sheet_each(tmp_path):
    names = ["=1+1", "a/b:[c]", "A/B:[C]", "x" * 40, "x" * 41, "History"]
    fleet = [td.Vehicle(name, count=1, drops=1) for name in names]
    td.write_sheets(td.solve(scattered(6, vehicles=fleet), iterations=5), tmp_path / "day.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "day.xlsx").worksheets[2:]
    assert len({sheet.title.lower() for sheet in sheets}) == 6 and max(len(sheet.title) for sheet in sheets) <= 31
    assert {sheet["A1"].value.split(", from")[0].rsplit(" ", 1)[0] for sheet in sheets} == set(names)
    assert {sheet["A1"].data_type for sheet in sheets} == {"s"}


@pytest.mark.parametrize("problem", sorted(INSTANCES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_variant_names_each_parcel_once(problem, tmp_path):
    result = td.solve(problem, iterations=5, search="anneal")
    td.write_sheets(result, tmp_path / "day.xlsx")
    _, customers, *days = openpyxl.load_workbook(tmp_path / "day.xlsx")
    served = {event.site: event.route for event in result.timetable if event.action == "serve"}
    assert all(f"{row[1]} ".startswith(f"{served[row[0]]} ") for row in rows_of(customers)[1:])
    assert len(rows_of(customers)) == 1 + len(served)
    words = [row[3].replace(";", "").replace(",", "").split() for day in days for row in rows_of(day)[2:]]
    handed = [
        word
        for line in words
        if line[0] in ("Deliver", "Collect", "Launch")
        for word in line[: len(line) - 4 * ("at" in line)]
    ]
    assert sorted(word for word in handed if word in served) == sorted(served)


def test_a_drive_has_its_own_stops_cells_and_each_parcel_of_a_sortie_its_row(write, tmp_path):
    stops = write(
        "stops.csv",
        "id,x,y,kind,address,prize,truck\nd,0,0,depot\nk,5,0,launch,Car park\na,5,1,,A St,9,no\nb,6,1,,B St,9,no\n",
    )
    result = td.validate(td.read(stops, "general", drops=2), plan(route("dkd", (1, "ab", 2))))
    td.write_sheets(result, tmp_path / "day.xlsx")
    _, customers, day = openpyxl.load_workbook(tmp_path / "day.xlsx")
    assert [row[3:] for row in rows_of(day)[1:] if row[-1]] == [
        ["what to do", "address"],
        ["Drive to k", "Car park"],
        ["Parcel for a", "A St"],
        ["Parcel for b", "B St"],
    ]
    assert rows_of(customers)[0][-2:] == ["unserved", "address"]


def test_a_broken_rule_calls_a_van_by_its_id():
    vans = [td.Vehicle("bike", count=1), td.Vehicle("van", count=2, shift=1)]
    result = td.validate(scattered(2, vehicles=vans), plan(route("010", vehicle="bike"), route("020", vehicle="van")))
    [broken] = result.violations
    assert (broken.route, broken.site, broken.message[:11]) == ("van 1", "0", "van 1 takes")
