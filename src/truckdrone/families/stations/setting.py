"""An instance and its rules, with the best way to fly each round trip."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from truckdrone.families.situation import SLACK, Situation
from truckdrone.families.stations.flying import Flying
from truckdrone.families.stations.rules import Rules
from truckdrone.model.sites import Floats
from truckdrone.model.travel import Travel

DEPOT = 0


@dataclass(frozen=True)
class Choices:
    """By station and site; infinite where no drone can go. A drone's last trip may have speeds of its own, because
    under `last-delivery` its way back does not count."""

    trip: Floats
    final: Floats
    out: Floats
    cost: Floats
    speeds: NDArray[np.int_]
    final_speeds: NDArray[np.int_]


@dataclass(frozen=True, eq=False)
class Setting(Situation):
    rules: Rules
    flying: Flying

    @cached_property
    def stations(self) -> list[int]:
        return [DEPOT] if self.rules.depot_station else self.sites.of_kind("station")

    @cached_property
    def truck_time(self) -> Travel:
        return self.instance.ground_time(self.rules.truck_speed)

    @cached_property
    def truck_price(self) -> Travel:
        """What a leg by truck adds to the objective."""
        return self.instance.road.scaled(self.flying.truck_cost) if self.rules.objective == "cost" else self.truck_time

    @cached_property
    def choices(self) -> Choices:
        rules, sites, shape = self.rules, self.sites, (len(self.stations), len(self.sites))
        never = np.full(shape, np.inf)
        choices = Choices(never, never.copy(), never.copy(), never.copy(), np.zeros(shape, int), np.zeros(shape, int))
        flyable = np.array([c for c in self.customers if sites.drone[c] != "no" and rules.drones], dtype=int)
        flyable = flyable[sites.weight[flyable] <= rules.payload * SLACK]
        for row, station in enumerate(self.stations):
            near = flyable[
                self.instance.air.legs(station, flyable) <= min(rules.station_radius, self.flying.furthest) * SLACK
            ]
            trips = self.flying.trips(station, near.tolist(), self.flying.speeds)
            barred = np.where(trips.used <= self.flying.rule[1] * SLACK, 0, np.inf)
            delivered = trips.out + sites.service[near][:, None] + barred
            returned = delivered + trips.back
            # Of two equally quick ways, the cheaper.
            thrift = 1e-9 * trips.cost / (1 + trips.cost)
            usual = (trips.cost + barred if rules.objective == "cost" else returned * (1 + thrift)).argmin(axis=1)
            counted = delivered if rules.objective == "last-delivery" else returned
            last = usual if rules.objective == "cost" else (counted * (1 + thrift)).argmin(axis=1)
            each = np.arange(len(near))
            choices.trip[row, near], choices.final[row, near] = returned[each, usual], counted[each, last]
            choices.out[row, near] = trips.out[each, usual]
            choices.cost[row, near] = (trips.cost + barred)[each, usual]
            choices.speeds[row, near], choices.final_speeds[row, near] = usual, last
        return choices
