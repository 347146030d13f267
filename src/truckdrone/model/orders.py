"""A row of the table of orders."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

Windows: TypeAlias = Sequence[tuple[float, float]]  # when each opens and closes; none is all day


@dataclass(frozen=True)
class Order:
    """One thing to be moved. Numbers are in the problem's units, and times of day on its clock."""

    id: str
    origin: str | None = field(default=None, metadata={"column": "from"})  # None is a depot of the vehicle
    destination: str | None = field(default=None, metadata={"column": "to"})
    weight: float = 0.0
    volume: float = 0.0
    loads: Mapping[str, float] = field(default_factory=dict, hash=False, metadata={"prefix": "load_"})
    window: Windows = ()  # these two are of the delivery
    service: float = 0.0
    pickup_window: Windows = ()
    pickup_service: float = 0.0
    max_ride: float = math.inf  # from the end of the collection, or of loading, to the beginning of the delivery
    needs: Sequence[str] = ()  # words that each vehicle which it rides in `has`
    vehicle: Sequence[str] = ()  # the only types or routes that may take it
    priority: float = 0.0
    late_cost: float | None = None  # for each minute after its last window; None makes the windows hard
    prize: float = math.inf
    release: float = 0.0
    drone: str = "yes"
    columns: Mapping[str, Any] = field(default_factory=dict, hash=False, metadata={"prefix": ""})  # the user's own

    @property
    def has_work_at_depot(self) -> bool:
        """Whether its empty end has more to it than the loading or unloading of a trip."""
        if self.origin is None:
            return bool(self.pickup_window or self.pickup_service)
        return self.destination is None and bool(self.window or self.service or self.max_ride < math.inf)


class CheckedOrders(tuple[Order, ...]):
    """Those that a reader has checked against the sites, and need not read again."""
