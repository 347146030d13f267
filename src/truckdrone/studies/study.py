"""What `run_bench`, `run_sweep` and `size_fleet` return."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from truckdrone.formats.saving import save_text
from truckdrone.formats.sheets import markdown, save_csv
from truckdrone.model.search_options import SEARCH_OPTIONS
from truckdrone.studies.tasks import Record


@dataclass(frozen=True)
class Study:
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    records: Sequence[Record]  # one for each solve
    faults: Sequence[str]
    resumed: int  # how many of the records were in the results file already

    def save(self, folder: Path) -> None:
        save_text(folder / "table.md", markdown(self.columns, self.rows))
        save_csv(folder / "table.csv", self.columns, self.rows)

    def _repr_markdown_(self) -> str:
        return markdown(self.columns, self.rows)


def parted(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The search's settings, parsed, and the options of `read`."""
    given = {name: value for name, value in options.items() if value is not None}
    settings = {
        name: SEARCH_OPTIONS[name].parse(name, value) for name, value in given.items() if name in SEARCH_OPTIONS
    }
    return settings, {name: value for name, value in given.items() if name not in SEARCH_OPTIONS}
