"""A table of vehicles, wherever it is kept."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.reading import Reading
from truckdrone.formats.tables.columns import key_of
from truckdrone.formats.tables.sources import TableFormat, called, opened
from truckdrone.formats.tables.tabular import Table
from truckdrone.formats.tables.vehicle_table import Reader
from truckdrone.formats.tables.workbook import workbook_tables
from truckdrone.model.instance import SHEET_OF_VEHICLES, Instance
from truckdrone.model.vehicles import Vehicle

VEHICLES = TableFormat(
    Vehicle, Reader.merit, "name and columns such as kind, home and count", 2000, "vehicles", "vehicle"
)


def read_vehicles(instance: Instance, source: Any) -> tuple[Instance, tuple[Vehicle, ...]]:
    """The rows, and the instance with the reader's warnings and the table's file."""
    reading = Reading(**instance.reading)
    with opened(VEHICLES, source, reading) as found:
        reader = Reader(found.table, instance, reading.decimal, found.is_typed)
        rows = reader.vehicles()
    warnings = (*instance.warnings, *found.warnings, *(f"{found.where}: {text}" for text in reader.warnings))
    return replace(instance, warnings=warnings).with_files(*found.files), rows


def with_sheet_of_vehicles(instance: Instance, workbook: Path, reading: Reading) -> Instance:
    """A sheet `vehicles` calls for the variant `general`. Other variants do without it, whatever it holds."""
    for name, table in workbook_tables(workbook, _about_vehicles, lambda row: 1 + Reader.merit(row)).items():
        warnings = [f"the sheet {name!r} is passed over; call it `vehicles` if it is the table of vehicles"]
        if called(VEHICLES, [name]):
            instance, warnings = _with_sheet(replace(instance, variant="general"), table, reading)
        instance = instance.with_warnings(*warnings)
    return instance


def _with_sheet(instance: Instance, table: Table, reading: Reading) -> tuple[Instance, list[str]]:
    try:
        reader = Reader(table, instance, reading.decimal)
        rows = reader.vehicles()
    except InputError as error:
        unreadable = {**instance.unreadable, SHEET_OF_VEHICLES: str(error)}
        return replace(instance, unreadable=unreadable), [f"{error}, so the sheet is not used"]
    return instance.for_general(vehicles=rows), [f"sheet vehicles: {text}" for text in reader.warnings]


def _about_vehicles(names: list[str]) -> list[str]:
    return [name for name in names if re.fullmatch(r"(\w+_)?(vehicles?|fleet|trucks|vans|drones)(_\w+)?", key_of(name))]
