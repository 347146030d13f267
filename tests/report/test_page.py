"""The report in a real browser, and names that try to be more than text."""

import csv
import json
import os
import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from matplotlib.figure import Figure
from playwright.sync_api import sync_playwright

import truckdrone as td
from tests.helpers import INSTANCES, plan, route, scattered

NASTY = [
    "</script><script>alert(1)</script>",
    "=SUM(A1:A9)",
    "<img src=x onerror=alert(2)>",
    "a&amp;b $x$ %{y}",
    "-2+3",
]


@pytest.fixture(scope="module")
def browser():
    path = (
        os.environ.get("CHROMIUM")
        or shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on PATH, nor in CHROMIUM")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


def opened(browser, path):
    page, trouble = browser.new_page(viewport={"width": 1200, "height": 1200}), []
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("dialog", trouble.append)
    page.on("request", lambda request: request.url != path.as_uri() and trouble.append(request.url))
    page.goto(path.as_uri())
    return page, trouble


def hover_over_last_customer(page):
    box = page.locator("#map .scatterlayer .trace").last.locator(".point").last.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return page.locator("#map .hovertext").text_content()


@pytest.mark.parametrize("variant", ["vrpd", "tspds", "lrphsd"])
def test_the_report_works_offline(browser, cli, variant):
    cli("solve", INSTANCES / f"{variant}.toml", "--iterations", 20, "-o", "plan.json")
    assert cli("report", INSTANCES / f"{variant}.toml", "plan.json").exit_code == 0
    page, trouble = opened(browser, Path("plan.html").absolute())
    assert hover_over_last_customer(page).startswith("c")
    assert page.locator(".js-plotly-plot").count() == 4
    assert "every rule holds" in page.locator(".verdict").first.text_content()
    assert ("truck alone" in page.locator(".figures").text_content()) == (variant != "lrphsd")
    assert not trouble


@pytest.fixture
def nasty():
    flown = td.Route("truck", (*NASTY[:2], *NASTY[3:], NASTY[0]), (td.Sortie(0, 0, (NASTY[2],), 1),))
    return td.validate(scattered(4, ids=NASTY, name=NASTY[0]), plan(flown))


def test_names_stay_text_in_the_page(browser, nasty, tmp_path):
    td.write_report(nasty, tmp_path / "report.html")
    page, trouble = opened(browser, tmp_path / "report.html")
    assert hover_over_last_customer(page).startswith(NASTY[2])
    assert set(NASTY) <= set(page.locator("td").all_text_contents())
    assert not trouble
    assert "<script" not in nasty._repr_html_()
    assert "&lt;img" in nasty._repr_html_()


def test_names_stay_text_in_the_exports(nasty, tmp_path):
    for suffix in ("csv", "xlsx", "geojson"):
        td.export(nasty, tmp_path / f"out.{suffix}")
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
