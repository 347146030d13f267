"""Where a table of vehicles is kept: a file, a sheet, a pandas frame, or rows in a problem file or in Python."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.reading import Reading
from truckdrone.formats.tables import tabular
from truckdrone.formats.tables.columns import key_of
from truckdrone.formats.tables.tabular import Table
from truckdrone.formats.tables.vehicle_table import Reader, header_merit
from truckdrone.formats.tables.workbook import is_workbook, workbook_tables
from truckdrone.formats.text import Source, blaming
from truckdrone.model.instance import SHEET_OF_VEHICLES, Instance
from truckdrone.model.options import filled_cells
from truckdrone.model.vehicles import Vehicle

MOST_ROWS = 2000


def read_vehicles(instance: Instance, source: Any) -> tuple[Instance, tuple[Vehicle, ...]]:
    """The rows, and the instance with the reader's warnings and the table's file."""
    reading = Reading(**instance.reading)
    if isinstance(source, str | PathLike):
        with blaming(path := Path(source)):
            table, warnings = _table_in(path, reading)
            reader = Reader(table, instance, reading.decimal)
            rows = reader.vehicles()
        warnings += tuple(f"{path}: {warning}" for warning in reader.warnings)
        return replace(instance, warnings=instance.warnings + warnings).with_files(path), rows
    try:
        is_frame = tabular.is_frame(source)
        reader = Reader(
            tabular.from_frame(source) if is_frame else _table_of(source), instance, reading.decimal, not is_frame
        )
        rows = reader.vehicles()
    except InputError as error:
        raise InputError(f"vehicles: {error}") from None
    return replace(instance, warnings=(*instance.warnings, *(f"vehicles: {text}" for text in reader.warnings))), rows


def with_sheet_of_vehicles(instance: Instance, workbook: Path, reading: Reading) -> Instance:
    """A sheet `vehicles` calls for the variant `general`. Other variants do without it, whatever it holds."""
    for name, table in workbook_tables(workbook, _about_vehicles, lambda row: 1 + header_merit(row)).items():
        warnings = [f"the sheet {name!r} is passed over; call it `vehicles` if it is the table of vehicles"]
        if _called_vehicles([name]):
            instance, warnings = _with_sheet(replace(instance, variant="general"), table, reading)
        instance = replace(instance, warnings=(*instance.warnings, *warnings))
    return instance


def _with_sheet(instance: Instance, table: Table, reading: Reading) -> tuple[Instance, list[str]]:
    try:
        reader = Reader(table, instance, reading.decimal)
        defaults = {**instance.variant_defaults, "general": {"vehicles": reader.vehicles()}}
    except InputError as error:
        unreadable = {**instance.unreadable, SHEET_OF_VEHICLES: str(error)}
        return replace(instance, unreadable=unreadable), [f"{error}, so the sheet is not used"]
    return replace(instance, variant_defaults=defaults), [f"sheet vehicles: {text}" for text in reader.warnings]


def _about_vehicles(names: list[str]) -> list[str]:
    return [name for name in names if re.fullmatch(r"(\w+_)?(vehicles?|fleet|trucks|vans|drones)(_\w+)?", key_of(name))]


def _called_vehicles(names: list[str]) -> list[str]:
    return [name for name in names if key_of(name) == "vehicles"]


def _table_in(path: Path, reading: Reading) -> tuple[Table, tuple[str, ...]]:
    warnings: tuple[str, ...] = ()
    if is_workbook(path):
        found = workbook_tables(path, lambda names: _called_vehicles(names) or names, header_merit)
        table = max(found.values(), key=lambda table: header_merit(table.header.cells), default=None)
    else:
        source = Source.open(path, reading.codepage)
        table, warnings = tabular.from_text(source.text, header_merit, MOST_ROWS), source.warnings
    if table is None:
        raise InputError("a table of vehicles needs a header, with name and columns such as kind, home and count")
    return table, warnings


def _table_of(rows: Any) -> Table:
    if not isinstance(rows, Sequence) or not all(isinstance(row, Vehicle | Mapping) for row in rows):
        raise InputError("give the name of a file, a pandas frame, or a list with a `Vehicle` or a dict for each row")
    records = [filled_cells(row) | {"kind": row.kind} if isinstance(row, Vehicle) else dict(row) for row in rows]
    return tabular.from_records(records, "vehicle")
