"""The orders of a day: those of their own table, or else what a site table says of its customers' parcels."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats.tables.columns import key_of
from truckdrone.formats.tables.order_cells import LOAD
from truckdrone.model.instance import Instance
from truckdrone.model.orders import Order
from truckdrone.model.route_ids import ids_of
from truckdrone.model.sites import MOST_SITES
from truckdrone.model.vehicle_type import VehicleType, with_carried
from truckdrone.variants.builder import TypeBuilder

ENDS = ("from", "to", "origin", "destination")  # of an order
OF_PARCELS = ("volume", "pickup", "release", "prize")


class Orders(NamedTuple):
    rows: Sequence[Order] = ()  # in a site table each has its site's id, and only what the further columns say
    has_table: bool = False
    setup: Mapping[str, float] = {}  # by site
    remarks: Sequence[str] = ()


def type_with_id(types: Sequence[VehicleType], name: str) -> VehicleType | None:
    namesakes = (vehicle for vehicle in types if vehicle.name == name.rpartition(" ")[0])
    return next(
        (
            vehicle
            for vehicle in namesakes
            if name in islice(ids_of(vehicle, types, np.inf), int(min(vehicle.count, MOST_SITES)))
        ),
        None,
    )


def _unknown_vehicles(types: Sequence[VehicleType], names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each with a message."""
    known = dict.fromkeys(vehicle.name for vehicle in with_carried(types))
    firsts = [
        f"{vehicle.name} {n}"
        for vehicle in types
        if vehicle.count > 1
        for n in range(1, 1 + int(min(vehicle.count, 3)))
    ]
    for name in dict.fromkeys(names):
        if name not in known and type_with_id(types, name) is None:
            yield name, f"there is no vehicle or route {name!r}; {suggestion(name, [*known, *firsts])}"


def orders_in_own_table(builder: TypeBuilder, types: Sequence[VehicleType], orders: Sequence[Order]) -> Orders:
    instance = builder.instance
    for name, fault in _unknown_vehicles(types, (name for order in orders for name in order.vehicle)):
        first = next(order.id for order in orders if name in order.vehicle)
        raise InputError(f"{instance.order_rows.get(first, first)}, column vehicle: {fault}")
    idle = ["weight"] * bool(instance.sites.weight.any()) + [key for key in OF_PARCELS if key in instance.sites.extra]
    idle += instance.order_cells
    unused = f"with a table of orders the sites are only places, so their {listing(idle)} is not used"
    return Orders(orders, True, remarks=[unused] * bool(idle))


def orders_in_site_table(builder: TypeBuilder, types: Sequence[VehicleType], may_act: bool) -> Orders:
    """Users have columns of such names for other things, so one acts only if all its cells fit."""
    instance, columns, remarks = builder.instance, dict[str, Mapping[str, Any]](), list[str]()
    for name, cells in instance.order_cells.items():
        fault = cells if isinstance(cells, str) else _misfit(name, cells, types)
        if fault or not may_act:
            cause = fault if may_act else "files before version 3 do without it, unless --order-columns says otherwise"
            remarks.append(f"the column {name!r} stays your own: {cause}")
        elif not isinstance(cells, str):
            columns[name] = cells
    builder.columns_read.update(columns)
    setup = columns.pop("setup", {})
    customers = (instance.sites.ids[site] for site in instance.sites.of_kind("customer"))
    rows = [
        _order(name, {column: cells[name] for column, cells in columns.items() if name in cells})
        for name in customers
        if columns
    ]
    return Orders(rows, False, setup, remarks)


def _misfit(name: str, cells: Mapping[str, Any], types: Sequence[VehicleType]) -> str:
    if name == "needs" and not any(vehicle.has for vehicle in with_carried(types)):
        return "no vehicle has anything in a column `has`"
    named = (word for cell in cells.values() for word in cell) if name == "vehicle" else ()
    return next((fault for _, fault in _unknown_vehicles(types, named)), "")


def _order(name: str, cells: dict[str, Any]) -> Order:
    loads = {column.removeprefix(LOAD): cells.pop(column) for column in list(cells) if column.startswith(LOAD)}
    return Order(name, None, name, loads=loads, **cells)


def ends_in_site_table(instance: Instance) -> tuple[str, bool]:
    """What to say of a column such as `from` or `to`, if there is one; and whether its cells are surely other sites."""
    for title, cells in instance.written.items():
        if key_of(title) in ENDS and cells:
            names = [str(cell) for cell in cells.values()]
            is_sure = all(name in instance.sites.number for name in names) and not all(map(str.isdigit, names))
            advice = "list the places in the site table, and what goes from one to another in a table for --orders"
            return (
                f"the column {title!r} is not read: each parcel in a site table comes from the depot; {advice}",
                is_sure,
            )
    return "", False
