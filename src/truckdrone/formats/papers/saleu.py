"""The files of Mbiadou Saleu et al. and, with a longer header, of Nguyen et al.

Trucks drive Manhattan distances, and drones fly straight.
"""

from truckdrone.formats.text import Line, Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel

HEADER = {"NUM DRONES": "drones", "TRUCK SPEED": "truck_speed", "DRONE SPEED": "drone_speed"}
LONG_HEADER = {
    "NUM DRONES": "drones",
    "NUM TRUCKS": "trucks",
    "TRUCK CAP": "capacity",
    "DRONE CAP": "payload",
    "TRUCK SPEED": "truck_speed",
    "DRONE SPEED": "drone_speed",
    "DRONE ENDURANCE": "endurance",
    "DRONE TIME LIMIT": "drone_shift",
    "TRUCK TIME LIMIT": "shift",
    "TRUCK UNIT COST": "truck_cost",
    "DRONE UNIT COST": "drone_cost",
}


def recognises(source: Source) -> bool:
    return source.head.startswith("NUM DRONES")


def read(source: Source) -> Instance:
    lines, defaults = source.lines(), {}
    is_long = "NUM TRUCKS" in source.head
    for title, option in (LONG_HEADER if is_long else HEADER).items():
        if not (line := lines.take(title)).text.startswith(title):
            raise line.error(f"{title} should come here, not {line.text[:60]!r}")
        defaults[option] = line.number_at(len(title.split()), title)
    rows = list(lines)
    sites = Sites.of(
        [_number_of(row) for row in rows],
        [row.numbers("x", "y", start=1) for row in rows],
        drone=None if is_long else ["no" if row.count_at(3, "the truck-only flag", 1) else "yes" for row in rows],
        weight=[row.number_at(3, "the weight") for row in rows] if is_long else 0,
    )
    assert sites.points is not None
    road, air = Travel("manhattan", sites.points), Travel("euclidean", sites.points)
    return Instance(source.name, sites, road, air, variant="pdsvrp" if is_long else "pdstsp", defaults=defaults)


def _number_of(row: Line) -> str:
    if not row.words[0].isdigit():
        raise row.error(f"{row.text[:60]!r} is neither a known part of the header nor a site")
    return row.words[0]
