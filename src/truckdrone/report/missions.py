"""Each sortie as a list of waypoints, in the plain format `QGC WPL 110` that MAVLink's ground stations read."""

import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from truckdrone.errors import InputError, listing
from truckdrone.formats.saving import ensure_writable, save_text
from truckdrone.formats.sheets import save_csv
from truckdrone.model.sites import Floats
from truckdrone.model.timetable import Event, Flight
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.problem import FileName, scenario_of
from truckdrone.replan_notes import is_only_late
from truckdrone.report.days import by_vehicle, days_of
from truckdrone.report.exports import ensure_on_globe
from truckdrone.report.paths import Paths
from truckdrone.result import Result

INDEX = "missions.csv"
USUAL_ALTITUDE = 50.0  # metres
ABOVE_SEA, ABOVE_HOME = 0, 3  # MAVLink's frames


class Command(IntEnum):
    """MAVLink's MAV_CMD_NAV_..."""

    WAYPOINT = 16
    LOITER_TIME = 19
    LAND = 21
    TAKEOFF = 22
    PAYLOAD_PLACE = 94


class Item(NamedTuple):
    command: Command
    point: Floats
    altitude: float
    parameter: float = 0.0  # the seconds of a wait, or how far it may descend for a drop


def ensure_missions(folder: Path) -> None:
    ensure_writable(folder / INDEX)


def write_missions(result: Result, folder: FileName) -> None:
    """A file for each sortie that is still to be flown, and a list of them. A pilot must check each."""
    ensure_on_globe(result.problem, folder := Path(folder))
    if not (result.feasible or is_only_late(result.plan, result.violations)):
        said = f"{folder}: no mission is written for a plan that breaks a rule"
        raise InputError("; ".join([said, *_others(folder, ())]))
    scenario, events, points = scenario_of(result.problem), by_vehicle(result.timetable), result.problem.sites.points
    assert points is not None
    drones: dict[str, tuple[str, VehicleType]] = {}
    for day in days_of(result):
        types = {day.vehicle: day.type, **day.drone_types}
        drones |= {vehicle: (name, types[vehicle]) for vehicle, name in day.ids.items()}
    flights = sorted((own for own in result.flights if own.start >= (result.plan.now or 0)), key=lambda own: own.start)
    paths, rows = Paths(scenario, points), list[tuple[object, ...]]()
    for flight in flights:
        name, drone = drones[flight.vehicle]
        if aloft := _aloft(flight, events[flight.vehicle], drone not in scenario.types):
            file = f"{len(rows) + 1:03}_{re.sub('[^A-Za-z0-9]+', '-', name)[:60].strip('-')}.waypoints"
            save_text(folder / file, _text(list(_items(paths, drone, aloft))))
            way = aloft[0].origin, ", ".join(flight.customers), aloft[-1].site
            rows.append((file, name, scenario.clock.text(flight.start), *way, drone.altitude or USUAL_ALTITUDE))
    save_csv(folder / INDEX, ("file", "drone", "launch", "from", "to", "lands at", "altitude (m)"), rows)
    if any(drones[flight.vehicle][1].altitude is None for flight in flights):
        warnings.warn(f"{folder}: without an altitude, a drone cruises at {USUAL_ALTITUDE:g} m", stacklevel=2)
    for said in _others(folder, [row[0] for row in rows]):
        warnings.warn(f"{folder}: {said}", stacklevel=2)


def _others(folder: Path, written: Collection[object]) -> Iterator[str]:
    if others := sorted(path.name for path in folder.glob("*.waypoints") if path.name not in written):
        yield f"do not fly what is there from another plan: {listing(others)}"


def _aloft(flight: Flight, events: Sequence[Event], is_carried: bool) -> list[Event]:
    """From its first leg to its last. A truck's drone is aloft for its tasks before and after those too."""
    own = [event for event in events if flight.start <= event.start and event.end <= flight.end]
    busy = [
        at
        for at, e in enumerate(own)
        if e.action == "fly" or (is_carried and e.does_task and e.site in flight.customers)
    ]
    return own[busy[0] : busy[-1] + 1] if busy else []


def _items(paths: Paths, drone: VehicleType, events: Sequence[Event]) -> Iterator[Item]:
    """It hovers where it waits or collects, since no command takes a parcel on board."""
    altitude, seconds = drone.altitude or USUAL_ALTITUDE, paths.scenario.instance.units.seconds
    parcels, here = paths.scenario.parcels, paths.through(drone, [events[0].origin])[0]
    yield Item(Command.WAYPOINT, here, 0)  # the first is its home
    yield Item(Command.TAKEOFF, here, altitude)
    for event in events:
        if event.action == "fly":
            for here in paths.through(drone, [event.origin, event.site])[1:]:
                yield Item(Command.WAYPOINT, here, altitude)
            continue
        task = paths.scenario.site_of(event.site, event.order)
        takes_back = event.order is None and parcels.pickup[task] > 0
        if event.action == "serve" and (parcels.weight[task] or not takes_back):
            yield Item(Command.PAYLOAD_PLACE, here, altitude, altitude + 10)
        if event.action != "serve" or takes_back:
            yield Item(Command.LOITER_TIME, here, altitude, (event.end - event.start) * seconds)
    yield Item(Command.LAND, here, 0)


def _text(items: Sequence[Item]) -> str:
    lines = ["QGC WPL 110"]
    for number, (command, (lon, lat), altitude, parameter) in enumerate(items):
        head = number, int(number == 0), ABOVE_HOME if number else ABOVE_SEA, command.value
        place = f"{lat:.8f}", f"{(lon + 180) % 360 - 180:.8f}", f"{altitude:.1f}"
        lines.append("\t".join(map(str, (*head, f"{parameter:.1f}", 0, 0, 0, *place, 1))))
    return "\n".join(lines) + "\n"
