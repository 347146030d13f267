"""The tandem family behind the common protocol."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from truckdrone.exact.proof import Prover
from truckdrone.families.protocol import Encoding, Example, Family, Layout, Phase, Relaxation
from truckdrone.families.tandem import checker, exact
from truckdrone.families.tandem.compact import encode_compact
from truckdrone.families.tandem.flat import encode_flat
from truckdrone.families.tandem.obstacles import obstacles
from truckdrone.families.tandem.outline import outlines
from truckdrone.families.tandem.phases import MOST_FLAT_CUSTOMERS, compact_suffices, phases, reorders, repair
from truckdrone.families.tandem.relaxation import in_better_directions, without_windows
from truckdrone.families.tandem.rules import VARIANTS, Rules
from truckdrone.families.tandem.sections import most_trucks
from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.families.tandem.start import first_plan
from truckdrone.model.instance import Instance
from truckdrone.model.plan import Plan, Route
from truckdrone.model.timetable import Verdict
from truckdrone.model.travel import Travel

FEWEST_TO_RELAX = 26  # customers; with fewer, ruin and recreate needs no head start


@dataclass(frozen=True, eq=False)
class Tandem(Family[Rules]):
    RULES = Rules
    VARIANTS = VARIANTS
    ENCODINGS = ("compact", "flat", "own")
    REPAIRABLE = frozenset({"unserved", "time-window", "shift", "endurance", "capacity"})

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

    def remarks(self) -> list[str]:
        loading = self.instance.sites.service[DEPOT]
        if self.rules.depot_loading or not loading:
            return []
        return [
            f"the depot's service of {loading:g} is passed over, as it is with files of version 1; "
            "--depot-loading counts it as the time to load"
        ]

    def obstacles(self) -> list[str]:
        return list(obstacles(self.setting))

    def _is_flat(self, layout: Layout) -> bool:
        small = len(self.setting.customers) <= MOST_FLAT_CUSTOMERS
        return layout.encoding == "flat" or (layout.encoding == "auto" and small and not compact_suffices(self.setting))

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
        return phases(self.setting, layout.encoding == "flat")

    @property
    def puts_off(self) -> bool:
        return self.rules.job_order == "free"

    def lkh_phases(self, layout: Layout) -> Sequence[Phase]:
        setting = self.setting
        small = len(setting.customers) <= MOST_FLAT_CUSTOMERS
        if layout.encoding == "auto" and small and compact_suffices(setting) and reorders(setting):
            return [Phase("lkh", 0.5, encoding="compact"), Phase("lkh", 0.5, encoding="flat")]
        return super().lkh_phases(layout)

    def relaxation(self) -> Relaxation | None:
        setting = self.setting
        if not setting.has_windows or len(setting.customers) < FEWEST_TO_RELAX:
            return None
        return Relaxation(without_windows(self.instance), partial(in_better_directions, setting), repair())

    def outlines(self, tour: Plan) -> Sequence[Instance]:
        return outlines(self.setting, tour)

    def prover(self) -> Prover:
        return exact.prover(self.setting)

    def options_for_proof(self) -> Mapping[str, Any]:
        return {"job_order": "fixed"} if self.setting.order_matters and not self.setting.has_windows else {}

    def proof_scope(self) -> str:
        limited = self.rules.job_order == "fixed" and self.setting.order_matters
        return "under --job-order fixed; the free order may allow a better plan" if limited else ""

    def complete(self, plan: Plan, vehicles: Sequence[int], tidy: bool) -> Plan:
        depot = self.instance.sites.ids[DEPOT]
        return plan if plan.routes else Plan((Route("truck", (depot, depot)),))

    def check(self, plan: Plan) -> Verdict:
        return checker.check(self.setting, plan)

    def truck_alone(self) -> Mapping[str, Any] | None:
        if self.rules.drones == 0 or not all(map(self.setting.can_drive, self.setting.customers)):
            return None
        return {"drones": 0}
