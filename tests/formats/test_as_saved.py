"""Inputs that are written a little otherwise, and must give the plain one's result or name the cause."""

import json

import openpyxl
import pandas as pd
import pytest

import truckdrone as td
from tests.helpers import warned
from truckdrone.problem import instance_of, scenario_of, warnings_about

STOPS = "id,x (km),y (km)\nd,0,0\na,3,4\n"


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


@pytest.mark.parametrize("title", ["cost_per_mile", "Cost per mile ($)", "cost_per_mile (USD)", "CostPerMile"])
def test_a_cost_for_a_mile_is_that_however_its_column_is_headed(write, title):
    problem = td.read(write("stops.csv", STOPS), vehicles=write("vans.csv", f"name,count,{title}\nvan,1,1.609344\n"))
    assert problem.options["vehicles"][0].distance_cost == pytest.approx(1)


@pytest.mark.parametrize(("cell", "shown"), [(0.2, "0%"), (20, "General")])
def test_a_percentage_under_a_percent_sign_counts_once(write, tmp_path, cell, shown):
    book = workbook(path := tmp_path / "fleet.xlsx", fleet=[["name", "battery", "Reserve (%)"], ["drone", 9e5, cell]])
    book["fleet"]["C2"].number_format = shown
    book.save(path)
    assert td.read(write("stops.csv", STOPS), vehicles=path).options["vehicles"][0].reserve == pytest.approx(0.2)


def test_a_minus_sign_and_a_letter_say_the_same(write):
    sites = td.read(write("stops.csv", "id,lat,lon\nd,-33.45 S,-70.66° W\na,33.46 S,70.67 W\n")).sites
    assert sites.points.tolist() == [[-70.66, -33.45], [-70.67, -33.46]]


def test_windows_that_are_lists_keep_their_dates_and_their_clock(write):
    def read(*windows):
        rows = [{"id": "d", "lat": 48, "lon": 11}]
        rows += [{"id": f"c{n}", "lat": 48.01, "lon": 11 + n / 99, "window": own} for n, own in enumerate(windows)]
        return td.read(write("stops.json", json.dumps(rows)))

    dated = read(["2026-03-01 09:00", "2026-03-01 11:00"], ["2026-03-02 09:00", "2026-03-02 11:00"])
    assert dated.sites.earliest[1:].tolist() == [540, 540 + 24 * 60]
    assert scenario_of(read(["09:00", "11:00"])).clock.is_of_day


def test_a_list_where_one_time_belongs_is_refused_with_its_place(write):
    rows = [{"id": "d", "x": 0, "y": 0}, {"id": "a", "x": 1, "y": 1, "earliest": ["08:00", "14:00"]}]
    with pytest.raises(td.InputError, match="column earliest"):
        td.read(write("stops.json", json.dumps(rows)))


def test_of_two_sheets_of_orders_neither_is_taken(write, tmp_path):
    rows = [["id", "from", "to"], ["o", "d", "a"]]
    workbook(tmp_path / "week.xlsx", Monday=rows, Tuesday=rows)
    with pytest.raises(td.InputError, match=r"several sheets hold orders \(Monday, Tuesday\); call one orders"):
        td.read(write("stops.csv", STOPS), orders=tmp_path / "week.xlsx")


def test_the_codepage_holds_for_zones_too(write):
    circle = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [9, 9]}}
    text = json.dumps(circle | {"properties": {"name": "Аэропорт", "radius": 1}}, ensure_ascii=False)
    zones = write("zones.geojson", text.encode("cp1251"))
    assert len(td.read(write("stops.csv", STOPS), no_fly=zones, codepage="cp1251").options["no_fly"]) == 1


def test_options_of_reading_that_have_nothing_to_act_on_are_named(write):
    matrix = td.read(write("matrix.csv", ",d,a\nd,0,5\na,5,0\n"), distance_unit="km")
    frame = td.read(pd.DataFrame({"x": [0, 1], "y": [0, 1]}), sheet="one")
    assert "--distance-unit is not used for this input" in warnings_about(matrix)
    assert "--sheet is not used for this input" in warnings_about(frame)


def test_the_sites_of_a_square_table_may_be_called_start_and_end(write):
    roads = write("roads.csv", "minutes,start,end\nstart,0,7\nend,9,0\n")
    problem = td.read(write("stops.csv", "id,lat,lon\nstart,48,11\nend,48.03,11\n"), roads=roads)
    assert instance_of(problem).road_times.leg(1, 0) == 9


def test_a_line_of_commas_in_a_papers_file_is_an_empty_one(write):
    text = "NUM DRONES,1\nTRUCK SPEED,1\nDRONE SPEED,2\n0,0,0,0\n1,3,4,0\n"
    assert td.read(write("saved.txt", text + ",,,\n")).sites.ids == td.read(write("plain.txt", text)).sites.ids


@pytest.mark.parametrize("name", ["trucks", "drones"])
def test_a_count_may_have_a_decimal_point(write, name):
    assert td.read(write("stops.csv", STOPS), **{name: 1.0}).variant == "fstsp"


def test_a_depot_at_which_a_day_ends_is_in_use(write):
    stops = write("stops.csv", "id,kind,x,y\nD,depot,0,0\nE,depot,9,0\na,customer,3,4\n")
    assert "cannot use" not in warned(td.solve(stops, vehicles=[td.Vehicle("van", home="D", end="E")], iterations=1))


def test_stations_that_a_variant_does_without_are_named(write):
    stops = write("stops.csv", "id,kind,x,y\nD,depot,0,0\nS,station,9,0\na,customer,3,4\n")
    assert "the depot is the only station, so S is not used" in warned(td.solve(stops, variant="pdstsp", iterations=1))
