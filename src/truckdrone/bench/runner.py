"""Solving cases side by side, each in a process with one worker."""

import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from multiprocessing import get_context
from typing import Any

from truckdrone.bench.manifest import Case
from truckdrone.errors import TruckdroneError
from truckdrone.pipeline.solve import solve


@dataclass(frozen=True)
class Outcome:
    case: Case
    objective: float | None  # None unless the plan passed the checker
    seconds: float
    failure: str = ""


def solve_case(case: Case, settings: Mapping[str, Any]) -> Outcome:
    started = time.monotonic()
    try:
        result = solve(case.file, **{"workers": 1, **case.options, **settings})
    except TruckdroneError as error:
        return Outcome(case, None, time.monotonic() - started, str(error))
    if not result.feasible:
        return Outcome(case, None, time.monotonic() - started, f"infeasible: {result.violations[0]}")
    return Outcome(case, result.objective, time.monotonic() - started)


def solve_cases(cases: Sequence[Case], settings: Mapping[str, Any], jobs: int) -> Iterator[Outcome]:
    """Outcomes in the order in which they come."""
    pool = ProcessPoolExecutor(jobs, get_context("spawn"))
    try:
        for future in as_completed([pool.submit(solve_case, case, settings) for case in cases]):
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)
