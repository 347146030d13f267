"""Asking a user's code about a problem or a plan, outside a search."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TypeVar

from truckdrone.custom.code import Custom
from truckdrone.custom.rules import NO_HOOKS, retimed
from truckdrone.model.plan import Plan
from truckdrone.native.drone_file import handover
from truckdrone.native.fleet import encode_bare
from truckdrone.native.isolation import Isolated
from truckdrone.native.library import NativeModel
from truckdrone.native.watch import Unwatched, Watch
from truckdrone.problem import Problem, scenario_of
from truckdrone.result import judge
from truckdrone.solving.candidate import Candidate, find_in_plan

T = TypeVar("T")


@contextmanager
def _asking(problem: Problem, custom: Custom) -> Iterator[NativeModel]:
    """A model that is good only for asking the code."""
    with NativeModel(handover(problem, encode_bare(scenario_of(problem)), replace(custom, hooks=NO_HOOKS))) as model:
        model.attach(custom, scenario_of(problem))
        yield model


def prepared(problem: Problem, custom: Custom) -> tuple[Problem, Custom]:
    """The problem with the code's own times of legs, and the code with its hooks known."""
    with _asking(problem, custom) as model:
        assert model.rules is not None
        return retimed(problem, model.rules), replace(custom, hooks=model.rules.hooks)


def assess(plan: Plan, problem: Problem, custom: Custom | None) -> Candidate:
    if custom is None:
        return Candidate(judge(problem, plan))
    with _asking(problem, custom) as model:
        return find_in_plan(problem, plan, model, custom)


def safely(job: Callable[[Problem, Custom | None], T], problem: Problem, custom: Custom | None) -> T:
    """Runs a job on the prepared problem and the code that steers the search: in a process of its own if that is C."""
    custom = custom and custom.steering
    if custom is None:
        return job(problem, None)
    if custom.library is None:
        return _once_prepared(job, problem, custom)
    with Isolated() as child:
        return child.run(custom.name, Unwatched(partial(_once_prepared, job, problem, custom)), Watch())


def _once_prepared(job: Callable[[Problem, Custom], T], problem: Problem, custom: Custom) -> T:
    return job(*prepared(problem, custom))
