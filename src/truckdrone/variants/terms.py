"""The terms in which a variant reports what the checker has found."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from truckdrone.model.scenario import PlanForm, Scenario
from truckdrone.model.timetable import Verdict


@dataclass(frozen=True)
class Terms:
    totals: tuple[str, ...]
    rule_names: Mapping[str, str] = field(default_factory=dict)  # where they differ from the checker's own
    form: PlanForm = field(default_factory=PlanForm)
    watt_hours: tuple[float, float] | None = None  # for a km by truck and by drone, for the total `energy`

    def reported(self, scenario: Scenario, verdict: Verdict) -> Verdict:
        names, known = {"revisit-home": "revisit", **self.rule_names}, dict(verdict.totals)
        if self.watt_hours and known:
            used = known["truck_distance"] * self.watt_hours[0] + known["drone_distance"] * self.watt_hours[1]
            known["energy"] = used * scenario.instance.units.kilometres / 1000
        return replace(
            verdict,
            violations=tuple(replace(v, rule=names.get(v.rule, v.rule)) for v in verdict.violations),
            totals={name: known[name] for name in (*self.totals, scenario.objective_name) if name in known},
        )
