"""The report: one HTML file that needs no network."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from string import Template

from truckdrone.errors import InputError
from truckdrone.formats.saving import save_text
from truckdrone.model.options import flag
from truckdrone.problem import FileName
from truckdrone.report import charts
from truckdrone.report.exports import timetable
from truckdrone.result import Result
from truckdrone.summary import columns_text, figure, option_text, verdict_text


def write_report(result: Result, path: FileName) -> None:
    """Key figures, map, timeline, battery use, the search's progress, timetable, rules and the checker's verdict."""
    from plotly.offline import get_plotlyjs

    if not all(event.end < float("inf") for event in result.timetable) or not result.totals:
        raise InputError(f"the plan has no timetable to report on: {result.violations[0]}")
    drawn = {
        "map": ("Map", charts.map_chart(result)),
        "timeline": ("Timeline", charts.timeline_chart(result)),
        "battery": ("Battery use by sortie", charts.battery_chart(result)),
        "progress": ("Progress of the search", charts.progress_chart(result)),
    }
    sections = [
        f'<section><h2>{title}</h2><div id="{key}"></div></section>' for key, (title, chart) in drawn.items() if chart
    ]
    problem = result.problem
    rules = [
        (flag(name), option_text(problem, name), "assumed" if name in problem.assumed else "")
        for name in problem.options
    ]
    page = Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8")).substitute(
        title=escape(f"{problem.name} ({problem.variant})"),
        verdict=_verdict(result),
        figures="".join(
            f"<div>{escape(a)}<b>{escape(b)}</b><small>{escape(c)}</small></div>" for a, b, c in _key_figures(result)
        ),
        charts="".join(sections[:2]) + f'<div class="pair">{"".join(sections[2:])}</div>',
        timetable=_table(*timetable(result)),
        assumptions=escape(
            "; ".join(
                [
                    *problem._instance.assumptions,
                    *filter(None, [columns_text(problem), problem._preset.sky.about_zones()]),
                ]
            )
        ),
        rules=_table(("option", "value", ""), rules),
        library=get_plotlyjs(),
        data=json.dumps({key: chart for key, (_, chart) in drawn.items() if chart}).replace("<", "\\u003c"),
    )
    save_text(Path(path), page)


def _verdict(result: Result) -> str:
    broken = "".join(f"<li>{escape(str(violation))}</li>" for violation in result.violations)
    style, listed = ("verdict broken", f"<ul>{broken}</ul>") if broken else ("verdict", "")
    verdict = f'<div class="{style}">Checker: {escape(verdict_text(result))}{listed}</div>'
    return verdict + "".join(f'<div class="verdict warning">{escape(warning)}</div>' for warning in result.warnings)


def _key_figures(result: Result) -> Iterable[tuple[str, str, str]]:
    alone = result.truck_alone
    for name in dict.fromkeys([result.objective_name, *result.totals]):
        compared = alone is not None and alone.totals.get(name)
        yield (
            name.replace("_", " "),
            figure(result, name),
            f"truck alone: {figure(alone, name)}" if alone and compared else "",
        )
        if name == result.objective_name and result.saving is not None:
            yield "saving", f"{result.saving:.1%}", "against the truck alone"
    flown = sum(len(flight.customers) for flight in result.flights)
    yield "served by drone", str(flown), f"of {len(result.problem.sites.of_kind('customer'))} customers"


def _table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        texts = (f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>\n"

    return f"<table>{row('th', columns)}{''.join(row('td', cells) for cells in rows)}</table>"
