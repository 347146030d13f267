"""The third stage: a tour or a plan becomes a checked result."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from truckdrone.checker.obstacles import with_reasons
from truckdrone.custom.code import Code, Custom
from truckdrone.errors import InputError
from truckdrone.formats.papers import sol_file
from truckdrone.formats.plan_file import StoredPlan, read_plan
from truckdrone.formats.text import Source, blaming
from truckdrone.model.options import Option
from truckdrone.model.plan import Plan
from truckdrone.model.wording import without_folders
from truckdrone.native.drone_file import Notes, fingerprint, read_notes, read_tour
from truckdrone.native.library import NativeModel
from truckdrone.problem import (
    FileName,
    Problem,
    read,
    read_with_stored,
    scenario_of,
    with_defaults,
    with_scenario,
    without_drones,
)
from truckdrone.result import ADVICE_ON_DELAY, Result, judge, with_advice_on_delay
from truckdrone.solving.candidate import Candidate, find_in_tour
from truckdrone.solving.gone_rows import restored
from truckdrone.solving.late_starts import with_late_starts
from truckdrone.solving.with_code import assess, safely

EARLIER = "when the plan was made: "
SLOWER = Option(
    float, "Play the plan with driving and work so much slower, as 5%, in place of its margin.", share=True, most=1e4
)


def validate(
    problem: Problem | FileName,
    plan: Plan | Result | FileName,
    variant: str | None = None,
    *,
    penalty: Code | None = None,
    check: Code | None = None,
    params: Mapping[str, float] | None = None,
    slower: float | str | None = None,
    **options: Any,
) -> Result:
    """Checks a plan: an object, a plan file, a .sol file, or an .outtour with its .drone beside it.

    A Problem brings its own rules, and so does a `variant`. Given neither, the rules are those that the plan's file
    was made under. `options` override them either way. An added rule holds only if it is named again here.
    With `slower`, all driving and work take that share longer, in place of any margin.
    """
    custom = Custom.of(penalty, check, params)
    if slower is None:
        return with_advice_on_delay(checked_plan(problem, plan, variant, custom, options))
    share, usual = SLOWER.parse("slower", slower), checked_plan(problem, plan, variant, custom, options | {"margin": 0})
    if not share or math.isnan(usual.objective):
        return usual
    slowed = with_scenario(usual.problem, scenario_of(usual.problem).under(slower=share))
    result = safely(partial(assess, usual.plan), slowed, custom).settled(custom)
    return replace(result, warnings=tuple(dict.fromkeys([*usual.warnings, *result.warnings])))


def read_under(
    problem: Problem | FileName,
    variant: str | None,
    options: Mapping[str, Any],
    stored: StoredPlan | Notes,
    is_today: bool = False,
) -> Problem:
    """Under the rules of a stored plan, unless it or a `variant` brings its own."""
    if variant or isinstance(problem, Problem):
        return with_defaults(read(problem, variant, **options), stored.defaults)
    return with_defaults(read_with_stored(problem, stored.variant, stored.options, options, is_today), stored.defaults)


def is_plan_file(source: Source) -> bool:
    return not sol_file.recognises(source) and (source.head.startswith(("{", "[")) or "TOUR_SECTION" not in source.head)


def checked_plan(
    problem: Problem | FileName,
    plan: Plan | Result | FileName,
    variant: str | None,
    custom: Custom | None,
    options: Mapping[str, Any],
) -> Result:
    under = partial(read_under, problem, variant, options)

    def checked(chosen: Problem, given: Plan) -> Result:
        return safely(partial(assess, given), restored(chosen, given, given.gone), custom).settled(custom)

    if isinstance(plan, Plan | Result):
        return checked(read(problem, variant, **options), plan if isinstance(plan, Plan) else plan.plan)

    source = Source.open(Path(plan))
    if sol_file.recognises(source):
        chosen = read(problem, variant, **options)
        with blaming(source.path):
            routes = sol_file.read(source, scenario_of(chosen))
        whole = with_reasons(scenario_of(chosen), with_late_starts(scenario_of(chosen), routes))
        return checked(chosen, whole)
    if is_plan_file(source):
        with blaming(source.path):
            stored = read_plan(source)
        result = checked(under(stored), stored.plan)
        if stored.added_rule and custom is None:
            return _warned(result, "the plan was made under an added rule, which is not checked here; see --penalty")
        return _beside_claim(result if custom else _with_history(result, stored), stored)

    drone = Source.open(source.path.with_suffix(".drone"))
    with blaming(drone.path):
        notes = read_notes(drone)
    chosen = under(notes)
    with blaming(drone.path):
        if notes.fingerprint != fingerprint(scenario_of(chosen).sites):
            raise InputError(f"this was generated for other sites than those of {chosen.name}")
    return safely(partial(_read_outtour, drone, source), chosen, custom).settled(custom)


def _read_outtour(drone: Source, outtour: Source, problem: Problem, custom: Custom | None) -> Candidate:
    with blaming(drone.path), NativeModel(drone.text) as model:
        if (custom is not None) != ("\nuser_kinds:" in drone.text):
            raise InputError("name a --penalty here if, and only if, one was named when this was generated")
        if custom:
            model.attach(custom, scenario_of(problem))
        with blaming(outtour.path):
            tour = read_tour(outtour, model.size)
        try:
            return find_in_tour(problem, tour, model, custom)
        except (IndexError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError("this was generated under other rules; leave --variant and the options out") from None


def _with_history(result: Result, stored: StoredPlan) -> Result:
    """The file's own truck-alone plan, checked like any other, and how the search went."""
    alone = None
    if stored.truck_alone and (grounded := without_drones(result.problem)):
        alone = judge(grounded, stored.truck_alone)
    return replace(result, truck_alone=alone if alone and alone.feasible else None, run=stored.run)


def _beside_claim(result: Result, stored: StoredPlan) -> Result:
    """A plan that is still what its file says keeps the warnings that it was saved with."""
    if (claimed := stored.objective) is None or math.isnan(result.objective):
        return result
    if not math.isclose(claimed, result.objective, rel_tol=1e-6):
        return _warned(
            result,
            f"the plan file gives its objective as {claimed:.6g}; under these rules it is {result.objective:.6g}",
        )
    known = {without_folders(text) for text in (*result.warnings, ADVICE_ON_DELAY)}
    earlier = (text.removeprefix(EARLIER) for text in stored.warnings)
    return _warned(result, *(EARLIER + text for text in earlier if without_folders(text) not in known))


def _warned(result: Result, *warnings: str) -> Result:
    return replace(result, warnings=(*result.warnings, *warnings))
