"""A scenario in its plainest shape: one type of truck from one depot, with its drones.

The splits, the flat encoding and the tandem proofs take only these.
"""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np

from truckdrone.model.instance import Instance
from truckdrone.model.scenario import Rules, Scenario, VehicleType, once_a_scenario
from truckdrone.model.sites import Floats, Sites
from truckdrone.model.travel import Travel

DEPOT = 0


def beyond_tandem(scenario: Scenario) -> dict[str, bool]:
    """Each rule that this shape lacks, and whether the scenario has it."""
    types, parcels, opening = scenario.searched_types, scenario.parcels, scenario.opening
    drones = [drone for kind in types for drone in kind.on_board]
    depots = {kind.home.site for kind in types if not kind.home.needs_call}
    return {
        "several depots": depots != {DEPOT},
        "several types of truck": len({kind.name for kind in types if not kind.flies}) > 1,
        "drones at stations or bases": any(kind.flies or kind.home.needs_call for kind in types),
        "a depot's cost or capacity": any(k.home.cost or math.isfinite(k.home.capacity) for k in types),
        "reloads": any(kind.reload is not None and not kind.flies for kind in types),
        "a truck's drops": any(math.isfinite(kind.drops) and not kind.flies for kind in types),
        "--objective last-delivery": scenario.rules.objective == "last-delivery",
        "breaks": any(kind.rest for kind in types),
        "hourly costs": any(kind.hourly_cost for kind in [*types, *drones]),
        "a drone's fixed cost": any(drone.fixed_cost for drone in drones),
        "several types of drone": any(len(kind.on_board) > 1 for kind in types),
        "chosen speeds on a truck": any(drone.chooses_speeds for drone in drones),
        "--swap-time": any(drone.swap_time for drone in scenario.drone_types),
        "a vehicle's own hours": any(kind.earliest > opening for kind in [*types, *drones])
        or any(math.isfinite(drone.latest) for drone in drones),
        "volume": bool(parcels.volume.any()),
        "pickups": bool(parcels.pickup.any()),
        "release times": scenario.has_releases,
        "prizes": scenario.has_prizes,
        "--allow-unserved": scenario.rules.allow_unserved,
    }


@once_a_scenario
def as_tandem(scenario: Scenario) -> "Tandem | None":
    return None if any(beyond_tandem(scenario).values()) else Tandem(scenario)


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
