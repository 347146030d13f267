"""A table whose header has been understood: which column is which, and how its numbers are written."""

from collections.abc import Callable, Collection, Mapping, Sequence
from difflib import get_close_matches
from typing import Any, ClassVar, TypeVar

from truckdrone.errors import InputError, listing
from truckdrone.formats.tables import cells
from truckdrone.formats.tables.columns import MEANINGS, Column, Meanings, column_of
from truckdrone.formats.tables.guesses import AXES, guess
from truckdrone.formats.tables.tabular import MOST_COLUMNS, Table
from truckdrone.model.quantities import EITHER_WAY, decimal_marks
from truckdrone.model.sites import KINDS

T = TypeVar("T")

KIND_WORDS = {kind: kind for kind in KINDS} | {
    "warehouse": "depot",
    "dépôt": "depot",
    "client": "customer",
    "delivery": "customer",
}


def columns_in(row: Sequence[Any], meanings: Meanings = MEANINGS) -> list[Column]:
    """Of a row that may be the header."""
    return [column_of(title, meanings) for title in row[:MOST_COLUMNS] if isinstance(title, str) and len(title) < 80]


def header_merit(row: Sequence[Any], needed: Collection[str] = AXES) -> int:
    """A header names a coordinate, and the more of the rest the better. A known word counts for more than a guess."""
    columns = columns_in(row)
    known, guessed = {column.meaning for column in columns} - {""}, {guess(column).meaning for column in columns} - {""}
    has_axes = known & set(needed) or {"x", "y"} <= guessed or {"lat", "lon"} <= guessed
    return len(known) + len(known | guessed) if has_axes else 0


class LabelledTable:
    ROWS = "sites"
    MEANINGS: ClassVar[Meanings] = MEANINGS
    KINDS: ClassVar[Mapping[str, str]] = KIND_WORDS
    KEY = "id"  # the column that names a row; of several that could, the first among its synonyms is taken
    TEXTS: tuple[str, ...] = ("id",)  # the columns whose cells are no numbers, whatever they look like

    def __init__(self, table: Table, decimal: str) -> None:
        self.table, self.decimal = table, decimal
        self.columns = [column_of(title, self.MEANINGS) for title in table.header.cells]
        self.warnings: list[str] = list(table.warnings)
        self._marks: dict[tuple[int, bool], set[str]] = {}
        self._refuse_ragged_rows()
        self.position = self._positions()  # by meaning
        self.marks = {
            meaning: self.marks_of(position, meaning in ("lat", "lon"))
            for meaning, position in self.position.items()
            if meaning not in self.TEXTS
        }

    def _refuse_ragged_rows(self) -> None:
        width = max((position for position, column in enumerate(self.columns, 1) if column.title), default=0)
        if not self.table.rows:
            raise InputError(f"{self.table.header.place}: there are no {self.ROWS} below the header")
        for place, row in self.table.rows:
            if self.table.delimiter and any(row[width:]) and len(row) > len(self.columns):
                hint = "; a decimal comma or a name with a comma needs quotation marks" * (self.table.delimiter == ",")
                raise InputError(f"{place}: there are {len(row)} cells under a header of {width}{hint}")

    def _positions(self) -> dict[str, int]:
        chosen: dict[str, int] = {}
        for position, column in sorted(enumerate(self.columns), key=lambda entry: entry[1].rank):
            rival = self.columns[chosen[column.meaning]] if column.meaning in chosen else None
            if rival and (rival.rank == column.rank or (rival.rank and column.meaning != self.KEY)):
                raise InputError(
                    f"{self.table.header.place}: both {rival.title!r} and {column.title!r} "
                    f"could be the {column.meaning}; rename one"
                )
            if rival and column.meaning not in (self.KEY, "kind"):
                self.warnings.append(f"the column {column.title!r} is not used, because there is {rival.title!r}")
            # A column called `type` may well be about something else.
            foreign = (
                column.meaning == "kind"
                and column.rank
                and not any(str(c).lower() in self.KINDS for c in self.cells_of(position))
            )
            if column.meaning and not rival and not foreign:
                chosen[column.meaning] = position
        chosen |= self._guessed(chosen)
        for column in self.columns:
            near = (
                []
                if column.meaning or self._knows(column)
                else get_close_matches(column.key, [word for word in self.MEANINGS if len(word) > 3], 1, 0.8)
            )
            if near and self.MEANINGS[near[0]][0] not in chosen and not column.key.endswith("_count"):
                self.warnings.append(
                    f"the column {column.title!r} is not used; did you mean {self.MEANINGS[near[0]][0]}?"
                )
        self.warnings += [
            f"a ton in {column.title!r} is taken as 1,000 kg; for a short or a long ton, give the weights in kg or lb"
            for column in self.columns
            if {"ton", "tons"} & {*column.key.split("_")}
        ]
        return chosen

    def _knows(self, column: Column) -> bool:
        """Whether one that has none of the `MEANINGS` is read all the same."""
        return False

    def _guessed(self, chosen: Mapping[str, int]) -> dict[str, int]:
        """The positions of further meanings, whose columns have been given them."""
        return {}

    @classmethod
    def merit(cls, row: Sequence[Any]) -> int:
        """Of a row as the header: how many of the columns it names."""
        return len({column.meaning for column in columns_in(row, cls.MEANINGS)} - {""})

    def require(self, names: Collection[str]) -> None:
        if missing := [name for name in names if name not in self.position]:
            raise InputError(
                f"{self.table.header.place}: there is no column {missing[0]}; it needs {listing([*names])}"
            )

    def is_warned_of(self, column: Column) -> bool:
        return any(repr(column.title) in warning for warning in self.warnings)

    def unused(self) -> list[str]:
        """Warnings, for a table that has no place for the user's own columns."""
        others = (column for at, column in enumerate(self.columns) if column.title and at not in self.position.values())
        named = [f"the column {column.title!r} is not used" for column in others if not self.is_warned_of(column)]
        return [*named, *(f"{column}, is not used" for column in self.nameless())]

    def nameless(self) -> list[str]:
        """The columns that hold something, and have no header."""
        width = max(len(row.cells) for row in self.table.rows)
        positions = (p for p in range(width) if p >= len(self.columns) or not self.columns[p].title)
        return [
            f"column {p + 1}, which has no header" for p in positions if not all(map(cells.is_blank, self.cells_of(p)))
        ]

    def cells_of(self, position: int) -> list[Any]:
        return [row[position] if position < len(row) else None for _, row in self.table.rows]

    def marks_of(self, position: int, small: bool = False) -> set[str]:
        if (position, small) not in self._marks:
            self._marks[position, small] = decimal_marks(self.cells_of(position), small)
        return self._marks[position, small]

    def mark_for(self, own: set[str]) -> str:
        """A column's decimal mark: by its own cells, by the other columns, or by custom for the delimiter."""
        others = set().union(*self.marks.values())
        if self.decimal or own or len(others) == 1:
            return self.decimal or max(own or others)
        usual = "," if self.table.delimiter == ";" else "."
        marked = {
            letter
            for position in self.position.values()
            for cell in self.cells_of(position)
            if isinstance(cell, str) and EITHER_WAY.fullmatch(cell)
            for letter in cell
            if letter in ".,"
        }
        return ("comma" if usual == "," else "point") if marked <= {usual} else ""

    def mark_of(self, position: int) -> str:
        return self.mark_for(self.marks_of(position))

    def convert(self, position: int, convert: Callable[[Any], T], blank: T | None) -> list[T]:
        """A text that comes again is converted only once."""
        values, known = [], dict[str, T]()
        for (place, _), cell in zip(self.table.rows, self.cells_of(position), strict=True):
            if type(cell) is str and cell in known:
                values.append(known[cell])
                continue
            try:
                if isinstance(cell, cells.Uncalculated):
                    raise InputError(cell.FAULT)
                if cells.is_blank(cell) and blank is None:
                    raise InputError(f"the cell is empty; fill it in, or remove the row if it is no {self.ROWS[:-1]}")
                values.append(blank if blank is not None and cells.is_blank(cell) else convert(cell))
            except InputError as error:
                raise InputError(f"{place}, column {self.columns[position].title}: {error}") from None
            if type(cell) is str:
                known[cell] = values[-1]
        return values
