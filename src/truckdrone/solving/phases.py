"""From a problem's profile to the phases of the search that was asked for."""

from collections.abc import Sequence
from dataclasses import replace

from truckdrone.custom.code import Custom
from truckdrone.custom.rules import NO_HOOKS, Hook
from truckdrone.errors import InputError
from truckdrone.model.scenario import Scenario
from truckdrone.model.tandem import Tandem
from truckdrone.native.encode import FEW_CUSTOMERS, compact_suffices, usual_encoding
from truckdrone.native.encoding import WHOLE, Layout
from truckdrone.native.library import lkh_executable
from truckdrone.native.lkh import NO_LKH
from truckdrone.native.phase import Phase
from truckdrone.problem import Problem, scenario_of
from truckdrone.solving.profiles import SMALL, Traits, profile_of

PLAN_KICKS = 0.9  # their usual share of the time of LKH-3 alone


def phases_for(problem: Problem, layout: Layout, search: str, custom: Custom | None = None) -> Sequence[Phase]:
    hooks, scenario = custom.active_hooks if custom else NO_HOOKS, scenario_of(problem)
    in_python = custom is not None and custom.functions is not None and bool(hooks & ~Hook.LEG_TIME)
    if search == "lkh":
        if lkh_executable() is None or in_python:
            raise InputError("LKH-3 cannot call a rule in Python; use --search anneal, or C" if in_python else NO_LKH)
        return lkh_phases(scenario, layout, is_slow=custom is not None and custom.is_slow)
    python_sorties = in_python and bool(hooks & (Hook.SORTIE | Hook.TIMED_SORTIE))
    traits = Traits(scenario, layout.encoding, Hook.WHOLE in hooks, python_sorties, custom is None)
    phases = profile_of(traits).phases(traits)
    if search == "anneal" or lkh_executable() is None or in_python:
        return [phase for phase in phases if phase.search == "anneal"]
    return phases


def lkh_phases(scenario: Scenario, layout: Layout, is_slow: bool) -> list[Phase]:
    """For LKH-3 alone, perhaps under a rule that is slow to ask. The longest is the one that `generate` writes."""
    traits = Traits(scenario, layout.encoding)
    tandem = traits.tandem
    encoding = usual_encoding(tandem) if tandem and layout.encoding == "auto" else layout.encoding
    if encoding in ("flat", WHOLE):
        return [Phase("lkh", 1)]
    # The kicks cool as ruin and recreate does in its longest phase.
    on_plans = (phase for phase in profile_of(traits).phases(traits) if phase.engine == "plan" and not phase.turned)
    longest = max(on_plans, key=lambda phase: phase.share)
    share = PLAN_KICKS * (_need_of_plan_kicks(tandem, is_slow) if tandem and encoding == "compact" else 1)
    phase = replace(longest, engine="lkh", share=1, hot=max(longest.hot, 0.7), plan_kicks=share)
    gains_from_flat = traits.reorders or (traits.drones and scenario.rules.revisit and traits.by_cost)
    if (layout.encoding, encoding) == ("auto", "compact") and traits.n <= SMALL and gains_from_flat:
        own = 0.4 if traits.n <= FEW_CUSTOMERS else 0.6
        return [replace(phase, share=own, encoding="compact"), Phase("lkh", 1 - own, encoding="flat")]
    return [phase]


def _need_of_plan_kicks(tandem: Tandem, is_slow: bool) -> float:
    """Under the compact encoding. Without windows its split is so quick that cuts do well."""
    if not compact_suffices(tandem):  # it could not spell what they find
        return 0
    if tandem.has_windows or is_slow:
        return 1
    return 0 if tandem.rules.trucks == 1 else 0.55 if tandem.rules.drones else 1
