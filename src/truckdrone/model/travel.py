"""How far sites lie apart, and what that takes in time or money."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from truckdrone.errors import InputError
from truckdrone.model.sites import Floats, as_array

Metric: TypeAlias = Literal["matrix", "euclidean", "manhattan", "sphere"]

MISSING_ROAD = 2_147_483_647  # how routers that count in 32 bits say "no way"
MOST_MATRIX_SITES = 3000
ROWS_AT_ONCE = 64  # of a table, whose arithmetic would otherwise take several times its room

# What is added, in steps, before the rest is cut off. The hair makes up for what floating point has lost or gained.
TO_NEAREST, DOWN, UP = 0.5 + 1e-9, 1e-9, 1 - 1e-9


@dataclass(frozen=True, eq=False)
class Travel:
    """A value for each leg: `factor` times its distance, rounded to a multiple of `step` unless that is 0.

    `data` holds the sites' points or, for the metric "matrix", the distances, infinite where there is no way.
    `overhead`, `least` and `wind` are for the times of flights.
    """

    metric: Metric
    data: Floats
    factor: float = 1.0
    step: float = 0.0
    rounding: float = TO_NEAREST
    overhead: float = 0.0  # is added to each leg
    least: float = 0.0  # if above 0, a leg of up to this distance counts nothing
    wind: tuple[float, float] = (0.0, 0.0)  # to the east and to the north, in shares of the airspeed
    at: NDArray[np.int_] | None = None  # by site: its place in `data`, or under 0 for anywhere; None is its own number

    @classmethod
    def from_matrix(cls, name: str, matrix: ArrayLike, ids: Sequence[str]) -> Self:
        """Rows are origins. The diagonal is ignored, and NaN counts as no way."""
        if len(ids) > MOST_MATRIX_SITES:
            raise InputError(f"a matrix can have {MOST_MATRIX_SITES:,} sites, and there are {len(ids):,}")
        table = as_array(name, matrix, (len(ids), len(ids))).copy()
        np.fill_diagonal(table, 0)
        table[np.isnan(table) | (table == MISSING_ROAD)] = np.inf
        refuse_negative(name, table, ids)
        return cls("matrix", table)

    def __len__(self) -> int:
        return len(self.data if self.at is None else self.at)

    @cached_property
    def by_place(self) -> Self:
        return self if self.at is None else replace(self, at=None)

    @cached_property
    def is_plain(self) -> bool:
        return not (self.overhead or self.least or any(self.wind))

    @cached_property
    def _axes(self) -> list[list[float]]:
        """Lists are much quicker to look into than arrays."""
        axes: list[list[float]] = self.data.T.tolist()
        return axes

    @property
    def key(self) -> tuple[object, ...]:
        """The same for two that give the same legs between places, from the same data."""
        return self.metric, id(self.data), self.factor, self.step, self.rounding, self.overhead, self.least, self.wind

    def scaled(self, factor: float) -> Self:
        return replace(self, factor=self.factor * factor, step=self.step * factor, overhead=self.overhead * factor)

    def rounded(self, step: float, rounding: float | None = None) -> Self:
        """In its own way, unless another is given."""
        return replace(self, step=step, rounding=rounding or self.rounding) if step else self

    def reordered(self, order: Sequence[int]) -> Self:
        return replace(self, data=self.data[np.ix_(order, order) if self.metric == "matrix" else list(order)])

    def leg(self, origin: int, end: int) -> float:
        """The same arithmetic as `legs`, without numpy's cost for each call."""
        if self.at is not None:
            origin, end = self.at.item(origin), self.at.item(end)
            return 0.0 if origin == end or min(origin, end) < 0 else self.by_place.leg(origin, end)
        if self.step or not self.factor or not self.is_plain:
            return float(self._values(origin, end))
        if self.metric == "matrix":
            return self.data.item(origin, end) * self.factor
        xs, ys = self._axes
        x, y, to_x, to_y = xs[origin], ys[origin], xs[end], ys[end]
        east, north = to_x - x, to_y - y
        if self.metric == "sphere":
            narrowing = math.cos(math.radians(y)) * math.cos(math.radians(to_y))
            haversine = math.sin(math.radians(north) / 2) ** 2 + narrowing * math.sin(math.radians(east) / 2) ** 2
            return 2 * math.asin(math.sqrt(min(haversine, 1))) * self.factor
        distance: float = (
            math.sqrt(east * east + north * north) if self.metric == "euclidean" else abs(east) + abs(north)
        )
        return distance * self.factor

    def legs(self, origins: ArrayLike, ends: ArrayLike) -> Floats:
        """Many legs at once; the two arguments broadcast."""
        if self.at is not None:
            origins, ends = (self.at[np.asarray(sites, dtype=int)] for sites in (origins, ends))
            return np.where((origins == ends) | (np.minimum(origins, ends) < 0), 0.0, self.by_place.legs(origins, ends))
        return np.asarray(self._values(np.asarray(origins, dtype=int), np.asarray(ends, dtype=int)))

    def table(self, sites: ArrayLike | None = None) -> Floats:
        """All legs among some sites, or among all."""
        numbers = np.arange(len(self)) if sites is None else np.asarray(sites)
        table = np.empty((len(numbers), len(numbers)))
        for first in range(0, len(numbers), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            table[rows] = self.legs(numbers[rows, None], numbers[None, :])
        return table

    def typical(self) -> float:
        """The size of an ordinary leg: the mean over a sample of those that exist and are not 0, or else 1."""
        sample = self.table(np.unique(np.linspace(0, len(self) - 1, 40, dtype=int)))
        real = sample[np.isfinite(sample) & (sample > 0)]
        return float(real.mean()) if real.size else 1.0

    def _values(self, origins: Any, ends: Any) -> Any:
        distances = self._distances(origins, ends)
        way = distances / self._ground_speeds(origins, ends) if any(self.wind) else distances
        values = way * self.factor if self.factor else np.where(np.isinf(way), np.inf, 0.0)
        values = np.floor(values / self.step + self.rounding) * self.step if self.step else values
        if not (self.overhead or self.least):
            return values
        return np.where((origins == ends) | (distances <= (self.least or -1)), 0.0, values + self.overhead)

    def _ground_speeds(self, origins: Any, ends: Any) -> Any:
        """In shares of the airspeed, for a drone that keeps its track."""
        east, north = (self.data[ends, axis] - self.data[origins, axis] for axis in (0, 1))
        if self.metric == "sphere":
            narrowing = np.cos(np.radians(self.data[origins, 1] + north / 2))
            east = (east - 360 * np.round(east / 360)) * narrowing
        length = np.maximum(np.sqrt(east * east + north * north), 1e-300)
        tailwind = (east * self.wind[0] + north * self.wind[1]) / length
        crosswind = (east * self.wind[1] - north * self.wind[0]) / length
        return tailwind + np.sqrt(1 - crosswind * crosswind)

    def _distances(self, origins: Any, ends: Any) -> Any:
        if self.metric == "matrix":
            return self.data[origins, ends]
        east = self.data[ends, 0] - self.data[origins, 0]
        north = self.data[ends, 1] - self.data[origins, 1]
        if self.metric == "euclidean":
            return np.sqrt(east * east + north * north)
        if self.metric == "manhattan":
            return abs(east) + abs(north)
        narrowing = np.cos(np.radians(self.data[origins, 1])) * np.cos(np.radians(self.data[ends, 1]))
        haversine = np.sin(np.radians(north) / 2) ** 2 + narrowing * np.sin(np.radians(east) / 2) ** 2
        return 2 * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def refuse_negative(name: str, table: Floats, ids: Sequence[str]) -> None:
    if (table < 0).any():
        origin, end = np.argwhere(table < 0)[0]
        raise InputError(f"{name} from {ids[origin]!r} to {ids[end]!r} is negative: {table[origin, end]:g}")
