"""Where a table of vehicles or of orders is kept: a file, a sheet, a pandas frame, or rows in a problem file or in
Python."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from truckdrone.errors import InputError
from truckdrone.formats.reading import Reading
from truckdrone.formats.tables import tabular
from truckdrone.formats.tables.columns import key_of
from truckdrone.formats.tables.tabular import Table
from truckdrone.formats.tables.workbook import best_sheet, is_workbook, workbook_tables
from truckdrone.formats.text import Source, blaming
from truckdrone.model.options import record_of


class TableFormat(NamedTuple):
    row: type
    merit: Callable[[Sequence[Any]], int]
    header: str  # what one needs
    most_rows: int
    name: str
    row_name: str


class Found(NamedTuple):
    table: Table
    where: str  # for messages
    is_typed: bool = False
    files: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()


@contextmanager
def opened(kind: TableFormat, source: Any, reading: Reading) -> Iterator[Found]:
    """A complaint about the table is told with its file, or else with its kind."""
    if isinstance(source, str | PathLike):
        with blaming(path := Path(source)):
            table, warnings = _table_in(kind, path, reading)
            yield Found(table, str(path), False, (path,), warnings)
        return
    try:
        is_frame = tabular.is_frame(source)
        yield Found(tabular.from_frame(source) if is_frame else _table_of(kind, source), kind.name, not is_frame)
    except InputError as error:
        raise InputError(f"{kind.name}: {error}") from None


def called(kind: TableFormat, sheets: list[str]) -> list[str]:
    return [name for name in sheets if key_of(name) == kind.name]


def _table_in(kind: TableFormat, path: Path, reading: Reading) -> tuple[Table, tuple[str, ...]]:
    warnings: tuple[str, ...] = ()
    if is_workbook(path):
        found = workbook_tables(path, lambda names: called(kind, names) or names, kind.merit, kind.most_rows)
        table = best_sheet(found, kind.merit, f"several sheets hold {kind.name}", f"call one {kind.name}")
    else:
        source = Source.open(path, reading.codepage)
        table, warnings = tabular.from_text(source.text, kind.merit, kind.most_rows), source.warnings
    if table is None:
        raise InputError(f"a table of {kind.name} needs a header, with {kind.header}")
    return table, warnings


def _table_of(kind: TableFormat, rows: Any) -> Table:
    if not isinstance(rows, Sequence) or not all(isinstance(row, kind.row | Mapping) for row in rows):
        row = f"a{'n' * (kind.name[0] in 'aeiou')} `{kind.row.__name__}`"
        raise InputError(f"give the name of a file, a pandas frame, or a list with {row} or a dict for each row")
    return tabular.from_records(
        [dict(row) if isinstance(row, Mapping) else record_of(row) for row in rows], kind.row_name
    )
