"""The ids of routes: a type's name if there is one of it, or else that and a number."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import count

from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicle_type import VehicleType


def ids_of(vehicle: VehicleType, types: Sequence[VehicleType], most_trucks: float) -> Iterator[str]:
    """Numbers run on from home to home, as far as those before have a count."""
    namesakes = [other for other in types if other.name == vehicle.name]
    if min(sum(other.count for other in namesakes), most_trucks if vehicle.is_truck else math.inf) == 1:
        yield vehicle.name
    first = next((place for place, other in enumerate(namesakes) if other.home is vehicle.home), 0)
    before = sum(other.count for other in namesakes[:first])
    yield from (f"{vehicle.name} {number}" for number in count(1 + int(before if before < math.inf else 0)))


class RouteIds:
    """Gives each route the next id of its type that is not `taken`."""

    def __init__(self, scenario: Scenario, taken: Collection[str | None] = ()) -> None:
        self._scenario = scenario
        self._taken = {*taken, *(vehicle.id for vehicle in scenario.types)}
        self._ids: dict[VehicleType, Iterator[str]] = {}

    def next_of(self, vehicle: VehicleType) -> str:
        if vehicle.id is not None:
            return vehicle.id
        if vehicle not in self._ids:
            self._ids[vehicle] = ids_of(vehicle, self._scenario.types, self._scenario.rules.trucks)
        self._taken.add(found := next(name for name in self._ids[vehicle] if name not in self._taken))
        return found
