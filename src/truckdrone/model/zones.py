"""No-fly zones, as their file has them. Coordinates are those of the sites."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from truckdrone.model.sites import Floats


@dataclass(frozen=True, eq=False)
class Circle:
    centre: Floats
    radii: tuple[float, float]  # along x and y, which differ in degrees


@dataclass(frozen=True, eq=False)
class Zone:
    """One part of a zone: a circle, or an outline followed by those of its holes."""

    number: int  # among the zones of all files
    shape: Circle | tuple[Floats, ...]
    floor: float = 0.0  # in metres above the ground; 0 also where that is not known
    has_ceiling: bool = False
    is_dated: bool = False  # it holds only at some times
    restricts: bool = True


@dataclass(frozen=True, eq=False)
class Zones:
    stored: Mapping[str, Any]  # as a plan has them: the files, from the sites' folder; or else the content
    files: tuple[Path, ...]
    digest: str
    parts: tuple[Zone, ...]
    unused: tuple[str, ...] = ()  # properties

    def __len__(self) -> int:
        return len({part.number for part in self.parts})
