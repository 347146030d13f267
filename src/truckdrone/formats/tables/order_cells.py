"""The columns of an order that a site table may have too."""

import re
from functools import partial
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.tables import cells
from truckdrone.formats.tables.columns import Column, column_of, split_unit
from truckdrone.formats.tables.labelled_table import LabelledTable
from truckdrone.model.options import Option
from truckdrone.model.sites import Sites
from truckdrone.model.units import Units

LOAD = "load_"  # and the load's name
LISTS = ("needs", "vehicle")
AMOUNTS = {
    "setup": Option(float, "", dimension="time"),
    "max_ride": Option(float, "", dimension="time", limit=True, is_long=True),
    "priority": Option(float, "", most=1e6),
    "late_cost": Option(float, "", per="min"),
}
SPELLINGS = {"setup_time": "setup", "max_ride_time": "max_ride"}


def name_of(column: Column) -> tuple[str, str]:
    """Its own name and the unit in its header, if it is one of these columns. A unit is never the name of a load."""
    stem, unit = split_unit(re.sub(r"_(eur|usd|gbp|chf)(?![a-z])|_per(?=_)", "", column.key))
    if (name := SPELLINGS.get(stem, stem)) in (*AMOUNTS, *LISTS):
        return name, unit
    return column.key if column.key.startswith(LOAD) and not column.meaning else "", ""


def read_column(table: LabelledTable, position: int, name: str, unit: str, units: Units) -> list[Any]:
    """With "" for each empty cell."""
    if name in LISTS:
        return table.convert(position, cells.names, "")
    return table.convert(position, partial(_amount, name, units, table.mark_of(position), unit), "")


def _amount(name: str, units: Units, mark: str, unit: str, cell: Any) -> Any:
    if isinstance(cell, bool):
        raise InputError(f"{cell} is no amount; give a number")
    return AMOUNTS.get(name, Option(float, "")).read(cell, units, mark, unit)


def in_arrays(sites: Sites) -> dict[str, dict[str, Any] | str]:
    """Of the further columns of sites that come from no table."""
    found: dict[str, dict[str, Any] | str] = {}
    for name, column in sites.extra.items():
        if name in AMOUNTS or name_of(column_of(name))[0].startswith(LOAD):
            filled = {site: cell for site, cell in zip(sites.ids, column.tolist(), strict=True) if cell == cell}
            fits = all(0 <= cell <= 1e15 or (name == "max_ride" and cell > 0) for cell in filled.values())
            found[name] = filled if fits else "each cell must be a number from 0 to 1e15"
    return found
