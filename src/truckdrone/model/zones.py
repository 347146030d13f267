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
    """One part of a zone: a circle, or an outline followed by those of its holes.

    Edges are straight as they are written, so a ring across the date line has longitudes beyond 180 or -180.
    """

    number: int  # among the zones of all files
    name: str  # its identifier or name, or else its place in its file
    shape: Circle | tuple[Floats, ...]
    floor: float = 0.0  # in metres above the ground; 0 also where that is not known
    has_ceiling: bool = False
    is_dated: bool = False  # it holds only at some times
    restricts: bool = True
    unread: str = ""  # a limit of height that it seems to have, and why that is not read

    @property
    def described(self) -> str:
        """By its name, and with what would explain that it is closed."""
        note = f"it begins {self.floor:g} m above the ground; see --altitude" if self.floor else self.unread
        return f"{self.name} ({note})" if note else self.name


@dataclass(frozen=True, eq=False)
class Zones:
    stored: Mapping[str, Any]  # as a plan has them: the files, from the sites' folder; or else the content
    files: tuple[Path, ...]
    digest: str
    parts: tuple[Zone, ...]
    unused: tuple[str, ...] = ()  # properties

    def __len__(self) -> int:
        return len({part.number for part in self.parts})
