"""Murray and Raj's folders: latitudes and longitudes, and one-way road times. Their drones lie beside them."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats import geography
from truckdrone.formats.text import Line, Source, blaming
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites
from truckdrone.model.travel import MOST_MATRIX_SITES, Travel
from truckdrone.model.units import KILOGRAMS

LOCATIONS, ROADS = "tbl_locations.csv", "tbl_truck_travel_data_PG.csv"
DEFAULTS = {
    "drone_speed": "31.2928m/s",
    "payload": "5lb",
    "launch_time": "60s",
    "recovery_time": "30s",
    "truck_service": "30s",
    "drone_service": "60s",
}


def recognises(folder: Path) -> bool:
    return (folder / LOCATIONS).is_file()


def _rows(source: Source) -> list[Line]:
    return [line for line in source.lines() if not line.text.startswith("%")]


def read(folder: Path) -> Instance:
    with blaming(folder / LOCATIONS):
        rows = _rows(locations := Source.open(folder / LOCATIONS))
        if len(rows) > MOST_MATRIX_SITES:
            raise InputError(f"there are more than {MOST_MATRIX_SITES:,} sites, which is the limit with a road matrix")
        sites = Sites.of(
            [row.words[0] for row in rows],
            [row.numbers("the latitude", "the longitude", start=2)[::-1] for row in rows],
            kinds=["customer" if row.count_at(1, "the node type", 1) else "depot" for row in rows],
            weight=[max(0, row.number_at(5, "the weight")) * KILOGRAMS["lb"] for row in rows],
        )
    with blaming(folder / ROADS):
        values = np.full((2, len(sites), len(sites)), np.inf)
        roads = Source.open(folder / ROADS)
        for row in _rows(roads):
            origin, end = (sites.number.get(row.word(position, "a node")) for position in (0, 1))
            if origin is None or end is None:
                raise row.error(f"this names a node that {LOCATIONS} does not have")
            values[:, origin, end] = row.numbers("the time", "the distance", start=2)
        times = Travel.from_matrix("the time", values[0], sites.ids).scaled(1 / 60)
        road = Travel.from_matrix("the distance", values[1], sites.ids).scaled(1 / 1000)
    instance = Instance(folder.resolve().name, sites, road, geography.great_circles(sites), geography.UNITS)
    return replace(
        instance,
        road_times=times,
        defaults=geography.DEFAULTS | DEFAULTS,
        drone_types=_drone_types(folder),
        warnings=locations.leftovers() + roads.leftovers(),
    )


def _drone_types(folder: Path) -> dict[int, dict[str, Any] | str]:
    """A file's fault is told only if its type is asked for."""
    types: dict[int, dict[str, Any] | str] = {}
    for path in sorted(folder.resolve().parent.glob("tbl_vehicles_*.csv")):
        if number := re.fullmatch(r"tbl_vehicles_(\d{1,9})", path.stem):
            try:
                with blaming(path):
                    types[int(number[1])] = _drone_type(_rows(Source.open(path)))
            except InputError as error:
                types[int(number[1])] = str(error)
    return types


def _drone_type(rows: list[Line]) -> dict[str, Any]:
    trucks, drones = ([row for row in rows if row.count_at(1, "the vehicle type", 2) == kind] for kind in (1, 2))
    if not (trucks and drones):
        raise InputError("a row for the truck (type 1) and one for a drone (type 2) are needed")
    names: tuple[str, ...] = ("takeoffSpeed", "cruiseSpeed", "landingSpeed", "yawRateDeg", "cruiseAlt", "capacity")
    names += ("launchTime", "recoveryTime", "serviceTime", "batteryPower")
    values = drones[0].numbers(*names, start=2)
    for name, value in zip(names, values, strict=True):
        if not 0 <= value < 1e15 or (value == 0 and name in names[:4]):
            raise drones[0].error(f"{name} cannot be {value:g}")
    for other in drones[1:]:
        if other.numbers(*names, start=2) != values:
            raise other.error("this drone is unlike the first; for unlike drones, see --vehicles")
    climb, cruise, descent, yaw_rate, altitude, payload, launch, recovery, service, battery = values
    return {
        **{"climb_speed": climb, "drone_speed": f"{cruise}m/s", "descent_speed": descent, "turn_time": 180 / yaw_rate},
        **{"altitude": altitude, "payload": f"{payload}lb", "battery": battery},
        **{"launch_time": f"{launch}s", "recovery_time": f"{recovery}s", "drone_service": f"{service}s"},
        "truck_service": f"{trucks[0].number_at(10, 'serviceTime')}s",
    }
