"""A plan together with what the checker found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from truckdrone.exact.proof import TOLERANCE
from truckdrone.model.plan import Plan, Run
from truckdrone.model.timetable import Event, Flight, Violation
from truckdrone.problem import Problem, scenario_of


@dataclass(frozen=True, repr=False)
class Outcome:
    """The figures of a `Result`, and all that its summary needs."""

    problem: Problem
    plan: Plan
    objective: float
    violations: tuple[Violation, ...]
    timetable: tuple[Event, ...]
    flights: tuple[Flight, ...]
    totals: Mapping[str, float]
    truck_alone: Self | None = None  # the best plan found without drones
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
        return "objective" if "added rule" in self.checked else scenario_of(self.problem).objective_name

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
