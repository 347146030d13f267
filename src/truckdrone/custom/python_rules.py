"""Rules written in Python. They have the names and the arguments of those in truckdrone.h."""

import math
import runpy
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import permutations
from os import PathLike
from pathlib import Path
from typing import Any, Self

from truckdrone.custom.parts import Facts, RouteFacts, SortieFacts, VehicleFacts
from truckdrone.custom.rules import NO_HOOKS, Fee, Hook
from truckdrone.custom.timed_plan import TimedPlan
from truckdrone.errors import InputError, SolverError, suggestion
from truckdrone.formats.text import blaming
from truckdrone.model.sites import Floats

NAMES = {
    "td_leg_rule": Hook.LEG,
    "td_service_rule": Hook.SERVICE,
    "td_leg_time": Hook.LEG_TIME,
    "td_sortie_rule": Hook.SORTIE,
    "td_timed_sortie_rule": Hook.TIMED_SORTIE,
    "td_route_rule": Hook.ROUTE,
    "td_never_lowers": Hook.NEVER_LOWERS,
}
WHOLE_PLAN = ("td_rule", "rule", "check")  # the first takes the problem too, as in C


@dataclass(frozen=True)
class Functions:
    """What a file, a function or an object defines."""

    name: str
    of: Mapping[Hook, Any]
    warnings: tuple[str, ...] = ()
    shows_facts: bool = False  # to the rule on the whole plan

    @classmethod
    def read(cls, code: Any, whole_plan: str) -> Self:
        """`whole_plan` is the name that the rule on the whole plan goes by first."""
        if not isinstance(code, str | PathLike):
            names = {name: getattr(code, name) for name in dir(code) if name in WHOLE_PLAN or name.startswith("td_")}
            is_rule = callable(code) and not isinstance(code, type)
            return cls._among(name_of(code), names | {whole_plan: code} if is_rule else names, whole_plan)
        with blaming(path := Path(code)):
            path.stat()
            try:
                names = runpy.run_path(str(path))
            except Exception as error:
                raise InputError(f"running it raised {type(error).__name__}: {error}") from error
            return cls._among(str(code), names, whole_plan)

    @classmethod
    def _among(cls, title: str, names: Mapping[str, Any], whole_plan: str) -> Self:
        known = {**NAMES, "td_rule": Hook.PLAN}
        found = {hook: names[name] for name, hook in NAMES.items() if callable(names.get(name))}
        # One file may serve as the penalty and as the check.
        if name := next((name for name in (whole_plan, *WHOLE_PLAN) if callable(names.get(name))), None):
            found[Hook.PLAN] = names[name]
        if not found:
            raise InputError(f"it must define a function `{whole_plan}(plan)`, or local rules such as `td_leg_rule`")
        if Hook.PLAN in found and names.get("td_never_lowers"):
            found[Hook.NEVER_LOWERS] = True
        strays = [name for name in names if name.startswith("td_") and name not in known]
        warnings = tuple(f"{stray} is no rule, so it is not used; {suggestion(stray, known)}" for stray in strays)
        return cls(title, found, warnings, name == "td_rule")

    @property
    def hooks(self) -> Hook:
        return Hook(sum(self.of, NO_HOOKS))


@dataclass(frozen=True)
class PythonRules:
    functions: Functions
    facts: Facts

    @property
    def hooks(self) -> Hook:
        return self.functions.hooks

    def plan(self, plan: TimedPlan) -> Fee:
        return self.ask(Hook.PLAN, *[self.facts] * self.functions.shows_facts, plan)

    def leg(self, vehicle: VehicleFacts, origin: int, site: int) -> Fee:
        return self.ask(Hook.LEG, self.facts, vehicle, origin, site)

    def service(self, vehicle: VehicleFacts, customer: int) -> Fee:
        return self.ask(Hook.SERVICE, self.facts, vehicle, customer)

    def sortie(self, sortie: SortieFacts, begins: float | None) -> Fee:
        violation, cost = self.ask(Hook.SORTIE, self.facts, sortie) if Hook.SORTIE in self.functions.of else (0, 0)
        if begins is None or Hook.TIMED_SORTIE not in self.functions.of:
            return violation, cost
        more = self.ask(Hook.TIMED_SORTIE, self.facts, sortie, begins)
        return violation + more[0], cost + more[1]

    def route(self, route: RouteFacts) -> Fee:
        return self.ask(Hook.ROUTE, self.facts, route)

    def leg_times(self, vehicle: VehicleFacts, usual: Floats) -> Floats:
        function, times = self.functions.of[Hook.LEG_TIME], usual.copy()
        for origin, site in permutations(range(len(usual)), 2):
            answer = _call(function, self.facts, vehicle, origin, site, usual.item(origin, site))
            try:
                time = float(answer)
            except (TypeError, ValueError):
                time = math.nan
            if not time >= 0:
                raise SolverError(f"{name_of(function)} must return a time of 0 or more, not {answer!r}")
            times[origin, site] = time
        return times

    def ask(self, hook: Hook, *arguments: Any) -> Fee:
        function = self.functions.of[hook]
        answer = _call(function, *arguments)
        try:
            violation, cost = map(float, answer)
        except (TypeError, ValueError):
            violation = cost = math.nan
        if not (violation >= 0 and math.isfinite(cost)):
            raise SolverError(
                f"{name_of(function)} must return two numbers, a violation of 0 or more and a cost, not {answer!r}"
            )
        if cost < 0 and (hook != Hook.PLAN or Hook.NEVER_LOWERS in self.functions.of):
            raise SolverError(
                f"{name_of(function)} returned the cost {cost:g}; only a rule on the whole plan without "
                "td_never_lowers may lower the objective"
            )
        return violation, cost


def name_of(code: Any) -> str:
    """Of a file, a function, or an object with rules."""
    return str(code) if isinstance(code, str | PathLike) else getattr(code, "__name__", "the rule")


def _call(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except Exception as error:
        _, *inside = traceback.extract_tb(error.__traceback__)
        place = f"{inside[-1].filename}: line {inside[-1].lineno}: " if inside else ""
        raise SolverError(f"{place}{name_of(function)} raised {error!r}") from error
