"""Whatever is added to a valid file of any format is named, and a table is the same however it is saved."""

import csv
import io
import json
import re

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import truckdrone as td
from tests.formats.samples import MURRAY, TEXTS
from truckdrone.result import summary

SITES = [
    ["id", "lat", "lon", "weight"],
    ["Dépôt", 48.1, 11.5, 0],
    ["A, left", 48.12, 11.55, 1.5],
    ["B", 48.05, 11.52, 9],
]
FLEET = [["name", "kind", "capacity", "battery (Wh)", "distance_cost"], ["café van", "truck", 12.5, None, 2.5]]
FLEET += [["quad", "drone", 2.25, 450.5, None]]
NAMES = [row[0] for row in SITES[1:]]
SQUARE = [["km", *NAMES], [NAMES[0], 0, 5.5, 7.25], [NAMES[1], 5.75, 0, 9.5], [NAMES[2], 7.5, 9.25, 0]]
PAIRS = [
    ["from", "to", "distance_km"],
    *([a[0], b, km] for a in SQUARE[1:] for b, km in zip(NAMES, a[1:], strict=True)),
]


def delimited(
    rows, delimiter=",", decimal=".", encoding="utf-8", before="", pad="", end="\n", quoting=csv.QUOTE_MINIMAL
):
    text = io.StringIO()
    spelt = (
        [f"{pad}{cell}".replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(spelt)
    return (before + text.getvalue()).encode(encoding)


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [["A title"], [], *rows]:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


WAYS_TO_SAVE = {
    "semicolons and decimal commas": lambda rows: delimited(rows, ";", ","),
    "tabs, in UTF-16": lambda rows: delimited(rows, "\t", encoding="utf-16"),
    "bars": lambda rows: delimited(rows, "|"),
    "a byte-order mark, and Windows' line ends": lambda rows: delimited(rows, encoding="utf-8-sig", end="\r\n"),
    "an old Mac's line ends": lambda rows: delimited(rows, end="\r"),
    "cp1252": lambda rows: delimited(rows, encoding="cp1252"),
    "a title, empty rows and stray spaces": lambda rows: delimited(rows, before="Monday\n\n", pad=" ", end="\n\n"),
    "all quoted, with decimal commas": lambda rows: delimited(rows, decimal=",", quoting=csv.QUOTE_ALL),
    "headers in capitals": lambda rows: delimited([[title.upper() for title in rows[0]], *rows[1:]]),
    "a workbook": workbook,
}


@pytest.mark.parametrize("roads", [SQUARE, PAIRS], ids=["square", "pairs"])
@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_each_way_to_save_the_three_tables_gives_the_same_plan(write, way, roads):
    def solved(save):
        files = {
            name: write(name, save(rows)) for name, rows in (("sites", SITES), ("vehicles", FLEET), ("roads", roads))
        }
        return td.solve(files.pop("sites"), **files, iterations=5, search="anneal")

    plain, other = solved(delimited), solved(WAYS_TO_SAVE[way])
    assert plain.feasible and plain.flights
    assert (other.plan, other.totals) == (plain.plan, plain.totals)


def all_that_is_said(path, **options):
    try:
        result = td.validate(td.read(path, **options), td.Plan(()))
    except td.InputError as error:
        return str(error)
    return " ".join([*(text for _, text in summary(result)), *result.warnings])


words = st.from_regex(r"[QXZ]{2}[A-Z]{2,6}", fullmatch=True)


@settings(max_examples=20)
@given(words, st.sampled_from([": 7", " : left", "_SECTION\n1 7", ",7", ""]), st.data())
@pytest.mark.parametrize("name", TEXTS)
def test_a_keyword_or_section_in_a_benchmarks_file(write, name, word, rest, data):
    lines = TEXTS[name].splitlines()
    place = data.draw(st.integers(1, len(lines)))
    said = all_that_is_said(write("file", "\n".join([*lines[:place], word + rest, *lines[place:]])))
    assert word in said or "no format that truckdrone knows" in said, said


@pytest.mark.parametrize("name", sorted(TEXTS.keys() - {"agatz", "poikonen"}))  # there it is part of a site's name
def test_a_column_in_a_benchmarks_file(write, name):
    widest = max(len(line.split()) for line in TEXTS[name].splitlines() if re.fullmatch(r"[\d.\s]+", line))
    lines = [
        line + " 77777" * (len(line.split()) == widest and bool(re.fullmatch(r"[\d.\s]+", line)))
        for line in TEXTS[name].splitlines()
    ]
    said = all_that_is_said(write("file", "\n".join(lines)))
    assert "77777" in said or re.search(r"\d+ (distances|weights), where \d are needed", said), said


def test_a_column_in_a_benchmarks_folder(write):
    for name, text in MURRAY.items():
        path = write(f"murray/{name}", text.replace("\n", ", 77777\n") if name == "nodes.csv" else text)
    assert "77777" in all_that_is_said(path.parent)


@settings(max_examples=15)
@given(
    words,
    st.sampled_from([7, 2.5, "yes", "some text", "09:30"]),
    st.integers(0, 3),
    st.sampled_from([delimited, workbook]),
)
def test_a_column_in_a_table(write, word, value, place, save):
    def wider(rows):
        return save([[*row[:place], word if row is rows[0] else value, *row[place:]] for row in rows])

    sites = write("sites", save(SITES))
    assert word in all_that_is_said(write("wider", wider(SITES)))
    assert word in all_that_is_said(sites, vehicles=write("fleet", wider(FLEET)))
    assert word in all_that_is_said(sites, roads=write("pairs", wider(PAIRS)))
    if place:
        assert word in all_that_is_said(sites, roads=write("square", wider(SQUARE)))


@settings(max_examples=10)
@given(words, st.sampled_from([7, "text", [1, 2], {"a": 1}]))
def test_a_key_in_json_or_toml(write, word, value):
    records = [dict(zip(SITES[0], row, strict=True)) for row in SITES[1:]]
    points = [{"type": "Point", "coordinates": [record["lon"], record["lat"]]} for record in records]
    sites, more = write("sites.csv", delimited(SITES)), {word: value}
    for content in (
        [record | more for record in records],
        {"stops": records, **more},
        {"features": [{"geometry": point, "properties": more} for point in points]},
        {"features": [{"geometry": point, **more} for point in points]},
        {"features": [{"geometry": point} for point in points], **more},
        {"sites": "sites.csv", **more},
    ):
        assert word in all_that_is_said(write("file.json", json.dumps(content))), content
    assert word in all_that_is_said(write("file.toml", f'sites = "sites.csv"\n{word} = 7'))
    reply = {"code": "Ok", "durations": [[0, 600, 700], [600, 0, 800], [700, 800, 0]], **more}
    assert word in all_that_is_said(sites, roads=write("reply.json", json.dumps(reply)))
    assert word in all_that_is_said(sites, no_fly={"geometry": points[1], "properties": {"radius": 50, **more}})


def test_what_is_passed_over_on_purpose_is_named(write):
    assert "not used under fstsp: trucks 2, capacity 10" in all_that_is_said(
        write("a.vrp", TEXTS["vrplib"]), variant="fstsp"
    )
    sites = write("sites.csv", delimited([*([*row, cell] for row, cell in zip(SITES, ["cost", 1, 2, 3], strict=True))]))
    assert "not used by the built-in rules: cost" in all_that_is_said(sites)
    assert "weight, cost" in all_that_is_said(sites, variant="general")
    assert "has no --fleet" in all_that_is_said(
        write("a.toml", 'sites = "sites.csv"\nfleet = "a speed=1"'), variant="tspd"
    )
    for option in ("sheet", "route", "roads_unit", "distance_unit"):
        assert f"--{option.replace('_', '-')} is" in all_that_is_said(sites, **{option: "km"})
