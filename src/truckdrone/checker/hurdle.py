"""One thing that may keep one kind of vehicle from a customer."""

from collections.abc import Callable
from dataclasses import dataclass

from truckdrone.checker.ledger import NOISE
from truckdrone.model.sites import Flags, Floats

TOLERANCE = 1 + NOISE


@dataclass(frozen=True)
class Hurdle:
    """Of several, a dispatcher is told the latest."""

    stage: int
    stops: Flags  # by site
    reason: Callable[[int], str]
    margin: Floats | None = None  # by how much it is missed
