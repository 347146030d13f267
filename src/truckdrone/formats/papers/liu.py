"""The files of Liu, Hu and Cheng: targets to inspect, and sites for stations, which have no service time."""

import re

from truckdrone.formats.text import Source, rows_of
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites
from truckdrone.model.units import Units


def recognises(source: Source) -> bool:
    return bool(re.match(r"CUST_NO\s+XCOORD\s+YCOORD\s+SERVICE_ENERGY", source.head))


def read(source: Source) -> Instance:
    lines = rows_of("sites", list(source.lines())[1:])
    rows = [line.numbers("x", "y", "the energy", "the service time", start=1) for line in lines]
    sites = Sites.of(
        [line.words[0] for line in lines],
        [row[:2] for row in rows],
        kinds=["customer" if row[3] else "station" for row in rows],
        service=[row[3] for row in rows],
        extra={"energy": [row[2] for row in rows]},
    )
    return Instance.in_plane(source.name, sites, units=Units("min", "m", "min"), variant="lrphsd")
