"""What the variants of the bases family share, behind the common protocol."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from truckdrone.errors import InputError
from truckdrone.exact.proof import Prover
from truckdrone.families.bases import encoding, exact
from truckdrone.families.bases.checker import Checker
from truckdrone.families.bases.setting import Setting
from truckdrone.families.ledger import exceeds
from truckdrone.families.protocol import MOST_PAIRS, Encoding, Family, Layout, Phase
from truckdrone.model.plan import Plan
from truckdrone.model.sites import Floats
from truckdrone.model.timetable import Verdict
from truckdrone.model.travel import Travel

R = TypeVar("R")

MOST_VEHICLES = 3000


@dataclass(frozen=True, eq=False)
class Bases(Family[R]):
    def __post_init__(self) -> None:
        self.instance.sites.refuse_windows()
        if not self.bases:
            raise InputError("there is no base: give some sites the kind depot or station")
        if not 0 < (count := len(self.setting.vehicles)) <= MOST_VEHICLES:
            raise InputError(f"the bases have {count:,} vehicles in all; from 1 to {MOST_VEHICLES:,} can be planned")
        if (pairs := count * len(self.instance.sites)) > MOST_PAIRS:
            raise InputError(f"sites times vehicles is {pairs:,}, and the limit is {MOST_PAIRS:,}")

    @abstractmethod
    def _setting(self) -> Setting: ...

    @cached_property
    def setting(self) -> Setting:
        return self._setting()

    @property
    def bases(self) -> list[int]:
        return self.instance.sites.of_kind("depot", "station")

    def column(self, name: str, default: float) -> Floats:
        """A further column of the site table, with `default` where it says nothing."""
        sites = self.instance.sites
        values = sites.extra.get(name.replace("-", "_"), np.full(len(sites), np.nan))
        if (values < 0).any():
            raise InputError(f"site {sites.ids[int((values < 0).argmax())]!r}: {name} must be 0 or more")
        return np.where(np.isnan(values), default, values)

    @property
    def objective_name(self) -> str:
        return self.setting.objective

    def travel_times(self) -> tuple[Travel, Travel]:
        """Those of the first type on the ground, and of the first in the air."""
        types = sorted(self.setting.types, key=lambda kind: kind.flies)
        return types[0].time, next((kind for kind in types if kind.flies), types[0]).time

    def obstacles(self) -> list[str]:
        setting = self.setting
        reasons = [
            f"{setting.sites.ids[site]} {self._why_unserved(site)}"
            for site in setting.customers
            if not setting.able[:, site].any()
        ]
        room = sum({setup.base: setup.capacity for setup in sorted(setting.setups, key=lambda s: s.capacity)}.values())
        if exceeds(demand := float(setting.demand[setting.customers].sum()), room):
            reasons.append(f"the demand is {demand:g} in all, and the bases can send out {room:g}")
        return reasons

    def _why_unserved(self, site: int) -> str:
        allowed = [vehicle for vehicle in self.setting.vehicles if vehicle.type.may_serve[site]]
        if not allowed:
            return "may not be served by any vehicle that there is"
        gaps = [(vehicle.type.distance.leg(vehicle.setup.base, site), vehicle.setup.radius) for vehicle in allowed]
        if all(distance > radius for distance, radius in gaps):
            distance, radius = min(gaps, key=lambda gap: gap[0] - gap[1])
            return f"is out of every site's reach: the nearest is {distance:.6g} away, with a radius of {radius:g}"
        return "needs more capacity, battery or working time than any vehicle in reach has"

    def encode(self, layout: Layout, start: Plan | None) -> Encoding:
        return encoding.encode(self.setting, start)

    def phases(self, layout: Layout) -> Sequence[Phase]:
        count = max(len(self.setting.customers), 5)
        if self.setting.objective != "cost":
            return [Phase("lkh", 0.02), Phase("plan", 0.98, 1, 0.02, 4 * count * count)]
        # Short cycles try out sets of bases; long ones then get the most out of the best set.
        trying = Phase("plan", 0.3, 1, 0.1, 1.5 * count, shaken=True)
        return [Phase("lkh", 0.01), trying, Phase("plan", 0.69, 1.5, 0.04, 1.5 * count * count)]

    def vehicle_numbers(self, plan: Plan) -> Sequence[int]:
        return encoding.vehicle_numbers(self.setting, plan)

    def prover(self) -> Prover:
        return exact.prover(self.setting)

    def complete(self, plan: Plan, vehicles: Sequence[int], tidy: bool) -> Plan:
        return encoding.finish(self.setting, plan, vehicles, tidy)

    def check(self, plan: Plan) -> Verdict:
        return Checker(self.setting).check(plan)

    def reach(self, plan: Plan) -> Mapping[int, float]:
        opened, ids = {(opening.site, opening.type) for opening in plan.opened}, self.instance.sites.ids
        in_use = [s for s in self.setting.setups if (ids[s.base], s.name) in opened or not self.setting.chosen]
        return dict.fromkeys(self.bases, np.inf) | {setup.base: setup.radius for setup in in_use}
