"""Zachos's MD-mfcmTSP files: depots with trucks, motorbikes and drones, in metres and seconds."""

import math
import re

from truckdrone.formats.text import Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites
from truckdrone.model.units import Units

TYPES = ("truck", "motorbike", "drone")


def recognises(source: Source) -> bool:
    return bool(re.match(r"\d+[ \t]+\d+[ \t]+\d[ \t]*\n", source.head))


def read(source: Source) -> Instance:
    lines = source.lines()
    header = lines.take("the header")
    counts = header.count_at(0, "the number of customers"), header.count_at(1, "the number of depots")
    types = TYPES[: header.count_at(2, "the number of vehicle types", len(TYPES))]
    capacities = lines.take("the capacities").numbers(*(f"the capacity of a {name}" for name in types))
    speeds = lines.take("the speeds").numbers(*(f"the speed of a {name}" for name in types))
    customers, depots = lines.take_many(counts[0], "customers"), lines.take_many(counts[1], "depots")
    lines.finish("the depots")

    extra = {}
    for digit, name in enumerate(types, 1):
        allowed = [float(str(digit) in str(row.count_at(4, "the access", 321))) for row in customers]
        extra[name] = [math.nan] * len(depots) + allowed
        extra[f"{name}_count"] = [row.count_at(2 + digit, f"the count of {name}s") for row in depots] + [
            math.nan
        ] * len(customers)
    sites = Sites.of(
        [row.words[0] for row in depots + customers],
        [row.numbers("x", "y", start=1) for row in depots + customers],
        kinds=["depot"] * len(depots) + ["customer"] * len(customers),
        weight=[0.0] * len(depots) + [row.number_at(3, "the demand") for row in customers],
        extra=extra,
    )
    fleet = "; ".join(
        f"{name} speed={speed} capacity={room}" for name, speed, room in zip(types, speeds, capacities, strict=True)
    )
    defaults = {"fleet": fleet, "by_weight": True}
    return Instance.in_plane(source.name, sites, units=Units("s", "m", "s"), variant="mixed-fleet", defaults=defaults)
