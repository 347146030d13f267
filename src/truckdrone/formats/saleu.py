"""The files of Mbiadou Saleu et al.: the truck drives Manhattan distances, and drones fly straight."""

from truckdrone.formats.text import Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel

HEADER = {"drones": "NUM DRONES", "truck_speed": "TRUCK SPEED", "drone_speed": "DRONE SPEED"}


def recognises(source: Source) -> bool:
    return source.head.startswith("NUM DRONES")


def read(source: Source) -> Instance:
    lines, defaults = source.lines(), {}
    for option, title in HEADER.items():
        if not (line := lines.take(title)).text.startswith(title):
            raise line.error(f"{title} should come here")
        defaults[option] = line.number_at(2, title)
    rows = list(lines)
    sites = Sites.of(
        [row.words[0] for row in rows],
        [row.numbers("x", "y", start=1) for row in rows],
        drone=["no" if row.count_at(3, "the truck-only flag", 1) else "yes" for row in rows],
    )
    assert sites.points is not None
    road, air = Travel("manhattan", sites.points), Travel("euclidean", sites.points)
    return Instance(source.name, sites, road, air, variant="pdstsp", defaults=defaults)
