"""The terms in which a variant reports what the checker has found."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from truckdrone.model.scenario import PlanForm, Scenario
from truckdrone.model.timetable import Verdict
from truckdrone.variants.energy import EnergyUse


@dataclass(frozen=True)
class Terms:
    totals: tuple[str, ...]
    rule_names: Mapping[str, str] = field(default_factory=dict)  # where they differ from the checker's own
    form: PlanForm = field(default_factory=PlanForm)
    energy: EnergyUse | None = None

    def reported(self, scenario: Scenario, verdict: Verdict) -> Verdict:
        names, known = {"revisit-home": "revisit", **self.rule_names}, dict(verdict.totals)
        if self.energy and known:
            known["energy"] = self.energy.total(known)
        return replace(
            verdict,
            violations=tuple(replace(v, rule=names.get(v.rule, v.rule)) for v in verdict.violations),
            totals={name: known[name] for name in (*self.totals, scenario.objective_name) if name in known},
        )
