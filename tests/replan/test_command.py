"""What a dispatcher types, and what the drivers get."""

import json

import openpyxl
import pytest

import truckdrone as td
from tests.helpers import warned
from tests.road.line import write_line

STOPS = [{"x": 10, "service": 5}, {"x": 20, "service": 5}, {"x": 30, "window": "08:00-09:00"}]


@pytest.fixture
def day(cli, tmp_path):
    (tmp_path / "vans.csv").write_text("name,count,speed,hourly_cost\nvan,2,60km/h,10\n")
    cli(
        "solve",
        write_line(tmp_path, *STOPS),
        "--vehicles",
        "vans.csv",
        "--detour",
        1,
        "--iterations",
        9,
        "-o",
        "plan.json",
    )
    return lambda *words: cli("replan", "line.csv", "plan.json", "--iterations", 9, *words)


def sheet(path, name):
    return [
        " ".join(str(cell) for cell in row if cell is not None) for row in openpyxl.load_workbook(path)[name].values
    ]


def test_an_order_keeps_its_true_reason_once_all_vans_have_left(write):
    stops = write("stops.csv", "id,x,y,weight\nd,0,0\na,10,0,1\nb,20,0,1\npiano,5,0,900\n")
    problem = td.read(stops, vehicles=[td.Vehicle("van", count=1, capacity=100)], allow_unserved=True)
    morning = td.solve(problem, iterations=2)
    assert td.replan(problem, morning, now=12, iterations=2).plan.unserved == morning.plan.unserved
    assert morning.plan.unserved[0].reason.startswith("too heavy")


def test_orders_that_come_from_the_plan_file_are_said_to(write, tmp_path):
    places, orders = write("places.csv", "id,x,y\nd,0,0\na,10,0\n"), write("orders.csv", "id,from,to\nblood,a,d\n")
    td.solve(places, orders=orders, iterations=2).save(plan := tmp_path / "plan.json")
    assert "give their table as --orders" in warned(td.replan(places, plan, iterations=2))
    assert "--orders" not in warned(td.replan(places, plan, orders=orders, iterations=2))
    assert "--orders" not in warned(td.replan(td.read(places, orders=orders), plan, iterations=2))


def test_the_sheets_show_what_is_done_and_what_is_new(day, cli, tmp_path):
    write_line(tmp_path, *STOPS, -15)
    done = day("--now", "08:32", "-o", "new.json", "--sheets", "new.xlsx", "--report", "new.html")
    assert done.exit_code == 0 and "E: van 2 at 08:47 (new)" in done.output and "for van 2" in done.output
    old, new = (sheet(tmp_path / "new.xlsx", name) for name in ("van 1", "van 2"))
    assert old[0].startswith("Unchanged: van 1") and any(row.endswith("done") or " done " in row for row in old)
    assert new[0].startswith("NEW SHEET of 08:32: van 2") and any("Deliver to E NEW" in row for row in new)
    assert "NEW SHEET of 08:32" in (tmp_path / "new.html").read_text()
    written = json.loads((tmp_path / "new.json").read_text())
    assert (written["now"], written["changes"]) == (
        512,
        [{"order": "E", "vehicle": "van 2", "time": 527, "why": "new"}],
    )
    assert cli("validate", "line.csv", "new.json").exit_code == 0


def test_a_replanned_day_is_checked_and_replanned_without_its_cancelled_rows(day, cli, tmp_path):
    write_line(tmp_path, STOPS[0], None, STOPS[2])
    assert day("--now", "08:05", "-o", "new.json").exit_code == 0
    assert cli("validate", "line.csv", "new.json", "--sheets", "new.xlsx", "--plot", "new.svg").exit_code == 0
    assert any("Unload the parcel for B at D" in row for row in sheet(tmp_path / "new.xlsx", "van 1"))
    assert cli("replan", "line.csv", "new.json", "--now", "08:40", "--iterations", 2).exit_code == 0


def test_lateness_and_lost_orders_give_status_1_and_sheets_all_the_same(day, tmp_path):
    assert day("--now", "08:05", "--late", "van 1=1h", "--sheets", "late.xlsx").exit_code == 1
    rows = sheet(tmp_path / "late.xlsx", "van 1")
    assert rows[0].startswith("NEW SHEET") and any("late)" in row for row in rows)
    assert day("--now", "08:05", "--out", "van 1", "--out", "van 2", "--sheets", "out.xlsx").exit_code == 1
    assert "out of service; keep the parcels" in sheet(tmp_path / "out.xlsx", "van 1")[-1]


def test_the_plan_is_overwritten_only_by_its_name(day, tmp_path):
    before = (tmp_path / "plan.json").read_text()
    assert day("--now", "08:05").exit_code == 0 and (tmp_path / "plan.json").read_text() == before
    assert day("--now", "08:05", "--export", "plan.json").exit_code == 2
    assert day("--now", "08:05", "-o", "plan.json").exit_code == 0 and '"now"' in (tmp_path / "plan.json").read_text()


@pytest.mark.parametrize(
    "words", [("--search", "exact"), ("--late", "van 1"), ("--now", "soon"), ("--change-cost", -1)]
)
def test_a_wrong_call_is_told_so(day, words):
    done = day(*words)
    assert done.exit_code == 2 and words[0] in done.output
