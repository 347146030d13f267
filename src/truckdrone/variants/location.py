"""`lrp`: classical location routing, with vehicle and depot capacities."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from truckdrone.model.instance import Instance
from truckdrone.model.options import option
from truckdrone.model.travel import UP
from truckdrone.model.vehicle_type import Home, VehicleType
from truckdrone.variants.bases import Bases
from truckdrone.variants.example import Example
from truckdrone.variants.options import RoadOptions


@dataclass(frozen=True)
class LocationOptions(RoadOptions):
    capacity: float = option(math.inf, "The most weight a trip.", dimension="weight")
    truck_speed: float = option(1.0, "The trucks' speed.", dimension="speed", positive=True)
    truck_cost: float = option(1.0, "The cost of a unit of distance by truck.", per="distance")
    trip_cost: float = option(0.0, "The cost of each trip.", per="use")
    round_up: bool = option(False, "Round each leg's cost up to a whole number.")
    depot_cost: float = option(0.0, "The cost of opening a depot, where the input gives none.", per="use")
    depot_capacity: float = option(math.inf, "The most weight a depot, where the input gives none.", dimension="weight")


class LocationRouting(Bases[LocationOptions]):
    OPTIONS = LocationOptions
    VARIANTS: ClassVar = {"lrp": {"objective": "cost"}}

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        return (
            "lrp"
            if instance.sites.kinds.count("depot") > 1
            and ("cost" in instance.sites.extra or options.keys() - {"detour"})
            else None
        )

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        depots = {"cost": 100, "capacity": 3 * max(customers, 10)}
        return Example(50, {"depot": 4}, {"capacity": 25, "trip_cost": 10}, depots, {"weight": (2, 4, 6, 8)})

    def types_at_bases(self) -> list[VehicleType]:
        rules, builder = self.rules, self.builder
        row = self.row(
            "truck", speed=rules.truck_speed, capacity=rules.capacity, reload=0.0, distance_cost=rules.truck_cost
        )
        costs, capacities = builder.column("cost", rules.depot_cost), builder.column("capacity", rules.depot_capacity)
        trucks = [
            builder.type(row, Home(base, "depot", float(costs[base]), float(capacities[base]), must_be_opened=True))
            for base in self.bases
        ]
        cost = trucks[0].cost.rounded(float(rules.round_up), UP)
        return [replace(truck, cost=cost, trip_cost=rules.trip_cost) for truck in trucks]
