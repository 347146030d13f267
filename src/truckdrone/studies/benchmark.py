"""The cases of manifests, compared by group with their references."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from statistics import fmean
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.sheets import save_csv
from truckdrone.problem import FileName, Problem, present, read
from truckdrone.report.simulation import Chance
from truckdrone.studies.manifest import Case, in_groups, read_manifest
from truckdrone.studies.measures import DELAYS, RUNS, ensure_known, mean_text, total_names
from truckdrone.studies.runner import Runner
from truckdrone.studies.study import (
    Study,
    ensure_few,
    over_instances,
    seeded,
    settings_and_rules,
    totals_in,
    values_of,
    warnings_of,
)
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
MOST_SOLVES = 1_000_000  # as many as a manifest can have rows
CASE_COLUMNS = ("file", "group", "objective", "reference", "gap", "seconds", "failure")


def run_bench(
    manifests: FileName | Sequence[FileName],
    *,
    out: FileName | None = None,
    groups: Sequence[str] = (),
    seeds: int = 1,
    show: Sequence[str] = (),
    jobs: int | None = None,
    client: Any = None,
    keep_plans: bool = False,
    fresh: bool = False,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Study:
    """Solves each case with one worker, `jobs` at a time or on a Dask `client`. `options` override the manifests'.

    Each gets so many `seeds`, and `show` names totals to list too. Results go into the folder `out` as they come, and
    those that are there already are not solved again.
    """
    settings_and_rules(options)  # refuses a wrong setting once, and not for each case
    paths = [manifests] if isinstance(manifests, str | PathLike) else manifests
    cases = in_groups([case for path in paths for case in read_manifest(Path(path))], groups)
    ensure_few(seeds * len(cases), MOST_SOLVES)
    folder, shown = None if out is None else Path(out), total_names(show)
    chance = Chance.of(runs=RUNS) if {*DELAYS} & {*shown} else None
    tasks = []
    for case in cases:
        problem, settings = _read(case, options)
        for own in seeded(problem, settings, seeds) if seeds > 1 else [settings]:
            tasks.append(Task(case.name, problem, own, keep_plans and folder is not None, chance))
    records, resumed = Runner(folder, jobs, client, fresh, progress).solve(tasks)
    ensure_known(shown, totals_in(records))

    outcomes = [Comparison(cases[number // seeds], record) for number, record in enumerate(records)]
    grouped: dict[str, list[Comparison]] = {}
    for outcome in outcomes:
        grouped.setdefault(outcome.case.group, []).append(outcome)
    has_proofs = any(record.bound is not None for record in records)
    columns = (*COLUMNS, *["best"] * (seeds > 1), *shown, *("proven", "slowest") * has_proofs)
    rows = [
        (*_row(group, own, seeds), *_more([o.record for o in own], seeds, shown), *_proofs(own) * has_proofs)
        for group, own in grouped.items()
    ]
    faults = list(dict.fromkeys(f"{o.case.name}: {o.fault}" for o in outcomes if o.fault))
    study = Study(columns, rows, records, faults, resumed, warnings=warnings_of(task.problem for task in tasks))
    if folder:
        study.save(folder)
        _save_cases(folder / "cases.csv", outcomes, seeds > 1, shown)
    return study


def _read(case: Case, overrides: dict[str, Any]) -> tuple[Problem | str, dict[str, Any]]:
    """The problem, or why it cannot be read; and the search's settings."""
    settings: dict[str, Any] = {}
    try:
        settings, options = settings_and_rules(case.options | present(overrides))
        return read(case.file, **options), settings
    except InputError as error:
        return str(error), settings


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


def _row(group: str, outcomes: Sequence[Comparison], seeds: int) -> tuple[str, ...]:
    values = values_of(o.record for o in outcomes)
    references = [float(o.case.reference) for o in outcomes if o.case.reference is not None and not o.record.failure]
    gaps = [o.gap for o in outcomes if o.gap is not None]
    # Where only a group's mean was published, single cases have nothing to be compared with.
    singly = [o for o in outcomes if o.case.reference is not None and o.case.status != "published-group-mean"]
    return (
        group,
        str(len(outcomes) // seeds),
        str(len(outcomes) - len(values)),
        f"{fmean(values):.6g}" if values else "",
        f"{fmean(references):.6g}" if references else "",
        f"{fmean(gaps):+.2%}" if gaps else "",
        f"{max(gaps):+.2%}" if gaps and singly else "",
        f"{sum(o.matches for o in singly)}/{len(singly)}" if singly else "",
        f"{fmean(o.record.seconds for o in outcomes):.1f}",
    )


def _more(records: Sequence[Record], seeds: int, shown: Sequence[str]) -> list[str]:
    means = [mean_text(name, values_of(records, name)) for name in shown]
    return [over_instances(records, seeds, min)] * (seeds > 1) + means


def _save_cases(path: Path, outcomes: Sequence[Comparison], has_seeds: bool, shown: Sequence[str]) -> None:
    lines = [
        (
            *(o.case.name, o.case.group, o.record.objective, o.case.reference, o.gap, round(o.record.seconds, 3)),
            *(o.fault, *[o.record.seed] * has_seeds, *map(o.record.totals.get, shown)),
        )
        for o in outcomes
    ]
    save_csv(path, (*CASE_COLUMNS, *["seed"] * has_seeds, *shown), lines)


def _proofs(outcomes: Sequence[Comparison]) -> tuple[str, str]:
    return (
        f"{sum(o.record.optimal for o in outcomes)}/{len(outcomes)}",
        f"{max(o.record.seconds for o in outcomes):.1f}",
    )
