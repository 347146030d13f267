"""What `run_bench`, `run_sweep`, `size_fleet` and `find_front` return."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.saving import save_text
from truckdrone.formats.sheets import markdown, save_csv
from truckdrone.model.search_options import SEARCH_OPTIONS
from truckdrone.problem import Problem, instance_of, present, warnings_about
from truckdrone.studies.tasks import Record


@dataclass(frozen=True)
class Study:
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    records: Sequence[Record]  # one for each solve
    faults: Sequence[str]
    resumed: int  # how many of the records were in the results file already
    warnings: Sequence[str] = field(default=(), kw_only=True)  # about the input and the options

    def save(self, folder: Path) -> None:
        save_text(folder / "table.md", markdown(self.columns, self.rows))
        save_csv(folder / "table.csv", self.columns, self.rows)

    def _repr_markdown_(self) -> str:
        return markdown(self.columns, self.rows)


def settings_and_rules(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The search's settings, parsed, and the options of `read`."""
    rules = present(options)
    searching = [name for name in rules if name in SEARCH_OPTIONS]
    return {name: SEARCH_OPTIONS[name].parse(name, rules.pop(name)) for name in searching}, rules


def ensure_few(solves: int, most: int) -> None:
    if not 0 < solves <= most:
        raise InputError(f"a study must have from 1 to {most:,} solves")


def values_of(records: Iterable[Record], total: str | None = None) -> list[float]:
    """The objectives, or another total, of those that have it."""
    values = (record.objective if total is None else record.totals.get(total) for record in records)
    return [value for value in values if value is not None]


def totals_in(records: Iterable[Record]) -> list[str]:
    return list(dict.fromkeys(name for record in records for name in record.totals))


def by_instance(records: Sequence[Record], seeds: int) -> list[Sequence[Record]]:
    """An instance's solves follow one another."""
    return [records[first : first + seeds] for first in range(0, len(records), seeds)]


def over_instances(records: Sequence[Record], seeds: int, pick: Callable[[list[float]], float]) -> str:
    """The mean of what is picked from each instance's objectives, such as the best."""
    picked = [pick(values) for own in by_instance(records, seeds) if (values := values_of(own))]
    return f"{fmean(picked):.6g}" if picked else ""


def seeded(problem: Problem | str, settings: Mapping[str, Any], seeds: int) -> list[dict[str, Any]]:
    """Counting up from the seed of the call, or else from that of the problem file."""
    first = settings.get("seed", 0 if isinstance(problem, str) else instance_of(problem).settings.get("seed", 0))
    return [{**settings, "seed": first + number} for number in range(seeds)]


def warnings_of(problems: Iterable[Problem | str]) -> list[str]:
    """Each only once. A text stands for a problem that could not be read."""
    read = (problem for problem in dict.fromkeys(problems) if isinstance(problem, Problem))
    return list(dict.fromkeys(warning for problem in read for warning in warnings_about(problem)))
