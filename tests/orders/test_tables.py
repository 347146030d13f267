"""Tables of orders as people write them, the same columns in a site table, and the published formats."""

import json
import re

import openpyxl
import pytest

import truckdrone as td
from tests.helpers import CASES, warned
from truckdrone.problem import scenario_of
from truckdrone.variants.example_files import write_example

PLACES = "id,x (km),y (km),window\nLab,0,0,08:00-18:00\nA,5,0,\nB,10,0,09:00-12:00|14:00-17:00\n"
STOPS = "id,x,y,{}\nD,0,0,\nA,10,0,{}\nB,20,0,{}\n"


@pytest.fixture
def read(tmp_path):
    def of(sites=PLACES, **tables):
        for name, text in {"sites": sites, **tables}.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return td.read(tmp_path / "sites.csv", "general", **{name: tmp_path / f"{name}.csv" for name in tables})

    return of


def test_headers_have_other_spellings_and_units(read):
    header = "Order No;Origin;Destination;Weight (g);Pickup window;Delivery window;max_ride (h);Skills;load_boxes;Note"
    [order] = read(
        orders=f"{header}\n007;A;B;1500,5;09:00-09:30;10:00-11:00, 14:00-15:00;1,5;cold|lift;2;Ring\n"
    ).options["orders"]
    assert order == td.Order(
        *("007", "A", "B", pytest.approx(1.5005)),
        loads={"boxes": 2},
        window=((600, 660), (840, 900)),
        pickup_window=((540, 570),),
        max_ride=90,
        needs=("cold", "lift"),
        columns={"Note": "Ring"},
    )


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("o2,A,Lap,,,", "line 3, column to: there is no place 'Lap' in the site table; did you mean Lab?"),
        ("o2,,,,,", "line 3: o2 has neither a `from` nor a `to`"),
        ("o2,A,A,,,", "line 3: o2 is from A to the same place"),
        ("o2,Lab,,,,", "line 3: o2 is from the depot to the depot"),
        ("o1,B,A,,,", "line 3: the id 'o1' is used in line 2 too"),
        ("o2,B,A,09:00-12:00|11:00-13:00,,", "line 3, column window: the windows 09:00-12:00|11:00-13:00 overlap"),
        ("o2,B,A,,-5,", "line 3, column max_ride: it must be at least 0"),
        ("o2,B,A,,,truk", "line 3, column vehicle: there is no vehicle or route 'truk'; did you mean truck?"),
        ("o2,B,Lab,,5,", "line 3: o2 to Lab is on its way for 10 min or more; its max_ride is 5 min"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(read, row, said):
    with pytest.raises(td.TruckdroneError, match=re.escape(f"orders.csv: {said}")):
        td.solve(read(orders=f"id,from,to,window,max_ride,vehicle\no1,A,B,,,\n{row}\n"), iterations=1)


def test_a_site_table_with_ends_is_pointed_to_orders(read):
    with pytest.raises(td.InputError, match=r"the column 'to' is not read.*--orders"):
        read(STOPS.format("to", "B", "D"))
    with pytest.raises(td.InputError, match="give this as --orders"):
        read("id,from,to\no1,A,B\n")
    assert "--orders" in warned(td.solve(read(STOPS.format("to", "Mr Smith", "")), iterations=1))


def test_what_a_place_cannot_use_is_named(read):
    problem = read(STOPS.format("weight", 3, 4), orders="id,to\no1,A\n")
    assert "the sites are only places, so their weight is not used" in warned(td.solve(problem, iterations=1))


def test_a_site_tables_column_acts_only_if_every_cell_fits(read):
    assert scenario_of(read(STOPS.format("priority", 1, 2))).tasks.priority == {1: 1, 2: 2}
    for column, cell in (("priority", "high"), ("needs", "cold"), ("vehicle", "Anna's")):
        problem = read(STOPS.format(column, cell, ""))
        assert scenario_of(problem).is_routine
        assert f"the column {column!r} stays your own" in warned(td.solve(problem, iterations=1))


def test_a_problem_file_of_version_2_leaves_them_the_users_own(tmp_path):
    (tmp_path / "stops.csv").write_text(STOPS.format("max_ride", 1, 1))
    (tmp_path / "old.toml").write_text('version = 2\nsites = "stops.csv"\nvariant = "general"\n')
    result = td.solve(tmp_path / "old.toml", iterations=1)
    assert result.feasible and result.problem.sites.extra["max_ride"][1] == 1
    result.save(tmp_path / "plan.json")
    assert td.validate(tmp_path / "stops.csv", tmp_path / "plan.json").feasible
    with pytest.raises(td.UnsolvableError):
        td.solve(tmp_path / "stops.csv", variant="general")


def test_start_and_end_hold_times_or_places(read):
    table = "name,count,start,end\nvan,1,09:00,Anywhere\ncar,1,A,17:00\n"
    van, car = read(orders="id,to\no1,A\n", vehicles=table).options["vehicles"]
    assert (van.earliest, van.start, van.end, car.start, car.latest) == (540, None, "anywhere", "A", 1020)
    with pytest.raises(td.InputError, match="line 2, column end: there is no site 'Lap'"):
        read(vehicles="name,end\nvan,Lap\n")


def test_a_workbook_has_its_orders_on_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "places": [["id", "x", "y"], ["D", 0, 0], ["A", 3, 0], ["B", 7, 0]],
        "Orders": [["id", "from", "to"], ["o1", "A", "D"]],
        "vehicles": [["name", "home", "count"], ["van", "B", 1]],
    }
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(tmp_path / "day.xlsx")
    assert td.solve(tmp_path / "day.xlsx", iterations=5).plan.routes[0].stops == ("B", "A", "D", "B")


def test_a_plan_keeps_its_orders_but_the_inputs_own_come_first(tmp_path):
    sites, orders, _, problem = write_example("clinics", 8, 0, tmp_path / "day")
    result = td.solve(problem, iterations=30)
    result.save(plan := tmp_path / "plan.json")
    stored = json.loads(plan.read_text())
    assert result.feasible and stored["version"] == 3 and all(route["id"] for route in stored["routes"])
    assert td.validate(sites, plan).timetable == result.timetable
    orders.write_text(orders.read_text() + "late,North,Lab,1\n")
    assert [str(fault) for fault in td.validate(problem, plan).violations] == ["unserved: nobody serves late to Lab"]


LI_LIM = "2 10 1\n0 0 0 0 0 99 0 0 0\n1 0 9 -4 20 99 1 2 0\n2 0 5 4 0 99 1 0 1\n"
SARTORI = (
    "NAME: n\nTYPE: PDPTW\nSIZE: 3\nROUTE-TIME: 99\nCAPACITY: 10\nNODES\n0 48 11 0 0 99 0 0 0\n"
    "1 48.1 11 -4 20 99 1 2 0\n2 48.2 11 4 0 99 1 0 1\nEDGES\n0 1 5\n9 0 1\n1 4 0\nEOF\n"
)
NODES = "DIMENSION: 3\nVEHICLES: 2\nCAPACITY: 10\nEDGE_WEIGHT_TYPE: EXACT_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 9\n3 0 5\n"
PDPTW = f"TYPE: PDPTW\n{NODES}PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 -4 20 99 1 3 0\n3 4 0 99 1 0 2\nEOF\n"
OVRP = f"TYPE: OVRP\n{NODES}DEMAND_SECTION\n1 0\n2 4\n3 4\nDEPOT_SECTION\n1\n-1\nEOF\n"


@pytest.mark.parametrize(("text", "cost"), [(LI_LIM, 18), (SARTORI, 18), (PDPTW, 18), (OVRP, 9)])
def test_a_published_format_goes_to_a_sol_file_and_back(text, cost, tmp_path):
    (file := tmp_path / "day.txt").write_text(text)
    td.export(td.solve(file, drones=0, iterations=10), solution := tmp_path / "day.sol")
    assert solution.read_text() == f"Route #1: 2 1\nCost: {cost}\n"
    again = td.validate(file, solution, drones=0)
    assert (again.feasible, again.objective) == (True, cost)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("1 0 1\n", "1 0 7\n", "line 3: node 1 must name"),
        ("5 4 0", "5 3 0", "line 4: node 2 picks up 3, and node 1 gets 4"),
    ],
)
def test_a_pair_whose_rows_disagree_is_refused(old, new, said, tmp_path):
    (file := tmp_path / "day.txt").write_text(LI_LIM.replace(old, new))
    with pytest.raises(td.InputError, match=said):
        td.read(file)


def test_pairs_are_not_passed_over_by_another_variant():
    with pytest.raises(td.InputError, match="only --variant general"):
        td.read(CASES / "li_lim.txt", "vrpd")


def test_an_end_under_an_unknown_header_is_not_taken_for_the_depot(read):
    with pytest.raises(td.InputError, match="the column 'Empfänger' holds places, and there is no column `to`"):
        read(orders="id,from,Empfänger\no1,A,B\n")
    assert "'truck' is not read" in warned(td.solve(read(orders="id,to,truck\no1,A,no\n"), iterations=1))
