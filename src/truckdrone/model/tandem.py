"""A scenario in its plainest shape: one type of truck from one depot, with its drones.

The splits, the flat encoding and the tandem proofs take only these.
"""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np

from truckdrone.model.instance import Instance
from truckdrone.model.scenario import Rules, Scenario, once_a_scenario
from truckdrone.model.sites import Floats, Sites
from truckdrone.model.supported import supporting, unsupported
from truckdrone.model.travel import Travel
from truckdrone.model.vehicle_type import VehicleType

DEPOT = 0

# The rules that the splits and the flat encoding support; see supported.py.
TANDEM = supporting(
    objective="cost makespan",
    rules="trucks max_stations loops revisit depot_to_depot depot_wait_free endurance_kind depot_launch_time job_order",
    sites="windows launch stations",
    parcels="weight",
    truck="any capacity volume latest shift loading fixed_cost trip_cost",
    carried="any capacity volume drops endurance launch_time recovery_time air power",
)


@once_a_scenario
def as_tandem(scenario: Scenario) -> "Tandem | None":
    return None if unsupported(scenario, TANDEM) else Tandem(scenario)


@dataclass(frozen=True)
class TandemRules(Rules):
    """With the truck's and the drones' own numbers."""

    drones: int = 0
    drops: int = 1
    endurance: float = math.inf
    launch_time: float = 0.0
    recovery_time: float = 0.0
    capacity: float = math.inf
    shift: float = math.inf
    fixed_cost: float = 0.0


@dataclass(frozen=True, eq=False)
class Tandem:
    scenario: Scenario

    @property
    def truck(self) -> VehicleType:
        return self.scenario.searched_types[0]

    @property
    def drone(self) -> VehicleType:
        """Without any, the truck stands in."""
        return self.truck.drone_called(None) or self.truck

    @cached_property
    def rules(self) -> TandemRules:
        truck, drone = self.truck, self.drone
        return TandemRules(
            **asdict(replace(self.scenario.rules, trucks=min(self.scenario.rules.trucks, truck.count))),
            drones=truck.drones,
            drops=int(drone.drops) if truck.drones else 1,
            endurance=drone.endurance,
            launch_time=drone.launch_time,
            recovery_time=drone.recovery_time,
            capacity=truck.capacity,
            shift=truck.shift,
            fixed_cost=truck.fixed_cost + truck.trip_cost,
        )

    @property
    def instance(self) -> Instance:
        return self.scenario.instance

    @property
    def sites(self) -> Sites:
        return self.scenario.sites

    @property
    def customers(self) -> list[int]:
        return self.scenario.customers

    @cached_property
    def launch_sites(self) -> list[int]:
        return [site for site in self.sites.of_kind("launch") if self.truck.may_serve[site]]

    @cached_property
    def stopping_places(self) -> list[int]:
        """Where a sortie may come from or go on to."""
        chained = self.rules.drops > 1
        return [DEPOT, *self.launch_sites, *(c for c in self.customers if chained or self.can_drive(c))]

    @property
    def price(self) -> Travel:
        """What a leg by truck adds to the objective."""
        return self.truck.cost if self.rules.objective == "cost" else self.truck.time

    @property
    def most_trucks(self) -> int:
        return int(max(1, min(self.rules.trucks, len(self.customers))))

    @property
    def weight(self) -> Floats:
        return self.scenario.parcels.weight

    @property
    def has_windows(self) -> bool:
        return self.scenario.has_windows

    @property
    def is_plain_tour(self) -> bool:
        return self.rules.drones == 0 and self.rules.trucks == 1 and not self.has_windows

    @property
    def opening(self) -> float:
        return self.scenario.opening

    @cached_property
    def may_start_late(self) -> bool:
        """Whether setting out after the opening is allowed, and can be of any use."""
        return self.rules.job_order == "free" and bool((self.sites.earliest[self.customers] > self.opening).any())

    @property
    def latest_return(self) -> float:
        """Counted from the opening."""
        return min(np.inf if self.may_start_late else self.rules.shift, self.truck.latest - self.opening)

    @property
    def order_matters(self) -> bool:
        """Whether the free order may allow a better plan than the fixed one."""
        rules = self.rules
        if rules.drones == 0:
            return self.has_windows and bool(np.isfinite(rules.shift))
        return rules.drones > 1 or self.has_windows or bool(self.truck.service.any())

    def launch_time(self, at_start: bool) -> float:
        return self.scenario.launch_time(self.drone, at_start)

    @cached_property
    def _flyable(self) -> list[bool]:
        flyable = self.scenario.flyable(self.drone) & (self.rules.drones > 0)
        return list(flyable.tolist())

    def can_fly(self, customer: int) -> bool:
        return self._flyable[customer]

    def can_drive(self, customer: int) -> bool:
        return bool(self.truck.may_serve[customer])
