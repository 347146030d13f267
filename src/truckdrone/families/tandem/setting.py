"""An instance and its rules, combined into the times and limits that hold."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from truckdrone.families.ledger import exceeds
from truckdrone.families.situation import Situation
from truckdrone.families.tandem.rules import Rules
from truckdrone.model.sites import Floats
from truckdrone.model.travel import Travel

DEPOT = 0


@dataclass(frozen=True, eq=False)
class Setting(Situation):
    rules: Rules

    @cached_property
    def stopping_places(self) -> list[int]:
        """Where a sortie may come from or go on to."""
        chained = self.rules.drops > 1
        return [
            DEPOT,
            *self.sites.of_kind("launch"),
            *(c for c in self.customers if chained or self.can_drive(c)),
        ]

    @cached_property
    def truck_time(self) -> Travel:
        return self.instance.ground_time(self.rules.truck_speed).rounded(self.rules.round)

    @cached_property
    def drone_time(self) -> Travel:
        return self.instance.air_time(self.rules.drone_speed).rounded(self.rules.round)

    @cached_property
    def truck_distance(self) -> Travel:
        return self.instance.road.rounded(self.rules.round)

    @cached_property
    def drone_distance(self) -> Travel:
        return self.instance.air.rounded(self.rules.round)

    @cached_property
    def truck_service(self) -> Floats:
        return self._service(self.rules.truck_service)

    @cached_property
    def drone_service(self) -> Floats:
        return self._service(self.rules.drone_service)

    @cached_property
    def weight(self) -> Floats:
        return self.at_customers(self.sites.weight)

    def _service(self, for_all: float | None) -> Floats:
        return self.at_customers(self.sites.service if for_all is None else for_all)

    def at_customers(self, values: Floats | float, otherwise: float = 0.0) -> Floats:
        return np.where(np.array(self.sites.kinds) == "customer", values, otherwise)

    @cached_property
    def has_windows(self) -> bool:
        earliest, latest = self.sites.earliest[self.customers], self.sites.latest[self.customers]
        return bool((earliest > self.opening).any() or np.isfinite(latest).any())

    @property
    def is_plain_tour(self) -> bool:
        return self.rules.drones == 0 and self.rules.trucks == 1 and not self.has_windows

    @property
    def opening(self) -> float:
        """When the depot opens. The makespan counts from then, and so do all times in the C code."""
        return float(self.sites.earliest[DEPOT])

    @property
    def closing(self) -> float:
        return float(self.sites.latest[DEPOT])

    @property
    def loading(self) -> float:
        return float(self.sites.service[DEPOT]) if self.rules.depot_loading else 0.0

    @cached_property
    def may_start_late(self) -> bool:
        """Whether setting out after the opening is allowed, and can be of any use."""
        return self.rules.job_order == "free" and bool((self.sites.earliest[self.customers] > self.opening).any())

    @property
    def latest_return(self) -> float:
        """Counted from the opening."""
        return min(np.inf if self.may_start_late else self.rules.shift, self.closing - self.opening)

    @property
    def order_matters(self) -> bool:
        """Whether the free order may allow a better plan than the fixed one."""
        rules = self.rules
        if rules.drones == 0:
            return self.has_windows and bool(np.isfinite(rules.shift))
        return rules.drones > 1 or self.has_windows or bool(self.truck_service.any())

    def launch_time(self, at_start: bool) -> float:
        special = self.rules.depot_launch_time
        return special if at_start and special is not None else self.rules.launch_time

    def can_fly(self, customer: int) -> bool:
        light = not exceeds(float(self.sites.weight[customer]), self.rules.payload)
        return (
            self.rules.drones > 0
            and self.sites.kinds[customer] == "customer"
            and self.sites.drone[customer] != "no"
            and light
        )

    def can_drive(self, customer: int) -> bool:
        return self.sites.drone[customer] != "only"
