"""Collects the zones of one text after another, and names whatever in them is not used."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from truckdrone.errors import InputError, listing
from truckdrone.formats.tables.columns import key_of
from truckdrone.formats.zones.entries import WHOLE_FILE, entries_of
from truckdrone.formats.zones.shapes import Shapes, Stray
from truckdrone.formats.zones.words import NAMING
from truckdrone.model.instance import Instance
from truckdrone.model.zones import Circle, Zone, Zones

# With an x or y beyond the first, sites are not in degrees. If all are beyond the second, they are on a national grid.
BEYOND_DEGREES, ON_A_GRID = 1000, 10_000


class Reader:
    def __init__(self, instance: Instance) -> None:
        self.shapes = Shapes(instance)
        self.parts: list[Zone] = []
        self.warnings: list[str] = []
        self.properties: dict[str, None] = {}  # of plain GeoJSON and of KML, which mean nothing here
        self._digest = hashlib.sha256(str(self.shapes.scale).encode())  # a radius may be read otherwise for other sites

    def zones(self, stored: Mapping[str, Any], files: tuple[Path, ...]) -> Zones:
        return Zones(stored, files, self._digest.hexdigest(), tuple(self.parts), tuple(self.properties))

    def read(self, texts: Mapping[str, str], file: str) -> None:
        """`texts` are by their names within an archive; that of a file on its own is empty."""
        first, strays, doubts, radii = len(self.parts), [], [], []
        for inner, text in texts.items():
            self._digest.update(text.encode(errors="replace"))
            for entry in entries_of(text, self.shapes, inner):
                number = self.parts[-1].number + 1 if self.parts else 0
                where = f"at {entry.place} " * (entry.place not in WHOLE_FILE)
                name = entry.name or f"{where}of {inner or Path(file).name}"
                self.parts += [Zone(number, name, *volume) for volume in entry.volumes]
                self.properties |= dict.fromkeys(key for key in entry.properties if not _is_used(key))
                radii += [entry.place] * entry.has_idle_radius
                whose = f"{inner}: " * bool(inner) + f"zone {entry.name}: " * bool(entry.name)
                if not (entry.volumes or self.shapes.strays):
                    self.shapes.strays.append(Stray(f"{entry.place} has no shape, so its ground is not known"))
                for stray in self.shapes.strays:
                    if stray.is_near and entry.restricts:
                        raise InputError(f"{whose}{stray.fault}; it lies near the sites, so it cannot be left out")
                    strays.append(whose + stray.fault)
                doubts += [whose + doubt for doubt in self.shapes.doubts]
                self.shapes.strays, self.shapes.doubts = [], []
        if strays and len(self.parts) == first:
            raise InputError(f"no zone can be used: {_some(strays)}")
        warnings = [
            radii and f"only a point has a radius, so that of {listing(radii, 3)} is not used",
            strays and f"left out: {_some(strays)}",
            doubts
            and f"an edge of over 180 degrees may be meant either way round the globe: {_some(doubts)}; "
            "to be clear, cut such a ring at the date line, or give it more corners",
            self._doubt_about_degrees(self.parts[first:]),
        ]
        self.warnings += [f"{file}: {warning}" for warning in warnings if warning]

    def _doubt_about_degrees(self, parts: list[Zone]) -> str:
        """GeoJSON from a map is in degrees, whatever the sites are in."""
        sizes = abs(self.shapes.sites).max(axis=1)
        if self.shapes.in_degrees or not parts or sizes.max() <= BEYOND_DEGREES:
            return ""
        points = np.vstack([part.shape.centre if isinstance(part.shape, Circle) else part.shape[0] for part in parts])
        if (abs(points) > (360, 90)).any():
            return ""
        doubt = (
            f"the zones seem to be in degrees, as [{points[0, 0]:g}, {points[0, 1]:g}] is, and the sites have x and y "
            f"of up to {sizes.max():,.0f}; give the sites as lat and lon, or the zones in the sites' coordinates"
        )
        if sizes.min() > ON_A_GRID:
            raise InputError(doubt)
        return doubt


def _is_used(key: str) -> bool:
    return key_of(key).startswith("radius") or key_of(key) in NAMING


def _some(faults: list[str], most: int = 8) -> str:
    return "; ".join(faults[:most]) + f"; and {len(faults) - most:,} more" * (len(faults) > most)
