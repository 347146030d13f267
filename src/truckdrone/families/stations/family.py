"""The stations family behind the common protocol."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np

from truckdrone.errors import InputError
from truckdrone.exact.proof import Prover
from truckdrone.families.protocol import MOST_PAIRS, Encoding, Example, Family, Layout, Phase
from truckdrone.families.stations import encoding, exact
from truckdrone.families.stations.checker import Checker
from truckdrone.families.stations.flying import Flying, Powered, Steady
from truckdrone.families.stations.placement import with_stations
from truckdrone.families.stations.rules import PoweredRules, Rules, SteadyRules
from truckdrone.families.stations.setting import Setting
from truckdrone.model.instance import Instance
from truckdrone.model.options import options_of
from truckdrone.model.plan import Plan
from truckdrone.model.timetable import Verdict
from truckdrone.model.travel import Travel

R = TypeVar("R", bound=Rules)


@dataclass(frozen=True, eq=False)
class Stations(Family[R]):
    @classmethod
    def prepare(cls, instance: Instance, rules: R) -> Instance:
        instance = super().prepare(instance, rules)
        instance.sites.require_one_depot()
        instance.sites.refuse_windows()
        if (pairs := len(instance.sites) * (instance.sites.kinds.count("station") + rules.place_stations)) > MOST_PAIRS:
            raise InputError(f"sites times stations is {pairs:,}, and the limit is {MOST_PAIRS:,}")
        return with_stations(instance, rules.place_stations, rules.station_radius) if rules.place_stations else instance

    @abstractmethod
    def _flying(self) -> Flying: ...

    @cached_property
    def setting(self) -> Setting:
        return Setting(self.instance, self.rules, self._flying())

    @property
    def objective_name(self) -> str:
        return self.rules.objective.replace("-", "_")

    def travel_times(self) -> tuple[Travel, Travel]:
        speed = getattr(self.rules, "drone_speed", None) or self.rules.truck_speed
        return self.setting.truck_time, self.instance.air_time(speed)

    def remarks(self) -> list[str]:
        lacking = self.rules.drones and not self.setting.stations
        own = ["there are no stations, so trucks serve everybody; see --place-stations"] if lacking else []
        return super().remarks() + own

    def obstacles(self) -> list[str]:
        sites, trips = self.instance.sites, self.setting.choices.trip
        return [
            f"{sites.ids[customer]} must be served by drone, and no station's drones can"
            for customer in self.setting.customers
            if sites.drone[customer] == "only" and np.isinf(trips[:, customer]).all()
        ]

    def encode(self, layout: Layout, start: Plan | None) -> Encoding:
        return encoding.encode(self.setting, start)

    def phases(self, layout: Layout) -> Sequence[Phase]:
        count = max(len(self.instance.sites), 10)
        if self.rules.objective == "cost":
            shaken = Phase("plan", 0.4, 0.7, 0.03, 1.5 * count, shaken=True)
            return [Phase("lkh", 0.02), shaken, Phase("lkh", 0.08), shaken, Phase("plan", 0.1, 0.25, 0.02, 3 * count)]
        shaken = Phase("plan", 0.45, 0.6, 0.05, 2 * count, shaken=True)
        return [Phase("lkh", 0.01), shaken, Phase("plan", 0.54, 1, 0.03, count * count / 5)]

    def prover(self) -> Prover:
        return exact.prover(self.setting)

    def complete(self, plan: Plan, vehicles: Sequence[int], tidy: bool) -> Plan:
        return encoding.finish(self.setting, plan, tidy)

    def check(self, plan: Plan) -> Verdict:
        return Checker(self.setting).check(plan)

    def truck_alone(self) -> Mapping[str, Any] | None:
        drone_only = any(self.instance.sites.drone[customer] == "only" for customer in self.setting.customers)
        return None if drone_only or not (self.rules.drones and self.setting.stations) else {"drones": 0}

    def reach(self, plan: Plan) -> Mapping[int, float]:
        """The radius or, where something else is the limit, as far as the furthest customer within reach."""
        setting, reach = self.setting, {}
        for station, trips in zip(setting.stations, setting.choices.trip, strict=True):
            limited = np.isfinite(setting.flying.rule[1]) and np.isfinite(trips).any()
            furthest = self.instance.air.legs(station, np.flatnonzero(np.isfinite(trips))).max() if limited else np.inf
            reach[station] = self.rules.station_radius if np.isfinite(self.rules.station_radius) else float(furthest)
        return reach


def _has_stations(instance: Instance, options: Mapping[str, Any]) -> bool:
    return instance.sites.kinds.count("depot") == 1 and (
        "station" in instance.sites.kinds or "place_stations" in options
    )


class PoweredStations(Stations[PoweredRules]):
    RULES = PoweredRules
    VARIANTS: ClassVar = {
        "tspds": {"objective": "cost", "drones": 2, "truck_speed": 10, "sortie_cost": 2.69, "detour": 1.3}
    }

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        powered = options.keys() - options_of(SteadyRules).keys()
        return "tspds" if powered and _has_stations(instance, options) else None

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        places = {"depot": 1, "station": min(max(3, customers // 6), 60)}
        return Example(16_000, places, at_customers={"weight": (0.5, 1, 1.5, 2)}, grows=True)

    def _flying(self) -> Flying:
        return Powered(self.instance, self.rules)


class SteadyStations(Stations[SteadyRules]):
    RULES = SteadyRules
    VARIANTS: ClassVar = {"mtspds": {"trucks": 2}, "pdstsp": {"depot_station": True}}

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        return "pdstsp" if options.get("depot_station") else "mtspds" if _has_stations(instance, options) else None

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        if variant == "pdstsp":
            return Example(50, {"depot": 1}, {"drones": 2}, at_customers={"drone": ("yes", "yes", "yes", "no")})
        return Example(50, {"depot": 1, "station": 4}, {"drones": 2, "station_radius": 14, "max_stations": 3})

    def _flying(self) -> Flying:
        return Steady(self.instance, self.rules)
