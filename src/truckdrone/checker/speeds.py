"""The speeds that a plan gives a sortie must be on offer. The first holds up to its last customer."""

import math
from typing import NamedTuple

from truckdrone.checker.ledger import Ledger
from truckdrone.model.flying import RotorPower
from truckdrone.model.vehicle_type import VehicleType


class Levels(NamedTuple):
    """Places among the speeds of a type of drone."""

    out: int = 0
    back: int = 0


def levels_of(ledger: Ledger, drone: VehicleType, stated: tuple[float, float] | None, name: str) -> Levels:
    """Where the plan is wrong, the nearest that lets it be played."""
    speeds = drone.speeds
    assert speeds is not None
    if stated is None:
        if drone.chooses_speeds:
            ledger.broken("speed", f"{name} has no speeds")
        return Levels()
    levels = Levels(*map(speeds.level_of, stated))
    is_near = all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(speeds.stated(*levels), stated, strict=True))
    if isinstance(drone.power, RotorPower) and not (is_near and (speeds.by_leg or levels.out == levels.back)):
        ledger.broken("speed", f"{name} flies at {stated[0]:g} and {stated[1]:g} m/s, which is not on offer")
    return levels
