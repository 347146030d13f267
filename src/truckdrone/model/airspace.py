"""How drones get from site to site: round the no-fly zones, and through the wind."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from truckdrone.errors import listing
from truckdrone.model.sites import Floats
from truckdrone.model.travel import Travel
from truckdrone.model.zones import Zone


@dataclass(frozen=True, eq=False)
class Ways:
    """The shortest ways round some zones. The nodes are the sites, followed by the corners at which a way may bend."""

    ruler: Travel  # between nodes
    before: NDArray[np.int32]  # by site and node: the node before it on the way from that site, or else that site
    lengths: Floats  # by site and site; infinite where there is no way

    def path(self, origin: int, end: int) -> Floats:
        nodes = [end]
        while nodes[-1] != origin:
            nodes.append(int(self.before[origin, nodes[-1]]))
        return self.ruler.data[nodes[::-1]]

    def lengths_in(self, wind: tuple[float, float]) -> Floats:
        """Through the air. A few sites are taken at a time, which keeps the tables small."""
        ruler, size = replace(self.ruler, wind=wind), len(self.lengths)
        parts = [self._summed(ruler, sites)[:, :size] for sites in np.array_split(np.arange(size), 1 + size // 16)]
        return np.where(np.isinf(self.lengths), np.inf, np.vstack(parts))

    def _summed(self, ruler: Travel, sites: NDArray[np.int_]) -> Floats:
        """From some sites to all nodes. Each round doubles the number of legs that a node's sum reaches back."""
        rows, back = np.arange(len(sites))[:, None], self.before[sites]
        sums = ruler.legs(back, np.arange(len(ruler)))
        while (back != sites[:, None]).any():
            sums, back = sums + sums[rows, back], back[rows, back]
        return sums


@dataclass(frozen=True, eq=False)
class Closure:
    """What the zones mean for these sites, at one altitude."""

    zones: frozenset[int] = frozenset()  # the numbers of those that are closed, and near enough to matter
    outlines: tuple[tuple[Floats, ...], ...] = ()  # of each closed area, followed by those of its holes
    around: Mapping[int, tuple[Zone, ...]] = field(default_factory=dict)  # by site, those that it lies in, if any
    widened: float = 0.0  # by up to so much, to make do with fewer corners; in the terms of the ways' ruler
    ways: Ways | None = None  # None if every straight line is free

    @property
    def inside(self) -> tuple[int, ...]:
        """The sites that lie in a zone."""
        return tuple(self.around)

    def about(self, site: int) -> str:
        """The zones that a site lies in, as words to follow "lies in"."""
        zones = list(dict.fromkeys(part.described for part in self.around.get(site, ())))
        return f"the zone{'s' * (len(zones) > 1)} {listing(zones, 3)}" if zones else "no zone"


@dataclass(frozen=True, eq=False)
class Airspace:
    straight: Travel  # the input's own distances
    points: Floats | None = None
    wind: tuple[float, float] = (0.0, 0.0)  # to the east and to the north, in the input's unit of speed
    closure: Closure = Closure()

    @cached_property
    def distance(self) -> Travel:
        """Over the ground."""
        ways = self.closure.ways
        return self.straight if ways is None else self._tabled(ways.lengths)

    def through_air(self, speed: float) -> Travel:
        """How far a drone of that airspeed would get in still air, in the time that each leg takes it."""
        wind, ways = (self.wind[0] / speed, self.wind[1] / speed), self.closure.ways
        if not any(wind):
            return self.distance
        if ways is not None:
            return self._tabled(ways.lengths_in(wind))
        if self._is_measured:
            return replace(self.straight, wind=wind)
        return self._tabled(replace(self.ruler, wind=wind).table())

    @property
    def ruler(self) -> Travel:
        """Straight lines between the sites' coordinates."""
        assert self.points is not None
        return Travel("sphere" if self.straight.metric == "sphere" else "euclidean", self.points)

    @property
    def _is_measured(self) -> bool:
        return self.straight.metric in ("euclidean", "sphere")

    def _tabled(self, lengths: Floats) -> Travel:
        """Where the input has its own distances, each grows as the straight line has."""
        if self._is_measured:
            return replace(self.straight, metric="matrix", data=lengths)
        lines = self.ruler.table()
        growth = np.divide(lengths, lines, out=np.ones_like(lines), where=lines > 0)
        stretched = self.straight.table() * np.where(np.isinf(growth), 1, growth)
        return Travel("matrix", np.where(np.isinf(lengths), np.inf, stretched))
