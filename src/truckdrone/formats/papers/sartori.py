"""Sartori and Buriol's files: pairs with time windows, and the minutes between them by road. Those are the cost."""

import re
from dataclasses import replace

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats.papers.keywords import read_keywords
from truckdrone.formats.papers.pair_rows import ends_of, places_of, with_pairs
from truckdrone.formats.text import Line, Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats
from truckdrone.model.travel import Travel

# The first five say only how the instance was made.
KNOWN = ("LOCATION", "TYPE", "DISTRIBUTION", "DEPOT", "TIME-WINDOW", "SIZE", "ROUTE-TIME", "CAPACITY")


def recognises(source: Source) -> bool:
    return all(re.search(rf"^\s*{key}\s*:", source.head, re.MULTILINE) for key in ("SIZE", "ROUTE-TIME"))


def read(source: Source) -> Instance:
    keywords = read_keywords(source)
    size = keywords.value("SIZE").count_at(0, "SIZE")
    rows, edges = (keywords.section(key) for key in ("NODES", "EDGES"))
    for key, lines in (("NODES", rows), ("EDGES", edges)):
        if len(lines) != size or not size:
            raise InputError(f"{key} has {len(lines)} rows, but SIZE is {size}")
        del keywords.places[key]
    warnings = keywords.refuse_unknown(KNOWN, source)
    points, ends = [row.numbers("the latitude", "the longitude", start=1)[::-1] for row in rows], ends_of(rows, 3)
    sites = places_of(ends, points, [ends[0].id])
    sites = replace(sites, latest=np.r_[min(sites.latest[0], keywords.number("ROUTE-TIME")), sites.latest[1:]])
    minutes = Travel.from_matrix("EDGES", [_minutes(row, size) for row in edges], sites.ids)
    instance = Instance(source.name, sites, minutes, minutes, warnings=warnings)
    return with_pairs(instance.for_general(capacity=keywords.number("CAPACITY")), ends)


def _minutes(row: Line, size: int) -> Floats:
    if len(words := row.text.split()) != size:
        raise row.error(f"a row of EDGES has {len(words)} numbers, but SIZE is {size}")
    try:
        return np.array(words, dtype=float)
    except ValueError:
        return np.array(row.all_numbers("a time"))  # which says where
