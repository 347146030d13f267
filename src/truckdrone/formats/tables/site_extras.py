"""The further columns of a site table: those that some variants read, and the user's own."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.tables import cells, order_cells
from truckdrone.formats.tables.columns import Column, split_unit
from truckdrone.formats.tables.guesses import seems_to_matter
from truckdrone.formats.tables.labelled_table import LabelledTable
from truckdrone.formats.tables.times_of_day import Context, Times, hour_or_minutes, is_on_clock
from truckdrone.model.clock import Calendar, clock_minutes, moment
from truckdrone.model.quantities import LARGEST, price, quantity
from truckdrone.model.units import SI, dimension_of

QUANTITIES = {"capacity": "weight", "pickup": "weight", "volume": "volume", "release": "time", "prize": "", "cost": ""}

SPELLINGS = {"release_time": "release", "pickup_weight": "pickup", "pick_up": "pickup", "vol": "volume"}


def quantity_in(column: Column) -> tuple[str, str]:
    """A known column's own name, and the unit in its header; or else its key."""
    if column.meaning == "volume":
        return "volume", column.unit
    stem, unit = split_unit(re.sub(r"_(eur|usd|gbp|chf)$", "", column.key))
    name = SPELLINGS.get(stem, stem)
    fits = name in QUANTITIES and (not unit or dimension_of(unit) == QUANTITIES[name])
    return (name, unit) if fits else (column.key, "")


def is_known(column: Column) -> bool:
    """Whether some variant reads it."""
    key = quantity_in(column)[0]
    return key in (*QUANTITIES, "energy", "truck", "motorbike") or key.endswith("_count")


def own_number(cell: Any, mark: str, calendar: Calendar | None = None) -> float:
    """What a user's own rule is shown of a cell."""
    if (answer := cells.truth(cell)) is not None:
        return float(answer)
    if calendar and (dated := moment(cell)):
        return calendar.minutes(dated)
    return quantity(cell, "", SI, mark) if (minutes := clock_minutes(cell)) is None else minutes


class Extras:
    """The columns that hold numbers, times, or yes and no, by key. `context` is what the windows have shown."""

    def __init__(self, table: LabelledTable, context: Context, guessed: set[int]) -> None:
        self.table, self.context, self.on_clock = table, context, context.on_clock
        self.columns: dict[str, list[float]] = {}
        self.unreadable: dict[str, str] = {}
        titles: dict[str, str] = {}
        for position, column in enumerate(table.columns):
            if position in guessed:  # a user's own rule may know it by its header
                self._keep_as_written(position)
            elif column.key and position not in table.position.values():
                if (key := quantity_in(column)[0]) in QUANTITIES and key in titles:
                    table.warnings.append(f"both {titles[key]!r} and {column.title!r} give the {key}; the second holds")
                titles[key] = column.title
                self._read(position, column)

    def _converted(self, position: int, read: Callable[[Any, str], float]) -> list[float]:
        return self.table.convert(position, partial(read, mark=self.table.mark_of(position)), math.nan)  # type: ignore[call-arg]

    def _keep_as_written(self, position: int) -> None:
        with suppress(InputError):
            self.columns[self.table.columns[position].key] = self._converted(position, self._as_written)

    def _read(self, position: int, column: Column) -> None:
        """Where it cannot be what its header says, it is still the user's own."""
        (key, unit), warnings = quantity_in(column), self.table.warnings
        self._keep_as_written(position)
        try:
            if key == "release":
                self.columns[key] = self._releases(position, unit)
            else:
                read = partial(self._amount, key, unit) if key in QUANTITIES else self._as_written
                self.columns[key] = self._converted(position, read)
        except InputError as error:
            self.unreadable[key] = str(error)
            if is_known(column) and key not in self.columns:
                warnings.append(f"{error}, so the column is not used")
        if not (is_known(column) or order_cells.name_of(column)[0]) and not any(
            repr(column.title) in warning for warning in warnings
        ):
            self._doubt(column, self.table.cells_of(position))

    def _doubt(self, column: Column, written: list[Any]) -> None:
        if any(moment(cell) or re.match(r"\d\d?:\d\d", str(cell)) for cell in set(map(str, written))):
            self.table.warnings.append(
                f"the times in {column.title!r} are no windows, unless it is called earliest, latest or window"
            )
        elif seems_to_matter(column, written):
            self.table.warnings.append(
                f"the column {column.title!r} looks as if it mattered, and no built-in rule reads it; "
                "if one should, give it that column's name, with any unit in brackets"
            )

    def _as_written(self, cell: Any, mark: str) -> float:
        return own_number(cell, mark, self.context.kept.calendar if self.context.kept else None)

    def _amount(self, key: str, unit: str, cell: Any, mark: str) -> float:
        _refuse_words(key, cell, is_on_clock(cell))
        dimension = QUANTITIES[key]
        amount = quantity(cell, dimension, self.context.units, mark, unit) if dimension else price(cell, "use", mark)
        if amount > LARGEST and key not in ("capacity", "prize"):
            raise InputError(f"{cell} must be a number of at most 1e15")
        return amount

    def _releases(self, position: int, unit: str) -> list[float]:
        times = Times("the releases", () if unit else self.table.cells_of(position), self.context)

        def release(cell: Any, mark: str) -> float:
            _refuse_words("release", cell, False)
            if times.on_clock and times.could_be_an_hour(cell):
                raise hour_or_minutes(cell)
            return times.read_opening(cell, mark, unit)

        releases = self._converted(position, release)
        self.table.warnings += times.warnings
        self.on_clock |= times.on_clock
        return releases


def _refuse_words(key: str, cell: Any, is_a_time: bool) -> None:
    if is_a_time or (cells.truth(cell) is not None and not re.fullmatch(r"[\d.,]+", str(cell))):
        raise InputError(f"{cell} is no amount; give the {key} as a number")
