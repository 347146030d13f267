"""Murray and Raj's folders: latitudes and longitudes, and one-way road times. The drone is their type 101."""

from dataclasses import replace
from pathlib import Path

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


def _rows(path: Path) -> list[Line]:
    return [line for line in Source.open(path).lines() if not line.text.startswith("%")]


def read(folder: Path) -> Instance:
    with blaming(folder / LOCATIONS):
        rows = _rows(folder / LOCATIONS)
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
        for row in _rows(folder / ROADS):
            origin, end = (sites.number.get(row.word(position, "a node")) for position in (0, 1))
            if origin is None or end is None:
                raise row.error(f"this names a node that {LOCATIONS} does not have")
            values[:, origin, end] = row.numbers("the time", "the distance", start=2)
        times = Travel.from_matrix("the time", values[0], sites.ids).scaled(1 / 60)
        road = Travel.from_matrix("the distance", values[1], sites.ids).scaled(1 / 1000)
    instance = Instance(folder.resolve().name, sites, road, geography.great_circles(sites), geography.UNITS)
    return replace(instance, road_times=times, defaults=geography.DEFAULTS | DEFAULTS)
