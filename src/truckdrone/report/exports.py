"""A result for other programs: the timetable as CSV or xlsx, the routes as GeoJSON, as GPX or as CVRPLIB has them."""

import json
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.papers import sol_file
from truckdrone.formats.saving import ensure_writable, save_text
from truckdrone.formats.sheets import save_csv, save_workbook
from truckdrone.formats.text import blaming
from truckdrone.model.clock import Clock
from truckdrone.problem import FileName, Problem, instance_of, scenario_of
from truckdrone.report.days import days_of
from truckdrone.report.geometries import area, line
from truckdrone.report.gpx import gpx_text
from truckdrone.report.paths import Paths, sites_of
from truckdrone.result import Result

TIMETABLE = ("vehicle", "action", "start", "end", "from", "at or to")
DONE = {"serve": "served", "collect": "collected"}
FORMATS = (".csv", ".xlsx", ".geojson", ".gpx", ".sol")


def ensure_export(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path}: an export's name must end in {', '.join(FORMATS)}")
    ensure_writable(path)


def ensure_on_globe(problem: Problem, path: Path) -> None:
    if instance_of(problem).air.metric != "sphere":
        raise InputError(f"{path}: this needs sites with lat and lon")


def export(result: Result, path: FileName) -> None:
    """Writes the timetable (.csv, .xlsx) or the routes (.geojson, .gpx, .sol), by the name's ending."""
    ensure_export(path := Path(path))
    columns, rows = timetable(result)
    rows += [("", "INFEASIBLE", "", "", "", str(violation)) for violation in result.violations]
    rows += [("", "unserved", "", "", "", f"{entry.name}, {entry.reason}") for entry in result.plan.unserved]
    if path.suffix.lower() == ".sol":
        with blaming(path):
            if not result.feasible:
                raise InputError("the plan is infeasible, and a .sol file has no way to say so")
            save_text(path, sol_file.text(result.plan, scenario_of(result.problem), result.objective))
    elif path.suffix.lower() == ".gpx":
        ensure_on_globe(result.problem, path)
        save_text(path, gpx_text(result))
    elif path.suffix.lower() == ".csv":
        save_csv(path, columns, rows)
    elif path.suffix.lower() == ".xlsx":
        save_workbook(path, "timetable", columns, rows)
    else:
        save_text(path, json.dumps(_geojson(result, path), ensure_ascii=False, indent=1) + "\n")


def timetable(result: Result) -> tuple[list[str], list[tuple[object, ...]]]:
    """Columns and rows. Where the trucks set out at a time of day, clock times are added; and for a drone that
    is aloft, its energy since the launch; and with orders, what is on board after each event."""
    unit = instance_of(result.problem).units.time
    columns = [f"{name} ({unit})" if unit and name in ("start", "end") else name for name in TIMETABLE]
    rows: list[tuple[object, ...]] = [
        (e.vehicle, e.action, e.start, e.end, e.origin * (e.origin != e.site), e.site) for e in result.timetable
    ]
    if (clock := scenario_of(result.problem).clock).is_of_day:
        columns += ["start (clock)", "end (clock)"]
        rows = [
            (*row, _time_of_day(clock, event.start), _time_of_day(clock, event.end))
            for row, event in zip(rows, result.timetable, strict=True)
        ]
    for title, values in [
        *_of_orders(result),
        ("energy used (J)", [event.energy for event in result.timetable]),
        ("battery left (%)", [event.battery_left and 100 * event.battery_left for event in result.timetable]),
    ]:
        if any(value is not None for value in values):
            columns.append(title)
            rows = [(*row, "" if value is None else value) for row, value in zip(rows, values, strict=True)]
    return columns, rows


def _of_orders(result: Result) -> Iterator[tuple[str, list[Any]]]:
    events = result.timetable
    if scenario_of(result.problem).tasks.order and events and all(event.end < float("inf") for event in events):
        on_board = {step.event: step.on_board for day in days_of(result) for step in day.steps}
        yield "route", [event.route for event in events]
        yield "order", [event.order for event in events]
        yield "on board", [on_board.get(replace(event, energy=None, battery_left=None)) for event in events]


def _time_of_day(clock: Clock, time: float) -> str:
    seconds = clock.seconds(time)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _geojson(result: Result, path: Path) -> dict[str, Any]:
    sites = result.problem.sites
    if sites.points is None or not result.totals:
        raise InputError(f"{path}: GeoJSON needs coordinates, and a plan on known sites")
    if not (in_degrees := instance_of(result.problem).air.metric == "sphere"):
        warnings.warn(
            f"{path}: GeoJSON is in longitude and latitude, and these are x and y, which maps will misplace",
            stacklevel=3,
        )
    where = dict(zip(sites.ids, sites.points.tolist(), strict=True))

    def feature(shape: str, coordinates: Any, /, **properties: Any) -> dict[str, Any]:
        return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}

    features, paths = [], Paths(scenario_of(result.problem), sites.points)
    for number, route in enumerate(result.plan.routes, 1):
        features.append(
            feature(
                *line(paths.along(route, route.stops), in_degrees),
                route=number,
                vehicle=route.vehicle,
                **({"id": route.id} if route.id else {}),
                sites=route.stops,
            )
        )
        for sortie in route.sorties:
            features.append(
                feature(
                    *line(paths.of_sortie(route, sortie), in_degrees),
                    route=number,
                    vehicle=sortie.type or "drone",
                    drone=sortie.drone,
                    sites=sites_of(route, sortie),
                    **({"orders": sortie.orders} if sortie.orders else {}),
                )
            )
    services = _services(result)
    for name, kind in zip(sites.ids, sites.kinds, strict=True):
        features.append(feature("Point", where[name], id=name, kind=kind, **services.get(name, {})))
    features += [feature(*area(rings, in_degrees), kind="no-fly") for rings in paths.zones]
    return {"type": "FeatureCollection", "feasible": result.feasible, "features": features}


def _services(result: Result) -> dict[str, dict[str, Any]]:
    """By site: who serves it and when, or why nobody does. A place has a list of such entries, as its `orders`."""
    handled = (event for event in result.timetable if event.does_task and event.start < float("inf"))
    entries: list[tuple[str, str | None, dict[str, Any]]] = [
        *((entry.site, entry.order, {"unserved": entry.reason}) for entry in result.plan.unserved),
        *((e.site, e.order, {f"{DONE[e.action]}_by": e.vehicle, f"{DONE[e.action]}_at": e.start}) for e in handled),
    ]
    services: dict[str, dict[str, Any]] = {}
    for site, order, entry in entries:
        if order is None:
            services[site] = entry
        else:
            services.setdefault(site, {"orders": []})["orders"].append({"order": order, **entry})
    return services
