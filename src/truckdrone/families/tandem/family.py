"""The tandem family behind the common protocol."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from truckdrone.exact.proof import Prover
from truckdrone.families.protocol import Encoding, Example, Family, Layout, Phase
from truckdrone.families.tandem import checker, exact
from truckdrone.families.tandem.compact import encode_compact
from truckdrone.families.tandem.flat import encode_flat
from truckdrone.families.tandem.obstacles import obstacles
from truckdrone.families.tandem.rules import VARIANTS, Rules
from truckdrone.families.tandem.sections import most_trucks
from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.families.tandem.start import first_plan
from truckdrone.model.instance import Instance
from truckdrone.model.plan import Plan, Route
from truckdrone.model.timetable import Verdict
from truckdrone.model.travel import Travel

MOST_FLAT_CUSTOMERS = 60  # beyond this, writing the points' matrix takes longer than LKH can gain from it


@dataclass(frozen=True, eq=False)
class Tandem(Family[Rules]):
    RULES = Rules
    VARIANTS = VARIANTS
    ENCODINGS = ("compact", "flat", "own")

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        if instance.sites.kinds.count("depot") != 1 or "station" in instance.sites.kinds:
            return None
        if str(options.get("trucks", 1)) != "1" or (
            "trucks" not in options and options.keys() & {"capacity", "shift", "fixed_cost"}
        ):
            return "vrpd"
        return "fstsp" if str(options.get("drones", 1)) in ("0", "1") else "tspmd"

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        if variant == "vrpd":
            options = {"capacity": 40, "payload": 3, "endurance": 25, "fixed_cost": 20}
            return Example(50, {"depot": 1}, options, at_customers={"weight": (1, 2, 3, 9)})
        return Example(50, {"depot": 1}, {"drones": 3} if variant == "tspmd" else {})

    def __post_init__(self) -> None:
        self.instance.sites.require_one_depot()

    @cached_property
    def setting(self) -> Setting:
        return Setting(self.instance, self.rules)

    @property
    def objective_name(self) -> str:
        return self.rules.objective

    def travel_times(self) -> tuple[Travel, Travel]:
        return self.setting.truck_time, self.setting.drone_time

    def obstacles(self) -> list[str]:
        return list(obstacles(self.setting))

    @property
    def _compact_suffices(self) -> bool:
        """Whether the compact encoding can spell every plan worth having, revisits apart."""
        rules = self.rules
        return rules.drones == 0 or (rules.drones == rules.drops == 1 and not self.instance.sites.of_kind("launch"))

    def _is_flat(self, layout: Layout) -> bool:
        small = len(self.setting.customers) <= MOST_FLAT_CUSTOMERS
        return layout.encoding == "flat" or (layout.encoding == "auto" and small and not self._compact_suffices)

    def encode(self, layout: Layout, start: Plan | None) -> Encoding:
        setting = self.setting
        warm_up = 0.9 if setting.is_plain_tour else 0 if start else 0.1
        start = start or first_plan(setting)
        # Under makespan every truck helps. Under cost a spare or two are enough, and more only slow the search.
        spare = 2 if self.rules.objective == "cost" else len(setting.customers)
        vehicles = min(most_trucks(setting), len(start.routes) + spare)
        if self._is_flat(layout):
            return encode_flat(setting, start, vehicles, layout.neighbours)
        return replace(encode_compact(setting, start, vehicles), warm_up=warm_up)

    def phases(self, layout: Layout) -> Sequence[Phase]:
        rules, count = self.rules, len(self.setting.customers)
        cycle = max(count * count, 20)
        if self.setting.is_plain_tour:
            return [Phase("lkh", 0.8), Phase("plan", 0.2, 0.3, 0.03, cycle)]
        if rules.drones == 0 or self.setting.has_windows:
            return [Phase("lkh", 0.03), Phase("plan", 0.97, 1, 0.03, 4 * cycle)]
        if not self._compact_suffices or self._is_flat(layout):
            # Hot cycles try many shapes of plan, and mild ones work on the best.
            return [
                Phase("plan", 0.6, 1, 0.1, cycle / 3),
                Phase("lkh", 0.02),
                Phase("plan", 0.38, 0.35, 0.05, cycle / 8),
            ]
        if count <= 25:
            return [
                Phase("lkh", 0.15),
                Phase("tour", 0.35, 1.5, 0.05, cycle),
                Phase("plan", 0.5, 1, 0.1, cycle),
            ]
        if rules.trucks > 1 or rules.objective == "cost":
            return [Phase("lkh", 0.01), Phase("tour", 0.64, 2, 0.1, 10 * count), Phase("plan", 0.35, 0.4, 0.03)]
        # One truck's plans lie in valleys far apart. Many short, hot cycles find a deep one, and LKH its bottom.
        share = min(0.85, count / 120)
        return [
            Phase("tour", share, 1.05, 0.17, max(100, cycle / 100)),
            Phase("lkh", 0.98 - share),
            Phase("plan", 0.02, 0.1, 0.02),
        ]

    def prover(self) -> Prover:
        return exact.prover(self.setting)

    def complete(self, plan: Plan, vehicles: Sequence[int], tidy: bool) -> Plan:
        depot = self.instance.sites.ids[DEPOT]
        return plan if plan.routes else Plan((Route("truck", (depot, depot)),))

    def check(self, plan: Plan) -> Verdict:
        return checker.check(self.setting, plan)

    def truck_alone(self) -> Mapping[str, Any] | None:
        if self.rules.drones == 0 or not all(map(self.setting.can_drive, self.setting.customers)):
            return None
        return {"drones": 0}
