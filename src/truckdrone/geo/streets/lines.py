"""The streets of an extract as lines, for drawing them and for finding those near a stop."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from truckdrone.geo.streets.network import Network, Way
from truckdrone.model.sites import Floats


@dataclass(frozen=True)
class Lines:
    points: Floats  # longitude and latitude, line after line
    line_of: NDArray[np.int_]  # by point
    ranks: NDArray[np.int_]  # by line
    has_kerbs: NDArray[np.bool_]  # by line: whether a truck may stop on it

    @classmethod
    def of(cls, network: Network, streets: Sequence[Way], has_kerbs: Sequence[bool]) -> Self:
        points = np.array([network.places[node] for way in streets for node in way.nodes])
        line_of = np.repeat(np.arange(len(streets)), [len(way.nodes) for way in streets])
        return cls(points, line_of, np.array([way.rank for way in streets], dtype=int), np.array(has_kerbs))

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
        line_of = (np.cumsum(wanted) - 1)[self.line_of[kept]]
        return type(self)(self.points[kept], line_of, self.ranks[wanted], self.has_kerbs[wanted])

    def split(self) -> list[Floats]:
        return np.split(self.points, np.flatnonzero(np.diff(self.line_of)) + 1) if len(self.ranks) else []
