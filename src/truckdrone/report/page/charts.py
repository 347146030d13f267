"""The report's charts, as plotly figures in plain data. plotly reads some HTML in its labels, so names are escaped."""

import datetime
import math
from collections.abc import Sequence
from html import escape
from typing import Any

from truckdrone.model.clock import Clock
from truckdrone.model.timetable import HANDLING, Event, Flight
from truckdrone.problem import scenario_of
from truckdrone.report.days import Day
from truckdrone.report.look import ACTIONS, GREY, colour, time_label
from truckdrone.report.risks import MOST_SHOWN, RISKS, weak_points
from truckdrone.report.simulation import Simulation
from truckdrone.result import Result

Figure = dict[str, Any]


def as_text(text: str) -> str:
    return escape(text, quote=False)


def figure_of(traces: list[Any], height: int, x: dict[str, Any], y: dict[str, Any], **more: Any) -> Figure:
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


def timeline_chart(result: Result, days: Sequence[Day]) -> Figure:
    """A team's rows stand together, and `meta` has the team of each."""
    clock = scenario_of(result.problem).clock
    members = [
        (name, called, day.team)
        for day in sorted(days, key=lambda day: day.team)
        for name, called in {
            day.vehicle: f"<b>{as_text(day.name)}</b>",
            **{n: as_text(c) for n, c in sorted(day.drones.items())},
        }.items()
    ]
    rows, traces = {name: row for row, (name, _, _) in enumerate(members)}, []
    for action, (label, shade) in sorted(ACTIONS.items(), key=lambda entry: entry[0] in HANDLING):
        if events := [event for event in result.timetable if event.action == action]:
            edge = {"color": shade, "width": (action in HANDLING) * (1.5 if len(events) < 150 else 0.4)}
            stretch = 1000 * (clock.unit or 1) if clock.is_of_day else 1
            traces.append(
                {
                    "type": "bar",
                    "orientation": "h",
                    "name": label,
                    "marker": {"color": shade, "line": edge},
                    "width": 0.7,
                    "y": [rows[event.vehicle] for event in events],
                    "base": [_on_axis(clock, event.start) for event in events],
                    "x": [(event.end - event.start) * stretch for event in events],
                    "hoverinfo": "text",
                    "hovertext": [
                        f"{label}: {as_text(_about(e))}<br>{clock.text(e.start)} to {clock.text(e.end)}" for e in events
                    ],
                }
            )
    x_axis: dict[str, Any] = {"side": "top", "title": {"text": time_label(result)}}
    x_axis |= {"type": "date", "tickformat": "%H:%M"} if clock.is_of_day else {}
    y_axis = {
        "tickvals": list(rows.values()),
        "ticktext": [called for _, called, _ in members],
        "showgrid": False,
        "fixedrange": True,
    }
    more = {"barmode": "overlay", "showlegend": False, "meta": [team for _, _, team in members], "dragmode": "pan"}
    return figure_of(traces, 200, x_axis, y_axis, margin={"l": 10, "r": 10, "t": 50, "b": 10}, **more)


def _about(event: Event) -> str:
    return event.site if event.order is None else f"{event.order} at {event.site}"


def _on_axis(clock: Clock, time: float) -> float | str:
    """plotly has no times of day without a date."""
    if not clock.is_of_day:
        return time
    return str(datetime.datetime(2001, 1, 1) + datetime.timedelta(seconds=clock.seconds(time)))


def battery_chart(result: Result) -> Figure | None:
    flights = sorted(result.flights, key=lambda flight: flight.start)
    if not flights:
        return None
    limited = all(0 < flight.limit < math.inf for flight in flights)
    values = [100 * flight.used / flight.limit if limited else flight.used for flight in flights]
    about = [
        f"{as_text(flight.vehicle)} to {as_text(', '.join(flight.customers))}<br>uses {flight.used:.6g}"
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
    return figure_of([bars | {"hoverinfo": "text", "hovertext": about}], 300, x_axis, y_axis, shapes=[full] * limited)


def _battery_left(flight: Flight) -> str:
    details = flight.details
    joules = f", or {details['energy_left']:.6g} J" if "energy_left" in details else ""
    return f"<br>leaves {details['battery_left']:.1%} of the battery{joules}" if "battery_left" in details else ""


def risk_chart(simulation: Simulation) -> Figure | None:
    if not (points := weak_points(simulation)[:MOST_SHOWN]):
        return None
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": risk,
            "y": rows,
            "x": [100 * points[row].chance for row in rows],
            "marker": {"color": colour(number)},
            "hoverinfo": "x",
        }
        for number, risk in enumerate(RISKS)
        if (rows := [row for row, point in enumerate(points) if point.risk == risk])
    ]
    names = {"tickvals": list(range(len(points))), "ticktext": [as_text(point.name[:50]) for point in points]}
    x_axis = {"title": {"text": "% of the runs"}}
    return figure_of(
        bars, 120 + 22 * len(points), x_axis, names | {"autorange": "reversed"}, showlegend=True, barmode="overlay"
    )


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
    return figure_of([line], 300, {"title": {"text": "seconds of search"}, "rangemode": "tozero"}, y_axis)
