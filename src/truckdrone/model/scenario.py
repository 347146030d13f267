"""The one model. Every variant is a way to fill it in, and the checker and the searches know nothing else."""

import math
import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.clock import Clock
from truckdrone.model.flying import RotorPower
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Flags, Floats, Sites
from truckdrone.model.tasks import ANYWHERE, Tasks
from truckdrone.model.timetable import Action
from truckdrone.model.traffic import Flow, Traffic
from truckdrone.model.travel import Travel
from truckdrone.model.vehicle_type import Home, VehicleType, with_carried
from truckdrone.model.wording import Wording

P = ParamSpec("P")
T = TypeVar("T")

# The search keeps limits to within this factor, which is stricter than the checker is.
SLACK = 1 + 1e-10
# The rules on how a truck and its drones meet; see checker/rendezvous.py.
RENDEZVOUS = ("truck_stays", "max_wait", "truck_wait_cost", "drone_wait_cost")


@dataclass(frozen=True)
class Rules:
    """The options that hold for all vehicles."""

    objective: str = "cost"
    trucks: float = math.inf
    max_stations: float = math.inf
    allow_unserved: bool = False
    loops: bool = False
    revisit: bool = False
    depot_to_depot: bool = False
    depot_wait_free: bool = False
    endurance_kind: str = "airborne"
    depot_launch_time: float | None = None
    job_order: str = "free"
    margin: float = 0.0  # see checker/slower.py
    balance: float = 0.0  # for an hour of the longest day of any driver
    slower: float = 0.0  # the share by which the day is played slower than usual
    truck_stays: bool = False  # this and the rest are RENDEZVOUS
    max_wait: float = math.inf
    truck_wait_cost: float = 0.0  # for an hour
    drone_wait_cost: float = 0.0


@dataclass(frozen=True)
class Parcels:
    """By site, and 0 for those that are no customers. A customer who must be served has an infinite prize."""

    weight: Floats
    volume: Floats
    pickup: Floats
    release: Floats
    prize: Floats
    energy: Floats  # that the service draws from a battery

    @property
    def heaviest(self) -> Floats:
        """Of the parcel and the pickup."""
        return np.maximum(self.weight, self.pickup)


@dataclass(frozen=True)
class PlanForm:
    """How much a plan that the search writes says, where less would do."""

    lists_jobs: bool = True  # even where the stops say all
    names_drones: bool = False  # each sortie gives its drone's type


@dataclass(frozen=True, eq=False)
class Scenario:
    instance: Instance
    rules: Rules
    types: Sequence[VehicleType]  # those with routes of their own
    parcels: Parcels
    form: PlanForm
    tasks: Tasks = field(default_factory=Tasks)
    _kept: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)  # see `once_a_scenario`

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_kept": {}}

    def under(self, **rules: Any) -> "Scenario":
        return replace(self, rules=replace(self.rules, **rules))

    @property
    def sites(self) -> Sites:
        return self.tasks.sites or self.instance.sites

    @cached_property
    def places(self) -> NDArray[np.int_]:
        """By site."""
        places = np.arange(len(self.sites))
        places[list(self.tasks.place)] = list(self.tasks.place.values())
        return places

    @cached_property
    def names(self) -> Sequence[str]:
        """By site: the id that a plan has for it, which for `anywhere` is empty."""
        ids, customers = self.instance.sites.ids, {twin: site for site, twin in self.tasks.twin.items()}
        places = (customers.get(site, self.tasks.place[site]) for site in range(len(ids), len(self.sites)))
        return [*ids, *("" if place == ANYWHERE else ids[place] for place in places)]

    def stated_home(self, vehicle: VehicleType) -> str | None:
        """For its route in a plan, where the first stop may not tell."""
        is_open = any(other.name == vehicle.name and other.start is not None for other in self.types)
        return self.names[vehicle.home.site] if is_open else None

    def action_at(self, task: int) -> Action:
        return "collect" if task in self.tasks.collects else "serve"

    def lateness(self, task: int, begins: float) -> float:
        """Of one that has a late_cost."""
        due = self.tasks.due.get(task, (math.inf,))[0]
        return begins - due if begins > due * SLACK else 0.0

    def site_of(self, name: str, order: str | None = None, collects: bool = False) -> int:
        """Of a name in a plan or a timetable: the task that the order has there, or else the site itself. In the rest
        of a day, a parcel may lie where it is to go, and so have both there."""
        place, ends = self.instance.sites.number[name], self.tasks.ends.get(order or "", [])
        return next((site for site in (ends if collects else ends[::-1]) if self.tasks.place[site] == place), place)

    def order_at(self, task: int) -> str:
        """The name of its order; without a table of those, of its customer."""
        return self.tasks.order.get(task) or self.names[task]

    @cached_property
    def last_tasks(self) -> Mapping[str, int]:
        """By that name."""
        return {self.order_at(task): task for task in self.orders}

    @cached_property
    def gone(self) -> frozenset[int]:
        """The tasks that are no longer to be done, and are here only for the sake of a replanned day's past."""
        return frozenset(task for task in self.customers if self.order_at(task) in self.instance.gone_orders)

    @cached_property
    def orders(self) -> list[int]:
        """A task for each."""
        return list(filter(self.tasks.stands_for_order, self.customers)) if self.tasks.partner else self.customers

    @cached_property
    def from_depot(self) -> Flags:
        """By site: whether a parcel is brought there from a depot."""
        flags = self.sites.is_customer
        flags[[*self.tasks.partner, *self.tasks.collects]] = False
        return flags

    @cached_property
    def worth(self) -> Floats:
        """By site: what leaving it out counts, under --allow-unserved. Any priority outweighs all orders without."""
        worth, priority = np.zeros(len(self.sites)), np.array(list(self.tasks.priority.values()))
        steps = priority if (priority % 1 == 0).all() else np.rint(1000 * priority)
        worth[self.orders] = [len(self.tasks.ends_with(site)) for site in self.orders] if self.tasks.stepwise else 1
        worth[list(self.tasks.priority)] += steps * (worth.sum() + 1)
        return worth

    @cached_property
    def is_routine(self) -> bool:
        """Whether a trip leads from a home and back with that home's parcels, whatever else its vehicle does."""
        return not (any(self.tasks.in_use.values()) or any(vehicle.has_range for vehicle in self.types))

    def roams(self, vehicle: VehicleType) -> bool:
        """Whether it may keep a load on board from one trip to the next, or has to go for its parcels."""
        is_away = vehicle.under_way is not None or not (vehicle.is_preloaded or {*vehicle.ends} == {vehicle.home.site})
        return self.tasks.follows_loads and (vehicle.reload is not None or is_away)

    def is_pooled(self, vehicle: VehicleType) -> bool:
        """Whether each trip may as well have a vehicle of its own."""
        unlimited = math.isinf(vehicle.count) and not (vehicle.is_truck and math.isfinite(self.rules.trucks))
        is_free = unlimited and not (vehicle.fixed_cost or vehicle.loading or vehicle.drones)
        return vehicle.reload is not None and is_free and self.is_routine

    def is_radial(self, vehicle: VehicleType) -> bool:
        """For one that no truck carries: whether each trip's speeds, time and energy are settled before the search."""
        return isinstance(vehicle.power, RotorPower) and vehicle.drops == 1 and not self.tasks.follows_loads

    @cached_property
    def customers(self) -> list[int]:
        return self.sites.of_kind("customer")

    @cached_property
    def homes(self) -> list[Home]:
        homes = (home for vehicle in self.types for home in (vehicle.home, *(vehicle.depots or ())))
        return sorted(dict.fromkeys(homes), key=lambda home: home.site)

    @cached_property
    def stations(self) -> Mapping[int, Home]:
        return {home.site: home for home in self.homes if home.needs_call}

    @cached_property
    def searched_types(self) -> list[VehicleType]:
        """As the C code numbers them. A station without vehicles is kept only if it may be the one way to somewhere."""
        rank = {home: number for number, home in enumerate(self.homes)}
        kept = (vehicle for vehicle in self.types if vehicle.count or (vehicle.home.needs_call and self.has_gaps))
        return sorted(kept, key=lambda vehicle: (rank[vehicle.home], vehicle.flies))

    @cached_property
    def has_gaps(self) -> bool:
        road = self.instance.road_times or self.instance.road
        return road.metric == "matrix" and bool(np.isinf(road.data).any())

    @cached_property
    def opening(self) -> float:
        """Of the first depot to open. Makespan and last delivery count from then, and so do all times in the C code."""
        own = (vehicle for vehicle in self.types if not vehicle.home.needs_call)
        opens = (
            float(self.sites.earliest[vehicle.home.site]) if vehicle.start is None else vehicle.earliest
            for vehicle in own
        )
        return min(opens, default=0.0)

    @cached_property
    def timed_sites(self) -> list[int]:
        """Those whose windows bound a job."""
        bases = (site for vehicle in self.searched_types if self.roams(vehicle) for site in vehicle.bases)
        return [*self.customers, *self.stations, *bases]

    @cached_property
    def has_windows(self) -> bool:
        earliest, latest = self.sites.earliest[self.timed_sites], self.sites.latest[self.timed_sites]
        return bool((earliest > self.opening).any() or np.isfinite(latest).any() or self.tasks.pauses or self.tasks.due)

    @cached_property
    def has_prizes(self) -> bool:
        return bool(np.isfinite(self.parcels.prize).any())

    @cached_property
    def has_releases(self) -> bool:
        return bool((self.parcels.release > self.opening).any())

    @cached_property
    def is_timeless(self) -> bool:
        """Whether a trip is the same whenever it is made, and whoever makes it."""
        has_times = self.has_windows or self.has_releases or self.tasks.max_ride or self.traffic
        weighs_days = self.rules.margin or self.rules.balance or any(vehicle.overtime_cost for vehicle in self.types)
        return not (has_times or weighs_days or any(vehicle.rest or vehicle.listed_breaks for vehicle in self.types))

    @cached_property
    def traffic(self) -> Traffic | None:
        """A day that need not end is taken to do so two weeks after the last time that it names."""
        on_roads = [vehicle for vehicle in self.types if not vehicle.flies]
        if not (self.instance.periods and on_roads):
            return None
        times = np.concatenate([self.sites.earliest, self.sites.latest, [vehicle.earliest for vehicle in on_roads]])
        open_end = times[np.isfinite(times)].max() + 14 * 24 * self.instance.hour
        until = min(max(vehicle.latest for vehicle in on_roads), open_end, 1000 * 24 * self.instance.hour)
        return Traffic.of(self.instance.periods, self.instance.road_classes, until)

    def flow(self, origin: int, site: int) -> Flow | None:
        """Of the road between two sites."""
        if self.traffic is None or ANYWHERE in (ends := (self.tasks.place_of(origin), self.tasks.place_of(site))):
            return None
        return self.traffic.flow(*ends)

    @cached_property
    def only_loads_bind(self) -> bool:
        """Trucks alone, with no times to keep, and with no prizes, stations or depots to choose among."""
        types = self.searched_types
        has_more = any(
            vehicle.flies or vehicle.drones or vehicle.home.cost or vehicle.home.needs_call for vehicle in types
        )
        return self.is_timeless and not (has_more or self.has_prizes or self.tasks.follows_loads)

    @property
    def puts_off(self) -> bool:
        """Whether a plan may gain from holds and later starts, or lists its jobs in any case."""
        return self.rules.job_order == "free" and (self.form.lists_jobs or not self.is_timeless)

    @property
    def objective_name(self) -> str:
        """A key of the verdict's totals."""
        return self.rules.objective.replace("-", "_")

    @property
    def travel_times(self) -> tuple[Travel, Travel]:
        """Of the first type on the ground and the first in the air, for a user's penalty."""
        ground = next((vehicle for vehicle in self.types if not vehicle.flies), self.types[0])
        return ground.time, next((vehicle for vehicle in (*ground.carried, *self.types) if vehicle.flies), ground).time

    @cached_property
    def named_types(self) -> list[VehicleType]:
        """All that the input describes, carried or not, and even if there is none of them."""
        return with_carried(self.types)

    @cached_property
    def active_types(self) -> list[VehicleType]:
        """The searched types, each followed by those that it has on board."""
        return [vehicle for own in self.searched_types for vehicle in own.with_drones]

    @cached_property
    def drone_types(self) -> list[VehicleType]:
        """All that can fly, on trucks or not."""
        return [vehicle for vehicle in self.active_types if vehicle.flies and vehicle.count]

    @cached_property
    def carries_drones(self) -> bool:
        return any(vehicle.drones for vehicle in self.searched_types)

    @cached_property
    def clock(self) -> Clock:
        """Vehicles that set out later than minute 0 do so at a time of day, however that was written."""
        units, at_zero = self.instance.units, self.instance.clock
        if at_zero is None and units.time == "min" and any(vehicle.earliest > 0 for vehicle in self.types):
            at_zero = 0.0
        return Clock(at_zero, units.seconds if units.time else None if at_zero is None else 60)

    @cached_property
    def words(self) -> Wording:
        return Wording(self.clock, self.instance.units)

    def price(self, vehicle: VehicleType) -> Travel:
        """What a leg by this type adds to the objective, or else how long it takes."""
        return vehicle.cost if self.rules.objective == "cost" and vehicle.cost.factor else vehicle.time

    def launch_time(self, drone: VehicleType, at_start: bool) -> float:
        special = self.rules.depot_launch_time
        return special if at_start and special is not None else drone.launch_time

    def can_carry(self, vehicle: VehicleType) -> Flags:
        """By site: whether its parcel and its pickup fit."""
        fits = (self.parcels.heaviest <= vehicle.capacity * SLACK) & (self.parcels.volume <= vehicle.volume * SLACK)
        for name, capacity in vehicle.capacities:
            fits &= self.tasks.loads[name] <= capacity * SLACK
        return fits

    def in_zones(self, vehicle: VehicleType) -> Flags:
        """By site: whether it lies in one that is closed to the vehicle."""
        return np.isin(self.places, vehicle.air.closure.inside if vehicle.air else ())

    def flyable(self, drone: VehicleType) -> Flags:
        """By site: whether a drone on a truck may take its parcel there."""
        return drone.may_serve & self.can_carry(drone) & ~self.in_zones(drone)


_WORKING_OUT = threading.RLock()


def once_a_scenario(function: Callable[Concatenate[Scenario, P], T]) -> Callable[Concatenate[Scenario, P], T]:
    """Its answers are kept with the scenario, and are freed with it. Workers wait for the first who asks."""

    @wraps(function)
    def kept(scenario: Scenario, /, *arguments: P.args, **named: P.kwargs) -> T:
        if (key := (function, arguments, *named.items())) not in scenario._kept:
            with _WORKING_OUT:
                if key not in scenario._kept:
                    scenario._kept[key] = function(scenario, *arguments, **named)
        answer: T = scenario._kept[key]
        return answer

    return kept
