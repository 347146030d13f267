"""The table of vehicles, from wherever it is kept."""

import math

import openpyxl
import pandas as pd
import pytest

import truckdrone as td
from tests.helpers import INSTANCES
from truckdrone.model.options import record_of
from truckdrone.problem import scenario_of

SITES = "id,kind,lat,lon,earliest\nNorth,depot,48.1,11.5,08:00\nHub,station,48.12,11.5,\na,customer,48.11,11.52,\n"
VAN = td.Vehicle("Van", "truck", "North", 2, 36, 1200, 6.5, None, 450, math.inf, 510, 30, 690, 810, 15, 40, 0.35, 24.5)
QUAD = td.Vehicle("Quad", "drone", "Van", 2, 72, 2.5, endurance=25, launch_time=1.5)
PLAIN = """name,kind,home,count,speed,capacity,volume,earliest,shift,break,break_earliest,break_latest,reload,fixed_cost,distance_cost,hourly_cost,endurance,launch_time
Van,truck,North,2,36,1200,6.5,07:30,510,30,11:30,13:30,15,40,0.35,24.5,,
Quad,drone,Van,2,72,2.5,,,,,,,,,,,25,1.5
"""  # noqa: E501
AS_PEOPLE_WRITE = """Our fleet;;

Vehicle;Type;Depot;Qty;Speed (m/s);Payload;Volume [l];Start;Shift (h);Lunch;Break from;Break to;Reload time;Fixed cost;Cost per km;Wage;Endurance;Launch (s)
Van;Lorry;North;2;10;1,2 t;6500;7:30 am;8,5;0:30;11h30;1:30 PM;15 min;40 €;0,35 €/km;EUR 24,50 per hour;-;
Quad;UAV;;2;72 km/h;2500 g;;;;;;;;;;;25min;90
"""  # noqa: E501


@pytest.fixture
def read(write):
    def read_with(vehicles):
        table = write("fleet.csv", vehicles) if isinstance(vehicles, str | bytes) else vehicles
        return td.read(write("sites.csv", SITES), vehicles=table)

    return read_with


def cells(rows):
    return [pytest.approx(record_of(row)) for row in rows]


@pytest.mark.parametrize("table", [PLAIN, AS_PEOPLE_WRITE, AS_PEOPLE_WRITE.encode("utf-16"), [VAN, QUAD]], ids=range(4))
def test_every_spelling_gives_the_same_vehicles(read, table):
    problem = read(table)
    assert (problem.variant, list(map(record_of, problem.options["vehicles"]))) == ("general", cells([VAN, QUAD]))


def test_a_frame_a_sheet_and_a_problem_file_do_too(write, tmp_path, cli):
    sites, fleet = write("sites.csv", SITES), write("fleet.csv", PLAIN)
    book = openpyxl.Workbook()
    for sheet, text in ((book.active, SITES), (book.create_sheet("Vehicles"), PLAIN)):
        for row in text.splitlines():
            sheet.append(row.split(","))
    book.save(tmp_path / "day.xlsx")
    for name in ("saved.toml", "saved.json"):
        assert cli("solve", sites, "--vehicles", fleet, "--iterations", 1, "--save-problem", name).exit_code == 0
    assert "[[vehicles]]" in (tmp_path / "saved.toml").read_text()
    named = write("named.toml", 'sites = "sites.csv"\nvehicles = "fleet.csv"\n')
    problems = [
        td.read(sites, vehicles=pd.read_csv(fleet)),
        *map(td.read, ("day.xlsx", "saved.toml", "saved.json", named)),
    ]
    for problem in problems:
        assert (problem.variant, list(map(record_of, problem.options["vehicles"]))) == ("general", cells([VAN, QUAD]))


def test_a_plan_brings_its_vehicles_along(tmp_path):
    result = td.solve(INSTANCES / "general.toml", iterations=10)
    result.save(tmp_path / "plan.json")
    again = td.validate(INSTANCES / "general.csv", tmp_path / "plan.json")
    assert (again.feasible, again.objective) == (True, result.objective)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,home\nvan,Nort", "line 2, column home: 'Nort' is no depot or station; did you mean North"),
        ("name,Speed\nvan,\nbike,fast", "line 3, column Speed: 'fast' is not a number"),
        ("name,speed\nvan,0", "line 2, column speed: it must be more than 0"),
        ("name,capacity\nvan,3 km", "column capacity: km is no unit of weight"),
        ("name,count\nvan,1.5", "column count: it must be a whole number"),
        ("name,count\nvan,-1", "column count: it must be at least 0"),
        ("name,kind\nvan,boat", "column kind: 'boat' is unknown"),
        ("name,count\n,2", "line 2, column name: the cell is empty"),
        ("count,speed\n1,2", "there is no column name"),
        ("name,earliest\nvan,8", "column earliest: 8 could be an hour of the day"),
        ("name,shift\nvan,8", "column shift: 8 could be hours or minutes"),
        ("name,count\nvan,2\nTotal,2", "line 3: 'Total' seems to be no vehicle"),
        ("name,earliest,latest\nvan,9:00,8:00", "column latest: it is before the earliest"),
        ("name,break\nvan,30", "line 2: a break needs .* there is no column break_earliest"),
        ("name,hourly_cost\nvan,3/km", "column hourly_cost: this cost cannot be for each km"),
        ("name,endurance\nvan,30", "column endurance: this is for drones"),
        ("name,home\nvan,North\nvan,North", "line 3, column name: 'van' has a row above"),
        ("name\nvan\nbike\ndrone", "line 4: a drone needs .* there is no column home"),
        ("name\nvan\ndrone a\ndrone b\ndrone c\ndrone d\ndrone e", "line 7: .* 4 types of drone"),
        ("name,shift\nvan,\ndrone,60", "line 3, column shift: a drone on a truck has its truck's day"),
        ("name,count\n", "there are no vehicles below the header"),
    ],
)
def test_a_fault_is_named_with_its_row_and_column(read, table, message):
    with pytest.raises(td.InputError, match=f"fleet.csv: .*{message}"):
        read(table)


def test_what_is_not_used_is_named(read):
    assert "the column 'colour' is not used" in str(td.solve(read("name,colour\nvan,red"), iterations=1).warnings)
    assert "line 3: 'a note' has only a name" in str(td.solve(read("name,count\nvan,1\na note"), iterations=1).warnings)
    with pytest.raises(td.InputError, match="'capacty' is no column; did you mean capacity"):
        read([{"name": "van", "capacty": 3}])
    with pytest.raises(td.InputError, match="--endurance has nothing to act on"):
        read("name\nvan").with_options(endurance=5)


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [("pickup", "yes", "is no amount"), ("prize", "14:30", "is no amount"), ("release", "10", "could be an hour")],
)
def test_a_further_column_that_holds_something_else_is_refused(write, column, cell, message):
    sites = write("sites.csv", f"id,lat,lon,earliest,{column}\nd,48,11,08:00,\na,48.01,11,,{cell}\n")
    with pytest.raises(td.InputError, match=f"line 3, column {column}: {cell} {message}"):
        td.read(sites, variant="general")
    assert column in td.read(sites).sites.extra


def test_near_misses_of_a_column_and_a_sheet_are_named(write, tmp_path):
    sites = write("sites.csv", "id,x,y,large vans\nd,0,0,\na,1,1,no\n")
    result = td.solve(sites, vehicles=[{"name": "large van"}], iterations=1)
    assert "did you mean the vehicle 'large van'" in str(result.warnings)
    book = openpyxl.Workbook()
    for row in sites.read_text().splitlines():
        book.active.append(row.split(","))
    book.create_sheet("Fleet").append(["name", "count"])
    book.save(tmp_path / "day.xlsx")
    assert "the sheet 'Fleet' is passed over" in str(td.solve(tmp_path / "day.xlsx", iterations=1).warnings)


def test_a_faulty_sheet_stops_only_the_variant_that_needs_it(tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "x", "y", "cost (km)"], ["d", 0, 0, 3], ["a", 1, 1]):
        book.active.append(row)
    sheet = book.create_sheet("vehicles")
    sheet.append(["name", "count"])
    sheet.append(["van", "some"])
    book.save(path := tmp_path / "day.xlsx")
    with pytest.raises(td.InputError, match="sheet vehicles, row 2, column count"):
        td.read(path)
    assert list(td.read(path, variant="fstsp").sites.extra) == ["cost_km"]


def test_a_cost_may_be_for_a_mile(read):
    for table in ("name,cost per mile\nvan,1.609344", "name,distance_cost\nvan,$1.609344/mi"):
        assert read(table).options["vehicles"][0].distance_cost == pytest.approx(1)


def test_a_flag_replaces_a_column_and_no_cost_at_all_means_distance(read):
    van, quad = (
        (kind := scenario_of(read("name,speed\nvan,20\ndrone,50").with_options(truck_speed=10)).types[0]),
        kind.carried[0],
    )
    assert van.time.leg(0, 2) == pytest.approx(6 * van.distance.leg(0, 2))
    assert (van.cost.leg(0, 2), quad.cost.leg(0, 2)) == pytest.approx(
        (van.distance.leg(0, 2), quad.distance.leg(0, 2) / 10)
    )


def test_the_site_tables_further_columns_take_units_and_act_only_under_general(write):
    text = "id,lat,lon,Pickup (g),volume_l,Release time,Prize\nd,48,11,,,,\na,48.01,11,500,20,09:30,€12.50\n"
    parcels = scenario_of(td.read(write("sites.csv", text), variant="general")).parcels
    assert [parcels.pickup[1], parcels.volume[1], parcels.release[1], parcels.prize[1]] == [0.5, 0.02, 570, 12.5]
    assert "they act under --variant general" in str(td.solve(write("sites.csv", text), iterations=1).warnings)
    with pytest.raises(td.InputError, match=r"line 3, column Pickup \(g\): 'some' is not a number"):
        td.read(write("sites.csv", text.replace("500", "some")), variant="general")
