"""`lrp`: classical location routing, with vehicle and depot capacities."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from truckdrone.families.bases.family import Bases
from truckdrone.families.bases.setting import Setting, Setup, VehicleType
from truckdrone.families.protocol import RoadRules
from truckdrone.model.options import option
from truckdrone.model.travel import Travel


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

    def _setting(self) -> Setting:
        rules, instance, sites = self.rules, self.instance, self.instance.sites
        cost = instance.road.scaled(rules.truck_cost)
        if rules.round_up:
            cost = Travel("matrix", np.ceil(cost.table() - 1e-9))
        time, drivable = instance.ground_time(rules.truck_speed), np.array(sites.drone) != "only"
        truck = VehicleType("truck", instance.road, time, cost, drivable, rules.capacity, trip_cost=rules.trip_cost)
        costs, capacities = self.column("cost", rules.depot_cost), self.column("capacity", rules.depot_capacity)
        setups = tuple(
            Setup(base, "depot", (truck,), float(costs[base]), float(capacities[base])) for base in self.bases
        )
        return Setting(instance, "cost", setups, sites.weight, sites.service, np.zeros(len(sites)), pooled=True)
