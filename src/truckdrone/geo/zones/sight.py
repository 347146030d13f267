"""Which straight lines are free, and which of those a shortest way could take. Points are complex numbers here."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.sites import Flags, Floats

Points: TypeAlias = NDArray[np.complex128]


def as_points(rows: Floats) -> Points:
    return np.asarray(rows[:, 0] + 1j * rows[:, 1])


def _cross(first: Any, second: Any) -> Any:
    """Above 0 if the second points to the left of the first."""
    return first.real * second.imag - first.imag * second.real


class Walls:
    """Rings with the closed ground on their left."""

    def __init__(self, rings: Iterable[Floats]) -> None:
        points = [as_points(ring) for ring in rings]
        self.starts = np.concatenate([ring[:-1] for ring in points])
        self.spans = np.concatenate([np.diff(ring) for ring in points])
        self.ends = np.concatenate([ring[1:] for ring in points])

    def in_sight(self, origin: complex, targets: Points) -> Flags:
        """With the targets sorted by their bearing, a wall that faces the origin is tried only on a run of them."""
        facing = np.flatnonzero(_cross(self.spans, origin - self.starts) < 0)
        highest, lowest = np.angle(self.starts[facing] - origin), np.angle(self.ends[facing] - origin)
        highest[highest < lowest - 3] += 2 * np.pi
        bearings = np.angle(targets - origin)
        order = np.argsort(bearings)
        twice_round = np.concatenate([bearings[order], bearings[order] + 2 * np.pi])
        firsts = np.searchsorted(twice_round, lowest, side="left")
        counts = np.maximum(np.searchsorted(twice_round, highest, side="right") - firsts, 0)
        walls = np.repeat(facing, counts)
        tried = np.tile(order, 2)[np.arange(len(walls)) + np.repeat(firsts - np.cumsum(counts) + counts, counts)]
        free = np.ones(len(targets), dtype=bool)
        free[tried[_cross(self.spans[walls], targets[tried] - self.starts[walls]) > 0]] = False
        return free


class Corners:
    """Those that jut out. A shortest way bends only at such, and touches the zone there without heading into it."""

    def __init__(self, rings: Iterable[Floats], may_bend_at: Callable[[Floats], Flags]) -> None:
        points = [as_points(ring)[:-1] for ring in rings]
        places = np.concatenate(points)
        back, onward = (np.concatenate([np.roll(ring, turn) for ring in points]) - places for turn in (1, -1))
        juts = (_cross(back, onward) < 0) & may_bend_at(np.column_stack([places.real, places.imag]))
        self.places, self.back, self.onward = (
            places[juts],
            back[juts] / abs(back[juts]),
            onward[juts] / abs(onward[juts]),
        )

    def are_touched(self, which: Any, lines: Points) -> Flags:
        """Whether both sides of a corner lie to one side of a line through it. In doubt they do."""
        sides = _cross(lines, self.back[which]) * _cross(lines, self.onward[which])
        return np.asarray(sides >= -1e-7 * (lines.real**2 + lines.imag**2))
