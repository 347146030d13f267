"""The page as a whole, with the parts below the sheets."""

import json
import re
from pathlib import Path
from string import Template

from truckdrone.errors import InputError
from truckdrone.formats.saving import save_text
from truckdrone.model.options import flag
from truckdrone.model.streets import CREDIT
from truckdrone.model.wording import without_folders
from truckdrone.problem import FileName, Problem, instance_of, preset_of, scenario_of
from truckdrone.reading_notes import columns_text, option_text
from truckdrone.report.exports import TIMETABLE, timetable
from truckdrone.report.look import ACTIONS
from truckdrone.report.page import cards, charts, overview
from truckdrone.report.page.facts import Facts
from truckdrone.report.page.map_data import MapData
from truckdrone.report.page.markup import Markup, joined, key, row, table, tag
from truckdrone.report.risks import outcome, percent, weak_points
from truckdrone.report.simulation import Chance, Simulation
from truckdrone.result import Result, delay_row

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
FEWEST_RUNS, MOST_RUNS, MOST_EVENTS = 20, 200, 100_000  # of the simulation that a page runs for itself
CHARTS = {"battery": "Battery use by sortie", "progress": "Progress of the search"}


def write_report(
    result: Result, path: FileName, *, tiles: str | None = None, simulation: Simulation | None = None
) -> None:
    """The state of the day, its vehicles and customers, the map, each driver's cards, charts, timetable and rules.

    Without a `simulation`, a short one is run for the section on delays.

    With `tiles`, "osm" or an address with {z}, {x} and {y}, the page fetches a background from there when it is opened.
    """
    from plotly.offline import get_plotlyjs

    problem, facts = result.problem, Facts(result)
    (source, server), area = tile_source(problem, tiles), MapData(facts)
    simulation = simulation or _short_simulation(result)
    drawn = {
        "risks": simulation and charts.risk_chart(simulation),
        "timeline": charts.timeline_chart(result, facts.days),
        "battery": charts.battery_chart(result),
        "progress": charts.progress_chart(result),
    }
    data = {"area": area.plain(), "tiles": source, "figures": {name: chart for name, chart in drawn.items() if chart}}
    actions = {event.action for event in result.timetable}
    page = Template(_part("page.html")).substitute(
        title=joined([f"{problem.name} ({problem.variant})"]),
        images=server,
        style=_part("page.css"),
        teams=joined(tag("option", name, value=team) for team, name in facts.teams.items()),
        state=overview.state(facts),
        figures=overview.figures(facts),
        vehicles=overview.vehicles(facts),
        customers=overview.customers(facts),
        credit=CREDIT * bool(instance_of(problem).streets or source),
        map_key=area.key(),
        timeline_key=key(("■", shade, label) for action, (label, shade) in ACTIONS.items() if action in actions),
        sheets=joined(cards.sheet(facts, day) for day in facts.days),
        delays=_delays(result, simulation, bool(drawn["risks"])),
        charts=joined(
            tag("section", tag("h2", CHARTS[name]), tag("div.chart", id=name)) for name in CHARTS if drawn[name]
        ),
        timetable=_timetable(facts),
        rules=_rules(problem),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script="".join(map(_part, ("map.js", "page.js", "charts.js"))),
        library=get_plotlyjs(),
    )
    save_text(Path(path), page)


def tile_source(problem: Problem, tiles: str | None) -> tuple[str, str]:
    """The pattern of the tiles' addresses, and the one server that the page may then ask."""
    if not tiles:
        return "", ""
    source = OSM_TILES if tiles == "osm" else tiles
    server = re.match(r"https?://[\w.-]+(:\d+)?(?=/)", source)
    if not (server and all(f"{{{axis}}}" in source for axis in "zxy")):
        raise InputError(f"--tiles cannot be {tiles!r}: say osm, or give an address like {OSM_TILES}")
    if instance_of(problem).air.metric != "sphere":
        raise InputError("--tiles needs sites with lat and lon")
    return source, server[0]


def _part(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _short_simulation(result: Result) -> Simulation | None:
    runs = min(MOST_RUNS, MOST_EVENTS // (1 + len(result.timetable)))
    is_telling = result.first_to_break and runs >= FEWEST_RUNS and not scenario_of(result.problem).rules.slower
    return Simulation.of(result, Chance(runs=runs)) if is_telling else None


def _delays(result: Result, simulation: Simulation | None, has_chart: bool) -> Markup:
    said = [delay_row(result)] * (result.feasible or result.tolerated_delay > 0)
    said += [f"with random times, {outcome(simulation)}"] if simulation else []
    points = weak_points(simulation) if simulation else []
    rows = (row([point.name, point.risk, percent(point.chance), point.remark]) for point in points)
    risks = [tag("div.chart", id="risks"), tag("div.scroll", table(("who", "risk", "chance", ""), rows))] * has_chart
    return joined(
        [tag("h2", "Delays"), *(tag("p", f"{line[0].upper()}{line[1:]}.") for line in said), *risks] * bool(said)
    )


def _timetable(facts: Facts) -> Markup:
    columns, rows = timetable(facts.result)
    kept = [place for place, title in enumerate(columns) if place > 3 and not title.endswith("(clock)")]
    called = {vehicle: name for day in facts.days for vehicle, name in day.ids.items()}
    lines = []
    for event, cells in zip(facts.result.timetable, rows, strict=True):
        own = (f"{cell:.6g}" if isinstance(cell := cells[place], float) else cell for place in kept)
        lines.append(row([called[event.vehicle], event.action, *map(facts.moment, (event.start, event.end)), *own]))
    return table([*TIMETABLE[:4], *(columns[place] for place in kept)], lines)


def _rules(problem: Problem) -> Markup:
    notes = [*instance_of(problem).assumptions, columns_text(problem), preset_of(problem).sky.about_zones()]
    options = (
        row([flag(name), option_text(problem, name), "assumed" * (name in problem.assumed)]) for name in problem.options
    )
    said = "; ".join(map(without_folders, filter(None, notes)))
    return joined([tag("p.note", said), tag("div.scroll", table(("option", "value", ""), options))])
