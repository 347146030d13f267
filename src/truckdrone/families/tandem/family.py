"""The tandem family behind the common protocol."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from truckdrone.errors import InputError
from truckdrone.families.protocol import Encoding, Family, Layout, Phase
from truckdrone.families.starts import nearest_first
from truckdrone.families.tandem import checker
from truckdrone.families.tandem.compact import encode_compact
from truckdrone.families.tandem.rules import VARIANTS, Rules
from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.model.plan import Plan, Route
from truckdrone.model.timetable import Verdict


@dataclass(frozen=True, eq=False)
class Tandem(Family[Rules]):
    RULES = Rules
    VARIANTS = VARIANTS

    def __post_init__(self) -> None:
        if (depots := len(self.instance.sites.of_kind("depot"))) != 1:
            raise InputError(f"this variant needs one depot, and there are {depots}")

    @cached_property
    def setting(self) -> Setting:
        return Setting(self.instance, self.rules)

    @property
    def objective_name(self) -> str:
        return self.rules.objective

    def obstacles(self) -> list[str]:
        return []

    def encode(self, layout: Layout, start: Plan | None) -> Encoding:
        setting = self.setting
        order = [DEPOT, *nearest_first(setting.truck_time, DEPOT, setting.customers), DEPOT]
        start = start or Plan((Route("truck", tuple(setting.sites.ids[site] for site in order)),))
        return encode_compact(setting, start, 1)

    def phases(self, layout: Layout) -> Sequence[Phase]:
        return [Phase("lkh", 1)]

    def complete(self, plan: Plan) -> Plan:
        depot = self.instance.sites.ids[DEPOT]
        return plan if plan.routes else Plan((Route("truck", (depot, depot)),))

    def check(self, plan: Plan) -> Verdict:
        return checker.check(self.setting, plan)

    def truck_alone(self) -> Mapping[str, Any] | None:
        if self.rules.drones == 0 or not all(map(self.setting.can_drive, self.setting.customers)):
            return None
        return {"drones": 0}
