"""Which engines search, for what share of the budget."""

from collections.abc import Sequence

from truckdrone.custom.code import Custom
from truckdrone.encoding import Layout
from truckdrone.errors import InputError
from truckdrone.model.tandem import as_tandem
from truckdrone.pipeline.native import lkh_executable
from truckdrone.pipeline.run import NO_LKH
from truckdrone.problem import Problem
from truckdrone.strategy.phases import Phase, lkh_phases, usual_phases


def phases_for(problem: Problem, layout: Layout, search: str, custom: Custom | None = None) -> Sequence[Phase]:
    phases = usual_phases(problem._scenario, layout) if custom is None else _phases_for_any_rule(problem, layout)
    in_python = custom is not None and custom.rule is not None
    if search == "lkh":
        if lkh_executable() is None or in_python:
            raise InputError("LKH-3 cannot call a rule in Python; use --search anneal, or C" if in_python else NO_LKH)
        return lkh_phases(problem._scenario, layout)
    if search == "anneal" or lkh_executable() is None or in_python:
        return [phase for phase in phases if phase.engine != "lkh"]
    return phases


def _phases_for_any_rule(problem: Problem, layout: Layout) -> Sequence[Phase]:
    """Splitting and inserting know nothing of an added rule, but lean different ways; a flat tour leans none."""
    count = len(problem.sites)
    phases = [
        Phase("lkh", 0.1),
        Phase("tour", 0.45, 1.5, 0.03, count * count),
        Phase("plan", 0.3, 0.7, 0.03, count * count),
    ]
    if as_tandem(problem._scenario) and layout.encoding == "auto" and count <= 60:
        phases.append(Phase("tour", 0.15, 40 / count, 0.05, count * count, encoding="flat"))
    return phases
