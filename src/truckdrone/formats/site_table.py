"""The site table: CSV with a header."""

import csv
import io
import math

from truckdrone.errors import InputError
from truckdrone.formats.text import Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel
from truckdrone.model.units import Units

EARTH_RADIUS = 6371.0088  # km
DETOUR = 1.3


def recognises(source: Source) -> bool:
    return "," in source.head.partition("\n")[0]


def read(source: Source) -> Instance:
    reader = csv.reader(io.StringIO(source.text))
    rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()]
    header = [name.lower() for name in rows.pop(0)[1]]
    axes = ("lon", "lat") if "lat" in header else ("x", "y")
    for name in ("id", *axes):
        if name not in header:
            raise InputError(f"line 1: the header has no column {name}")
    for line, row in rows:
        if len(row) != len(header):
            raise InputError(f"line {line}: there are {len(row)} cells under a header of {len(header)}")

    def words(name: str, default: str) -> list[str] | None:
        return [row[header.index(name)].lower() or default for _, row in rows] if name in header else None

    def numbers(name: str, default: float | None) -> list[float]:
        values = []
        for line, row in rows:
            cell = row[header.index(name)] if name in header else ""
            try:
                values.append(default if not cell and default is not None else float(cell))
            except ValueError:
                raise InputError(f"line {line}: {name} should be a number, not {cell!r}") from None
        return values

    sites = Sites.of(
        [row[header.index("id")] for _, row in rows],
        list(zip(*(numbers(axis, None) for axis in axes), strict=True)),
        kinds=words("kind", "customer"),
        drone=words("drone", "yes"),
        weight=numbers("weight", 0),
        service=numbers("service", 0),
        earliest=numbers("earliest", 0),
        latest=numbers("latest", math.inf),
    )
    if axes[0] == "x":
        return Instance.in_plane(source.name, sites)
    assert sites.points is not None
    air = Travel("sphere", sites.points, EARTH_RADIUS)
    speeds = {"truck_speed": 30, "drone_speed": 60, "detour": DETOUR}
    return Instance(source.name, sites, air, air, Units("min", "km", "h"), defaults=speeds, straight_roads=True)
