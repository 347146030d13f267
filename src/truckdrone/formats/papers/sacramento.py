"""The files of Sacramento, Pisinger and Ropke: miles and kilograms, with an unlisted depot at the origin."""

import re

from truckdrone.formats.text import Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites
from truckdrone.model.units import Units

DEFAULTS = {
    "truck_speed": 35,
    "drone_speed": 50,
    "truck_cost": 0.127351,
    "drone_cost": 0.0127351,
    "payload": 5,
    "launch_time": 1,
    "recovery_time": 1,
    "truck_service": 2,
    "drone_service": 1,
    "endurance": 30,
    "endurance_kind": "sortie",
    "depot_wait_free": True,
    "job_order": "fixed",
}
FLEET = {"capacity": 1300, "shift": 480}


def recognises(source: Source) -> bool:
    return bool(re.match(r"Customers[ \t]+\S+\s+(.*\n\s*){0,3}Coordinate X", source.head))


def read(source: Source) -> Instance:
    lines = source.lines()
    count = lines.take("the number of customers").count_at(1, "the number of customers")
    if not (header := lines.take("the header")).text.startswith("Coordinate X"):
        raise header.error(f"{header.text[:60]!r} stands before the header")
    rows = [[0.0, 0.0, 0.0], *(line.numbers("x", "y", "the weight") for line in lines.take_many(count, "customers"))]
    lines.finish(f"the {count} customers")
    sites = Sites.of([str(i) for i in range(count + 1)], [row[:2] for row in rows], weight=[row[2] for row in rows])
    return Instance.in_plane(
        source.name,
        sites,
        units=Units("min", "mi", "h"),
        variant="vrpd",
        defaults=DEFAULTS,
        variant_defaults={"vrpd": FLEET},
    )
