"""The cases of manifests, compared by group with their references."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from statistics import fmean
from typing import Any

from truckdrone.errors import InputError, suggestion
from truckdrone.formats.sheets import save_csv
from truckdrone.problem import FileName, Problem, read
from truckdrone.studies.manifest import Case, read_manifest
from truckdrone.studies.runner import Runner
from truckdrone.studies.study import Study, parted
from truckdrone.studies.tasks import Record, Task

COLUMNS: tuple[str, ...] = (
    "group",
    "cases",
    "failed",
    "mean",
    "reference",
    "mean gap",
    "worst gap",
    "matched",
    "seconds",
)
CASE_COLUMNS = ("file", "group", "objective", "reference", "gap", "seconds", "failure")


def run_bench(
    manifests: FileName | Sequence[FileName],
    *,
    out: FileName | None = None,
    groups: Sequence[str] = (),
    jobs: int | None = None,
    client: Any = None,
    keep_plans: bool = False,
    fresh: bool = False,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Study:
    """Solves each case with one worker, `jobs` at a time or on a Dask `client`. `options` override the manifests'.

    Results go into the folder `out` as they come, and those that are there already are not solved again.
    """
    parted(options)
    paths = [manifests] if isinstance(manifests, str | PathLike) else manifests
    cases = [case for path in paths for case in read_manifest(Path(path))]
    known = list(dict.fromkeys(case.group for case in cases))
    if unknown := [group for group in groups if group not in known]:
        raise InputError(f"there is no group {unknown[0]!r}; {suggestion(unknown[0], known)}")
    cases = [case for case in cases if case.group in groups or not groups]
    folder = None if out is None else Path(out)
    tasks = [_task(case, options, keep_plans and folder is not None) for case in cases]
    records, resumed = Runner(folder, jobs, client, fresh, progress).solve(tasks)

    outcomes = [Comparison(case, record) for case, record in zip(cases, records, strict=True)]
    grouped = {group: members for group in known if (members := [o for o in outcomes if o.case.group == group])}
    columns, rows = COLUMNS, [_row(group, members) for group, members in grouped.items()]
    if any(record.bound is not None for record in records):
        columns += ("proven", "slowest")
        rows = [(*row, *_proofs(members)) for row, members in zip(rows, grouped.values(), strict=True)]
    study = Study(columns, rows, records, [f"{o.case.name}: {o.fault}" for o in outcomes if o.fault], resumed)
    if folder:
        study.save(folder)
        lines = [
            (
                o.case.name,
                o.case.group,
                o.record.objective,
                o.case.reference,
                o.gap,
                round(o.record.seconds, 3),
                o.fault,
            )
            for o in outcomes
        ]
        save_csv(folder / "cases.csv", CASE_COLUMNS, lines)
    return study


def _task(case: Case, overrides: dict[str, Any], keep_plan: bool) -> Task:
    settings: dict[str, Any] = {}
    problem: Problem | str
    try:
        settings, options = parted(
            case.options | {name: value for name, value in overrides.items() if value is not None}
        )
        problem = read(case.file, **options)
    except InputError as error:
        problem = str(error)
    return Task(case.name, problem, settings, keep_plan)


@dataclass(frozen=True)
class Comparison:
    case: Case
    record: Record

    @property
    def excess(self) -> float | None:
        objective, reference = self.record.objective, self.case.reference
        return None if objective is None or reference is None else objective - float(reference)

    @property
    def gap(self) -> float | None:
        return self.excess / float(self.case.reference) if self.excess is not None and self.case.reference else None

    @property
    def matches(self) -> bool:
        """At or under the reference, as far as its digits tell."""
        return self.excess is not None and self.excess <= self.case.tolerance

    @property
    def fault(self) -> str:
        if self.case.status == "optimal" and self.excess is not None and self.excess < -self.case.tolerance:
            return f"{self.record.objective:.8g} is under the proven optimum {self.case.reference}, so a rule is wrong"
        return self.record.failure


def _row(group: str, outcomes: Sequence[Comparison]) -> tuple[str, ...]:
    values = [o.record.objective for o in outcomes if o.record.objective is not None]
    references = [float(o.case.reference) for o in outcomes if o.case.reference is not None and not o.record.failure]
    gaps = [o.gap for o in outcomes if o.gap is not None]
    # Where only a group's mean was published, single cases have nothing to be compared with.
    singly = [o for o in outcomes if o.case.reference is not None and o.case.status != "published-group-mean"]
    return (
        group,
        str(len(outcomes)),
        str(len(outcomes) - len(values)),
        f"{fmean(values):.6g}" if values else "",
        f"{fmean(references):.6g}" if references else "",
        f"{fmean(gaps):+.2%}" if gaps else "",
        f"{max(gaps):+.2%}" if gaps and singly else "",
        f"{sum(o.matches for o in singly)}/{len(singly)}" if singly else "",
        f"{fmean(o.record.seconds for o in outcomes):.1f}",
    )


def _proofs(outcomes: Sequence[Comparison]) -> tuple[str, str]:
    return (
        f"{sum(o.record.optimal for o in outcomes)}/{len(outcomes)}",
        f"{max(o.record.seconds for o in outcomes):.1f}",
    )
