"""A request as an instance of `general`, with a table of orders and one of vehicles."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from truckdrone.errors import InputError, listing
from truckdrone.formats.tables.tabular import Row, from_records
from truckdrone.formats.tables.vehicle_table import Reader
from truckdrone.formats.vroom import request as vroom
from truckdrone.formats.vroom.places import lacking_matrices, on_the_ground, profiles_of, sites_of
from truckdrone.formats.vroom.request import FOREVER, Request, Task, Window
from truckdrone.model.clock import DAY
from truckdrone.model.day import Span
from truckdrone.model.instance import Instance
from truckdrone.model.orders import CheckedOrders, Order
from truckdrone.model.particulars import ListedBreak, OfVehicle, Particulars, Profile, Work, load_name
from truckdrone.model.vehicles import ANY_PLACE, Vehicle

HOUR = 3600
SLOWEST = 100 * HOUR  # that a leg takes where no matrix says


def origin_of(request: Request) -> int:
    """The midnight from which the instance's times count, since timestamps are too large to tell a second by. A vehicle
    that may set out at any time has room for all the work before the first window opens."""
    windows = [vehicle.window for vehicle in request.vehicles]
    windows += [own for vehicle in request.vehicles for rest in vehicle.breaks for own in rest.windows]
    windows += [own for task in request.tasks for own in task.windows]
    first = min((own.opens or own.closes for own in windows if own != Window()), default=0)
    if not all(vehicle.window.opens for vehicle in request.vehicles):
        legs = (own["durations"].max() if "durations" in own else SLOWEST for own in request.matrices.values())
        longest = int(max(legs, default=SLOWEST)) * max(vehicle.slowness for vehicle in request.vehicles) // 100 + 1
        first -= sum(longest + max(task.setups.values()) + max(task.services.values()) for task in request.tasks)
        first -= max(sum(rest.service for rest in vehicle.breaks) for vehicle in request.vehicles)
    return max(first - first % int(60 * DAY), 0)


def instance_of(request: Request, name: str) -> Instance:
    sites, profiles, maker = sites_of(request), profiles_of(request), RowMaker(request)
    instance = on_the_ground(name, sites, profiles)
    if instance.sites.points is None and (lacking := lacking_matrices(request)):
        raise InputError(f"{listing(lacking)} is needed, since not all places have coordinates")
    fleets = {name: alike[0] for name, alike in request.fleets.items()}
    particulars = Particulars(
        {name: maker.particulars(vehicle, profiles[vehicle.profile]) for name, vehicle in fleets.items()},
        {order[0].order: list(map(_work, order)) for order in request.orders},
        {task.order: task.pickup for task in request.tasks if any(task.pickup) and any(task.delivery)},
    )
    instance = replace(
        instance,
        particulars=particulars,
        lists_places=True,
        clock=0.0 if any(vehicle.window.opens > maker.origin for vehicle in request.vehicles) else None,
        warnings=(*request.warnings, *instance.warnings),
        assumptions=tuple(_assumptions(request, maker.origin)),
    )
    trucks = [maker.truck(name, vehicle) for name, vehicle in fleets.items()]
    drones = [row for truck in trucks for row in maker.drones(instance, truck)]
    orders = CheckedOrders(map(maker.order, request.orders))
    return instance.for_general(vehicles=(*trucks, *drones), orders=orders, allow_unserved=True)


def _assumptions(request: Request, origin: int) -> Iterator[str]:
    for name, alike in request.fleets.items():
        if alike[1:]:
            yield f"{name} is the vehicles {listing([str(vehicle.id) for vehicle in alike])}, which are alike"
    if origin:
        yield f"times count from {origin}"


def _work(task: Task) -> Mapping[str, Work]:
    setups, services = task.setups, task.services
    return {name: Work(setups.get(name, setups[""]), services.get(name, services[""])) for name in {*setups, *services}}


def _limit(given: int | None) -> float:
    return math.inf if given is None else float(given)


def _further(amounts: Sequence[float]) -> dict[str, float]:
    return {load_name(at): amount for at, amount in enumerate(amounts) if at}


class RowMaker:
    def __init__(self, request: Request) -> None:
        self.request, self.origin = request, origin_of(request)

    def _span(self, window: Window) -> Span:
        closes = math.inf if window.closes == FOREVER else float(window.closes - self.origin)
        return Span(float(max(window.opens - self.origin, 0)), closes)

    def _windows(self, task: Task | None) -> tuple[Span, ...]:
        return () if task is None or task.windows == (Window(),) else tuple(map(self._span, task.windows))

    def _place(self, location: vroom.Location | None) -> str:
        return ANY_PLACE if location is None else self.request.places[location.key]

    def order(self, tasks: Sequence[Task]) -> Order:
        """A job that only takes something on is a collection for the depot. A shipment has its priority twice."""
        first, last = tasks[0], tasks[-1]
        collects = first.type == "pickup" or (any(first.pickup) and not any(first.delivery))
        pickup, delivery = first if collects else None, None if collects and first is last else last
        amounts = first.pickup if collects else first.delivery
        said = " / ".join(dict.fromkeys(task.description for task in tasks if task.description))
        return Order(
            first.order,
            self._place(pickup.location) if pickup else None,
            self._place(delivery.location) if delivery else None,
            weight=float(amounts[0]) if amounts else 0.0,
            loads=_further(amounts),
            window=self._windows(delivery),
            service=delivery.services[""] if delivery else 0.0,
            pickup_window=self._windows(pickup),
            pickup_service=pickup.services[""] if pickup else 0.0,
            needs=tuple(map(str, sorted(first.skills))),
            priority=sum(task.priority for task in tasks),
            drone=first.drone,
            columns={"description": said} if said else {},
        )

    def truck(self, name: str, vehicle: vroom.Vehicle) -> Vehicle:
        """VROOM pays a break as it pays a task, and each is due, so that is a fixed cost."""
        costs, hours, home = vehicle.costs, self._span(vehicle.window), self._place(vehicle.home)
        start, end = (None if (place := self._place(own)) == home else place for own in (vehicle.start, vehicle.end))
        resting = costs.per_task_hour * sum(rest.service for rest in vehicle.breaks) / HOUR
        return Vehicle(
            name,
            home=home,
            count=len(self.request.fleets[name]),
            start=start,
            end=end,
            capacity=_limit(vehicle.capacity[0] if vehicle.capacity else None),
            capacities=_further(vehicle.capacity),
            has=tuple(map(str, sorted(vehicle.skills))),
            earliest=hours.opens,
            latest=hours.closes,
            fixed_cost=costs.fixed + resting,
            distance_cost=costs.per_km,
            max_distance=_limit(vehicle.max_distance if self.request.measures(vehicle) else None),
            max_driving=_limit(vehicle.max_travel_time),
        )

    def particulars(self, vehicle: vroom.Vehicle, profile: Profile) -> OfVehicle:
        breaks = (
            ListedBreak(rest.service, tuple(map(self._span, rest.windows)), rest.max_load or ())
            for rest in vehicle.breaks
        )
        costs = vehicle.costs.per_hour / HOUR, vehicle.costs.per_task_hour / HOUR
        return OfVehicle(
            profile, vehicle.slowness / 100, *costs, _limit(vehicle.max_tasks), tuple(breaks), vehicle.type
        )

    def drones(self, instance: Instance, truck: Vehicle) -> Sequence[Vehicle]:
        """They are read as rows of a table, below that of their truck."""
        if not (vehicle := self.request.fleets[truck.name][0]).drones:
            return ()
        place = f"vehicles[{self.request.vehicles.index(vehicle)}].drones"
        if instance.air.metric == "euclidean":
            raise InputError(f"{place}: a drone needs coordinates for all places, or else a matrix of distances")
        records = [{"name": truck.name, "kind": "truck", "home": truck.home}]
        records += [self._drone(own, truck, f"{place}[{number}]") for number, own in enumerate(vehicle.drones)]
        table = from_records(records, "drone")
        rows = [Row(f"{place}[{number}]", row.cells) for number, row in enumerate(table.rows, -1)]
        try:
            return Reader(replace(table, rows=rows), instance, "point", is_typed=True).vehicles()[1:]
        except InputError as error:
            raise InputError(str(error) if str(error).startswith(place) else f"{place}: {error}") from None

    def _drone(self, given: Mapping[str, Any], truck: Vehicle, place: str) -> dict[str, Any]:
        """Its capacity may be a list, as a vehicle's is, and its hours are on the request's clock."""
        record = {"name": "drone", **given, "kind": "drone", "home": truck.name}
        for key in ("kind", "home"):
            if given.get(key, record[key]) != record[key]:
                raise InputError(f"{place}.{key} cannot be set: it is a drone, and rides on its vehicle")
        if isinstance(capacity := given.get("capacity"), list):
            if len(capacity) != len(self.request.vehicles[0].capacity):
                raise InputError(f"{place}.capacity must have as many amounts as that of its vehicle")
            further = {f"capacity_{name}": amount for name, amount in _further(capacity).items()}
            record |= {"capacity": next(iter(capacity), None), **further}
        hours = {key: time for key in ("earliest", "latest") if isinstance(time := given.get(key), int | float)}
        return record | {key: max(time - self.origin, 0) for key, time in hours.items()}
