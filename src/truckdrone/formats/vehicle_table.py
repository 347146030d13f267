"""What the columns and cells of a table of vehicles mean."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats import cells, tables
from truckdrone.formats.columns import Column, column_of, key_of, meanings_of
from truckdrone.formats.labelled_table import LabelledTable
from truckdrone.formats.tables import Table
from truckdrone.formats.vehicle_faults import faults, with_carriers
from truckdrone.model.clock import clock_minutes
from truckdrone.model.instance import Instance
from truckdrone.model.options import NO_LIMIT, options_of
from truckdrone.model.units import METRES, SECONDS, Units
from truckdrone.model.vehicles import Flying, Vehicle

SYNONYMS = {
    "name": "name vehicle vehicle_name type_name vehicle_type id vehicle_id model label",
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
    "break_earliest": "break_earliest break_from earliest_break break_start",
    "break_latest": "break_latest break_to break_until latest_break",
    "reload": "reload reload_time",
    "fixed_cost": "fixed_cost fixed cost_per_day cost_per_use daily_cost",
    "distance_cost": "distance_cost cost_per_km km_cost cost_km unit_distance_cost cost_per_mile",
    "hourly_cost": "hourly_cost cost_per_hour wage hourly_wage hourly_rate wage_per_hour",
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
FLYING = options_of(Flying)
TIMES_OF_DAY = ("earliest", "latest", "break_earliest", "break_latest")
DIMENSIONS = {
    **dict.fromkeys(
        (*TIMES_OF_DAY, "shift", "break_time", "reload", "endurance", "launch_time", "recovery_time"), "time"
    ),
    **{"speed": "speed", "capacity": "weight", "volume": "volume"},
    **{name: option.dimension for name, option in FLYING.items() if option.dimension},
}
LIMITS = ("count", "capacity", "volume", "drops", "latest", "shift", "endurance", "battery")
# What a cost may be quoted for, as a multiple of what the column means.
RATES = {
    "distance_cost": {unit: metres / 1000 for unit, metres in METRES.items()},
    "hourly_cost": {unit: seconds / 3600 for unit, seconds in SECONDS.items()},
    "fixed_cost": {"day": 1.0, "use": 1.0},
}


def header_merit(row: Sequence[Any]) -> int:
    titles = (title for title in row[: tables.MOST_COLUMNS] if isinstance(title, str) and len(title) < 80)
    return len({column_of(title, Reader.MEANINGS).meaning for title in titles} - {""})


class Reader(LabelledTable):
    ROWS = "vehicles"
    MEANINGS = meanings_of(SYNONYMS)
    KINDS: ClassVar = {
        **dict.fromkeys(("truck", "van", "lorry", "car", "bike", "motorbike", "robot", "road", "ground"), "truck"),
        **dict.fromkeys(("drone", "uav", "air"), "drone"),
    }
    TEXTS = ("name", "kind", "home")

    def __init__(self, table: Table, instance: Instance, decimal: str, is_typed: bool = False) -> None:
        """Where rows are typed, a number is what it says, and an unknown key is a slip."""
        super().__init__(table, decimal)
        self.instance, self.is_typed = instance, is_typed
        for position, column in enumerate(self.columns):  # a column `type` that holds no kinds has the names
            if column.key == "type" and position not in self.position.values():
                self.position.setdefault("name", position)
        if "name" not in self.position:
            found = listing([column.title for column in self.columns if column.title], most=30)
            raise InputError(f"{table.header.place}: there is no column name; the columns are {found}")
        for position, column in enumerate(self.columns):
            if (
                position in self.position.values()
                or not column.title
                or all(map(cells.is_blank, self.cells_of(position)))
            ):
                continue
            if is_typed:
                raise InputError(f"{column.title!r} is no column; {suggestion(column.key, SYNONYMS)}")
            if not any(repr(column.title) in warning for warning in self.warnings):
                self.warnings.append(f"the column {column.title!r} is not used")
        self.warnings += [f"{column}, is not used" for column in self.nameless()]

    def vehicles(self) -> tuple[Vehicle, ...]:
        columns = {meaning: self._column(meaning, position) for meaning, position in self.position.items()}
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
        for number, meaning, cause in faults(rows, self.instance.sites):
            title = self.columns[self.position[meaning]].title if meaning in self.position else meaning
            raise InputError(f"{self.table.rows[number].place}, column {title}: {cause}")
        return tuple(rows)

    def _column(self, meaning: str, position: int) -> list[Any]:
        """With "" for each empty cell."""
        if meaning == "speed_levels":
            return self.convert(position, str, "")
        if meaning in FLYING and FLYING[meaning].kind is bool:
            return self.convert(position, _yes_or_no, "")
        if meaning in self.TEXTS:
            return self.convert(
                position, self._kind if meaning == "kind" else cells.name, None if meaning == "name" else ""
            )
        plain = [_quoted_for(cell)[0] if meaning in RATES else _unshared(cell) for cell in self.cells_of(position)]
        mark = self.mark_for(cells.decimal_marks(plain))
        return self.convert(position, partial(self._value, self.columns[position], mark), "")

    def _kind(self, cell: Any) -> str:
        if (word := str(cell).lower()) not in self.KINDS:
            raise InputError(f"{cell!r} is unknown; {suggestion(word, ('truck', 'drone'))}")
        return self.KINDS[word]

    def _value(self, column: Column, mark: str, cell: Any) -> Any:
        meaning, units = column.meaning, self.instance.units
        if meaning in LIMITS and str(cell).lower() in (*NO_LIMIT, "no limit"):
            return math.inf
        units = units if units.time or DIMENSIONS.get(meaning) != "time" else replace(units, time="min")
        units = FLYING[meaning].units(units) if meaning in FLYING else units
        if DIMENSIONS.get(meaning) == "time" and (minutes := clock_minutes(cell)) is not None:
            if meaning not in (*TIMES_OF_DAY, "shift", "break_time"):
                cells.refuse_hours_or_minutes(cell)
            return self.instance.time_at(minutes) if meaning in TIMES_OF_DAY else minutes * units.factor("min", "time")
        amount, per = _quoted_for(cell) if meaning in RATES else (cell, "")
        value, unit = cells.number(_unshared(amount) if meaning == "reserve" else amount, mark)
        if not 0 <= value <= 1e15:
            raise InputError(f"{cell} must be a number from 0 to 1e15")
        if meaning in FLYING:
            value = FLYING[meaning].checked(
                value / 100 if meaning == "reserve" and "%" in f"{cell}{column.title}" else value
            )
        if meaning in DIMENSIONS:
            return self._converted(value, unit or column.unit_of_numbers, meaning, units)
        if unit:
            raise InputError(f"{cell!r} is not a plain number")
        if meaning in RATES:
            return value / _rate(meaning, per or _headed_for(column))
        if meaning in FLYING:
            return value
        if value != int(value):
            raise InputError(f"{cell} must be a whole number")
        return int(value)

    def _converted(self, value: float, unit: str, meaning: str, units: Units) -> float:
        is_bare_hour = not unit and 0 < value <= 24 and self.instance.units.time == "min" and not self.is_typed
        if meaning in TIMES_OF_DAY and is_bare_hour:
            raise InputError(
                f"{value:g} could be an hour of the day or minutes; write it like 08:00, or as {value:g}min"
            )
        if meaning == "shift" and is_bare_hour:
            raise InputError(f"{value:g} could be hours or minutes; write {value:g}h or {value:g}min")
        return value * units.factor(unit, DIMENSIONS[meaning]) if unit else value


def _yes_or_no(cell: Any) -> bool:
    if (truth := cells.truth(cell)) is None:
        raise InputError(f"{cell!r} should be yes or no")
    return truth


def _unshared(cell: Any) -> Any:
    return cell.removesuffix("%").strip() if isinstance(cell, str) else cell


def _quoted_for(cell: Any) -> tuple[Any, str]:
    """`€0.40/km` gives ("0.40", "km")."""
    match = (
        re.fullmatch(r"(.*?)\s*(?:/|\bper\s)\s*([a-z]+)\s*[)\]]?", cell, re.IGNORECASE)
        if isinstance(cell, str)
        else None
    )
    return cells.bare_money(match[1] if match else cell), match[2].lower() if match else ""


def _headed_for(column: Column) -> str:
    """The same of a header, such as `cost_per_mile` or `wage ($/min)`."""
    per = _quoted_for(column.title.replace("_", " "))[1]
    return per or (column.unit if column.unit in RATES[column.meaning] else "")


def _rate(meaning: str, per: str) -> float:
    if per and per not in RATES[meaning]:
        raise InputError(f"this cost cannot be for each {per}; {suggestion(per, RATES[meaning])}")
    return RATES[meaning].get(per, 1.0)
