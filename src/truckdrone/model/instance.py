"""What an input file says, before a variant is chosen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from truckdrone.errors import InputError
from truckdrone.model.clock import Clock
from truckdrone.model.day import Span, Timekeeping
from truckdrone.model.particulars import Particulars
from truckdrone.model.sites import Sites
from truckdrone.model.streets import Streets
from truckdrone.model.traffic import Period, RoadClasses
from truckdrone.model.travel import Travel
from truckdrone.model.units import Units

SHEET_OF_VEHICLES = "the sheet of vehicles"  # a key of `unreadable` that no column can have
SHEET_OF_ORDERS = "the sheet of orders"


class Heading(NamedTuple):
    """A column of the input."""

    title: str
    key: str  # in the sites' `extra`, if it is kept there
    meaning: str = ""  # where that does not depend on the variant


class Pace(NamedTuple):
    """The vehicles of one name at one of their speeds."""

    name: str
    flies: bool
    factor: float
    overhead: float


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    sites: Sites
    road: Travel  # distances for ground vehicles
    air: Travel  # and for drones
    units: Units = field(default_factory=Units)
    variant: str | None = None  # the one that files of its format were made for
    defaults: Mapping[str, Any] = field(default_factory=dict)  # options that come with the file
    variant_defaults: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # more, for one variant
    warnings: tuple[str, ...] = ()
    straight_roads: bool = False  # `road` is only the air distance, for want of better
    road_times: Travel | None = None  # the trucks' times, if the input gives them; no speed is needed then
    roads_are_times: bool = False  # a file of roads has given those, and no distances
    scale: float = 1.0  # by which road, air and road_times have been multiplied
    traffic: float = 1.0  # a factor on the times of all ground vehicles
    periods: tuple[Period, ...] = ()  # of traffic by the time of day
    road_classes: RoadClasses | None = None
    leg_times: Mapping[Pace, Travel] = field(default_factory=dict)  # from a user's rule, in the place of the usual
    streets: Streets | None = None  # where the roads come from an extract
    clock: float | None = None  # if the input has clock times: the minutes after midnight at time 0
    timekeeping: Timekeeping = field(default_factory=Timekeeping)
    drone_types: Mapping[int, Mapping[str, Any] | str] = field(default_factory=dict)  # each as options, or its fault
    assumptions: tuple[str, ...] = ()  # what the reader took for granted
    columns: tuple[Heading, ...] = ()
    written: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # further columns' cells, by title and id
    unreadable: Mapping[str, str] = field(default_factory=dict)  # further columns that were passed over, and why
    windows: Mapping[str, Sequence[Span]] = field(default_factory=dict)  # by id, of the sites that have several
    order_cells: Mapping[str, Mapping[str, Any] | str] = field(default_factory=dict)  # by column and id, or its fault
    lists_places: bool = False  # a table of orders says what is to be done at the sites
    order_rows: Mapping[str, str] = field(default_factory=dict)  # by order: where it is written
    particulars: Particulars | None = None
    gone_sites: frozenset[str] = frozenset()  # rows that a plan has put back, since its past needs them
    gone_orders: frozenset[str] = frozenset()  # or customers, without a table of those
    files: tuple[Path, ...] = ()  # what was read, beginning with the sites
    reading: Mapping[str, Any] = field(default_factory=dict)  # and the options with which
    stated: Mapping[str, Any] = field(default_factory=dict)  # a problem file's variant and rules,
    settings: Mapping[str, Any] = field(default_factory=dict)  # and its search settings

    @classmethod
    def in_plane(cls, name: str, sites: Sites, **details: Any) -> Self:
        """An instance in which everything travels in straight lines."""
        assert sites.points is not None
        straight = Travel("euclidean", sites.points)
        return cls(name, sites, straight, straight, straight_roads=True, **details)

    @property
    def timed_units(self) -> Units:
        """Its units for a table, or beside clock times: there a time is in minutes unless the input has another."""
        return self.units if self.units.time else replace(self.units, time="min")

    @property
    def hour(self) -> float:
        return 3600 / self.units.seconds if self.units.time else 60

    def minutes_at(self, time: float) -> float:
        """After the first midnight."""
        return time / self.timed_units.factor("min", "time") + (self.clock or 0)

    def time_at(self, minutes: float) -> float:
        """The input's own time for so many minutes after the first midnight."""
        if minutes < (zero := self.clock or 0):
            raise InputError(f"the input's day begins only at {Clock(zero, 60).text(0)}")
        return (minutes - zero) * self.timed_units.factor("min", "time")

    def ground_time(self, speed: float) -> Travel:
        times = self.road_times or self.road.scaled(self.units.pace(speed))
        return times if self.traffic == 1 else times.scaled(self.traffic)

    def scaled_to(self, scale: float) -> Self:
        """With all distances and road times at that multiple of the input's."""
        if (factor := scale / self.scale) == 1:
            return self
        road, air, times = self.road.scaled(factor), self.air.scaled(factor), self.road_times
        return replace(self, road=road, air=air, road_times=times and times.scaled(factor), scale=scale)

    def with_warnings(self, *warnings: str) -> Self:
        return replace(self, warnings=(*self.warnings, *warnings))

    def on_the_clock(self, has_clock_times: bool) -> Self:
        """If such times have been read, and it had no clock, its time 0 becomes midnight."""
        return replace(self, clock=0.0) if has_clock_times and self.clock is None else self

    def with_defaults(self, defaults: Mapping[str, Any]) -> Self:
        return replace(self, defaults={**self.defaults, **defaults})

    def for_general(self, **defaults: Any) -> Self:
        """With options that call for that variant."""
        own = {**self.variant_defaults.get("general", {}), **defaults}
        return replace(self, variant="general", variant_defaults={**self.variant_defaults, "general": own})

    def with_files(self, *paths: Path) -> Self:
        """Read beside the sites' file, if there is one. A problem file stays the last."""
        return replace(self, files=(self.files[0], *paths, *self.files[1:])) if self.files else self

    def depots_first(self) -> Self:
        order = sorted(range(len(self.sites)), key=lambda site: self.sites.kinds[site] != "depot")
        return self if order == sorted(order) else self.picked(order)

    def picked(self, order: Sequence[int]) -> Self:
        """With only these sites, in this order."""
        return replace(
            self,
            sites=self.sites.reordered(order),
            road=self.road.reordered(order),
            air=self.air.reordered(order),
            road_times=self.road_times and self.road_times.reordered(order),
            road_classes=self.road_classes and self.road_classes.reordered(order),
            particulars=self.particulars and self.particulars.reordered(order),
            leg_times={pace: times.reordered(order) for pace, times in self.leg_times.items()},
        )
