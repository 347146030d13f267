"""From a scenario on the input's own sites to one with all that orders, and vehicles with other bases, add."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.scenario import Parcels, Scenario
from truckdrone.model.sites import Flags, Floats
from truckdrone.model.tasks import ANYWHERE, Tasks
from truckdrone.model.travel import Travel
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.variants.builder import TypeBuilder
from truckdrone.variants.orders import Orders, type_with_id
from truckdrone.variants.task_sites import End, TaskSites, ends_of


def with_tasks(scenario: Scenario, builder: TypeBuilder, orders: Orders) -> Scenario:
    """A day that has none of it stays as it is."""
    has_more = any(
        vehicle.start is not None
        or vehicle.end is not None
        or vehicle.reload_at
        or vehicle.depots is not None
        or vehicle.capacities
        for vehicle in scenario.named_types
    )
    if not (has_more or orders.rows or orders.has_table or orders.setup or scenario.instance.windows):
        return scenario
    maker = TaskMaker(scenario, builder, orders)
    types = [maker.type(vehicle) for vehicle in maker.types]
    return replace(scenario, types=types, parcels=maker.parcels(), tasks=maker.tasks)


def _with_own_types(types: Sequence[VehicleType], ids: Sequence[str]) -> Iterator[VehicleType]:
    """Each route that an order asks for becomes a type of its own."""
    owners = {name: type_with_id(types, name) for name in ids}
    for vehicle in types:
        own = [name for name, owner in owners.items() if owner is vehicle]
        if vehicle.count > len(own) or not own:
            yield replace(vehicle, count=vehicle.count - len(own))
        yield from (replace(vehicle, count=1, id=name) for name in own)


class TaskMaker:
    def __init__(self, scenario: Scenario, builder: TypeBuilder, orders: Orders) -> None:
        self.given, self.builder, self.orders = scenario, builder, orders
        self.ends = ends_of(scenario.instance, orders)
        names = dict.fromkeys(name for order in orders.rows for name in order.vehicle)
        ids = [name for name in names if all(vehicle.name != name for vehicle in scenario.named_types)]
        self.types = list(_with_own_types(scenario.types, ids))
        bases = (site for vehicle in self.types for site in (*vehicle.ends, *vehicle.reloads_at))
        self.layout = TaskSites(scenario.instance, orders, self.ends, bases)
        self.size = len(self.layout.stands_on)
        self._between_sites = cache(self._between)

    def _by_site(self, values: dict[int, float]) -> Floats:
        column = np.zeros(self.size)
        column[list(values)] = list(values.values())
        return column

    @cached_property
    def tasks(self) -> Tasks:
        layout, ends = self.layout, self.ends
        limited = {name for vehicle in self.given.named_types for name, _ in vehicle.capacities}
        names = dict.fromkeys(name for end in ends for name in end.order.loads if name in limited)
        tasks = Tasks(
            place=layout.place,
            twin={place: site for place, site in layout.twin.items() if place != ANYWHERE},
            order={end.site: end.order.id for end in layout.added},
            collects=frozenset(end.site for end in ends if end.collects),
            partner={end.site: end.partner for end in ends if end.partner is not None},
            loads={name: self._by_site({end.site: end.order.loads.get(name, 0) for end in ends}) for name in names},
            setup=self._setup if layout.place else {},
            pauses=layout.pauses,
            due=layout.due,
            max_ride={end.site: end.order.max_ride for end in ends if end.is_last and end.order.max_ride < math.inf},
            priority={end.site: end.order.priority for end in ends if end.is_last and end.order.priority},
        )
        if self._follows_loads(tasks):
            depots = (site for k in self.types for site, home in k.loads_at.items() if not home.needs_call)
            loadings = {site: time for site in depots if (time := self.builder.loading_at(site))}
            tasks = replace(tasks, follows_loads=True, setup={**tasks.setup, **loadings})
        is_placed = (
            any(vehicle.end is not None or vehicle.id is not None for vehicle in self.types) or self.orders.has_table
        )
        return (
            replace(tasks, sites=layout.sites())
            if is_placed or tasks.place or tasks.due or tasks.follows_loads
            else tasks
        )

    def _follows_loads(self, tasks: Tasks) -> bool:
        has_pickups = self.given.parcels.pickup.any()
        is_choosy = bool(self.given.stations) and any(end.order.needs for end in self.ends)

        def needs_loads_followed(vehicle: VehicleType) -> bool:
            ends_away = vehicle.end is not None and (has_pickups or vehicle.flies or vehicle.reload is not None)
            is_told_apart = vehicle.id is not None and vehicle.as_sorties
            return bool(vehicle.start is not None or vehicle.reload_at is not None or ends_away or is_told_apart)

        return bool(
            tasks.collects or tasks.loads or tasks.max_ride or is_choosy or any(map(needs_loads_followed, self.types))
        )

    @cached_property
    def _setup(self) -> dict[int, float]:
        sites = self.given.sites
        if self.orders.has_table:
            return {end.site: float(sites.service[end.place]) for end in self.ends if sites.service[end.place]}
        times = ((sites.number[name], time) for name, time in self.orders.setup.items() if time)
        return {site: time for site, time in times if sites.kinds[site] == "customer"}

    def parcels(self) -> Parcels:
        given = self.given.parcels
        blanks = {entry.name: math.inf if entry.name == "prize" else 0.0 for entry in fields(given)}
        parcels = Parcels(**{name: self.layout.column(getattr(given, name), blank) for name, blank in blanks.items()})
        for end in self.layout.added:
            order, site = end.order, end.site
            (parcels.pickup if end.collects else parcels.weight)[site] = order.weight
            parcels.volume[site] = order.volume
            parcels.release[site] = order.release * (end.partner is None and not end.collects)
            parcels.prize[site] = order.prize if end.is_last or math.isinf(order.prize) else 0
        return parcels

    def type(self, vehicle: VehicleType, truck: VehicleType | None = None) -> VehicleType:
        """Of a drone, with the truck that carries it."""
        tasks, twin, legs = self.tasks, self.layout.twin, self._between_sites
        speeds = vehicle.speeds
        if speeds and tasks.follows_loads and truck is None:
            speeds = replace(speeds, levels=speeds.levels[:1], times=speeds.times[:1])
        may_carry = self._may_carry(vehicle)
        return replace(
            vehicle,
            time=legs(vehicle.time),
            distance=legs(vehicle.distance),
            cost=legs(vehicle.cost),
            speeds=speeds and replace(speeds, times=tuple(map(legs, speeds.times))),
            service=self._service(vehicle),
            may_serve=self._may_serve(vehicle, truck) & may_carry & (truck is None or self._may_carry(truck)),
            may_carry=None if may_carry.all() else may_carry,
            capacities=tuple((name, limit) for name, limit in vehicle.capacities if name in tasks.loads),
            start=None if vehicle.start is None else twin.get(vehicle.start, vehicle.start),
            end=None if vehicle.end is None else twin.get(vehicle.end, vehicle.end),
            reload_at=vehicle.reload_at and tuple(twin.get(site, site) for site in vehicle.reload_at),
            as_sorties=vehicle.as_sorties and not tasks.follows_loads,
            carried=tuple(self.type(drone, vehicle) for drone in vehicle.carried),
        )

    @cached_property
    def _places(self) -> NDArray[np.int_]:
        return np.array([self.tasks.place_of(site) for site in range(self.size)])

    def _between(self, legs: Travel) -> Travel:
        return legs if self.tasks.sites is None else replace(legs, at=self._places)

    def _service(self, vehicle: VehicleType) -> Floats:
        for_all = self.builder.service_for_all(vehicle.flies)
        own = {end.site: end.service if for_all is None else for_all for end in self.layout.added}
        return self.layout.column(vehicle.service) + self._by_site(own) + self._by_site(self._setup)

    def _may_carry(self, vehicle: VehicleType) -> Flags:
        may = np.ones(self.size, dtype=bool)
        for end in (end for end in self.ends if end.order.needs):
            may[end.site] = {word.casefold() for word in end.order.needs} <= vehicle.has
        return may

    def _may_serve(self, vehicle: VehicleType, truck: VehicleType | None) -> Flags:
        may, doors = self.layout.column(vehicle.may_serve) > 0, self.builder.doors(vehicle.name, vehicle.flies)
        for end in self.layout.added:
            may[end.site] = doors[end.place] and end.order.drone != ("no" if vehicle.flies else "only")
            opens, closes = self.layout.windows[end.site][0]
            may[end.site] &= opens <= closes
        may[
            [
                end.site
                for end in self.ends
                if not (_is_named(end, vehicle, truck, self.types) and _has_depot(end, truck or vehicle))
            ]
        ] = False
        return may


def _is_named(end: End, vehicle: VehicleType, truck: VehicleType | None, types: Sequence[VehicleType]) -> bool:
    """A drone that is named without any of its trucks may ride on them all."""
    names = end.order.vehicle
    if not names or vehicle.name not in names or truck is None:
        return not names or vehicle.name in names or (vehicle.id or "") in names
    carriers = (other for other in types if any(drone.name == vehicle.name for drone in other.carried))
    return _is_named(end, truck, None, types) or not any(_is_named(end, other, None, types) for other in carriers)


def _has_depot(end: End, vehicle: VehicleType) -> bool:
    """A station passes parcels on, but sends none back, and cannot tell how long they have been on their way."""
    order = end.order
    if order.origin is not None and order.destination is not None:
        return True
    if vehicle.home.needs_call:
        return end.partner is None and not end.collects and math.isinf(order.max_ride)
    return bool(vehicle.loads_at)
