"""The code that a call names, made ready."""

import math
import re
import runpy
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self, TypeAlias

import numpy as np

from truckdrone.custom.compiler import compile_penalty
from truckdrone.custom.timed_plan import Rule, ask, timed_plan
from truckdrone.encoding import Encoding
from truckdrone.errors import InputError
from truckdrone.formats.text import blaming
from truckdrone.model.sites import KINDS
from truckdrone.model.timetable import Violation
from truckdrone.problem import FileName, Problem
from truckdrone.result import Result

Code: TypeAlias = FileName | Rule

PATIENCE = 5.0  # the seconds that one call of a user's C may take, unless the time limit is shorter


@dataclass(frozen=True)
class Custom:
    """A penalty in C (`library`) or in Python (`rule`), and perhaps a `check` of it."""

    name: str
    params: Mapping[str, float] = field(default_factory=dict)
    library: Path | None = None
    rule: Rule | None = None
    check: Rule | None = None
    patience: float = PATIENCE
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, penalty: Code | None, check: Code | None, params: Mapping[str, Any] | None) -> Self | None:
        if penalty is None and check is None:
            if params:
                raise InputError("--param is for a --penalty or a --check, and neither is given")
            return None
        code = penalty or check
        name = getattr(code, "__name__", "the rule") if callable(code) else str(code)
        custom = cls(name, _numbers(params or {}), check=None if check is None else _function(check, "check"))
        if penalty is None:
            return custom
        if callable(penalty) or Path(penalty).suffix == ".py":
            return replace(custom, rule=_function(penalty, "rule"))
        library, said = compile_penalty(Path(penalty))
        text = Path(penalty).read_text(errors="replace")
        unused = [
            f'{penalty} does not mention the parameter "{key}"' for key in custom.params if f'"{key}"' not in text
        ]
        return replace(custom, library=library, warnings=(*filter(None, [said]), *unused))

    @property
    def steering(self) -> "Custom | None":
        """The part that the search needs. A check only judges the result."""
        return None if self.library is None and self.rule is None else replace(self, check=None)

    def sections(self, problem: Problem, encoding: Encoding) -> dict[str, Any]:
        """What src/plugin/facts.c reads."""
        sites = problem.sites
        x, y = np.full((2, len(sites)), np.nan) if sites.points is None else sites.points.T
        standard = {name: getattr(sites, name) for name in ("weight", "service", "earliest", "latest")}
        columns = {**sites.extra, **standard, "x": x, "y": y}
        truck_time, drone_time = problem._scenario.travel_times
        return {
            "user_kinds": [KINDS.index(kind) for kind in sites.kinds],
            "user_nodes": [*encoding.nodes, *[encoding.nodes[0]] * (len(encoding.tour) - len(encoding.nodes))],
            "user_departure": problem._scenario.opening,
            "user_truck_time": truck_time,
            "user_drone_time": drone_time,
            "user_columns": _named({name: np.where(np.isnan(v), -np.inf, v).tolist() for name, v in columns.items()}),
            "user_params": _named({name: [value] for name, value in self.params.items()}),
        }

    def settle(self, result: Result, verdict: tuple[float, float] | None) -> Result:
        """Adds to a checked result the penalty's verdict (violation, extra cost), or the check's if there is one."""
        if math.isnan(result.objective):
            return result
        warnings = self.warnings
        if self.check is not None:
            own, verdict = verdict, ask(self.check, timed_plan(result, self.params))
            tolerance = 1e-6 * abs(result.objective)
            if own and (
                (own[0] > 0) != (verdict[0] > 0)
                or not math.isclose(own[1], verdict[1], rel_tol=1e-6, abs_tol=tolerance)
            ):
                warnings += (
                    f"check and penalty disagree: (violation, cost) is {verdict} against {own}; the check holds",
                )
        assert verdict is not None
        broken = (Violation("added-rule", f"{self.name} is broken, by {verdict[0]:.6g}"),) if verdict[0] > 0 else ()
        return replace(
            result,
            objective=result.objective + verdict[1],
            violations=result.violations + broken,
            totals={**result.totals, "added_cost": verdict[1]},
            checked={**result.checked, "added rule": self.check is not None},
            warnings=result.warnings + warnings,
        )


def _function(code: Code, name: str) -> Rule:
    if callable(code):
        return code
    with blaming(path := Path(code)):
        path.stat()
        try:
            function: Rule | None = runpy.run_path(str(path)).get(name)
        except Exception as error:
            raise InputError(f"running it raised {type(error).__name__}: {error}") from error
        if not callable(function):
            raise InputError(f"it must define a function `{name}(plan)`")
        return function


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
