"""The code that a call names, made ready."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeAlias

import numpy as np

from truckdrone.custom.compiler import compile_penalty, header
from truckdrone.custom.parts import Facts, vehicle_of
from truckdrone.custom.python_rules import Functions, PythonRules, name_of
from truckdrone.custom.rules import NO_HOOKS, SLOW, Fee, Hook, fee_of, retimed
from truckdrone.custom.timed_plan import TimedPlan
from truckdrone.errors import InputError, suggestion
from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import KINDS
from truckdrone.model.timetable import Violation
from truckdrone.problem import FileName, Problem, instance_of, scenario_of
from truckdrone.result import Result, judge

# A file, a rule on the whole plan, or any object that has rules as its attributes.
Code: TypeAlias = FileName | Callable[[TimedPlan], Fee] | object

PATIENCE = 5.0  # the seconds that one call of a user's C may take, unless the time limit is shorter


@dataclass(frozen=True)
class Custom:
    """A penalty in C (`library`) or in Python (`functions`), and perhaps a `check` of it."""

    name: str
    params: Mapping[str, float] = field(default_factory=dict)
    library: Path | None = None
    functions: Functions | None = None
    check: Functions | None = None
    hooks: Hook = NO_HOOKS  # of the penalty; those of a library are known once it has been loaded
    waived: Hook = NO_HOOKS  # of those, by a search for the relaxation
    patience: float = PATIENCE
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, penalty: Code | None, check: Code | None, params: Mapping[str, Any] | None) -> Self | None:
        if penalty is None and check is None:
            if params:
                raise InputError("--param is for a --penalty or a --check, and neither is given")
            return None
        name = name_of(check if penalty is None else penalty)
        checks = None if check is None else Functions.read(check, "check")
        custom = cls(name, _numbers(params or {}), check=checks, warnings=checks.warnings if checks else ())
        if penalty is None:
            return custom
        if not isinstance(penalty, str | PathLike) or Path(penalty).suffix == ".py":
            own = Functions.read(penalty, "rule")
            return replace(custom, functions=own, hooks=own.hooks, warnings=(*custom.warnings, *own.warnings))
        library, said = compile_penalty(Path(penalty))
        doubts = _doubts(Path(penalty), custom.params)
        return replace(custom, library=library, warnings=(*custom.warnings, *filter(None, [said]), *doubts))

    @property
    def active_hooks(self) -> Hook:
        return self.hooks & ~self.waived

    @property
    def is_slow(self) -> bool:
        """Whether an active rule makes each step of the search take time in proportion to the plan's size."""
        return bool(self.active_hooks & SLOW)

    @property
    def is_whole(self) -> bool:
        return Hook.WHOLE in self.hooks

    @property
    def relaxed(self) -> "Custom | None":
        """With only the rules that leave the search its speed."""
        return replace(self, waived=SLOW) if self.hooks & ~(SLOW | Hook.NEVER_LOWERS | Hook.LEG_TIME) else None

    def in_python(self, scenario: Scenario) -> PythonRules:
        assert self.functions is not None
        return PythonRules(self.functions, Facts.of(scenario, self.params))

    @property
    def steering(self) -> "Custom | None":
        """The part that the search needs. A check only judges the result."""
        return None if self.library is None and self.functions is None else replace(self, check=None)

    def sections(self, problem: Problem, nodes: Sequence[int]) -> dict[str, Any]:
        """What src/plugin/facts.c reads."""
        sites = scenario_of(problem).sites
        x, y = np.full((2, len(sites)), np.nan) if sites.points is None else sites.points.T
        standard = {name: getattr(sites, name) for name in ("weight", "service", "earliest", "latest")}
        columns = {**sites.extra, **standard, "x": x, "y": y}
        truck_time, drone_time = scenario_of(problem).travel_times
        return {
            "user_hooks": int(self.hooks),
            "user_heeded": int(self.active_hooks),
            "user_vehicles": _vehicles(scenario_of(problem)),
            "user_kinds": [KINDS.index(kind) for kind in sites.kinds],
            "user_nodes": nodes,
            "user_departure": scenario_of(problem).opening,
            "user_truck_time": truck_time,
            "user_drone_time": drone_time,
            "user_columns": _named({name: np.where(np.isnan(v), -np.inf, v).tolist() for name, v in columns.items()}),
            "user_params": _named({name: [value] for name, value in self.params.items()}),
        }

    def settle(self, result: Result, fee: Fee | None) -> Result:
        """Adds to a checked result the penalty's verdict, or the check's if there is one."""
        if math.isnan(result.objective):
            return result
        if self.check is not None:
            result, fee = self._checked(
                PythonRules(self.check, Facts.of(scenario_of(result.problem), self.params)), result, fee
            )
        assert fee is not None
        broken = (
            (Violation("added-rule", f"{(self.check or self).name} is broken, by {fee[0]:.6g}"),) if fee[0] > 0 else ()
        )
        return replace(
            result,
            objective=result.objective + fee[1],
            violations=result.violations + broken,
            totals={**result.totals, "added_cost": fee[1]},
            checked={**result.checked, "added rule": self.check is not None},
            warnings=result.warnings + self.warnings,
        )

    def _checked(self, check: PythonRules, result: Result, own: Fee | None) -> tuple[Result, Fee]:
        claimed, doubts = result.objective, []
        if Hook.LEG_TIME in check.hooks:
            result = replace(judge(retimed(result.problem, check), result.plan), warnings=result.warnings)
        elif instance_of(result.problem).leg_times:
            doubts.append("the check has no td_leg_time, so the times of the legs are the penalty's, unchecked")
        fee, close = fee_of(check, check.hooks, result, self.params), {"rel_tol": 1e-6, "abs_tol": 1e-6 * abs(claimed)}
        if own and not math.isclose(claimed, result.objective, **close):
            doubts.append(
                f"check and penalty disagree on the times of legs: the objective is {result.objective:.6g} "
                f"against {claimed:.6g}; the check holds"
            )
        elif own and ((own[0] > 0) != (fee[0] > 0) or not math.isclose(own[1], fee[1], **close)):
            doubts.append(
                f"check and penalty disagree: the check, which holds, finds {_worded(fee)}, "
                f"and the penalty {_worded(own)}"
            )
        return replace(result, warnings=(*result.warnings, *doubts)), fee


def _worded(fee: Fee) -> str:
    return f"a violation of {fee[0]:.6g} and a cost of {fee[1]:.9g}"


def _doubts(source: Path, params: Mapping[str, float]) -> Iterator[str]:
    """What a C file seems to misspell."""
    text, known = source.read_text(errors="replace"), set(re.findall(r"\btd_\w+", header().read_text()))
    yield from (f'{source} does not mention the parameter "{key}"' for key in params if f'"{key}"' not in text)
    for name in re.findall(r"\b(?:TdScore|double|int)\s+(td_\w+)", text):
        if name not in known:
            yield f"{source}: {name} is no rule, so it is not used; {suggestion(name, sorted(known))}"


def _vehicles(scenario: Scenario) -> str:
    """The distinct ones, and then which each type is and carries. A name may be anything, so it is in hex."""
    vehicles = [vehicle_of(own) for own in scenario.active_types]
    numbers = {vehicle: number for number, vehicle in enumerate(dict.fromkeys(vehicles))}
    rows = (f"x{name.encode(errors='replace').hex()} {int(flies)}" for name, flies in numbers)
    return " ".join([str(len(numbers)), *rows, *(str(numbers[vehicle]) for vehicle in vehicles)])


def _numbers(params: Mapping[str, Any]) -> dict[str, float]:
    numbers = {}
    for name, value in params.items():
        try:
            numbers[name] = float(value)
        except (TypeError, ValueError):
            numbers[name] = math.nan
        if not re.fullmatch(r"[A-Za-z0-9_-]+", str(name)) or not numbers[name] > -math.inf:
            raise InputError(f"--param {name}={value}: give a name of letters, digits and _, then =, then a number")
    return numbers


def _named(values: Mapping[str, list[float]]) -> str:
    """All on one line, so that no name can pass for the key of a section."""
    rows = (" ".join([re.sub(r"[^\w-]", "_", name) or "_", *map(repr, row)]) for name, row in values.items())
    return " ".join([str(len(values)), *rows])
