"""Which engines search, for what share of the budget."""

from collections.abc import Sequence

from truckdrone.custom.code import Custom
from truckdrone.custom.rules import NO_HOOKS, Hook
from truckdrone.errors import InputError
from truckdrone.native.encoding import Layout
from truckdrone.native.library import lkh_executable
from truckdrone.native.lkh import NO_LKH
from truckdrone.native.phase import Phase
from truckdrone.problem import Problem, scenario_of
from truckdrone.solving.phases import insertion_phases, lkh_phases, slow_phases, usual_phases, whole_phases


def phases_for(problem: Problem, layout: Layout, search: str, custom: Custom | None = None) -> Sequence[Phase]:
    active_hooks, scenario = custom.active_hooks if custom else NO_HOOKS, scenario_of(problem)
    is_slow = custom is not None and custom.is_slow
    in_python = custom is not None and custom.functions is not None and bool(active_hooks & ~Hook.LEG_TIME)
    if search == "lkh":
        if lkh_executable() is None or in_python:
            raise InputError("LKH-3 cannot call a rule in Python; use --search anneal, or C" if in_python else NO_LKH)
        return lkh_phases(scenario, layout, is_slow)
    if active_hooks & Hook.WHOLE:
        phases = whole_phases(scenario)
    elif in_python and active_hooks & (Hook.SORTIE | Hook.TIMED_SORTIE):
        phases = insertion_phases(scenario)  # a split asks about far more sorties than Python has time for
    else:
        phases = slow_phases(scenario, layout) if is_slow else usual_phases(scenario, layout)
    if search == "anneal" or lkh_executable() is None or in_python:
        return [phase for phase in phases if phase.search == "anneal"]
    return phases
