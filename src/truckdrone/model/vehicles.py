"""A row of the table of vehicles."""

import math
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Vehicle:
    """One type of vehicle at one home. Numbers are in the problem's units, and times of day on its clock."""

    name: str
    kind: Literal["truck", "drone"] = "truck"
    home: str | None = None  # a depot or station, or the truck type that carries this drone; None is every depot
    count: float | None = None  # None is no limit on trucks, and one drone
    speed: float | None = None
    capacity: float = math.inf  # this and the next two hold for a trip or sortie
    volume: float = math.inf
    drops: float | None = None  # None is no limit for a truck, and one parcel for a drone
    earliest: float = 0.0
    latest: float = math.inf
    shift: float = math.inf
    break_time: float = 0.0  # the column `break`
    break_earliest: float | None = None
    break_latest: float | None = None
    reload: float | None = None  # None is one trip, unless this is a drone that no truck carries
    fixed_cost: float | None = None
    distance_cost: float | None = None  # for a km, or for a unit of distance where the input has no units
    hourly_cost: float | None = None
    endurance: float = math.inf
    battery: float = math.inf  # joules
    launch_time: float = 0.0
    recovery_time: float = 0.0
