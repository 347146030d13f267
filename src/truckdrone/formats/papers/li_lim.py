"""Li and Lim's files: a fleet, and pairs of a pickup and a delivery with time windows."""

import re

from truckdrone.formats.papers.pair_rows import ends_of, places_of, with_pairs
from truckdrone.formats.text import Source
from truckdrone.model.instance import Instance


def recognises(source: Source) -> bool:
    return bool(re.match(r"(\d+[ \t]+){2}\d+\s*\n\s*(-?[\d.]+[ \t]+){8}\d+\s*(\n|$)", source.head))


def read(source: Source) -> Instance:
    """The first line's third number is a speed, which none of the published results uses."""
    lines = source.lines()
    trucks, capacity, _ = lines.take("the fleet").numbers("the number of vehicles", "the capacity", "the speed")
    rows = lines.take_all("nodes")
    points, ends = [row.numbers("x", "y", start=1) for row in rows], ends_of(rows, 3)
    instance = Instance.in_plane(source.name, places_of(ends, points, [ends[0].id]))
    return with_pairs(instance.for_general(trucks=trucks, capacity=capacity), ends)
