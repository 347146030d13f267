"""How the streets of an OpenStreetMap extract are driven, and what is kept once the trucks' times have been taken."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from truckdrone.errors import InputError
from truckdrone.model.options import flag, option

CREDIT = "© OpenStreetMap contributors"
# The least, the most, their unit, and an example. A size outside them was meant in another unit.
SIZES = {
    "truck_height": (0.5, 6, "m", "3.2m or 10.5ft"),
    "truck_width": (0.5, 5, "m", "2.5m or 8ft"),
    "truck_weight": (100, 200_000, "kg", "7.5t or 16000lb"),
}


@dataclass(frozen=True, kw_only=True)
class Driving:
    """The options of reading that say how the streets of an extract are driven."""

    drive_on: str = option(
        "right", "The side that traffic keeps to in an extract. [default: right]", choices=("left", "right")
    )
    truck_height: float = option(
        2.6, "Keeps trucks off an extract's lower streets. [default: 2.6m]", dimension="distance", si=True
    )
    truck_width: float = option(
        2.0, "Keeps trucks off an extract's narrower streets. [default: 2m]", dimension="distance", si=True
    )
    truck_weight: float = option(
        3500.0, "Laden; keeps trucks off an extract's weaker streets. [default: 3.5t]", dimension="weight", si=True
    )
    avoid_ferries: bool = option(False, "Take none of an extract's ferries, even where there is no other way.")

    def __post_init__(self) -> None:
        for name, (least, most, unit, example) in SIZES.items():
            if not least <= (size := getattr(self, name)) <= most:
                raise InputError(
                    f"{flag(name)} cannot be {size:g} {unit}: it must be from {least:,} to {most:,} {unit}; "
                    f"give it with its unit, like {example}"
                )

    @property
    def truck(self) -> str:
        return f"{self.truck_height:.3g} m high, {self.truck_width:.3g} m wide and {self.truck_weight / 1000:.3g} t"


@dataclass(frozen=True, eq=False)
class Crossings:
    """Which of the roads between sites take a ferry."""

    number: Mapping[str, int]  # by site: its row and its column
    table: NDArray[np.bool_]

    def __contains__(self, leg: tuple[str, str]) -> bool:
        return set(leg) <= self.number.keys() and bool(self.table[self.number[leg[0]], self.number[leg[1]]])


@dataclass(frozen=True)
class Streets:
    extract: Path
    driving: Driving
    kerbs: Mapping[str, tuple[float, float]]  # by site: the longitude and latitude at which a truck stops for it
    crossings: Crossings | None  # None if no road takes a ferry
    graph_seconds: float
    matrix_seconds: float

    @property
    def seconds(self) -> float:
        """Which no time limit counts."""
        return self.graph_seconds + self.matrix_seconds
