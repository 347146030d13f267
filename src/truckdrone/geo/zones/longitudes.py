"""Longitudes that run on past 180, so that what is close on the globe is close in numbers too."""

import numpy as np

from truckdrone.model.sites import Floats

EAST = np.array([360.0, 0.0])  # once round the globe


def side_by_side(points: Floats) -> Floats:
    """Where the points lie on both sides of the date line, within half the globe, those east of it get 360 more."""
    longitudes = np.sort(points[:, 0])
    gaps = np.diff(longitudes)
    if gaps.max(initial=0) <= 180:
        return points
    return np.asarray(points + np.outer(points[:, 0] <= longitudes[gaps.argmax()], EAST))


def middle_of(points: Floats) -> float:
    """The longitude halfway between the ends of `side_by_side`."""
    longitudes = side_by_side(points)[:, 0]
    return float(longitudes.min() + longitudes.max()) / 2


def beside(points: Floats, longitude: float) -> Floats:
    """Each within 180 degrees of that longitude."""
    return np.asarray(points - np.round((points[..., :1] - longitude) / 360) * EAST)


def unbroken(line: Floats) -> Floats:
    """With each step taken the short way round."""
    turns = np.round(np.diff(line[:, 0], prepend=line[0, 0]) / 360).cumsum()
    return np.asarray(line - np.outer(turns, EAST))
