"""The third stage: a tour or a plan becomes a checked result."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from truckdrone.custom.code import Code, Custom
from truckdrone.custom.rules import NO_HOOKS, Fee, retimed, verdict
from truckdrone.encoding import encode_bare
from truckdrone.errors import InputError
from truckdrone.formats import sol_file
from truckdrone.formats.plan_file import StoredPlan, read_plan
from truckdrone.formats.text import Source, blaming
from truckdrone.model.plan import Plan
from truckdrone.pipeline.drone_file import Notes, drone_text, fingerprint, read_notes, read_tour
from truckdrone.pipeline.isolation import Isolated
from truckdrone.pipeline.native import Model
from truckdrone.pipeline.watch import Watch
from truckdrone.problem import FileName, Problem, read, read_with_stored, with_defaults
from truckdrone.result import Result, judge
from truckdrone.strategy.late_starts import with_late_starts
from truckdrone.strategy.obstacles import with_reasons

T = TypeVar("T")

# The rules that a start for ruin and recreate may break.
REPAIRABLE = {
    *("unserved", "time-window", "shift", "working-day", "break", "endurance", "battery"),
    *("capacity", "volume", "base-capacity", "missing-road", "no-fly"),
}


class Rank(NamedTuple):
    broken: int  # rules
    missed: int  # customers who have no prize, under --allow-unserved
    objective: float


@dataclass(frozen=True)
class Found:
    """A plan checked against the variant's rules, with what a user's penalty says of it."""

    result: Result
    verdict: Fee | None = None
    tour: Sequence[int] | None = None  # under a whole penalty, whose tours nobody else can work out
    searched: bool = True  # there was time to search, and not only to set up
    is_put_off: bool = False  # see `put_off`

    @property
    def plan(self) -> Plan:
        return self.result.plan

    @property
    def is_repairable(self) -> bool:
        """Whether ruin and recreate can start from the plan as it is."""
        return {violation.rule for violation in self.result.violations} <= REPAIRABLE

    @property
    def rank(self) -> Rank:
        if math.isnan(self.result.objective):
            return Rank(2**31, 0, math.inf)
        violation, cost = self.verdict or (0, 0)
        scenario = self.result.problem._scenario
        missed = sum(math.isinf(scenario.parcels.prize[scenario.sites.number[e.site]]) for e in self.plan.unserved)
        return Rank(len(self.result.violations) + (violation > 0), missed, self.result.objective + cost)

    def settled(self, custom: Custom | None) -> Result:
        return self.result if custom is None else custom.settle(self.result, self.verdict)


def find_in_plan(problem: Problem, plan: Plan, model: Model, custom: Custom | None) -> Found:
    result = judge(problem, plan)
    if custom is None or math.isnan(result.objective):
        return Found(result)
    if model.is_whole:
        raise InputError(f"{custom.name} is a whole penalty, which scores tours, not plans; give a --check instead")
    assert model.rules is not None
    return Found(result, verdict(model.rules, custom.heeded, result, custom.params))


def find_in_search(problem: Problem, plan: Plan, model: Model, custom: Custom | None) -> Found:
    """For a plan of our own. Under a user's rule it has not been put off yet, since that may cost something."""
    found = find_in_plan(problem, plan, model, custom)
    return replace(found if custom is None else put_off(found, model, custom), is_put_off=True)


def put_off(found: Found, model: Model, custom: Custom | None, noise: float = 1e-10) -> Found:
    """With its trucks and launches as late as does no harm, where the rules allow that."""
    problem = found.result.problem
    if not (problem._scenario.puts_off and found.result.feasible):
        return found
    plan = model.postponed(found.plan, problem._scenario)
    later = found if plan == found.plan else find_in_plan(problem, plan, model, custom)
    no_worse = found.rank._replace(objective=found.rank.objective + noise * abs(found.rank.objective))
    return replace(later, searched=found.searched) if later.rank <= no_worse else found


def find_in_tour(problem: Problem, tour: Sequence[int], model: Model, custom: Custom | None) -> Found:
    plan = model.spell(tour, problem._scenario)
    if custom is None or not model.is_whole:
        return find_in_search(problem, plan, model, custom)
    result, score = judge(problem, plan), model.score(tour)
    added = 0 if math.isclose(score.objective, result.objective, rel_tol=1e-12) else score.objective - result.objective
    return Found(result, (score.violation, added), tour)


@contextmanager
def _asking(problem: Problem, custom: Custom) -> Iterator[Model]:
    """A model that is good only for asking the code."""
    with Model(drone_text(problem, encode_bare(problem._scenario), replace(custom, hooks=NO_HOOKS))) as model:
        model.attach(custom, problem.sites)
        yield model


def prepared(problem: Problem, custom: Custom, watch: Watch) -> tuple[Problem, Custom]:
    """The problem with the code's own times of legs, and the code with its hooks known."""
    with _asking(problem, custom) as model:
        assert model.rules is not None
        return retimed(problem, model.rules), replace(custom, hooks=model.rules.hooks)


def assess(problem: Problem, plan: Plan, custom: Custom | None, watch: Watch) -> Found:
    if custom is None:
        return Found(judge(problem, plan))
    with _asking(problem, custom) as model:
        return find_in_plan(problem, plan, model, custom)


def safely(job: Callable[[Problem, Custom | None, Watch], T], problem: Problem, custom: Custom | None) -> T:
    """Runs a job on the prepared problem and the code that steers the search: in a process of its own if that is C."""
    custom, watch = custom and custom.steering, Watch()
    if custom is None:
        return job(problem, None, watch)
    if custom.library is None:
        return _once_prepared(job, problem, custom, watch)
    with Isolated() as child:
        return child.run(custom.name, partial(_once_prepared, job, problem, custom), watch)


def _once_prepared(job: Callable[[Problem, Custom, Watch], T], problem: Problem, custom: Custom, watch: Watch) -> T:
    return job(*prepared(problem, custom, watch), watch)


def _assess_plan(plan: Plan, problem: Problem, custom: Custom | None, watch: Watch) -> Found:
    return assess(problem, plan, custom, watch)


def validate(
    problem: Problem | FileName,
    plan: Plan | Result | FileName,
    variant: str | None = None,
    *,
    penalty: Code | None = None,
    check: Code | None = None,
    params: Mapping[str, float] | None = None,
    **options: Any,
) -> Result:
    """Checks a plan: an object, a plan file, a .sol file, or an .outtour with its .drone beside it.

    A Problem brings its own rules, and so does a `variant`. Given neither, the rules are those that the plan's file
    was made under. `options` override them either way. An added rule holds only if it is named again here.
    """
    custom = Custom.of(penalty, check, params)

    def under(stored: StoredPlan | Notes) -> Problem:
        if variant or isinstance(problem, Problem):
            return with_defaults(read(problem, variant, **options), stored.defaults)
        return with_defaults(read_with_stored(problem, stored.variant, stored.options, options), stored.defaults)

    def checked(chosen: Problem, given: Plan) -> Result:
        return safely(partial(_assess_plan, given), chosen, custom).settled(custom)

    if isinstance(plan, Plan | Result):
        return checked(read(problem, variant, **options), plan if isinstance(plan, Plan) else plan.plan)

    source = Source.open(Path(plan))
    if sol_file.recognises(source):
        chosen = read(problem, variant, **options)
        with blaming(source.path):
            routes = sol_file.read(source, chosen._scenario)
        whole = with_reasons(chosen._scenario, with_late_starts(chosen._scenario, routes))
        return checked(chosen, whole)
    if source.head.startswith(("{", "[")) or "TOUR_SECTION" not in source.head:
        with blaming(source.path):
            stored = read_plan(source)
        result = checked(under(stored), stored.plan)
        if stored.added_rule and custom is None:
            return _warned(result, "the plan was made under an added rule, which is not checked here; see --penalty")
        return _beside_claim(result if custom else _with_history(result, stored), stored.objective)

    drone = Source.open(source.path.with_suffix(".drone"))
    with blaming(drone.path):
        notes = read_notes(drone)
    chosen = under(notes)
    with blaming(drone.path):
        if notes.fingerprint != fingerprint(chosen.sites):
            raise InputError(f"this was generated for other sites than those of {chosen.name}")
    return safely(partial(_read_outtour, drone, source), chosen, custom).settled(custom)


def _read_outtour(drone: Source, outtour: Source, problem: Problem, custom: Custom | None, watch: Watch) -> Found:
    with blaming(drone.path), Model(drone.text) as model:
        if (custom is not None) != ("\nuser_kinds:" in drone.text):
            raise InputError("name a --penalty here if, and only if, one was named when this was generated")
        if custom:
            model.attach(custom, problem.sites)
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
    grounded = result.problem._preset.truck_alone()
    alone = (
        judge(result.problem.with_options(result.problem.variant, **grounded), stored.truck_alone)
        if grounded and stored.truck_alone
        else None
    )
    return replace(result, truck_alone=alone if alone and alone.feasible else None, run=stored.run)


def _beside_claim(result: Result, claimed: float | None) -> Result:
    if claimed is None or math.isnan(result.objective) or math.isclose(claimed, result.objective, rel_tol=1e-6):
        return result
    return _warned(
        result, f"the plan file gives its objective as {claimed:.6g}; under these rules it is {result.objective:.6g}"
    )


def _warned(result: Result, warning: str) -> Result:
    return replace(result, warnings=(*result.warnings, warning))
