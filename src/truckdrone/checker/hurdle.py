"""One thing that may keep one type of vehicle from a customer."""

from collections.abc import Callable
from dataclasses import dataclass

from truckdrone.checker.ledger import NOISE
from truckdrone.model.sites import Flags, Floats

WITH_NOISE = 1 + NOISE


@dataclass(frozen=True)
class Hurdle:
    """Of the first hurdles of all vehicles, a dispatcher is told the one of the highest stage."""

    stage: int  # 0 access, 1 size, 2 and 3 range, 4 no way, 5 too late, 6 too long a day
    blocks: Flags  # by site
    reason: Callable[[int], str]
    shortfall: Floats | None = None  # by how much it is missed
