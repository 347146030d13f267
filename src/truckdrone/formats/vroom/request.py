"""What a request says, in its own terms: seconds, metres and whole numbers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Amounts = tuple[int, ...]
FOREVER = 2**32 - 1


def rounded(number: float) -> int:
    """A half goes up."""
    return math.floor(number + 0.5)


class Window(NamedTuple):
    opens: int = 0
    closes: int = FOREVER


class Location(NamedTuple):
    index_: int | None  # in the matrices
    point: tuple[float, float] | None  # longitude and latitude

    @property
    def key(self) -> object:
        """The same for two at one place."""
        return self.point if self.index_ is None else self.index_


@dataclass(frozen=True, eq=False)
class Task:
    type: str  # job, pickup or delivery
    id: int
    order: str
    location: Location
    windows: tuple[Window, ...]
    setups: Mapping[str, int]  # these two by the type of vehicle; "" is any other
    services: Mapping[str, int]
    delivery: Amounts
    pickup: Amounts
    skills: frozenset[int]
    priority: int
    description: str
    drone: str  # yes, no or only

    @property
    def name(self) -> str:
        return f"{self.type} {self.id}"


@dataclass(frozen=True)
class Break:
    id: int = field(compare=False)
    service: int
    windows: tuple[Window, ...]
    max_load: Amounts | None
    description: str = field(compare=False)


class Costs(NamedTuple):
    fixed: int = 0
    per_hour: int = 3600
    per_km: int = 0
    per_task_hour: int = 0


class Step(NamedTuple):
    """Of a route that is given."""

    what: Task | Break | None  # None is its start or its end
    bounds: Window = Window()  # within which it must begin


@dataclass(frozen=True)
class Vehicle:
    """Two are equal if either can do what the other does, at the same cost."""

    id: int = field(compare=False)
    start: Location | None
    end: Location | None
    profile: str
    type: str
    capacity: Amounts
    skills: frozenset[int]
    window: Window
    breaks: tuple[Break, ...]
    costs: Costs
    speed: float
    max_tasks: int | None
    max_travel_time: int | None
    max_distance: int | None
    drones: Sequence[Mapping[str, Any]] = field(hash=False)
    description: str = field(compare=False)
    steps: Sequence[Step] = field(compare=False)  # none, or from its start to its end

    @property
    def home(self) -> Location:
        return next(filter(None, (self.start, self.end)))

    @property
    def has_time_for_breaks(self) -> bool:
        clock = self.window.opens
        for rest in self.breaks:
            clock = (
                next((max(clock, opens) for opens, closes in rest.windows if clock <= closes), FOREVER + 1)
                + rest.service
            )
        return clock <= self.window.closes

    @property
    def slowness(self) -> int:
        """In hundredths."""
        return rounded(1 / self.speed * 100)


@dataclass(frozen=True)
class Request:
    vehicles: Sequence[Vehicle]
    orders: Sequence[Sequence[Task]]  # a job, or the two ends of a shipment
    matrices: Mapping[str, Mapping[str, NDArray[np.int_]]]  # by profile: durations, distances and costs
    warnings: tuple[str, ...] = ()

    @cached_property
    def tasks(self) -> list[Task]:
        return [task for order in self.orders for task in order]

    @cached_property
    def has_windows(self) -> bool:
        of_vehicles = any(vehicle.window != Window() or vehicle.breaks for vehicle in self.vehicles)
        return of_vehicles or any(task.windows != (Window(),) for task in self.tasks)

    def has_matrix(self, vehicle: Vehicle, key: str) -> bool:
        return key in self.matrices.get(vehicle.profile, ())

    def measures(self, vehicle: Vehicle) -> bool:
        """Whether its distances are known, or are asked of the roads."""
        return (
            self.has_matrix(vehicle, "distances")
            or bool(vehicle.costs.per_km)
            or not self.has_matrix(vehicle, "durations")
        )

    @cached_property
    def locations(self) -> list[Location]:
        """Those of the vehicles come first."""
        ends = (end for vehicle in self.vehicles for end in (vehicle.start, vehicle.end) if end)
        return [*ends, *(task.location for task in self.tasks)]

    @cached_property
    def places(self) -> Mapping[object, str]:
        """By a location's key: its id as a site."""
        keys = dict.fromkeys(location.key for location in self.locations)
        return {key: f"place {key if isinstance(key, int) else number}" for number, key in enumerate(keys)}

    @cached_property
    def fleets(self) -> Mapping[str, Sequence[Vehicle]]:
        """Those that are alike, by their name as a type."""
        alike: dict[Vehicle, list[Vehicle]] = {}
        for vehicle in self.vehicles:
            alike.setdefault(vehicle, []).append(vehicle)
        fleets: dict[str, Sequence[Vehicle]] = {}
        for own in alike.values():
            name = f"vehicle {own[0].id}" if len(own) == 1 else f"fleet {own[0].id}"
            fleets[name + "'" * sum(other.rstrip("'") == name for other in fleets)] = own  # ids may come twice
        return fleets
