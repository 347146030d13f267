"""Rings with an edge of over 180 degrees of longitude, which may be meant the short way round.

By RFC 7946 an edge from 179 to -179 runs round the globe. Yet many files mean a step across the date line by it.
"""

from typing import Literal, TypeAlias

import numpy as np

from truckdrone.geo.zones.longitudes import beside, unbroken
from truckdrone.model.sites import Floats

WayRound: TypeAlias = Literal["plain", "as written", "the short way round", "both ways round"]

# In degrees.
SURE_STEP, LONGEST_STEP = 10, 90  # the short way round: up to the first it is meant so, and beyond the second not
NEARBY = 30  # the height of a box that steps across, and how far from it the sites may be


def reading_of(ring: Floats, sites_longitude: float) -> WayRound:
    """`ring` ends where it begins, and has no corner twice in a row."""
    steps = np.diff(ring[:, 0])
    is_long, is_upright = abs(steps) > 180, steps == 0
    is_band = (abs(steps) == 360) & np.roll(is_upright, 1) & np.roll(is_upright, -1)
    if (is_long == is_band).all():
        return "plain"
    short = np.diff(unbroken(ring)[:, 0])
    if (longest := abs(short[is_long]).max()) > LONGEST_STEP:
        return "as written"
    if longest > SURE_STEP or abs(short.sum()) > 180:
        return "both ways round"
    # A box from 179 to -179 is also how a band round nearly all the globe is written.
    is_box = len(np.unique(ring[:, 0])) == 2
    away = abs(beside(ring, sites_longitude)[:, 0] - sites_longitude).min()
    return "both ways round" if is_box and max(away, np.ptp(ring[:, 1])) > NEARBY else "the short way round"


def rings_by(reading: WayRound, ring: Floats) -> list[Floats]:
    """Each is straight as it is written."""
    if reading in ("plain", "as written"):
        return [ring]
    short = unbroken(ring)
    if abs(short[-1, 0] - short[0, 0]) > 180:  # it goes round a pole
        pole = np.copysign(90, ring[:, 1].mean())
        short = np.vstack([short, (short[-1, 0], pole), (short[0, 0], pole), short[0]])
    return [short] if reading == "the short way round" else [ring, short]
