"""The streets of an extract as lines, for drawing them and for finding those near a stop."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.sites import Floats

MAIN, SIDE, SERVICE = range(3)
RANKS = {
    **dict.fromkeys(("motorway", "trunk", "primary", "secondary"), MAIN),
    **dict.fromkeys(("tertiary", "unclassified", "residential", "living_street", "road"), SIDE),
    **dict.fromkeys(("service", "track"), SERVICE),
}


@dataclass(frozen=True)
class Lines:
    points: Floats  # longitude and latitude, line after line
    line_of: NDArray[np.int_]  # by point
    ranks: NDArray[np.int_]  # by line

    @classmethod
    def of_extract(cls, extract: Path) -> Self:
        found = list(_stretches(extract))
        points = np.array([point for _, line in found for point in line]).reshape(-1, 2)
        line_of = np.repeat(np.arange(len(found)), [len(line) for _, line in found])
        return cls(points, line_of, np.array([rank for rank, _ in found], dtype=int))

    @classmethod
    def load(cls, path: Path) -> Self:
        with np.load(path) as arrays:
            return cls(**arrays)

    def save(self, path: Path) -> None:
        np.savez(path, **vars(self))

    def within(self, low: Floats, high: Floats) -> Self:
        """Those whose own boxes meet a box."""
        starts = np.flatnonzero(np.diff(self.line_of, prepend=-1))
        least, most = np.minimum.reduceat(self.points, starts), np.maximum.reduceat(self.points, starts)
        return self.picked(np.asarray(((least <= high) & (most >= low)).all(axis=1)))

    def picked(self, wanted: NDArray[np.bool_]) -> Self:
        kept = wanted[self.line_of]
        return type(self)(self.points[kept], (np.cumsum(wanted) - 1)[self.line_of[kept]], self.ranks[wanted])

    def split(self) -> list[Floats]:
        return np.split(self.points, np.flatnonzero(np.diff(self.line_of)) + 1) if len(self.ranks) else []


def _stretches(extract: Path) -> Iterator[tuple[int, list[tuple[float, float]]]]:
    """An extract keeps the ways that cross its edge, without their nodes outside."""
    import osmium

    ways: Any = osmium.FileProcessor(extract, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    for way in ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)).with_filter(
        osmium.filter.KeyFilter("highway")
    ):
        rank = RANKS.get(way.tags["highway"].removesuffix("_link"))
        if rank is None or way.tags.get("area") == "yes":
            continue
        for is_known, nodes in groupby(way.nodes, key=lambda node: node.location.valid()):
            if is_known and len(line := [(node.lon, node.lat) for node in nodes]) > 1:
                yield rank, line
