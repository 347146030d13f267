"""What users get back: an outcome that can save and show itself."""

from dataclasses import asdict, dataclass
from html import escape
from pathlib import Path
from typing import Any

from truckdrone.checker import check
from truckdrone.formats.plan_file import plan_text
from truckdrone.formats.saving import save_text
from truckdrone.model.options import storable
from truckdrone.model.plan import Plan
from truckdrone.outcome import Outcome
from truckdrone.problem import FileName, Problem, instance_of, preset_of, scenario_of
from truckdrone.reading_notes import columns_text
from truckdrone.summary import headline, summary


@dataclass(frozen=True, repr=False)
class Result(Outcome):
    """Every figure here comes from the Python checker. Look at `feasible` before you use the plan."""

    def save(self, path: FileName) -> None:
        """Writes the plan file."""
        save_text(Path(path), self.to_json())

    def to_json(self) -> str:
        details: dict[str, Any] = {
            "feasible": self.feasible,
            **({} if self.bound is None else {"bound": self.bound, "gap": self.gap, "optimal": self.optimal}),
            "violations": [asdict(violation) for violation in self.violations],
            "checked_independently": dict(self.checked),
            "instance": self.problem.name,
            "options": storable({**self.problem.options, **instance_of(self.problem).reading}),
            "units": asdict(instance_of(self.problem).units),
            "totals": dict(self.totals),
            "truck_alone": self.truck_alone
            and {"objective": self.truck_alone.objective, **vars(self.truck_alone.plan)},
            "saving": self.saving,
            "energy_saving": self.energy_saving,
            "run": self.run and asdict(self.run),
            "warnings": self.warnings,
            "columns": columns_text(self.problem) or None,
            "no_fly": preset_of(self.problem).sky.about_zones() or None,
            "flights": [vars(flight) for flight in self.flights],
            "timetable": [vars(event) for event in self.timetable],
        }
        return plan_text(self.plan, self.problem.variant, self.objective, details)

    def _repr_html_(self) -> str:
        rows = (
            f'<tr><th>{escape(label)}</th><td style="text-align:left">{escape(text)}</td></tr>'
            for label, text in summary(self)
        )
        # Notebooks would read what stands between dollar signs as a formula.
        content = f"<b>{escape(headline(self))}</b><table>{''.join(rows)}</table>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'

    def __repr__(self) -> str:
        state = "feasible" if self.feasible else f"infeasible ({len(self.violations)} broken rules)"
        return f"<Result {self.problem.name}: {self.objective_name} {self.objective:.6g}, {state}>"


def judge(problem: Problem, plan: Plan) -> Result:
    """The only way from a plan to a result: through the checker."""
    verdict = check(scenario_of(problem), plan)
    return Result(
        problem,
        plan,
        verdict.objective,
        verdict.violations,
        verdict.timetable,
        verdict.flights,
        verdict.totals,
        warnings=(*instance_of(problem).warnings, *preset_of(problem).remarks(), *verdict.warnings),
    )
