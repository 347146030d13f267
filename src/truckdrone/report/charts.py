"""The report's charts, as plotly figures in plain data. plotly reads some HTML in its labels, so names are escaped."""

import math
from collections.abc import Iterator
from html import escape
from typing import Any

from truckdrone.model.sites import Floats
from truckdrone.model.timetable import Flight
from truckdrone.report.layout import chart_of
from truckdrone.report.look import (
    ACTIONS,
    DASHED,
    GREY,
    ZONE_EDGE,
    ZONE_FILL,
    colour,
    reach_outlines,
    route_styles,
    site_groups,
    time_label,
)
from truckdrone.report.paths import Paths, one_way
from truckdrone.result import Result

Figure = dict[str, Any]

SYMBOLS = {"s": "square", "^": "triangle-up", "*": "star", "o": "circle", "D": "diamond", "X": "x"}


def _text(text: str) -> str:
    return escape(text, quote=False)


def _figure(traces: list[Any], height: int, x: dict[str, Any], y: dict[str, Any], **more: Any) -> Figure:
    plain = {"automargin": True, "gridcolor": "#eeeeee", "zeroline": False}
    layout = {
        "height": height,
        "margin": {"l": 50, "r": 20, "t": 40, "b": 45},
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"},
        "hovermode": "closest",
        "xaxis": plain | x,
        "yaxis": plain | y,
    }
    return {"data": traces, "layout": layout | more}


def map_chart(result: Result) -> Figure:
    chart, sites = chart_of(result.problem._instance), result.problem.sites
    size = min(1.0, max(0.5, (60 / len(sites)) ** 0.3))
    served = {event.site: event for event in result.timetable if event.action == "serve"}

    def about(name: str) -> str:
        event = served.get(name)
        return f"<b>{_text(name)}</b>" + (f"<br>served at {event.start:.6g} by {_text(event.vehicle)}" if event else "")

    paths = Paths(result.problem._scenario, chart.points)
    traces = list(_lines(result, paths, size))
    for group in site_groups(result):
        marker = {"symbol": SYMBOLS[group.marker], "color": group.fill, "line": {"color": group.edge, "width": 1}}
        x, y = chart.points[group.sites].T.tolist()
        traces.append(
            {"x": x, "y": y, "mode": "markers", "name": group.label, "hoverinfo": "text"}
            | {"hovertext": [about(sites.ids[site]) for site in group.sites]}
            | {"marker": marker | {"size": 1.5 * math.sqrt(group.area) * (1 if group.area > 50 else size)}}
        )
    circles = [
        {
            "type": "circle",
            "layer": "below",
            "line": {"color": GREY if is_open else "#dddddd", "dash": "dot", "width": 1},
        }
        | dict(
            zip(("x0", "y0", "x1", "y1"), [*outline.min(axis=0).tolist(), *outline.max(axis=0).tolist()], strict=True)
        )
        for outline, is_open in reach_outlines(result, chart.points, chart.aspect)
    ]
    low, high = chart.points.min(axis=0), chart.points.max(axis=0)
    margin = 0.05 * (float((high - low).max()) or 1)
    x_axis = {"title": {"text": chart.note or chart.axis_names[0]}, "range": [low[0] - margin, high[0] + margin]}
    y_axis = {"title": {"text": chart.axis_names[1]}, "range": [low[1] - margin, high[1] + margin]}
    y_axis |= {"scaleanchor": "x", "scaleratio": chart.aspect}  # type: ignore[dict-item]
    return _figure(
        traces,
        620 if len(sites) < 150 else 860,
        x_axis,
        y_axis,
        shapes=[*circles, *map(_zone, paths.zones)],
        dragmode="pan",
    )


def _zone(rings: tuple[Floats, ...]) -> dict[str, Any]:
    path = " ".join("M" + "L".join(f"{x!r},{y!r}" for x, y in ring.tolist()) + "Z" for ring in rings)
    look = {"fillcolor": ZONE_FILL, "line": {"color": ZONE_EDGE, "width": 1}, "opacity": 0.8}
    return {"type": "path", "path": path, "layer": "below", **look}


def _lines(result: Result, paths: Paths, size: float) -> Iterator[dict[str, Any]]:
    by_look: dict[tuple[str, str, bool], list[Floats]] = {}
    for route, style in zip(result.plan.routes, route_styles(result), strict=True):
        by_look.setdefault((style.label, style.colour, bool(style.dashes)), []).append(paths.along(route, route.stops))
        for sortie in route.sorties:
            look = style.sortie_label(sortie), style.sortie_colour(sortie), True
            by_look.setdefault(look, []).append(one_way(paths.of_sortie(route, sortie)))
    listed = set()
    for (label, shade, dashed), ways in by_look.items():
        points = [point for way in ways for point in (*way.tolist(), (None, None))]
        x, y = zip(*points, strict=True)
        line = {
            "color": shade,
            "width": size * (1.5 if dashed else 2.5),
            "dash": "{}px,{}px".format(*DASHED) if dashed else "solid",
        }
        arrows = {"symbol": "arrow", "angleref": "previous", "size": 10 * size, "standoff": 4 * size, "color": shade}
        yield (
            {"x": x, "y": y, "mode": "lines+markers", "line": line, "marker": arrows, "hoverinfo": "skip"}
            | {"name": _text(label), "legendgroup": label, "showlegend": label not in listed}
        )
        listed.add(label)


def timeline_chart(result: Result) -> Figure:
    rows = {vehicle: row for row, vehicle in enumerate(dict.fromkeys(event.vehicle for event in result.timetable))}
    traces = []
    for action, (label, shade) in sorted(ACTIONS.items(), key=lambda entry: entry[0] == "serve"):
        if events := [event for event in result.timetable if event.action == action]:
            edge = {"color": shade, "width": (action == "serve") * (1.5 if len(events) < 150 else 0.4)}
            traces.append(
                {
                    "type": "bar",
                    "orientation": "h",
                    "name": label,
                    "marker": {"color": shade, "line": edge},
                    "width": 0.7,
                }
                | {
                    "y": [rows[e.vehicle] for e in events],
                    "base": [e.start for e in events],
                    "x": [e.end - e.start for e in events],
                }
                | {
                    "hoverinfo": "text",
                    "hovertext": [f"{label}: {_text(e.site)}<br>{e.start:.6g} to {e.end:.6g}" for e in events],
                }
            )
    names = {"tickvals": list(rows.values()), "ticktext": [_text(vehicle) for vehicle in rows], "showgrid": False}
    y_axis = names | {"range": [len(rows) - 0.5, -0.5], "fixedrange": True}
    height = 130 + len(rows) * (34 if len(rows) < 12 else 18)
    return _figure(traces, height, {"title": {"text": time_label(result)}}, y_axis, barmode="overlay")


def battery_chart(result: Result) -> Figure | None:
    flights = sorted(result.flights, key=lambda flight: flight.start)
    if not flights:
        return None
    limited = all(0 < flight.limit < math.inf for flight in flights)
    values = [100 * flight.used / flight.limit if limited else flight.used for flight in flights]
    about = [
        f"{_text(flight.vehicle)} to {_text(', '.join(flight.customers))}<br>uses {flight.used:.6g}"
        + f" of {flight.limit:.6g}" * limited
        + _battery_left(flight)
        for flight in flights
    ]
    shades = ["red" if limited and value > 100.000001 else colour(1) for value in values]
    bars = {"type": "bar", "x": list(range(1, len(flights) + 1)), "y": values, "marker": {"color": shades}}
    full = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": 100,
        "y1": 100,
        "line": {"color": GREY, "dash": "dot"},
    }
    y_axis = {"title": {"text": "% of the limit" if limited else "used (no limit is set)"}}
    x_axis = {
        "title": {"text": "sorties, in the order of launch"},
        "tickformat": "d",
        **({"dtick": 1} if len(flights) < 15 else {}),
    }
    return _figure([bars | {"hoverinfo": "text", "hovertext": about}], 300, x_axis, y_axis, shapes=[full] * limited)


def _battery_left(flight: Flight) -> str:
    details = flight.details
    joules = f", or {details['energy_left']:.6g} J" if "energy_left" in details else ""
    return f"<br>leaves {details['battery_left']:.1%} of the battery{joules}" if "battery_left" in details else ""


def progress_chart(result: Result) -> Figure | None:
    if not (result.run and result.run.progress):
        return None
    seconds, values = zip(*result.run.progress, (result.run.seconds, result.run.progress[-1][1]), strict=True)
    line = {"x": seconds, "y": values, "mode": "lines", "line": {"shape": "hv", "color": colour(0)}, "hoverinfo": "x+y"}
    # The first tours are far off, and would flatten all the rest.
    top = min(
        values[0], 1.1 * max(values[-1], result.truck_alone.objective if result.truck_alone else 1.3 * values[-1])
    )
    pad = 0.05 * (top - values[-1]) or 0.05 * abs(top) or 1
    y_axis = {"title": {"text": "best so far"}, "range": [values[-1] - pad, top + pad]}
    return _figure([line], 300, {"title": {"text": "seconds of search"}, "rangemode": "tozero"}, y_axis)
