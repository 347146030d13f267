"""The report in a real browser, as a dispatcher and a driver use it."""

import io
import json
import os
import re
from dataclasses import replace
from pathlib import Path

import pytest
from pypdf import PdfReader

import truckdrone as td
from tests.helpers import INSTANCES, NASTY, nasty_result, plan, route
from tests.report.browsing import CHROMIUM, DESKTOP, OWN, PHONE, city_day, launched, opened, own_cells
from truckdrone.model.wording import without_folders
from truckdrone.problem import scenario_of
from truckdrone.report.look import colour

on_any_screen = pytest.mark.parametrize("device", [DESKTOP, PHONE], ids=["desktop", "phone"])
LINE = (
    "id,x (km),y (km),weight,window,address\nd,0,0,,08:00-17:00,\na,5,0,9,08:00-08:05,High St 1\nb,5,0,1,,High St 1a\n"
)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on PATH, nor in CHROMIUM")
    with launched() as chromium:
        yield chromium


@pytest.fixture
def show(browser):
    """Opens pages, on which nothing may go wrong."""
    pages = []
    yield lambda *given: pages.append(opened(browser, *given)) or pages[-1][0]
    for page, trouble in pages:
        page.close()
        assert not trouble


def reported(folder, stops):
    result = td.solve(city_day(folder, stops, too_heavy=(7, 8)), iterations=5, search="anneal")
    td.write_report(result, folder / "day.html")
    return result, folder / "day.html"


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    return reported(tmp_path_factory.mktemp("day"), 60)


@pytest.fixture(scope="module")
def large_day(tmp_path_factory):
    return reported(tmp_path_factory.mktemp("day"), 500)


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"]


def printed(page):
    return [sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf())).pages]


def squeezed(text):
    return "".join(text.split())


@on_any_screen
def test_it_opens_with_who_is_not_served_and_then_the_vehicles(show, day, device):
    result, page = day[0], show(day[1], device)
    assert page.locator("#state strong").inner_text() == "58 of 60 served"
    assert "warning" in page.locator("#state").get_attribute("class")
    assert page.locator("#unserved li").all_inner_texts() == [
        f"{entry.site} is not served: {entry.reason}" for entry in result.plan.unserved
    ]
    assert page.locator("#unserved").bounding_box()["y"] < 300 and not scrolls_sideways(page)
    assert page.locator(".figures b").nth(1).inner_text() == f"{result.objective:,.2f}"
    rows = [row.locator("td").all_text_contents() for row in page.locator("#vehicles tbody tr").all()]
    assert [(row[0], int(row[3])) for row in rows] == [
        (f"● {own.id}", len(own.stops) - 2) for own in result.plan.routes
    ]
    assert sum(float(row[5]) for row in rows) == pytest.approx(result.totals["truck_distance"], abs=0.2)
    assert sum(float(row[6].split()[0]) for row in rows) == result.problem.sites.weight.sum() - 2 * 999
    assert min(int(row[8].strip("%")) for row in rows) == int(100 * result.tolerated_delay + 1e-6)


@on_any_screen
def test_a_caller_is_found_among_500_stops(show, large_day, device):
    result, page = large_day[0], show(large_day[1], device)
    name = next(name for name in result.plan.served_by_drone if int(name[1:]) % 3 == 1 and int(name[1:]) > 100)
    shop, address, phone, *_ = own_cells(int(name[1:]))
    landing = next(event for event in result.timetable if (event.action, event.site) == ("fly", name))
    arrival = scenario_of(result.problem).clock.text(landing.end)
    for typed in (name, shop.upper(), address, f"+49{squeezed(phone).replace('/', '')[1:]}"):
        page.fill("#find", typed)
        cells = page.locator("#customers tbody tr:not([hidden]) td").all_text_contents()
        assert cells[:3] == [name, f"{landing.route} drone 0", arrival] and len(cells) == 5 + len(OWN)
        assert cells[4] == "09:00\N{EN DASH}12:00, 14:00\N{EN DASH}17:00"
        assert page.locator("#map .found").get_attribute("data-place") == name
    page.fill("#find", "muhlweg 30")
    assert page.locator("#count").inner_text() == "5 of 500"
    assert len({colour(team) for team in range(len(result.plan.routes))}) == page.locator("#map .team").count() > 10


@on_any_screen
def test_a_driver_follows_one_van_after_a_reload(show, day, device):
    van, page = day[0].plan.routes[1], show(day[1], device)
    assert page.locator(".card:visible").count() == 0
    page.locator("#vehicles a").nth(1).click()
    page.reload()
    cards = page.locator(".card:visible")
    assert cards.locator(".place").all_text_contents() == list(van.stops)
    for card, name in zip(cards.all()[1:4], van.stops[1:], strict=False):
        cells = dict(zip(*(card.locator(f"> dl {part}").all_text_contents() for part in ("dt", "dd")), strict=True))
        assert [cells[title] for title in OWN] == own_cells(int(name[1:])) and "priority" not in cells
        lon, lat = day[0].problem.sites.points[day[0].problem.sites.number[name]]
        assert card.locator(".navigate").get_attribute("href").endswith(f"={lat:.7f}%2C{lon:.7f}")
        assert card.locator("> dl a").get_attribute("href") == f"tel:0171555{int(name[1:]):04}"
    flown = [f"By drone: {name}" for sortie in van.sorties for name in sortie.customers]
    assert flown and sorted(cards.locator(".flown b").all_text_contents()) == sorted(flown)
    numbers = ", ".join(page.locator("#map .badge").all_text_contents())
    assert sorted(map(int, numbers.split(", "))) == list(range(1, len(van.stops) - 1))
    assert set(page.locator("#map .shown path").evaluate_all("all => all.map(path => path.dataset.team)")) == {"1"}
    assert not scrolls_sideways(page)


@pytest.mark.parametrize("part", ["#map", "#timeline"])
def test_a_swipe_over_the_map_or_the_timeline_scrolls_the_page(show, day, part):
    page = show(day[1], PHONE)
    page.evaluate(f"document.querySelector('{part}').scrollIntoView({{block: 'center'}})")
    page.wait_for_selector(f"{part} path", state="attached")
    before, finger = page.evaluate("scrollY"), page.context.new_cdp_session(page)
    for kind, y in [("Start", 400), *(("Move", y) for y in range(420, 560, 20))]:
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [{"x": 200, "y": y}]})
    page.wait_for_function("before => scrollY < before - 50", arg=before, timeout=20_000)


@on_any_screen
def test_one_van_is_printed_with_its_map_its_page_numbers_and_every_column(show, day, device):
    van, page = day[0].plan.routes[1], show(day[1], device, "#van=van%202")
    pages = printed(page)
    assert "van 2, from Depot" in pages[0] and not any("van 1" in text for text in pages)
    assert all(f"Page {number} of {len(pages)}" in text for number, text in enumerate(pages, 1))
    names = [*van.stops[1:-1], *(name for sortie in van.sorties for name in sortie.customers)]
    whole = squeezed("".join(pages))
    assert [cell for name in names for cell in own_cells(int(name[1:])) if squeezed(cell) not in whole] == []
    assert page.locator(".sheet.chosen .badge").count() > 1


def test_the_whole_day_on_paper_names_who_is_not_served_and_begins_a_page_for_each_van(show, day):
    pages = printed(show(day[1]))
    assert "58 of 60 served" in pages[0] and "c7 is not served: too heavy" in pages[0]
    heads = [head for text in pages for head in re.findall(r"\A.*\n(van \d), from Depot", text)]  # after the footer
    assert heads == [van.id for van in day[0].plan.routes]


def test_a_broken_rule_is_marked_where_it_happens(show, write, tmp_path):
    problem = td.read(write("line.csv", LINE), "general", detour=1, capacity=5)
    td.write_report(td.validate(problem, plan(route("dbad"))), tmp_path / "day.html")
    page = show(tmp_path / "day.html", DESKTOP, "#van=truck%201")
    faults = {
        card.locator(".place").inner_text(): card.locator(".fault").inner_text()
        for card in page.locator(".card.broken").all()
    }
    assert faults == {
        "d": "capacity (truck 1, d, 08:00): truck 1 carries 10 kg, 5 kg over the limit of 5 kg",
        "a": "time-window (truck 1, a, 08:10): truck 1 serves a at 08:10, 5 min after its window closes at 08:05",
    }
    assert set(page.locator("#map .fault").evaluate_all("all => all.map(ring => ring.dataset.place)")) == {"a", "d"}
    assert page.locator("#map .badge").all_text_contents() == ["1, 2"]
    assert page.locator(".navigate").first.get_attribute("href").endswith("=High%20St%201a")


def test_a_way_round_a_circle_has_few_arrows_and_the_zone_is_in_the_key(show, write, tmp_path):
    zone = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [5, 0.1]}, "properties": {"radius": 4}}
    problem = td.Problem.from_arrays([(0, 0), (10, 0)], variant="tspd", no_fly=write("zone.geojson", json.dumps(zone)))
    td.write_report(td.validate(problem, plan(route("00", (0, "1", 1)))), tmp_path / "day.html")
    page = show(tmp_path / "day.html")
    corners = page.locator("#map .shown path").last.get_attribute("d").count("L")
    assert 1 <= page.locator("#map .arrows").last.get_attribute("d").count("Z") < 12 < corners
    assert "no-fly zone" in page.locator("#area .key").inner_text() and page.locator("#map .zone").count() == 1
    assert str(tmp_path) not in page.locator("body").text_content()


@pytest.mark.parametrize("variant", ["tspds", "lrphsd"])
def test_a_saved_plan_of_a_paper_gets_its_charts(show, cli, variant):
    cli("solve", INSTANCES / f"{variant}.toml", "--iterations", 5, "-o", "plan.json")
    assert cli("report", INSTANCES / f"{variant}.toml", "plan.json").exit_code == 0
    page = show(Path("plan.html").absolute())
    for chart in ("timeline", "battery", "progress"):
        page.locator(f"#{chart}").scroll_into_view_if_needed()
        page.wait_for_selector(f"#{chart}.js-plotly-plot")
    assert "every rule holds" in page.locator("#state").text_content()
    assert ("truck alone" in page.locator(".figures").text_content()) == (variant != "lrphsd")


def test_each_phone_number_of_a_cell_can_be_called(write, tmp_path):
    stops = write("stops.csv", "id,x,y,phone\nd,0,0\na,1,0,0151 4445556 / +49 (0)89 123456 ext. 12\n")
    td.write_report(td.validate(stops, plan(route("dad")), "tspd"), tmp_path / "day.html")
    assert re.findall('"tel:(.*?)"', (tmp_path / "day.html").read_text()) == ["01514445556", "+4989123456"]


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        ("a truck makes 3 km/h; see data/roads.csv", "a truck makes 3 km/h; see roads.csv"),
        ("Flat 1/2 and A / B are not in /home/x/my stops.csv", "Flat 1/2 and A / B are not in my stops.csv"),
    ],
)
def test_only_a_files_folders_are_cut_from_a_warning(said, shown):
    assert without_folders(said) == shown


def test_a_saved_plan_keeps_its_warnings_without_their_folders(write, tmp_path):
    stops = write("my files/line.csv", LINE)
    result = td.solve(stops, drones=0, iterations=1, allow_unserved=True)
    said = ["the search was cut short", f"{stops}: its row 3 is odd, and km/h is no unit", "see /home/x/rules.c too"]
    replace(result, warnings=tuple(said)).save(tmp_path / "plan.json")
    td.write_report(td.validate(stops, tmp_path / "plan.json"), tmp_path / "day.html")
    kept = re.findall("when the plan was made: (.*?)</div>", (tmp_path / "day.html").read_text())
    assert kept == [said[0], "line.csv: its row 3 is odd, and km/h is no unit", "see rules.c too"]


def test_the_scale_follows_the_zoom(show, day):
    page, points = show(day[1]), day[0].problem.sites.points

    def metres_a_pixel():
        number, unit = page.locator("#map .scale").text_content().split()
        return (
            float(number)
            * {"m": 1, "km": 1000}[unit]
            / page.evaluate("map.querySelector('.scale path').getBBox().width")
        )

    (_, y), (_, other_y) = page.evaluate("[1, 2].map(site => onScreen(view, area.sites[site].point))")
    before = metres_a_pixel()
    assert before == pytest.approx((points[1, 1] - points[2, 1]) * 111_195 / (other_y - y), rel=0.02)
    page.click("#closer")
    assert metres_a_pixel() == pytest.approx(before / 2, rel=0.02)


def test_tiles_are_asked_for_only_where_the_user_says(browser, day, tmp_path):
    td.write_report(day[0], tmp_path / "tiled.html", tiles="http://tiles.invalid/{z}/{x}/{y}.png")
    page, _ = opened(browser, tmp_path / "tiled.html")
    tiles = [re.findall(r"\d+", image.get_attribute("src")) for image in page.locator("#tiles img").all()]
    count = 2 ** int(tiles[0][0])
    assert [tiles[0][0], str(int(0.532167 * count)), str(int(0.347033 * count))] in tiles  # the depot's
    assert "img-src data: blob: http://tiles.invalid" in (tmp_path / "tiled.html").read_text()
    with pytest.raises(td.InputError, match="--tiles cannot be"):
        td.write_report(day[0], tmp_path / "tiled.html", tiles='http://a"><script>/{z}/{x}/{y}')


def test_names_of_sites_stay_text(show, tmp_path):
    td.write_report(nasty := nasty_result(), tmp_path / "report.html")
    page = show(tmp_path / "report.html")
    page.fill("#find", NASTY[2])
    assert page.locator("#tip").inner_text().startswith(NASTY[2])
    assert set(NASTY) <= set(page.locator("td").all_text_contents())
    assert "<script" not in nasty._repr_html_() and "&lt;img" in nasty._repr_html_()


def test_names_of_vehicles_and_own_columns_stay_text_in_links_and_on_paper(show, write, tmp_path):
    stops = write(
        "stops.csv", f'id,x,y,{NASTY[3]},phone,address\nd,0,0\na,1,0,{NASTY[0]},javascript:alert(3),#&"\nb,0,1\n'
    )
    names = [NASTY[0], 'a"}&van=#+%41\\']
    td.write_report(
        td.solve(stops, vehicles=[td.Vehicle(name, count=1, drops=1) for name in names], iterations=5),
        tmp_path / "report.html",
    )
    page = show(tmp_path / "report.html")
    assert {NASTY[0], NASTY[3]} <= set(page.locator(".sheet dt, .sheet dd").all_text_contents())
    links = page.locator(".sheet a").evaluate_all("all => all.map(link => link.href.split('destination=')[1])")
    assert links == ["%23%26%22"]
    for name in names:
        page.locator("#vehicles a", has_text=name).click()
        page.wait_for_function("name => document.querySelector('.chosen h2')?.textContent.startsWith(name)", arg=name)
    assert squeezed(printed(page)[0]).count(names[1]) == 2  # above and below
