"""One table of 30 stops, saved in the many ways that people do."""

import datetime
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import truckdrone as td

RNG = np.random.default_rng(5)
IDS = ["Dépôt", "007", "Müller", *(f"s{number}" for number in range(27))]
HEADER = ["id", "lat", "lon", "weight", "service", "earliest", "latest", "drone"]
ROWS = [
    [
        name,
        round(48.1 + RNG.uniform(0, 0.1), 5),
        round(11.5 + RNG.uniform(0, 0.15), 5),
        round(RNG.uniform(0.2, 4), 2),
        2.5,
    ]
    + ([540, 780] if number % 7 == 3 else [480, 1080])
    + ["no" if number % 5 == 4 else "yes"]
    for number, name in enumerate(IDS)
]


def text(delimiter=",", header=HEADER, cell=lambda column, value: value):
    rows = [header, *([cell(column, value) for column, value in zip(HEADER, row, strict=True)] for row in ROWS)]
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def only(columns, change):
    return lambda column, value: change(value) if column in columns else value


def comma(value):
    return str(value).replace(".", ",")


NUMBERS, WINDOW = ("lat", "lon", "weight", "service"), ("earliest", "latest")
SAVED = {
    "bom": text().encode("utf-8-sig"),
    "utf-16": text("\t").encode("utf-16"),
    "utf-16 without a mark": text().encode("utf-16-le"),
    "windows": text().replace("\n", "\r\n").encode("cp1252"),
    "old mac": text().replace("\n", "\r"),
    "tabs": text("\t"),
    "semicolons and decimal commas": text(";", cell=only(NUMBERS, comma)),
    "quoted decimal commas": text(cell=only(NUMBERS, lambda value: f'"{comma(value)}"')),
    "excel's sep line": "sep=;\n" + text(";"),
    "capitals": text(header=[title.upper() for title in HEADER], cell=only(["drone"], str.upper)),
    "synonyms": text(header=["Name", "Latitude", "lng", "Demand", "Service time", "ReadyTime", "deadline", "flyable"]),
    "units in the header": text(
        header=[*HEADER[:3], "weight (g)", "service_s", *HEADER[5:]],
        cell=lambda c, v: v * {"weight": 1000, "service": 60}.get(c, 1),
    ),
    "units in the cells": text(cell=only(["weight"], lambda value: f"{value} kg")),
    "a title": "Deliveries, week 12\n,,,\n\n" + text(),
    "empty rows": text().replace("\n", "\n\n,,,,,,,\n"),
    "stray spaces": text(" , ").replace("\n", "\u00a0\n"),
    "trailing delimiters": text().replace("\n", ",,\n"),
    "clock times": text(cell=only(WINDOW, lambda value: f"{value // 60:02}:{value % 60:02}")),
    "am and pm": text(cell=only(WINDOW, lambda value: datetime.time(value // 60).strftime("%I:%M %p"))),
    "dates": text(cell=only(WINDOW, lambda value: f"2026-03-02 {value // 60:02}:00:00")),
    "true and false": text(cell=only(["drone"], lambda value: value == "yes")),
    "decomposed accents": text().replace("ü", "u\u0308"),
}


def solved(source):
    result = td.solve(
        source, drones=2, drone_speed="60km/h", endurance="25min", payload="3kg", iterations=4, search="anneal"
    )
    return result.plan, pytest.approx(result.objective)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    path = tmp_path_factory.mktemp("clean") / "clean.csv"
    path.write_text(text())
    plan, objective = solved(path)
    assert {"Dépôt", "007", "Müller"} <= {*plan.routes[0].stops, *plan.served_by_drone}
    return plan, objective.expected


@pytest.mark.parametrize("way", SAVED)
def test_text_saved_in_any_way_gives_the_same_plan(write, clean, way):
    assert solved(write("stops.csv", SAVED[way])) == clean


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes on nothing"])
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in [
            ["Deliveries"],
            [],
            HEADER,
            *([*row[:5], *(datetime.time(t // 60) for t in row[5:7]), row[7]] for row in ROWS),
        ]:
            sheet.append(row)
        sheet["A5"], sheet["A5"].number_format = 7, "000"
    book.save(path)
    return path


def test_a_workbook_gives_the_same_plan(tmp_path, clean):
    assert solved(workbook(tmp_path / "stops.xlsx", "Monday")) == clean
    with pytest.raises(td.InputError, match=r"Monday, Tuesday.*--sheet"):
        td.read(workbook(tmp_path / "week.xlsx", "Monday", "Tuesday"))
    assert len(td.read(tmp_path / "week.xlsx", sheet="Tuesday").sites) == 30


def test_geojson_gives_the_same_plan(write, clean):
    features = [
        {"type": "Feature", "id": row[0], "geometry": {"type": "Point", "coordinates": [row[2], row[1]]}}
        | {"properties": dict(zip(HEADER[3:], row[3:], strict=True))}
        for row in ROWS
    ]
    assert solved(write("stops.geojson", json.dumps({"type": "FeatureCollection", "features": features}))) == clean


def test_a_pandas_frame_gives_the_same_plan(clean):
    frame = pd.DataFrame(ROWS, columns=HEADER)
    assert solved(frame) == clean
    assert solved(frame.set_index("id")) == clean


def test_other_scripts(write):
    table = "id,x,y\nСклад,0,0\nМосква,1,1\n"
    assert td.read(write("a.csv", table + "東京,2,2\n")).sites.ids == ("Склад", "Москва", "東京")
    with pytest.raises(td.InputError, match=r"line 2.*--codepage"):
        td.read(write("b.csv", table.encode("cp1251")))
    assert td.read(write("b.csv", table.encode("cp1251")), codepage="cp1251").sites.ids[1] == "Москва"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('id,x,y\na,0,0\nb,"1,234",5\n', "line 3, column x: 1,234 could be a decimal"),
        ("id;x;y\na;0;0\nb;1.234;5\n", "line 3, column x: 1.234 could be a decimal"),
        ("id;x;y\na;0,5;0\nb;1.5;5\n", "does not fit the decimal"),
        ("id,x,y\na,0,0\nb,1,5,2,5\n", "line 3: there are 5 cells under a header of 3"),
        ("id,x,y\na,0,0\nb,,5\n", "line 3, column x: the cell is empty"),
        ("id,x,y\na,0,0\n\na,1,5\n", "line 4: the id 'a' is used in line 2 too"),
        ('id,x,y\na,0,0\n"b,1,5\nc,2,2\n', "line 3: a quotation mark"),
        ("id,x,y\nBäcker,0,0\n".encode() + b"b\xff,1,1\n", "line 3: this is not UTF-8"),
        ("id,lat,lon,open,close\na,48,11,8,17\n", "hours of the day or minutes"),
        ("id,x,y,open\na,0,0,09:30\nb,1,1,9\n", "hours of the day or minutes"),
        ("id,x,y,window\na,0,0,1:00-3:00 PM\n", "AM or PM at both ends"),
        ("id,x\na,0\n", "there is no column y"),
        ("id,x,y\n", "no sites below the header"),
        ("id,lat,lon\na,151.2,-33.9\n", "are lat and lon swapped"),
        ("id,x,y,kind\na,0,0,dpot\n", "did you mean depot"),
        ("id,x,y,weight\na,0,0,-1\n", "line 2, column weight: -1 must be"),
        ("id,x,y,demand,load\na,0,0,1,2\n", "both 'demand' and 'load'"),
        ("id,x,y,service\na,0,0,0:05\n", "could be hours or minutes"),
        ("id,x,y,earliest,latest\na,0,0,10:00,9:00\n", "line 2: the window closes before it opens"),
        ("id,x,y\n" + "".join(f"{i},0,0\n" for i in range(30_001)), "more than 30,000 rows"),
    ],
    ids=lambda value: str(value[:40]),
)
def test_what_is_wrong_or_ambiguous_is_named(write, table, message):
    with pytest.raises(td.InputError, match=f"stops.csv: .*{message}"):
        td.read(write("stops.csv", table))


def test_thousands_marks_are_read_where_the_table_gives_them_away(write):
    assert td.read(write("a.csv", 'id,x,y\na,"1,234.5",0\nb,"2,000",1\n')).sites.points[:, 0].tolist() == [1234.5, 2000]
    assert td.read(write("b.csv", "id;x;y\na;1.234;0,5\nb;2 000;1\n")).sites.points[:, 0].tolist() == [1234, 2000]
    assert td.read(write("c.csv", "id;x;y\na;1.234;0\n"), decimal="point").sites.points[0, 0] == 1.234


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("id,lat,lon\na,2.35,48.85\nb,2.36,48.86\n", "are lat and lon swapped"),
        ("id,lat,lon\na,48.85,2.35\nb,48.86,2.36\nc,48.87,2.3\nd,2.37,48.8\n", "site d lies very far"),
        ("id,x,y\na,2.35,48.85\nb,2.36,48.86\n", "look like degrees"),
        ("id,x,y,when\na,0,0,9:00-12:00\n", "'when' are no windows"),
        ("id,x,y,weight\na,0,0,\nb,1,1,n/a\n", "no weight is given for b,"),
        ("id,x,y,wieght\na,0,0,1\n", "did you mean weight"),
        ("id,x,y\na,0,0\ndepot,1,1\n", "is taken as the depot"),
        ("id,x,y,latest\na,0,0,\nb,1,1,12:00\n", "set out at midnight"),
    ],
)
def test_what_looks_wrong_gets_a_warning(write, table, warning):
    warnings = td.solve(write("stops.csv", table), drones=0, iterations=1, search="anneal").warnings
    [said] = [text for text in warnings if not text.startswith("long work")]
    assert warning in said


def test_degrees_become_kilometres_and_minutes(write):
    path = write("stops.csv", "id,lat,lon\na,48,11\nb,49,11\n")
    result = td.solve(path, drones=0, truck_speed="10m/s", detour=1.5, iterations=1)
    assert result.totals["truck_distance"] == pytest.approx(2 * 1.5 * 111.195, rel=1e-5)
    assert result.objective == pytest.approx(result.totals["truck_distance"] / 36 * 60)
    assert (
        td.read(path, endurance="0.5h", payload="5lb", drone_speed="10mph").options.items() >= {"endurance": 30}.items()
    )
    assert td.read(path, "lrphsd").options["single_radius"] == 4
    with pytest.raises(td.InputError, match="km is no unit of time"):
        td.read(path, endurance="3km")


def test_plain_coordinates_take_units_only_when_told_theirs(write):
    path = write("stops.csv", "id,x,y\na,0,0\nb,3000,4000\n")
    with pytest.raises(td.InputError, match="--distance-unit"):
        td.read(path, endurance="25min")
    assert td.solve(path, distance_unit="m", drones=0, detour=1, iterations=1).objective == pytest.approx(20)


def test_the_summary_shows_every_default(cli, write):
    said = cli("solve", write("stops.csv", text()), "--drones", 2, "--endurance", "25min", "--iterations", 1).stdout
    [line] = [line for line in said.splitlines() if line.startswith("  assumed")]
    defaults = td.read("stops.csv", drones=2, endurance=25).assumed
    assert all(name.replace("_", "-") in line for name, value in defaults.items() if value is not None)
    assert "detour 1.3" in line
    assert "truck-speed 30 km/h" in line
    assert " min" in said.splitlines()[1]


def test_oversized_and_damaged_workbooks_are_refused(tmp_path, write):
    with pytest.raises(td.InputError, match=r"cannot be read as an .xlsx"):
        td.read(write("cut.xlsx", workbook(tmp_path / "whole.xlsx", "a").read_bytes()[:900]))
    with (
        zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bomb,
        bomb.open("sheet", "w") as entry,
    ):
        for _ in range(201):
            entry.write(bytes(2**20))
    with pytest.raises(td.InputError, match="unpacks to more than"):
        td.read(tmp_path / "bomb.xlsx")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(2**30)
    with pytest.raises(td.InputError, match="larger than the limit"):
        td.read(tmp_path / "huge.csv")


def test_dates_count_from_the_first_midnight_in_one_time_zone(write):
    table = "id,x,y,open\na,0,0,2026-01-06T09:00+01:00\nb,1,1,2026-01-05T08:00Z\n"
    assert td.read(write("stops.csv", table)).sites.earliest.tolist() == [33 * 60, 9 * 60]


def test_further_columns_reach_the_bases_variants(write):
    table = "id,x,y,kind,capacity (t),e-bike\nd,0,0,depot,2,\na,1,1,,,no\n"
    assert td.read(write("stops.csv", table), "lrp").sites.extra["capacity"][0] == 2000
    with pytest.raises(td.UnsolvableError, match="a may not be served"):
        td.solve(write("stops.csv", table), fleet="e-bike speed=1")
