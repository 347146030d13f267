"""What the columns and cells of a table of orders mean."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats.tables import cells, columns, order_cells
from truckdrone.formats.tables.columns import Column, meanings_of
from truckdrone.formats.tables.guesses import seems_to_matter
from truckdrone.formats.tables.labelled_table import LabelledTable, columns_in
from truckdrone.formats.tables.site_times import COLUMNS, Windows
from truckdrone.formats.tables.tabular import Table
from truckdrone.formats.tables.times_of_day import Context, hour_or_minutes, is_on_clock
from truckdrone.model.day import Span
from truckdrone.model.instance import Instance
from truckdrone.model.options import Option
from truckdrone.model.orders import Order
from truckdrone.model.sites import DRONE_ACCESS


def _at_either_end(name: str) -> dict[str, str]:
    words = columns.SYNONYMS[name].split()
    return {
        name: " ".join(
            dict.fromkeys([*words, *(f"{end}_{word}" for end in ("delivery", "dropoff") for word in words)])
        ),
        f"pickup_{name}": " ".join(f"{end}_{word}" for end in ("pickup", "pick_up", "collection") for word in words),
    }


SYNONYMS = {
    "id": "id order_id order order_no order_number job_id shipment_id job shipment ref reference name",
    "origin": "from origin source from_id from_site from_place collect_from collect_at pickup_at pickup_place "
    "pickup_location pickup_site pickup_address",
    "destination": "to destination dropoff drop_off to_id to_site to_place deliver_to delivery_place delivery_location "
    "delivery_site delivery_address",
    **{name: columns.SYNONYMS[name] for name in ("weight", "drone")},
    **{name: words for own in (*COLUMNS, "service") for name, words in _at_either_end(own).items()},
    "volume": "volume vol",
    "max_ride": "max_ride max_ride_time",
    "needs": "needs skills requires",
    "vehicle": "vehicle vehicles",
    "release": "release release_time",
    **{name: name for name in ("priority", "late_cost", "prize")},
}
OF_COLLECTION = tuple(f"pickup_{name}" for name in COLUMNS)
AMOUNTS = {
    "weight": Option(float, "", dimension="weight"),
    "volume": Option(float, "", dimension="volume"),
    **dict.fromkeys(("service", "pickup_service"), Option(float, "", dimension="time")),
    "prize": Option(float, "", per="use", limit=True),
}


def header_merit(row: Sequence[Any]) -> int:
    """A header says where from or where to, and the more of the rest the better."""
    known = {column.meaning for column in columns_in(row, Reader.MEANINGS)} - {""}
    return len(known) if known & {"origin", "destination"} else 0


class Reader(LabelledTable):
    ROWS = "orders"
    MEANINGS = meanings_of(SYNONYMS)
    TEXTS = ("id", "origin", "destination", *order_cells.LISTS)

    def __init__(self, table: Table, instance: Instance, decimal: str, is_typed: bool = False) -> None:
        """Where rows are typed, a number is what it says."""
        super().__init__(table, decimal)
        self.instance, self.units, self._depots = instance, instance.timed_units, instance.sites.of_kind("depot")
        if not self.position.keys() & {"origin", "destination"}:
            found = listing([column.title for column in self.columns if column.title], most=30)
            raise InputError(f"{table.header.place}: there is no column from or to; the columns are {found}")
        self.windows = Windows(self, Context.of(instance), COLUMNS, OF_COLLECTION, is_typed=is_typed)
        self.warnings += [f"{column}, is not used" for column in self.nameless()]

    def _knows(self, column: Column) -> bool:
        return order_cells.name_of(column)[0] not in ("", "setup")

    def orders(self) -> dict[Order, str]:
        """Each with the place at which it is written."""
        by_field = {"id": self._ids()} | {
            meaning: self._column(meaning, position)
            for meaning, position in self.position.items()
            if meaning not in ("id", *COLUMNS, *OF_COLLECTION)
        }
        for group in (COLUMNS, OF_COLLECTION):
            by_field[group[-1]] = ["" if own == (Span(),) else own for own in self.windows.read(*group)]
        by_field |= self._further()
        if weightless := [
            name for name, kg in zip(by_field["id"], by_field.get("weight", ()), strict=False) if kg == ""
        ]:
            self.warnings += [f"no weight is given for {listing(weightless)}, so it is taken as 0"] * (
                not self.windows.is_typed
            )
        self.warnings += self.windows.times.warnings
        found = {}
        for (place, _), *values in zip(self.table.rows, *by_field.values(), strict=True):
            order = Order(**{name: value for name, value in zip(by_field, values, strict=True) if value != ""})
            if fault := self._fault(order):
                raise InputError(f"{place}: {fault}")
            found[order] = place
        return found

    def _fault(self, order: Order) -> str:
        sites = self.instance.sites
        if order.origin is None and order.destination is None:
            return f"{order.id} has neither a `from` nor a `to`; only one end may be left to the depot"
        if order.origin == order.destination:
            return f"{order.id} is from {order.origin} to the same place"
        if order.has_work_at_depot and (depots := len(self._depots)) != 1:
            end = "from" if order.origin is None else "to"
            return f"{order.id} has times of its own at its depot, and there are {depots}; name one in `{end}`"
        named = [sites.number[name] for name in (order.origin, order.destination) if name is not None]
        if len(named) == 1 and named == self._depots:
            return f"{order.id} is from the depot to the depot"
        return ""

    def _ids(self) -> list[str]:
        if "id" not in self.position:
            self.warnings.append("the orders have no ids, and are called o1, o2 and so on")
            return [f"o{number}" for number in range(1, len(self.table.rows) + 1)]
        places: dict[str, str] = {}
        for (place, _), name in zip(self.table.rows, self.convert(self.position["id"], cells.name, None), strict=True):
            if places.setdefault(name, place) != place:
                raise InputError(f"{place}: the id {name!r} is used in {places[name]} too")
        return list(places)

    def _column(self, meaning: str, position: int) -> list[Any]:
        """With "" for each empty cell."""
        unit, mark = self.columns[position].unit_of_numbers, self.mark_of(position)
        if meaning in (*order_cells.AMOUNTS, *order_cells.LISTS):
            unit = order_cells.name_of(self.columns[position])[1] or unit * (meaning == "max_ride")
            return order_cells.read_column(self, position, meaning, unit, self.units)
        if meaning in AMOUNTS:
            read = partial(AMOUNTS[meaning].read, units=self.units, mark=mark, unit=unit * (meaning != "prize"))
            return self.convert(position, read, "")
        if meaning == "release":
            return self.convert(position, partial(self._release, mark, unit), "")
        return self.convert(position, _access if meaning == "drone" else self._place, "")

    def _place(self, cell: Any) -> str:
        sites = self.instance.sites
        if (name := cells.name(cell)) not in sites.number:
            raise InputError(f"there is no place {name!r} in the site table; {suggestion(name, sites.ids)}")
        return sites.ids[sites.number[name]]

    def _release(self, mark: str, unit: str, cell: Any) -> float:
        time, times = self.windows.opening(cell, mark, unit), self.windows.times
        if (
            times.on_clock
            and not (unit or self.windows.is_typed)
            and re.fullmatch(r"[1-9]|1\d|2[0-4]", cells.name(cell))
        ):
            raise hour_or_minutes(cell)
        times.on_clock |= is_on_clock(cell)
        return time

    def _further(self) -> dict[str, list[Any]]:
        """By row: the further loads, and the user's own columns."""
        loads, own, late_costs = dict[str, list[Any]](), dict[str, list[Any]](), dict[str, list[Any]]()
        for position, column in enumerate(self.columns):
            name, unit = order_cells.name_of(column)
            if position in self.position.values() or not column.title:
                continue
            if name.startswith(order_cells.LOAD):
                loads[name.removeprefix(order_cells.LOAD)] = order_cells.read_column(
                    self, position, name, "", self.units
                )
            elif name == "late_cost" and name not in self.position:  # as in `late_cost_per_hour`
                late_costs[name] = order_cells.read_column(self, position, name, unit, self.units)
            else:
                own[column.title] = self._own(position, column)
        rows = range(len(self.table.rows))
        return late_costs | {
            field: [{name: column[row] for name, column in found.items() if column[row] != ""} for row in rows]
            for field, found in (("loads", loads), ("columns", own))
        }

    def _refuse_lost_end(self, column: Column, names: list[str]) -> None:
        """Without its column, every order would go from the depot, or to it."""
        lacking = [title for end, title in (("origin", "from"), ("destination", "to")) if end not in self.position]
        if (
            lacking
            and names
            and not self.windows.is_typed
            and all(name in self.instance.sites.number for name in names)
        ):
            doubt = f"the column {column.title!r} holds places, and there is no column `{lacking[0]}`"
            if not all(map(str.isdigit, names)):
                raise InputError(f"{doubt}; call it so, or add an empty one for the depot")
            self.warnings.append(f"{doubt}, so that end is the depot")

    def _own(self, position: int, column: Column) -> list[Any]:
        """As it is written, but with a decimal point."""
        written = self.cells_of(position)
        self._refuse_lost_end(column, [cells.name(cell) for cell in written if not cells.is_blank(cell)])
        is_named = self.is_warned_of(column)
        if not is_named and (seems_to_matter(column, written) or column.key == "setup"):
            self.warnings.append(f"the column {column.title!r} looks as if it mattered, and no built-in rule reads it")
        has_commas = self.mark_of(position) == "comma"
        return self.convert(position, lambda cell: _with_point(cell) if has_commas else cell, "")


def _with_point(cell: Any) -> Any:
    return cell.replace(",", ".") if isinstance(cell, str) and re.fullmatch(r"-?\d+,\d+", cell) else cell


def _access(cell: Any) -> str:
    return cells.word(cell, cells.ACCESS, DRONE_ACCESS)
