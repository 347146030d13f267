"""A manifest: CSV with one case a row."""

import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, Protocol, TypeVar

from truckdrone.errors import InputError, suggestion
from truckdrone.formats.read import READING, is_traffic_file
from truckdrone.formats.tables.tabular import Table, from_text
from truckdrone.formats.text import Source, blaming
from truckdrone.model.search_options import SEARCH_OPTIONS
from truckdrone.variants import RULE_OPTIONS


class Grouped(Protocol):
    @property
    def group(self) -> str: ...


G = TypeVar("G", bound=Grouped)


@dataclass(frozen=True)
class Case:
    file: Path
    name: str  # the file as the manifest gives it
    options: dict[str, Any]
    group: str
    reference: Decimal | None  # with the digits that were printed
    status: str
    solver_gap: float = 0.0  # the share of the reference by which its own solver may have missed

    @property
    def tolerance(self) -> float:
        """Half of the reference's last digit, or its solver's gap if that is more."""
        assert self.reference is not None
        size = abs(float(self.reference))
        return max(0.5 * 10.0 ** int(self.reference.as_tuple().exponent), self.solver_gap * size) + 1e-12 * size


def is_manifest(path: Path) -> bool:
    """A site table may have a column `file` of its own."""
    if path.suffix.lower() != ".csv" or not path.is_file():
        return False
    with blaming(path):
        table = _table(path)
    titles = {title.lower() for title in table.header.cells} if table else set()
    return titles == {"file"} or ("id" not in titles and bool(titles & {"options", "group", "reference"}))


def _table(path: Path) -> Table | None:
    return from_text(Source.open(path).text, lambda row: "file" in map(str.lower, row), most=1_000_000)


def in_groups(cases: Sequence[G], groups: Sequence[str]) -> list[G]:
    """All of them, if no group is named."""
    known = list(dict.fromkeys(case.group for case in cases))
    if unknown := [group for group in groups if group not in known]:
        raise InputError(f"there is no group {unknown[0]!r}; {suggestion(unknown[0], known)}")
    return [case for case in cases if case.group in groups or not groups]


def read_manifest(path: Path) -> list[Case]:
    with blaming(path):
        table = _table(path)
        if table is None or not table.rows:
            raise InputError("a manifest needs a header with the column `file`, and a row for each case")
        header, cases = [title.lower() for title in table.header.cells], []
        for place, cells in table.rows:
            try:
                if any(cells[len(header) :]):
                    raise InputError("there are more cells than the header has columns")
                cases.append(_case(path.parent, dict(zip(header, cells, strict=False)), table.delimiter))
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
        return cases


def _case(folder: Path, row: dict[str, str], delimiter: str) -> Case:
    name, options, group, status = (row.get(key, "").strip() for key in ("file", "options", "group", "status"))
    reference = _number("reference", row.get("reference", ""), delimiter)
    percent = _number("tolerance", row.get("tolerance", "").strip().removesuffix("%"), delimiter) or 0
    if not 0 <= percent <= 100:
        raise InputError(f"tolerance is a percentage from 0 to 100, not {percent}")
    chosen = _options(options)
    for key in chosen.keys() & {"roads", "vehicles", "orders", *["traffic"] * is_traffic_file(chosen.get("traffic"))}:
        chosen[key] = str(folder / chosen[key])
    if "no_fly" in chosen:
        chosen["no_fly"] = [str(folder / file) for file in chosen["no_fly"]]
    return Case(folder / name, name, chosen, group or "all", reference, status.lower(), float(percent) / 100)


def _number(column: str, cell: str, delimiter: str) -> Decimal | None:
    if not (printed := cell.strip()):
        return None
    with suppress(InvalidOperation):
        if (number := Decimal(printed.replace(",", ".") if delimiter == ";" else printed)).is_finite():
            return number
    raise InputError(f"{column} should be a number, not {printed!r}")


def _options(text: str) -> dict[str, Any]:
    """A manifest may say how to read and solve a case, and nothing that writes files or loads code."""
    known = SEARCH_OPTIONS | READING | RULE_OPTIONS
    try:
        words = shlex.split(" ".join(text.split()))
    except ValueError as error:
        raise InputError(f"options: {error}") from None
    options: dict[str, Any] = {}
    while words:
        word, equals, value = words.pop(0).partition("=")
        name = word.removeprefix("--").replace("-", "_")
        switch = known.get(name.removeprefix("no_"))
        if switch and switch.kind is bool and not equals:
            options[name.removeprefix("no_")] = not name.startswith("no_")
        elif not word.startswith("--") or (name not in known and name != "variant"):
            raise InputError(f"{word} is not an option that a manifest can set")
        elif not (equals or words):
            raise InputError(f"{word} needs a value")
        elif name == "no_fly":
            options.setdefault(name, []).append(value if equals else words.pop(0))
        else:
            options[name] = value if equals else words.pop(0)
    return options
