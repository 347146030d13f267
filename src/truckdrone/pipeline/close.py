"""The third stage: a tour or a plan file becomes a checked result."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.plan_file import read_plan
from truckdrone.formats.text import Source, blaming
from truckdrone.model.plan import Plan
from truckdrone.pipeline.drone_file import fingerprint, read_notes, read_tour
from truckdrone.pipeline.native import Model
from truckdrone.problem import FileName, Problem, read
from truckdrone.result import Result, judge


def validate(
    problem: Problem | FileName, plan: Plan | Result | FileName, variant: str | None = None, **options: Any
) -> Result:
    """Checks a plan: an object, a plan file, or an .outtour with its .drone beside it.

    A Problem brings its own rules, and so does a `variant`. Given neither, the rules are those that the plan's file
    was made under. `options` override them either way.
    """
    if isinstance(plan, Plan | Result):
        return judge(read(problem, variant, **options), plan if isinstance(plan, Plan) else plan.plan)

    def problem_under(stored_variant: str | None, stored_options: Any) -> Problem:
        if variant or isinstance(problem, Problem):
            return read(problem, variant, **options)
        given = {name: value for name, value in options.items() if value is not None}
        return read(problem, stored_variant, **{**stored_options, **given})

    source = Source.open(Path(plan))
    if source.head.startswith(("{", "[")) or "TOUR_SECTION" not in source.head:
        with blaming(source.path):
            stored = read_plan(source)
        result = judge(problem_under(stored.variant, stored.options), stored.plan)
        return _beside_claim(result, stored.objective)

    drone = Source.open(source.path.with_suffix(".drone"))
    with blaming(drone.path):
        stored_variant, stored_options, sites = read_notes(drone)
    chosen = problem_under(stored_variant, stored_options)
    with blaming(drone.path):
        if sites != fingerprint(chosen.sites):
            raise InputError(f"this was generated for other sites than those of {chosen.name}")
        model = Model(drone.text)
    with model, blaming(source.path):
        return judge(chosen, model.spell(read_tour(source, model.size), chosen._family))


def _beside_claim(result: Result, claimed: float | None) -> Result:
    if claimed is None or math.isnan(result.objective) or math.isclose(claimed, result.objective, rel_tol=1e-6):
        return result
    warning = f"the plan file gives its objective as {claimed:.6g}; under these rules it is {result.objective:.6g}"
    return replace(result, warnings=(*result.warnings, warning))
