"""The tables on the sheets of an .xlsx file, as whoever opens it sees them."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats.tables.cells import Percentage, Uncalculated
from truckdrone.formats.tables.tabular import MOST_COLUMNS, HeaderMerit, Row, Table, table_of
from truckdrone.formats.text import MOST_BYTES
from truckdrone.model.sites import MOST_SITES


def is_workbook(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        mark = file.read(4)
    if mark == b"\xd0\xcf\x11\xe0":
        raise InputError("this is an old or a password-protected workbook; save it as a plain .xlsx")
    return mark == b"PK\x03\x04"


def from_workbook(path: Path, sheet: str, merit: HeaderMerit) -> Table | None:
    """The named sheet, or else the one with the best header."""
    tables = workbook_tables(path, lambda names: _named_or_all(sheet, names), merit)
    return best_sheet(tables, merit, "several sheets hold sites", "choose one with --sheet")


def best_sheet(tables: Mapping[str, Table], merit: HeaderMerit, doubt: str, advice: str) -> Table | None:
    """The one with the best header. A tie is refused."""
    best = max((merit(table.header.cells) for table in tables.values()), default=0)
    fitting = [name for name, table in tables.items() if merit(table.header.cells) == best]
    if len(fitting) > 1:
        raise InputError(f"{doubt} ({listing(fitting)}); {advice}")
    return tables[fitting[0]] if fitting else None


def _named_or_all(sheet: str, names: list[str]) -> list[str]:
    if sheet and sheet not in names:
        raise InputError(f"there is no sheet {sheet!r}; {suggestion(sheet, names)}")
    return [sheet] if sheet else names


def workbook_tables(
    path: Path,
    choose: Callable[[list[str]], list[str]],
    merit: HeaderMerit,
    most: int = MOST_SITES,
    widest: int = MOST_COLUMNS,
) -> dict[str, Table]:
    """Those of the chosen sheets that have a header, by name."""
    import openpyxl

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions that do not concern us
        try:
            if sum(entry.file_size for entry in zipfile.ZipFile(file).infolist()) > MOST_BYTES:
                raise InputError(f"the workbook unpacks to more than the limit of {MOST_BYTES // 2**20} MB")
            values, formulas = (openpyxl.load_workbook(file, read_only=True, data_only=only) for only in (True, False))
            names = choose([page.title for page in values.worksheets])
            sheets = {name: SheetReader(values[name], formulas[name], zipfile.ZipFile(file), widest) for name in names}
            return {name: table for name, sheet in sheets.items() if (table := sheet.table(merit, most))}
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever the ZIP and XML parsers raise
            raise InputError(f"this cannot be read as an .xlsx workbook: {error}") from None


class SheetReader:
    """Read row by row, openpyxl does not say what is merged or hidden, so that is taken from the sheet's XML."""

    def __init__(self, values: Any, formulas: Any, archive: zipfile.ZipFile, widest: int) -> None:
        from openpyxl.utils import range_boundaries

        self.values, self.formulas, self.widest = values, formulas, widest
        text = archive.read(values._worksheet_path).decode(errors="replace")
        hidden = re.findall(r"<(?:\w+:)?row\b([^>]*\bhidden=.(?:1|true).[^>]*)>", text)
        self.hidden = {int(number[1]) for row in hidden if (number := re.search(r"\br=.(\d+)", row))}
        self.merged: dict[int, list[tuple[int, int, str]]] = {}  # by first row: the column, the last row and the name
        for name in re.findall(r"<(?:\w+:)?mergeCell\b[^>]*\bref=.([A-Z]+\d+:[A-Z]+\d+)", text):
            column, first, _, last = (bound or 0 for bound in range_boundaries(name))
            self.merged.setdefault(first, []).append((column - 1, last, name))
        self.spread: dict[str, None] = {}  # the merged cells that have filled another row

    def table(self, merit: HeaderMerit, most: int) -> Table | None:
        table = table_of(self._rows(), merit, most=most)
        if table is None:
            return None
        place, notes = f"sheet {self.values.title}", []
        if hidden := [n for row in table.rows if int(n := row.place.rpartition(" ")[2]) in self.hidden]:
            notes.append(
                f"{place}: row {listing(hidden, 20)} is hidden, and is used all the same; delete what should not be"
            )
        if self.spread:
            notes.append(f"{place}: the merged cell {listing(list(self.spread))} holds in full for each of its rows")
        return replace(table, warnings=tuple(notes))

    def _rows(self) -> Iterator[Row]:
        for page in (self.values, self.formulas):
            page.reset_dimensions()  # writers often state them wrongly
        above: list[tuple[int, int, str, Any]] = []
        for number, both in enumerate(zip(self.values.iter_rows(), self.formulas.iter_rows(), strict=False), 1):
            cells = [self._shown(cell, source) for cell, source in islice(zip(*both, strict=False), self.widest)]
            above = [entry for entry in above if entry[1] >= number]
            for column, _, name, value in above if any(cell is not None for cell in cells) else ():
                cells += [None] * (column + 1 - len(cells))
                cells[column], self.spread[name] = value, None
            starting = (entry for entry in self.merged.get(number, ()) if entry[0] < len(cells))
            above += [(*entry, cells[entry[0]]) for entry in starting if cells[entry[0]] is not None]
            yield Row(f"sheet {self.values.title}, row {number}", cells)

    def _shown(self, cell: Any, source: Any) -> Any:
        value = cell.value
        if value is None and source.data_type == "f" and cell.data_type == "n":
            return Uncalculated(source.value)
        if isinstance(value, int) and re.fullmatch(r"00+", cell.number_format or ""):
            return str(value).zfill(len(cell.number_format))  # an id with leading zeros
        if type(value) in (int, float) and (cell.number_format or "").endswith("%"):
            return Percentage(value)
        # A time of 24:00 or more is stored as one in the calendar's first days.
        first = (
            datetime.datetime(1904, 1, 1) if self.values.parent.epoch.year == 1904 else datetime.datetime(1899, 12, 31)
        )
        return value - first if isinstance(value, datetime.datetime) and (value - first).days < 32 else value
