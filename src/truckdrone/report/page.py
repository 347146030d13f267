"""The report: one HTML file that needs no network."""

import datetime
import json
import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from string import Template

from truckdrone.errors import InputError
from truckdrone.formats.saving import save_text
from truckdrone.formats.sheets import Sheet
from truckdrone.model.options import flag
from truckdrone.model.streets import CREDIT
from truckdrone.problem import FileName, Problem, all_orders, instance_of, preset_of, scenario_of
from truckdrone.reading_notes import columns_text, option_text
from truckdrone.replan_notes import alarms, replan_rows
from truckdrone.report import charts
from truckdrone.report.days import Day, days_of
from truckdrone.report.exports import TIMETABLE, timetable
from truckdrone.report.layout import chart_of
from truckdrone.report.look import ACTIONS, colour, site_groups
from truckdrone.report.map_chart import map_chart
from truckdrone.report.sheets import Tables
from truckdrone.report.simulation import Chance, Simulation, outcome, percent, weak_points
from truckdrone.result import Result, delay_row, delay_text, figure, flown_in, verdict_text, working_hours

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
FEWEST_RUNS, MOST_RUNS, MOST_EVENTS = 20, 200, 100_000  # of the simulation that a page runs for itself
SIGNS = {"s": "■□", "^": "▲△", "*": "★☆", "o": "●○", "D": "◆◇", "X": "✖✖", "v": "▼▽"}  # filled, and white


def write_report(
    result: Result, path: FileName, *, tiles: str | None = None, simulation: Simulation | None = None
) -> None:
    """Key figures, map, timeline, each vehicle's sheet, delays, battery use, progress, timetable and rules.

    Without a `simulation`, a short one is run for the section on delays.

    With `tiles`, "osm" or an address with {z}, {x} and {y}, the page fetches a background from there when it is opened.
    """
    from plotly.offline import get_plotlyjs

    problem, days, tables = result.problem, days_of(result), Tables(result)
    source, server = tile_source(problem, tiles)
    layout = chart_of(instance_of(problem))
    simulation = simulation or _short_simulation(result)
    drawn = {
        "risks": simulation and charts.risk_chart(simulation),
        "map": map_chart(result, days, layout),
        "timeline": charts.timeline_chart(result, days),
        "battery": charts.battery_chart(result),
        "progress": charts.progress_chart(result),
    }
    titles = {"battery": "Battery use by sortie", "progress": "Progress of the search"}
    actions = {event.action for event in result.timetable}
    notes = [*instance_of(problem).assumptions, columns_text(problem), preset_of(problem).sky.about_zones()]
    rules = [
        (flag(name), option_text(problem, name), "assumed" * (name in problem.assumed)) for name in problem.options
    ]
    page = Template(_part("page.html")).substitute(
        title=escape(f"{problem.name} ({problem.variant})"),
        images=server,
        style=_part("page.css"),
        verdict=_verdict(result),
        figures="".join(
            f"<div>{escape(a)}<b>{escape(b)}</b><small>{escape(c)}</small></div>" for a, b, c in _key_figures(result)
        ),
        teams=_buttons(days),
        credit=CREDIT * bool(instance_of(problem).streets or source),
        map_key=_map_key(result, layout.note),
        timeline_key=_key(("■", shade, label) for action, (label, shade) in ACTIONS.items() if action in actions),
        sheets="".join(_sheet(day, tables.of_day(day)) for day in days),
        charts="".join(
            f'<section><h2>{titles[key]}</h2><div id="{key}"></div></section>' for key in titles if drawn[key]
        ),
        delays=_delays(result, simulation, bool(drawn["risks"])),
        timetable=_timetable(result),
        assumptions=escape("; ".join(filter(None, notes))),
        rules=_table(("option", "value", ""), rules),
        library=get_plotlyjs(),
        data=json.dumps(
            {"figures": {key: chart for key, chart in drawn.items() if chart}, "tiles": source}, separators=(",", ":")
        ).replace("<", "\\u003c"),
        script=_part("page.js"),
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


def _buttons(days: Sequence[Day]) -> str:
    leaders = [day for number, day in enumerate(days) if day.team == number]
    buttons = (
        f'<button data-team="{day.team}">{_key([("●", colour(day.team), day.name)])}</button>' for day in leaders
    )
    return "<button>All</button>" + "".join(buttons) if len(leaders) > 1 else ""


def _key(entries: Iterable[tuple[str, str, str]]) -> str:
    return " ".join(
        f'<span><i style="color:{shade}">{sign}</i> {escape(label)}</span>' for sign, shade, label in entries
    )


def _map_key(result: Result, note: str) -> str:
    lines = [("━", "#555", "driven"), *[("- - -", "#555", "flown")] * bool(result.flights)]
    marks = [
        (SIGNS[group.marker][is_white := group.fill == "white"], group.edge if is_white else group.fill, group.label)
        for group in site_groups(result)
    ]
    return f"{_key([*lines, *marks])} {escape(note)}"


def _sheet(day: Day, sheet: Sheet) -> str:
    table = f'<div class="wide">{_table(sheet.columns, sheet.rows, sheet.heading)}</div>'
    return f'<section class="sheet" data-team="{day.team}"><h2>{escape(sheet.heading)}</h2>{table}</section>'


def _verdict(result: Result) -> str:
    broken = "".join(f"<li>{escape(str(violation))}</li>" for violation in result.violations)
    style, listed = ("verdict broken", f"<ul>{broken}</ul>") if broken else ("verdict", "")
    verdict = f'<div class="{style}">Checker: {escape(verdict_text(result))}{listed}</div>'
    urgent = "".join(f'<div class="verdict broken"><b>{escape(alarm)}</b></div>' for alarm in alarms(result.violations))
    news = list(replan_rows(result.plan, scenario_of(result.problem).words))
    changed = f'<div class="verdict wide">{_table((), news)}</div>' * bool(news)
    return (
        urgent
        + verdict
        + changed
        + "".join(f'<div class="verdict warning">{escape(warning)}</div>' for warning in result.warnings)
    )


def _key_figures(result: Result) -> Iterable[tuple[str, str, str]]:
    alone = result.truck_alone
    if hours := working_hours(result):
        yield "day", hours, ""
    for name in dict.fromkeys([result.objective_name, *(name for name, value in result.totals.items() if value)]):
        compared = alone is not None and alone.totals.get(name)
        yield (
            name.replace("_", " "),
            figure(result, name),
            f"truck alone: {figure(alone, name)}" if alone and compared else "",
        )
        if name == result.objective_name and result.saving is not None:
            yield "saving", f"{result.saving:.1%}", "against the truck alone"
    if result.first_to_break and result.feasible:
        yield "tolerated delay", delay_text(result), f"then first: {result.first_to_break.rule}"
    yield "served by drone", str(len(flown_in(result))), f"of {all_orders(result.problem)}"


def _short_simulation(result: Result) -> Simulation | None:
    runs = min(MOST_RUNS, MOST_EVENTS // (1 + len(result.timetable)))
    is_telling = result.first_to_break and runs >= FEWEST_RUNS and not scenario_of(result.problem).rules.slower
    return Simulation.of(result, Chance(runs=runs)) if is_telling else None


def _delays(result: Result, simulation: Simulation | None, has_chart: bool) -> str:
    said = [delay_row(result)] * (result.feasible or result.tolerated_delay > 0)
    said += [f"with random times, {outcome(simulation)}"] if simulation else []
    points = weak_points(simulation) if simulation else []
    rows = [(point.name, point.risk, percent(point.chance), point.remark) for point in points]
    table = f'<div id="risks"></div><div class="scroll">{_table(("who", "risk", "chance", ""), rows)}</div>'
    text = "".join(f"<p>{escape(line[0].upper() + line[1:])}.</p>" for line in said)
    return f"<h2>Delays</h2>{text}{table * has_chart}" * bool(said)


def _timetable(result: Result) -> str:
    columns, rows = timetable(result)
    if (clock := scenario_of(result.problem).clock).is_of_day:
        times = [(clock.text(event.start), clock.text(event.end)) for event in result.timetable]
        kept = [place for place, title in enumerate(columns) if place > 3 and not title.endswith("(clock)")]
        columns = [*TIMETABLE[:4], *(columns[place] for place in kept)]
        rows = [(*row[:2], *ends, *(row[place] for place in kept)) for row, ends in zip(rows, times, strict=True)]
    return _table(columns, ([f"{cell:.6g}" if isinstance(cell, float) else cell for cell in row] for row in rows))


def _table(columns: Sequence[str], rows: Iterable[Sequence[object]], heading: str = "") -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(_shown(cell))}</{tag}>" for cell in cells) + "</tr>\n"

    above = f'<tr class="heading"><th colspan="{len(columns)}">{escape(heading)}</th></tr>' * bool(heading)
    return f"<table><thead>{above}{row('th', columns)}</thead>{''.join(row('td', cells) for cells in rows)}</table>"


def _shown(cell: object) -> str:
    """As the workbook shows it."""
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + f":{seconds:02}" * (not cell.days)
    if isinstance(cell, datetime.time):
        return f"{cell:%H:%M}"
    return "" if cell is None else f"{cell:.12g}" if isinstance(cell, float) else str(cell)
