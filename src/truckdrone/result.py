"""A plan together with what the checker found."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from html import escape
from pathlib import Path
from typing import Any

from truckdrone.checker import check
from truckdrone.exact.proof import TOLERANCE
from truckdrone.formats.plan_file import plan_text
from truckdrone.formats.saving import save_text
from truckdrone.model.options import storable
from truckdrone.model.plan import Plan, Run
from truckdrone.model.timetable import Event, Flight, Violation
from truckdrone.problem import FileName, Problem
from truckdrone.summary import columns_text, headline, summary


@dataclass(frozen=True, repr=False)
class Result:
    """Every figure here comes from the Python checker. Look at `feasible` before you use the plan."""

    problem: Problem
    plan: Plan
    objective: float
    violations: tuple[Violation, ...]
    timetable: tuple[Event, ...]
    flights: tuple[Flight, ...]
    totals: Mapping[str, float]
    truck_alone: "Result | None" = None  # the best plan found without drones
    run: Run | None = None
    warnings: tuple[str, ...] = ()
    # Each part of the rules, and whether code other than the search's own has checked it.
    checked: Mapping[str, bool] = field(default_factory=lambda: {"base rules": True})
    bound: float | None = None  # from the exact search: no plan is better; infinite if none is feasible

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def gap(self) -> float | None:
        """The share of the objective by which a better plan could still lie under it."""
        if self.bound is None or not self.feasible:
            return None
        return 1 - self.bound / self.objective if self.objective else 0.0

    @property
    def optimal(self) -> bool:
        """Whether the plan is proven to be the best, to within 0.001%."""
        return self.gap is not None and self.gap <= TOLERANCE

    @property
    def objective_name(self) -> str:
        """The total that is the objective, or just "objective" under an added rule."""
        return "objective" if "added rule" in self.checked else self.problem._scenario.objective_name

    @property
    def saving(self) -> float | None:
        """The share of the truck-alone objective that the drones save."""
        if not (self.feasible and self.truck_alone and self.truck_alone.objective > 0):
            return None
        return 1 - self.objective / self.truck_alone.objective

    @property
    def energy_saving(self) -> float | None:
        """The same for energy, in variants that count it."""
        if not (self.feasible and self.truck_alone and self.truck_alone.totals.get("energy")):
            return None
        return 1 - self.totals["energy"] / self.truck_alone.totals["energy"]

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
            "options": storable({**self.problem.options, **self.problem._instance.reading}),
            "units": asdict(self.problem._instance.units),
            "totals": dict(self.totals),
            "truck_alone": self.truck_alone
            and {"objective": self.truck_alone.objective, **vars(self.truck_alone.plan)},
            "saving": self.saving,
            "energy_saving": self.energy_saving,
            "run": self.run and asdict(self.run),
            "warnings": self.warnings,
            "columns": columns_text(self.problem) or None,
            "no_fly": self.problem._preset.sky.about_zones() or None,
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
    verdict = check(problem._scenario, plan)
    return Result(
        problem,
        plan,
        verdict.objective,
        verdict.violations,
        verdict.timetable,
        verdict.flights,
        verdict.totals,
        warnings=(*problem._instance.warnings, *problem._preset.remarks()),
    )
