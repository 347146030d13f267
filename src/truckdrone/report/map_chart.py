"""The report's map, as a plotly figure in plain data. What belongs to a team is marked with its number."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from truckdrone.model.sites import Floats
from truckdrone.problem import instance_of, scenario_of
from truckdrone.report.charts import Figure, as_text, figure_of
from truckdrone.report.days import Day, deliveries
from truckdrone.report.drawn_paths import DrawnPaths
from truckdrone.report.layout import Projection
from truckdrone.report.look import (
    DASHED,
    GREY,
    STREETS,
    ZONE_EDGE,
    ZONE_FILL,
    colour,
    prominence,
    reach_outlines,
    site_groups,
)
from truckdrone.report.paths import Paths, one_way
from truckdrone.result import Result

MOST_LINES = 15  # of the orders at one place
SYMBOLS = {
    "s": "square",
    "^": "triangle-up",
    "*": "star",
    "o": "circle",
    "D": "diamond",
    "X": "x",
    "v": "triangle-down",
}


def map_chart(result: Result, days: Sequence[Day], chart: Projection) -> Figure:
    """Its `meta` has what the page needs to number the stops, to draw the scale and to zoom."""
    sites = result.problem.sites
    paths, size = DrawnPaths(scenario_of(result.problem), chart), min(1.0, max(0.6, (60 / len(sites)) ** 0.3))
    streets = [
        _lines(lines, {"color": shade, "width": width})
        for lines, (shade, width) in zip(paths.streets(), STREETS, strict=False)
    ]
    traces = [*reversed(streets), *_routes(days, paths, size), *_sites(result, days, chart, size)]
    circles = (_circle(*outline) for outline in reach_outlines(result, chart.points, chart.aspect))
    stops = [
        {
            "team": day.team,
            "number": stop,
            "point": chart.points[sites.number[name]].tolist(),
            "colour": colour(day.team),
        }
        for day in days
        if not day.type.flies
        for stop, name in day.stops.items()
    ]
    meta = {
        "stops": sorted(stops, key=lambda stop: prominence(stop["number"])),
        "view": np.array(chart.view(sites)).tolist(),
        "length": chart.length,
        "unit": chart.unit,
    }
    hidden = {"visible": instance_of(result.problem).air.metric != "sphere", "constrain": "range"}
    y_axis = hidden | {"scaleanchor": "x", "scaleratio": chart.aspect}
    plain = {"margin": dict.fromkeys("lrtb", 0), "plot_bgcolor": "rgba(0,0,0,0)", "paper_bgcolor": "rgba(0,0,0,0)"}
    shapes = [*circles, *map(_zone, paths.zones)]
    return figure_of(traces, None, hidden, y_axis, shapes=shapes, dragmode="pan", meta=meta, showlegend=False, **plain)


def _lines(ways: Sequence[Floats], line: dict[str, Any], **more: Any) -> dict[str, Any]:
    points = [point for way in ways for point in (*way.round(7).tolist(), (None, None))]
    x, y = ([point[axis] for point in points] for axis in (0, 1))
    return {"x": x, "y": y, "mode": "lines", "line": line, "hoverinfo": "skip", **more}


def _routes(days: Sequence[Day], paths: Paths, size: float) -> Iterator[dict[str, Any]]:
    """A lone truck's drones have colours of their own; in a fleet they wear their truck's."""

    def flown(ways: list[Floats], team: int, shade: str) -> dict[str, Any]:
        line = {"color": shade, "width": 1.5 * size, "dash": "{}px,{}px".format(*DASHED)}
        arrows = {"symbol": "arrow", "angleref": "previous", "size": 10 * size, "standoff": 4 * size, "color": shade}
        return _lines([*map(one_way, ways)], line, mode="lines+markers", marker=arrows, meta=team)

    for day in days:
        route, shade = day.route, colour(day.team)
        if day.type.flies:
            yield flown([paths.along(route, trip) for trip in route.trips], day.team, shade)
        else:
            yield _lines([paths.along(route, route.stops)], {"color": shade, "width": 3 * size}, meta=day.team)
        for number, drone in enumerate(sorted({(sortie.type or "", sortie.drone) for sortie in route.sorties})):
            ways = [paths.of_sortie(route, s) for s in route.sorties if (s.type or "", s.drone) == drone]
            yield flown(ways, day.team, colour(1 + number % 9) if len(days) == 1 else shade)


def _sites(result: Result, days: Sequence[Day], chart: Projection, size: float) -> Iterator[dict[str, Any]]:
    scenario, served = scenario_of(result.problem), deliveries(result, days)
    reasons = {entry.name: entry.reason for entry in result.plan.unserved}

    def tasks_at(site: int) -> list[int]:
        return scenario.tasks.at_place.get(site, [site])

    def about(task: int) -> str:
        order = scenario.tasks.order.get(task)
        if (delivery := served.get(task)) is None:
            reason = reasons.get(order or scenario.names[task])
            return f"<br>{as_text(reason)}" if reason else ""
        by, time = f"no. {delivery.order} of {as_text(delivery.vehicle)}", scenario.clock.text(delivery.service.start)
        done = "collected" if delivery.service.action == "collect" else "served"
        return f"<br>{as_text(order)} {done} at {time}, {by}" if order else f"<br>{by}<br>served at {time}"

    def text(site: int) -> str:
        lines, more = [about(task) for task in tasks_at(site)], len(tasks_at(site)) - MOST_LINES
        return f"<b>{as_text(scenario.names[site])}</b>{''.join(lines[:MOST_LINES])}" + f"<br>and {more} more" * (
            more > 0
        )

    for group in site_groups(result):
        x, y = chart.points[group.sites].T.tolist()
        teams = ({served[task].team for task in tasks_at(site) if task in served} for site in group.sites)
        marker = {"symbol": SYMBOLS[group.marker], "color": group.fill, "line": {"color": group.edge, "width": 1}}
        yield {
            "x": x,
            "y": y,
            "mode": "markers",
            "name": group.label,
            "marker": marker | {"size": 1.5 * math.sqrt(group.area) * (1 if group.area > 50 else size)},
            "hoverinfo": "text",
            "hovertext": [text(site) for site in group.sites],
            "customdata": [min(own) if len(own) == 1 else None for own in teams],
        }


def _circle(outline: Floats, is_open: bool) -> dict[str, Any]:
    (x0, y0), (x1, y1) = outline.min(axis=0).tolist(), outline.max(axis=0).tolist()
    line = {"color": GREY if is_open else "#dddddd", "dash": "dot", "width": 1}
    return {"type": "circle", "layer": "below", "line": line, "x0": x0, "y0": y0, "x1": x1, "y1": y1}


def _zone(rings: tuple[Floats, ...]) -> dict[str, Any]:
    path = " ".join("M" + "L".join(f"{x!r},{y!r}" for x, y in ring.tolist()) + "Z" for ring in rings)
    look = {"fillcolor": ZONE_FILL, "line": {"color": ZONE_EDGE, "width": 1}, "opacity": 0.8}
    return {"type": "path", "path": path, "layer": "below", **look}
