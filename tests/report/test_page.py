"""The report in a real browser, and names that try to be more than text."""

import csv
import json
import os
import re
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


def opened(browser, path, width=1200, **device):
    page, trouble = browser.new_page(viewport={"width": width, "height": 1200}, **device), []
    page.route(re.compile("^http"), lambda request: request.abort())
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("dialog", trouble.append)
    page.on("request", lambda request: request.url != path.as_uri() and trouble.append(request.url))
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-ready]")
    return page, trouble


def hover_over_last_site(page):
    box = page.locator("#map .scatterlayer .trace").nth(-2).locator(".point").last.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return page.locator("#map .hovertext").text_content()


@pytest.mark.parametrize("variant", ["vrpd", "tspds", "lrphsd"])
def test_the_report_works_offline(browser, cli, variant):
    cli("solve", INSTANCES / f"{variant}.toml", "--iterations", 20, "-o", "plan.json")
    assert cli("report", INSTANCES / f"{variant}.toml", "plan.json").exit_code == 0
    page, trouble = opened(browser, Path("plan.html").absolute())
    assert re.match(r"[cs]\d", hover_over_last_site(page))
    charts = set(page.locator(".js-plotly-plot").evaluate_all("charts => charts.map(chart => chart.id)"))
    assert charts == {"map", "timeline", "battery", "progress", *["risks"] * (variant == "vrpd")}  # it has a shift
    assert "every rule holds" in page.locator(".verdict").first.text_content()
    assert ("truck alone" in page.locator(".figures").text_content()) == (variant != "lrphsd")
    assert not trouble


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    result = td.solve(INSTANCES / "general.toml", objective="makespan", iterations=20, search="anneal")
    td.write_report(result, path := tmp_path_factory.mktemp("day") / "day.html")
    return result, path


def stop_numbers(page):
    return sorted(map(int, page.locator("#map .textpoint").all_text_contents()))


@pytest.mark.parametrize("device", [{"width": 1200}, {"width": 360, "is_mobile": True, "has_touch": True}], ids=str)
def test_choosing_a_van_shows_its_day_and_dims_the_rest(browser, day, device):
    result, path = day
    page, trouble = opened(browser, path, **device)
    routes = result.plan.routes
    assert page.locator("#teams button").count() == len(routes) + 1 > 2
    assert page.locator(".sheet:visible").count() == 0
    page.locator("#teams button").nth(2).click()
    sheet = page.locator(".sheet:visible").text_content()
    assert all(f"Drive to {site}" in sheet for site in routes[1].stops if site.startswith("c"))
    lines = page.evaluate(
        "map.data.filter(trace => trace.meta !== undefined).map(trace => [trace.meta, trace.opacity])"
    )
    assert {team for team, opacity in lines if opacity == 1} == {1} < {team for team, _ in lines}
    page.wait_for_function("count => map.data.at(-1).text.length <= count", arg=len(routes[1].stops) - 2)
    assert stop_numbers(page)[0] == 1
    assert re.search(r"\d\d:\d\d", page.locator("#timeline .xtick").first.text_content())
    assert page.evaluate("document.documentElement.scrollWidth") <= device["width"]
    assert not trouble


def test_the_scale_follows_the_zoom(browser, day):
    page, _ = opened(browser, day[1])

    def metres_a_pixel():
        number, unit = page.locator("#scale").text_content().split()
        return float(number) * {"m": 1, "km": 1000}[unit] / page.locator("#scale").bounding_box()["width"]

    south, north = page.evaluate("map.layout.yaxis.range")
    before = metres_a_pixel()
    assert before == pytest.approx((north - south) * 111_195 / page.locator("#map").bounding_box()["height"], rel=0.02)
    page.evaluate("zoom(0.25)")
    assert metres_a_pixel() == pytest.approx(before / 4, rel=0.02)


def test_the_report_prints_a_page_for_each_vehicle(browser, day):
    page, _ = opened(browser, day[1])
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 1 + len(day[0].plan.routes)


def test_tiles_are_asked_for_only_where_the_user_says(browser, day, tmp_path):
    td.write_report(day[0], tmp_path / "tiled.html", tiles="http://tiles.invalid/{z}/{x}/{y}.png")
    page, _ = opened(browser, tmp_path / "tiled.html")
    zoom, x, _ = map(int, re.findall(r"\d+", page.locator("#tiles img").first.get_attribute("src")))
    assert x == int((page.evaluate("map.layout.xaxis.range[0]") / 360 + 0.5) * 2**zoom)
    assert "img-src data: blob: http://tiles.invalid" in (tmp_path / "tiled.html").read_text()
    with pytest.raises(td.InputError, match="--tiles cannot be"):
        td.write_report(day[0], tmp_path / "tiled.html", tiles='http://a"><script>/{z}/{x}/{y}')


@pytest.fixture
def nasty():
    flown = td.Route("truck", (*NASTY[:2], *NASTY[3:], NASTY[0]), (td.Sortie(0, 0, (NASTY[2],), 1),))
    return td.validate(scattered(4, ids=NASTY, name=NASTY[0]), plan(flown))


def test_names_stay_text_in_the_page(browser, nasty, tmp_path):
    td.write_report(nasty, tmp_path / "report.html")
    page, trouble = opened(browser, tmp_path / "report.html")
    assert hover_over_last_site(page).startswith(NASTY[2])
    assert set(NASTY) <= set(page.locator("td").all_text_contents())
    assert not trouble
    assert "<script" not in nasty._repr_html_()
    assert "&lt;img" in nasty._repr_html_()


def test_names_of_vehicles_and_own_columns_stay_text_in_the_page(browser, write, tmp_path):
    stops = write("stops.csv", f"id,x,y,{NASTY[3]}\nd,0,0,\na,1,0,{NASTY[0]}\nb,0,1,\n")
    fleet = [td.Vehicle(name, count=1, drops=1) for name in (NASTY[0], NASTY[2])]
    td.write_report(td.solve(stops, vehicles=fleet, iterations=5), tmp_path / "report.html")
    page, trouble = opened(browser, tmp_path / "report.html")
    assert NASTY[2] in page.locator("#teams").text_content()
    assert {NASTY[0], NASTY[3]} <= set(page.locator(".sheet td, .sheet th").all_text_contents())
    assert not trouble


def test_names_stay_text_in_the_exports(nasty, tmp_path):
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
