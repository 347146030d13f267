"""What the columns and cells of a table of vehicles mean."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats.tables import cells
from truckdrone.formats.tables.columns import WITH_REMARK, Column, key_of, key_of_words, meanings_of
from truckdrone.formats.tables.labelled_table import LabelledTable
from truckdrone.formats.tables.tabular import Row, Table
from truckdrone.formats.tables.times_of_day import Context, Times, hour_or_minutes, is_on_clock
from truckdrone.formats.tables.vehicle_faults import faults, with_carriers
from truckdrone.model.instance import Instance
from truckdrone.model.options import NO_LIMIT, Option, options_of
from truckdrone.model.quantities import split_price
from truckdrone.model.sites import Sites
from truckdrone.model.units import dimension_of
from truckdrone.model.vehicles import ANY_PLACE, Flying, Vehicle

SYNONYMS = {
    "name": "name vehicle vehicle_name type_name vehicle_type id vehicle_id plate number_plate licence_plate "
    "license_plate registration model label",
    "kind": "kind type mode",
    "home": "home depot base station home_depot carrier carried_by",
    "count": "count number quantity qty available num_available how_many",
    "speed": "speed average_speed avg_speed",
    "capacity": "capacity payload max_weight max_load weight_capacity load weight",
    "volume": "volume max_volume volume_capacity",
    "drops": "drops parcels max_drops max_parcels max_stops",
    "earliest": "earliest start start_time shift_start available_from",
    "latest": "latest end end_time shift_end available_until",
    "shift": "shift max_shift shift_length shift_duration max_duration",
    "break_time": "break break_time break_length break_duration lunch lunch_break",
    "break_earliest": "break_earliest break_from earliest_break break_start break_begin lunch_start",
    "break_latest": "break_latest break_to break_until latest_break break_end lunch_end",
    "break_after": "break_after",
    "reload": "reload reload_time",
    "start": "start_at start_place start_site start_location starts_at",
    "end": "end_at end_place end_site end_location ends_at",
    "reload_at": "reload_at",
    "has": "has skills equipment",
    "max_distance": "max_distance",
    "max_driving": "max_driving max_driving_time max_travel_time",
    "fixed_cost": "fixed_cost fixed cost_per_day cost_per_use daily_cost",
    "distance_cost": "distance_cost cost_per_km km_cost cost_km unit_distance_cost cost_per_mile",
    "hourly_cost": "hourly_cost cost_per_hour wage hourly_wage hourly_rate wage_per_hour",
    "overtime_after": "overtime_after overtime_from",
    "overtime_cost": "overtime_cost",
    "endurance": "endurance max_flight_time",
    "launch_time": "launch_time launch",
    "recovery_time": "recovery_time recovery",
    **{name: name for name in options_of(Flying)},
    "battery": "battery battery_capacity",
    "reserve": "reserve battery_reserve",
    "swap_time": "swap_time swap battery_swap charge_time",
    "drone_mass": "drone_mass mass",
    "altitude": "altitude cruise_altitude",
}
TIMES_OF_DAY = ("earliest", "latest", "break_earliest", "break_latest")
CAPACITY, FURTHER = "capacity_", Option(float, "", limit=True)  # for a further load, whose name follows
# How the cells of the other columns are read.
AMOUNTS = {
    **dict.fromkeys(("count", "drops"), Option(int, "", limit=True)),
    "speed": Option(float, "", dimension="speed"),
    "capacity": Option(float, "", dimension="weight", limit=True),
    "volume": Option(float, "", dimension="volume", limit=True),
    "shift": Option(float, "", dimension="time", limit=True, is_long=True),
    "max_driving": Option(float, "", dimension="time", limit=True, is_long=True),
    "max_distance": Option(float, "", dimension="distance", limit=True),
    "break_time": Option(float, "", dimension="time", is_long=True),
    "break_after": Option(float, "", dimension="time", positive=True, is_long=True),
    "endurance": Option(float, "", dimension="time", limit=True),
    **dict.fromkeys(("reload", "launch_time", "recovery_time"), Option(float, "", dimension="time")),
    "fixed_cost": Option(float, "", per="use"),
    "distance_cost": Option(float, "", per="km"),
    **dict.fromkeys(("hourly_cost", "overtime_cost"), Option(float, "", per="h")),
    "overtime_after": Option(float, "", dimension="time", is_long=True),
    **options_of(Flying),
}


class Reader(LabelledTable):
    ROWS = "vehicles"
    MEANINGS = meanings_of(SYNONYMS)
    KINDS: ClassVar = {
        **dict.fromkeys(("truck", "van", "lorry", "car", "bike", "motorbike", "robot", "road", "ground"), "truck"),
        **dict.fromkeys(("drone", "uav", "air"), "drone"),
    }
    KEY = "name"
    TEXTS = ("name", "kind", "home", "start", "end", "reload_at", "has")

    def __init__(self, table: Table, instance: Instance, decimal: str, is_typed: bool = False) -> None:
        """Where rows are typed, a number is what it says, and an unknown key is a slip."""
        table, titles = _with_places_apart(table, instance.sites)
        super().__init__(table, decimal)
        for position, title in titles.items():
            self.columns[position] = replace(self.columns[position], title=title)
        self.instance, self.is_typed = instance, is_typed
        for position, column in enumerate(self.columns):  # a column `type` that holds no kinds has the names
            if column.key == "type" and position not in self.position.values():
                self.position.setdefault("name", position)
        self._name_each_row()
        if "name" not in self.position:
            found = listing([column.title for column in self.columns if column.title], most=30)
            raise InputError(f"{table.header.place}: there is no column name; the columns are {found}")
        for position, column in enumerate(self.columns):
            if (
                position in self.position.values()
                or not column.title
                or self._knows(column)
                or all(map(cells.is_blank, self.cells_of(position)))
            ):
                continue
            if is_typed:
                raise InputError(f"{column.title!r} is no column; {suggestion(column.key, SYNONYMS)}")
            if not self.is_warned_of(column):
                self.warnings.append(f"the column {column.title!r} is not used")
        self.warnings += [f"{column}, is not used" for column in self.nameless()]

    def _knows(self, column: Column) -> bool:
        """A unit is never the name of a load."""
        return column.key.startswith(CAPACITY) and not column.meaning

    def _name_each_row(self) -> None:
        """Beside a column of types that come again, such as `vehicle_type`, one of ids has the names."""

        def tells_apart(position: int) -> bool:
            homes = self.cells_of(self.position.get("home", position))
            return len(set(zip(map(str, self.cells_of(position)), map(str, homes), strict=True))) == len(homes)

        others = [at for at, column in enumerate(self.columns) if column.meaning == "name" and tells_apart(at)]
        if (types := self.position.get("name")) is None or tells_apart(types) or not others:
            return
        self.position["name"] = others[0]
        if all(str(cell).lower() in self.KINDS for cell in self.cells_of(types)):
            self.position.setdefault("kind", types)
        self.warnings.append(
            f"the vehicles are called by {self.columns[others[0]].title!r}, since {self.columns[types].title!r} has a "
            "name twice; use those names in `home`, and for a column of the site table"
        )

    def vehicles(self) -> tuple[Vehicle, ...]:
        times = self._times()
        columns = {meaning: self._column(meaning, position, times) for meaning, position in self.position.items()}
        columns |= self._capacities()
        rows = []
        for (place, _), *values in zip(self.table.rows, *columns.values(), strict=True):
            given = {meaning: value for meaning, value in zip(columns, values, strict=True) if value != ""}
            if key_of(given["name"]) in ("", "total", "totals", "sum") and not self.is_typed:
                raise InputError(f"{place}: {given['name']!r} seems to be no vehicle; remove the row, or rename it")
            if len(given) == 1 < len(columns) and not self.is_typed:
                self.warnings.append(f"{place}: {given['name']!r} has only a name, so it has no limits and no costs")
            given.setdefault("kind", "drone" if "drone" in given["name"].lower() else "truck")
            rows.append(Vehicle(**given))
        rows = with_carriers(rows)
        for number, meaning, cause in faults(rows, self.instance):
            place = self.table.rows[number].place
            if meaning in self.position:
                raise InputError(f"{place}, column {self.columns[self.position[meaning]].title}: {cause}")
            unused = [warning for warning in self.warnings if "is not used" in warning]
            raise InputError("; ".join([f"{place}: {cause}", f"there is no column {meaning}", *unused]))
        self._doubt_counts(rows)
        self._doubt_ends()
        return tuple(rows)

    def _capacities(self) -> dict[str, list[Any]]:
        found = {
            column.key.removeprefix(CAPACITY): self.convert(
                at, partial(FURTHER.read, units=None, mark=self.mark_of(at)), ""
            )
            for at, column in enumerate(self.columns)
            if self._knows(column)
        }
        rows = zip(*found.values(), strict=True)
        filled = [{name: cell for name, cell in zip(found, row, strict=True) if cell != ""} or "" for row in rows]
        return {"capacities": filled} if found else {}

    def _doubt_ends(self) -> None:
        for position in (at for at in self.position.values() if self.columns[at].key in ("start", "end")):
            names = [cells.name(cell) for cell in self.cells_of(position) if not cells.is_blank(cell)]
            if names and all(name in self.instance.sites.number for name in names):
                key = self.columns[position].key
                self.warnings.append(f"the column {key!r} is taken as times; if those are sites, call it `{key}_at`")

    def _doubt_counts(self, rows: Sequence[Vehicle]) -> None:
        """A list of number plates is easily taken for one of types."""
        trucks, names = [row for row in rows if row.kind == "truck"], self.columns[self.position["name"]].key
        are_listed = re.search(r"id|plate|registration", names) or ("count" not in self.position and len(trucks) > 1)
        uncounted = [row.name for row in trucks if row.count is None and (are_listed or re.search(r"\d", row.name))]
        if uncounted and not self.is_typed:
            self.warnings.append(
                f"no count is given for {listing(uncounted)}, so there are as many of each as are needed; "
                "for one of each, write 1 in a column `count`"
            )

    def _times(self) -> Times:
        """Where rows are typed, only text leaves any doubt."""
        positions = [
            at for name, at in self.position.items() if name in TIMES_OF_DAY and not self.columns[at].unit_of_numbers
        ]
        written = [cell for at in positions for cell in self.cells_of(at) if isinstance(cell, str) or not self.is_typed]
        times = Times("the vehicles' hours", written, Context.of(self.instance))
        self.warnings += times.warnings
        return times

    def _column(self, meaning: str, position: int, times: Times) -> list[Any]:
        """With "" for each empty cell."""
        if meaning in self.TEXTS:
            lists = partial(cells.names, known=self.instance.sites.number)
            texts: dict[str, Any] = {
                "kind": self._kind,
                "start": self._end,
                "end": self._end,
                "reload_at": lists,
                "has": lists,
            }
            return self.convert(position, texts.get(meaning, cells.name), None if meaning == "name" else "")
        column, mark = self.columns[position], self.mark_of(position)
        if meaning in TIMES_OF_DAY:
            return self.convert(position, partial(self._time, times, column, mark), "")
        if AMOUNTS[meaning].kind is bool:
            return self.convert(position, _yes_or_no, "")
        return self.convert(position, partial(self._amount, column, mark), "")

    def _kind(self, cell: Any) -> str:
        return cells.word(cell, self.KINDS, ("truck", "drone"))

    def _end(self, cell: Any) -> str:
        name = cells.name(cell)
        return ANY_PLACE if name.lower() == ANY_PLACE and name not in self.instance.sites.number else name

    def _time(self, times: Times, column: Column, mark: str, cell: Any) -> float:
        unit = column.unit_of_numbers
        if self.is_typed and not isinstance(cell, str):
            unit = unit or self.instance.timed_units.time
        if (
            not (unit or self.is_typed)
            and times.could_be_an_hour(cell)
            and (times.on_clock or self.instance.units.time == "min")
        ):
            raise hour_or_minutes(cell)
        return (times.read if column.meaning == "latest" else times.read_opening)(cell, mark, unit)

    def _amount(self, column: Column, mark: str, cell: Any) -> Any:
        option, unit = AMOUNTS[column.meaning], column.unit_of_numbers
        if option.per:  # as in `CostPerMile`, `cost per mile ($)` or `wage ($/min)`
            stem = remark[1] if (remark := WITH_REMARK.fullmatch(column.title)) else column.title
            quoted = (split_price(title.replace("_", " "))[1] for title in (column.title, key_of_words(stem)))
            unit = next(filter(None, quoted), unit * bool(dimension_of(unit)))
        elif option.share and "%" in column.title:
            unit = "" if isinstance(cell, cells.Percentage) else "%"
        value = option.read(
            cell, self.instance.timed_units if option.dimension == "time" else self.instance.units, mark, unit
        )
        is_bare = not (unit or self.is_typed or re.search(r"[a-z:]", str(cell), re.IGNORECASE))
        if (
            column.meaning in ("shift", "break_after", "max_driving", "overtime_after")
            and is_bare
            and 0 < value <= 24
            and self.instance.units.time == "min"
        ):
            raise InputError(f"{value:g} could be hours or minutes; write {value:g}h or {value:g}min")
        return value


def _with_places_apart(table: Table, sites: Sites) -> tuple[Table, dict[int, str]]:
    """A column `start` or `end` may hold times and places. The places get a column of their own, which is returned
    with the title that it had."""
    header, rows, titles = list(table.header.cells), [list(row.cells) for row in table.rows], dict[int, str]()
    for position, title in enumerate(table.header.cells):
        if (key := key_of(str(title))) not in ("start", "end"):
            continue
        filled = [row for row in rows if position < len(row) and not cells.is_blank(row[position])]
        placed = [row for row in filled if not _is_time(row[position], sites)]
        if placed and len(placed) == len(filled):
            header[position], titles[position] = f"{key}_at", title
        elif placed:
            titles[width := max(map(len, [header, *rows]))] = title
            header += [*[None] * (width - len(header)), f"{key}_at"]
            for row in placed:
                row += [*[None] * (width - len(row)), row[position]]
                row[position] = None
    moved = [Row(row.place, cells) for row, cells in zip(table.rows, rows, strict=True)]
    return replace(table, header=Row(table.header.place, header), rows=moved), titles


def _is_time(cell: Any, sites: Sites) -> bool:
    if not isinstance(cell, str) or is_on_clock(cell) or re.fullmatch(r"[\d.,]+", cell):
        return True
    return cell not in sites.number and (cell.lower() in NO_LIMIT or bool(re.match(r"[-+]?\d", cell)))


def _yes_or_no(cell: Any) -> bool:
    if (truth := cells.truth(cell)) is None:
        raise InputError(f"{cell!r} should be yes or no")
    return truth
