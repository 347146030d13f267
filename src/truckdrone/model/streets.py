"""What is kept of an OpenStreetMap extract, once the trucks' times have been taken from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

CREDIT = "© OpenStreetMap contributors"


@dataclass(frozen=True, kw_only=True)
class Driving:
    """The options of reading that say how the streets of an extract are driven."""


@dataclass(frozen=True)
class Streets:
    extract: Path
    kerbs: Mapping[str, tuple[float, float]]  # by site: the longitude and latitude at which a truck stops for it
    graph_seconds: float
    matrix_seconds: float

    @property
    def seconds(self) -> float:
        """Which no time limit counts."""
        return self.graph_seconds + self.matrix_seconds
