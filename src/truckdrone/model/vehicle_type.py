"""The model's types of vehicle, with their homes, limits, hours and costs."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from truckdrone.model.airspace import Airspace
from truckdrone.model.flying import Power, SheetPower, Speeds
from truckdrone.model.particulars import ListedBreak
from truckdrone.model.sites import Flags, Floats
from truckdrone.model.travel import Travel
from truckdrone.model.units import Units


@dataclass(frozen=True, eq=False)
class Home:
    """Where vehicles set out from. Homes on one site are rival ways to equip it."""

    site: int
    name: str = "depot"  # in a plan's `opened`
    cost: float = 0.0
    capacity: float = math.inf  # for all its trips together
    needs_call: bool = False  # it is a station: its vehicles wait for a truck, which brings their parcels
    must_be_opened: bool = False  # it works only if the plan's `opened` has it


@dataclass(frozen=True)
class Break:
    """See checker/breaks.py. One that has no times of its own has both at 0, so that it is never due by them."""

    length: float
    earliest: float
    latest: float
    after: float = math.inf  # the longest spell of work, on a day that escapes those times
    is_strict: bool = False  # and on any other


@dataclass(frozen=True)
class UnderWay:
    """What the rest of a vehicle's day must know of its beginning, beyond what is left of each limit."""

    has_left: bool  # its first stop
    is_loaded: bool  # so it loads nothing where it starts
    worked: float  # since its last break


def usual_stretch(units: Units) -> float:
    """The longest work without a break: six hours, where it is known what those are."""
    return 6 * 3600 / units.seconds if units.time else math.inf


def handover_time(units: Units) -> float:
    """Of a parcel from one vehicle to another: half a minute, where it is known what that is."""
    return 30 / units.seconds if units.time else 0.0


@dataclass(frozen=True, eq=False)
class VehicleType:
    """The vehicles of one name at one home, or the drones on one of those. Costs of time are for one unit of it."""

    name: str
    home: Home
    count: float
    flies: bool
    time: Travel  # at its highest speed
    distance: Travel
    cost: Travel
    service: Floats  # by site; at a station, the call
    may_serve: Flags  # by site; or for one that is no customer, whether it may stop there
    capacity: float = math.inf
    volume: float = math.inf
    drops: float = math.inf
    earliest: float = 0.0
    latest: float = math.inf
    shift: float = math.inf
    rest: Break | None = None
    loading: float = 0.0
    reload: float | None = None
    fixed_cost: float = 0.0
    trip_cost: float = 0.0
    hourly_cost: float = 0.0
    service_cost: float = 0.0
    endurance: float = math.inf
    launch_time: float = 0.0
    recovery_time: float = 0.0
    radius: float = math.inf
    air: Airspace | None = None  # these two are there if it flies
    speeds: Speeds | None = None
    altitude: float | None = None  # of its cruise in metres, if that is given
    power: Power | None = None
    energy_cost: float = 0.0  # of a joule
    swap_time: float = 0.0  # one that no truck carries has it in its `reload` too
    carried: "tuple[VehicleType, ...]" = ()  # its types of drone
    as_sorties: bool = False  # a plan lists its trips as sorties, on the route of a truck that stops at its home
    numbered_by_home: bool = False  # its vehicles are told apart at each home, and not by their routes' numbers
    start: int | None = None  # the sites at which its day begins and ends; None is its home
    end: int | None = None
    reload_at: tuple[int, ...] | None = None  # None is its home
    depots: tuple[Home, ...] | None = None  # at which it may load the depot's parcels; None is its home
    has: frozenset[str] = frozenset()
    may_carry: Flags | None = None  # by site: whether it has what the order needs; None is all
    capacities: tuple[tuple[str, float], ...] = ()  # for the further loads, by name
    max_distance: float = math.inf
    max_driving: float = math.inf
    max_tasks: float = math.inf  # that its driver does in a day
    setup: Floats | None = None  # by site, in the place of the tasks' own
    is_preloaded: bool = False  # it sets out with its parcels and keeps its returns, wherever its day begins and ends
    listed_breaks: tuple[ListedBreak, ...] = ()
    id: str | None = None  # of its one route, where an order asks for that
    overtime_after: float = math.inf
    overtime_cost: float = 0.0
    under_way: UnderWay | None = None
    change_costs: Floats | None = None  # by site: for taking an order that was planned for another vehicle

    @property
    def ends(self) -> tuple[int, int]:
        """Of its day."""
        return self.home.site if self.start is None else self.start, self.home.site if self.end is None else self.end

    @cached_property
    def loads_at(self) -> Mapping[int, Home]:
        if self.is_preloaded:
            return dict.fromkeys(self.ends, self.home)
        return {home.site: home for home in ((self.home,) if self.depots is None else self.depots)}

    @property
    def reloads_at(self) -> tuple[int, ...]:
        """Where a further trip may begin."""
        return () if self.reload is None else (self.home.site,) if self.reload_at is None else self.reload_at

    @cached_property
    def bases(self) -> list[int]:
        return sorted({*self.loads_at, *self.reloads_at})

    @property
    def has_range(self) -> bool:
        return math.isfinite(min(self.max_distance, self.max_driving, self.max_tasks))

    @property
    def is_truck(self) -> bool:
        """Whether it counts against `--trucks`, and may call at stations."""
        return not self.flies and not self.home.needs_call

    @cached_property
    def on_board(self) -> "list[VehicleType]":
        """The types of which it carries any, as the C code numbers them."""
        return [drone for drone in self.carried if drone.count]

    @property
    def with_drones(self) -> "list[VehicleType]":
        """Itself, and then those `on_board`."""
        return [self, *self.on_board]

    @property
    def drones(self) -> int:
        return int(sum(drone.count for drone in self.carried))

    def drone_called(self, name: str | None) -> "VehicleType | None":
        """A sortie that names no type is on the first."""
        return self._drones_by_name.get(name)

    @cached_property
    def _drones_by_name(self) -> "dict[str | None, VehicleType]":
        return {name: drone for drone in reversed([*self.on_board, *self.carried]) for name in (None, drone.name)}

    def drone_name(self, name: str | None, number: int) -> str:
        """What the driver calls one of a type."""
        drone = self.drone_called(name)
        return f"drone {drone.name} {number}" if drone and len(self.carried) > 1 else f"drone {number}"

    def drone_id(self, truck: str | None, name: str | None, number: int) -> str:
        """What others call it, after its truck's id or its name in the timetable."""
        return f"{truck} {self.drone_name(name, number)}"

    def drone_number(self, name: str | None) -> int:
        """Its place among those `on_board`."""
        return next((number for number, drone in enumerate(self.on_board) if drone.name == name), 0)

    @property
    def battery(self) -> float:
        """What a sortie or a trip may use."""
        return self.power.usable if self.power else math.inf

    @property
    def counts_joules(self) -> bool:
        return self.power is not None and self.power.in_joules

    @property
    def drain(self) -> float | None:
        """The energy of a unit of travel time; None where that depends on the weight on board."""
        if isinstance(self.power, SheetPower) and not self.power.per_weight:
            return self.power.cruising
        return None if self.power else 0.0

    @property
    def chooses_speeds(self) -> bool:
        return self.speeds is not None and len(self.speeds) > 1

    @property
    def goes_round(self) -> bool:
        """Whether any zone is in its way."""
        return self.air is not None and self.air.closure.ways is not None


def with_carried(types: Iterable[VehicleType]) -> list[VehicleType]:
    """Each type, followed by its types of drone, even if there is none of them."""
    return [vehicle for own in types for vehicle in (own, *own.carried)]
