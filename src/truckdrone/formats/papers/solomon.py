"""Solomon's files, and Gehring and Homberger's: a fleet, and customers with demands and time windows."""

import re

from truckdrone.errors import InputError
from truckdrone.formats.text import Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites

COLUMNS = ("x", "y", "the demand", "the ready time", "the due date", "the service time")


def recognises(source: Source) -> bool:
    return bool(re.search(r"^\s*VEHICLE\s+NUMBER\s+CAPACITY", source.head, re.MULTILINE | re.IGNORECASE))


def read(source: Source) -> Instance:
    lines = source.lines()
    title = []
    while not (heading := lines.take("the fleet")).text.upper().endswith("CAPACITY"):
        title.append(heading)
    unused = [
        f"{source.path}: line {t.number}: {t.text[:60]!r} is not used" for t in title[1:] if t.text.upper() != "VEHICLE"
    ]
    trucks, capacity = lines.take("the fleet").numbers("the number of vehicles", "the capacity")
    while (line := lines.peek()) and line.text.upper().startswith("CUST"):
        lines.take("the header")
    rows = lines.take_all("customers")
    if not rows:
        raise InputError("the file ends before the depot")
    x, y, demand, ready, due, service = zip(*(row.numbers(*COLUMNS, start=1) for row in rows), strict=True)
    ids = [row.words[0] for row in rows]
    sites = Sites.of(ids, list(zip(x, y, strict=True)), weight=demand, earliest=ready, latest=due, service=service)
    fleet = {"trucks": trucks, "capacity": capacity}
    return Instance.in_plane(
        source.name,
        sites,
        variant="vrpd",
        variant_defaults=dict.fromkeys(("vrpd", "pdsvrp", "general"), fleet),
        warnings=tuple(unused),
    )
