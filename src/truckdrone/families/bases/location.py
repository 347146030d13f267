"""`lrp`: classical location routing, with vehicle and depot capacities."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from truckdrone.errors import InputError
from truckdrone.families.bases.family import Bases
from truckdrone.families.bases.setting import Setting, Setup, VehicleType
from truckdrone.families.protocol import Example, RoadRules
from truckdrone.model.instance import Instance
from truckdrone.model.options import option
from truckdrone.model.travel import MOST_MATRIX_SITES, Travel


@dataclass(frozen=True)
class Rules(RoadRules):
    capacity: float = option(math.inf, "The most weight a trip.", dimension="weight")
    truck_speed: float = option(1.0, "The trucks' speed.", dimension="speed", positive=True)
    truck_cost: float = option(1.0, "The cost of a unit of distance by truck.")
    trip_cost: float = option(0.0, "The cost of each trip.")
    round_up: bool = option(False, "Round each leg's cost up to a whole number.")
    depot_cost: float = option(0.0, "The cost of opening a depot, where the input gives none.")
    depot_capacity: float = option(math.inf, "The most weight a depot, where the input gives none.", dimension="weight")


class LocationRouting(Bases[Rules]):
    RULES = Rules
    VARIANTS: ClassVar = {"lrp": {}}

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

    def _setting(self) -> Setting:
        rules, instance, sites = self.rules, self.instance, self.instance.sites
        cost = instance.road.scaled(rules.truck_cost)
        if rules.round_up:
            if len(sites) > MOST_MATRIX_SITES:
                raise InputError(f"--round-up needs a matrix, which can have {MOST_MATRIX_SITES:,} sites")
            cost = Travel("matrix", np.ceil(cost.table() - 1e-9))
        time, drivable = instance.ground_time(rules.truck_speed), np.array(sites.drone) != "only"
        truck = VehicleType("truck", instance.road, time, cost, drivable, rules.capacity, trip_cost=rules.trip_cost)
        costs, capacities = self.column("cost", rules.depot_cost), self.column("capacity", rules.depot_capacity)
        setups = tuple(
            Setup(base, "depot", (truck,), float(costs[base]), float(capacities[base])) for base in self.bases
        )
        return Setting(instance, "cost", setups, sites.weight, sites.service, np.zeros(len(sites)), pooled=True)
