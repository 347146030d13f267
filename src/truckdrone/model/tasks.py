"""Tasks apart from places. Travel is between places; windows, loads and access belong to tasks.

A task is the collection or the delivery of one order. It is a site of the kind `customer`, which stands on its place
and is numbered after the input's own sites. A row of a plain site table is both a place and its one task.
"""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

from truckdrone.model.sites import Floats, Sites

ANYWHERE = -1  # the place at which a day may begin or end, and which is no distance from any other


@dataclass(frozen=True, eq=False)
class Tasks:
    """What a day has beyond plain deliveries. Each mapping is by site, and leaves out those that it says nothing of."""

    sites: Sites | None = None  # the input's, and then those that stand on them; None where routes are plain tours
    place: Mapping[int, int] = field(default_factory=dict)
    twin: Mapping[int, int] = field(default_factory=dict)  # stands on a customer, for a vehicle that has its base there
    order: Mapping[int, str] = field(default_factory=dict)  # only with a table of orders
    collects: frozenset[int] = frozenset()
    partner: Mapping[int, int] = field(default_factory=dict)  # the other end of a pair; the rest have one at a depot
    follows_loads: bool = False  # what is on board is more than the sum of a trip's parcels
    loads: Mapping[str, Floats] = field(default_factory=dict)  # by name: those beyond weight and volume
    returns: Mapping[str, Floats] = field(default_factory=dict)  # of those: what a delivery takes on for the depot
    stepwise: bool = False  # loads hold after each job, and a pair that is left out counts as two
    setup: Mapping[int, float] = field(default_factory=dict)  # the part of a service that only a stop's first takes
    pauses: Mapping[int, tuple[tuple[float, float], ...]] = field(default_factory=dict)  # between its windows
    due: Mapping[int, tuple[float, float]] = field(default_factory=dict)  # a time, and the cost of each unit after it
    max_ride: Mapping[int, float] = field(default_factory=dict)  # of a delivery
    priority: Mapping[int, float] = field(default_factory=dict)
    # For the rest of a day; see penalties/rules/under_way.h.
    carrier: Mapping[int, str] = field(default_factory=dict)  # the id of the vehicle that has it on board already
    marks: Mapping[int, str] = field(default_factory=dict)  # they handle nothing; each has any drone that lands there

    @property
    def in_use(self) -> dict[str, bool]:
        return {entry.name: bool(getattr(self, entry.name)) for entry in fields(self)}

    @cached_property
    def ends(self) -> Mapping[str, list[int]]:
        """By order: its collection, its delivery, or both in that order."""
        ends: dict[str, list[int]] = {}
        for site, order in self.order.items():
            ends.setdefault(order, []).append(site)
        return ends

    @cached_property
    def at_place(self) -> Mapping[int, list[int]]:
        tasks: dict[int, list[int]] = {}
        for site in self.order:
            tasks.setdefault(self.place[site], []).append(site)
        return tasks

    def without(self, sites: Set[int]) -> Self:
        """They still stand on their places."""
        names = ("order", "partner", "setup", "pauses", "due", "max_ride", "priority", "carrier", "marks")
        left: dict[str, Any] = {
            name: {k: value for k, value in getattr(self, name).items() if k not in sites} for name in names
        }
        return replace(self, collects=self.collects - sites, **left)

    def place_of(self, site: int) -> int:
        return self.place.get(site, site)

    def ends_with(self, site: int) -> list[int]:
        """A task, and any other of its order."""
        return self.ends[self.order[site]] if site in self.order else [site]

    def stands_for_order(self, site: int) -> bool:
        """Each order is counted at its last task."""
        return not (site in self.collects and site in self.partner)

    def is_from_depot(self, site: int) -> bool:
        return site not in self.partner and site not in self.collects

    def open_from(self, site: int, time: float, noise: float = 0.0) -> float:
        """The first time from then on that is in none of a site's pauses."""
        for closes, opens in self.pauses.get(site, ()):
            if closes + noise < time < opens:
                return opens
        return time
