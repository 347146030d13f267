"""A table of orders, wherever it is kept."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.reading import Reading
from truckdrone.formats.tables.guesses import AXES
from truckdrone.formats.tables.labelled_table import header_merit as site_merit
from truckdrone.formats.tables.order_table import Reader, header_merit
from truckdrone.formats.tables.sources import Found, TableFormat, called, opened
from truckdrone.formats.tables.workbook import workbook_tables
from truckdrone.model.instance import SHEET_OF_ORDERS, Instance
from truckdrone.model.orders import CheckedOrders, Order
from truckdrone.model.sites import MOST_SITES

ORDERS = TableFormat(
    Order, header_merit, "from or to, and columns such as id and weight", MOST_SITES, "orders", "order"
)


def read_orders(instance: Instance, source: Any) -> tuple[Instance, CheckedOrders]:
    """The rows, and the instance whose sites are their places."""
    if isinstance(source, CheckedOrders):
        return instance, source
    if isinstance(source, list | tuple) and not source:
        return replace(instance, lists_places=True), CheckedOrders()
    with opened(ORDERS, source, Reading(**instance.reading)) as found:
        return _read(instance, found, instance.reading.get("decimal", ""))


def with_sheet_of_orders(instance: Instance, workbook: Path, reading: Reading) -> Instance:
    """A sheet `orders` that says where from or where to, and has no coordinates, calls for the variant `general`."""
    for table in workbook_tables(workbook, partial(called, ORDERS), header_merit).values():
        if site_merit(table.header.cells, AXES):
            continue
        try:
            instance, orders = _read(instance, Found(table, str(workbook)), reading.decimal)
            return instance.for_general(orders=orders)
        except InputError as error:
            unreadable = {**instance.unreadable, SHEET_OF_ORDERS: str(error)}
            warnings = (*instance.warnings, f"{error}, so the sheet is not used")
            return replace(instance, variant="general", lists_places=True, unreadable=unreadable, warnings=warnings)
    return instance


def _read(instance: Instance, found: Found, decimal: str) -> tuple[Instance, CheckedOrders]:
    reader = Reader(found.table, instance, decimal, found.is_typed)
    rows, times = reader.orders(), reader.windows.times
    placed = replace(
        instance,
        lists_places=True,
        order_rows={order.id: f"{found.where}: {place}" for order, place in rows.items()},
        clock=instance.on_the_clock(times.on_clock).clock,
        warnings=(*instance.warnings, *found.warnings, *(f"{found.where}: {text}" for text in reader.warnings)),
    )
    return placed.with_files(*found.files), CheckedOrders(rows)
