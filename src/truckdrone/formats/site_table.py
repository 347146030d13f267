"""The site table. Whatever could be read in two ways is refused, with the place and the way out."""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, TypeVar

from truckdrone.errors import InputError, suggestion
from truckdrone.formats import cells, geography
from truckdrone.formats.columns import MEANINGS, Column, column_of
from truckdrone.formats.reading import Reading
from truckdrone.formats.tables import MOST_COLUMNS, Table
from truckdrone.model.instance import Instance
from truckdrone.model.sites import DRONE_ACCESS, KINDS, Sites
from truckdrone.model.travel import Travel
from truckdrone.model.units import Units, dimension_of

T = TypeVar("T")

KIND_WORDS = {kind: kind for kind in KINDS} | {
    "warehouse": "depot",
    "dépôt": "depot",
    "client": "customer",
    "delivery": "customer",
}


def header_merit(row: Sequence[Any]) -> int:
    """A header names a coordinate, and the more of the rest the better."""
    meanings = {
        column_of(title).meaning for title in row[:MOST_COLUMNS] if isinstance(title, str) and len(title) < 80
    } - {""}
    return len(meanings) if meanings & {"x", "y", "lat", "lon"} else 0


def is_known_extra(key: str) -> bool:
    """The further columns that some variant reads."""
    return key in ("cost", "capacity", "energy", "truck", "motorbike") or key.endswith("_count")


def read(name: str, table: Table, reading: Reading) -> Instance:
    return Reader(table, reading).instance(name)


class Reader:
    def __init__(self, table: Table, reading: Reading) -> None:
        self.table, self.reading = table, reading
        self.columns = [column_of(title) for title in table.header.cells]
        self.warnings: list[str] = []
        self.assumptions: list[str] = []
        self.unused: list[str] = []
        self.day: datetime.datetime | None = None  # midnight before the first date that is met
        self.saw_clock = False
        self._refuse_ragged_rows()
        self.position = self._positions()
        self.in_degrees = bool(self.position.keys() & {"lat", "lon"})
        self.axes = ("lon", "lat") if self.in_degrees else ("x", "y")
        for needed in ("id", *self.axes):
            if needed not in self.position:
                found = ", ".join(column.title for column in self.columns if column.title)
                raise InputError(f"{table.header.place}: there is no column {needed}; the columns are {found}")
        own_unit = self.columns[self.position[self.axes[0]]].unit
        self.length_unit = reading.distance_unit or (own_unit if dimension_of(own_unit) == "distance" else "")
        self.units = geography.UNITS if self.in_degrees or self.length_unit else Units()
        self.marks = {
            meaning: self._marks_of(position, meaning in ("lat", "lon"))
            for meaning, position in self.position.items()
            if meaning != "id"
        }

    def _refuse_ragged_rows(self) -> None:
        width = max(position for position, column in enumerate(self.columns, 1) if column.title) if self.columns else 0
        if not self.table.rows:
            raise InputError(f"{self.table.header.place}: there are no sites below the header")
        for place, row in self.table.rows:
            if self.table.delimiter and any(row[width:]) and len(row) > len(self.columns):
                hint = "; a decimal comma or a name with a comma needs quotation marks" * (self.table.delimiter == ",")
                raise InputError(f"{place}: there are {len(row)} cells under a header of {width}{hint}")

    def _positions(self) -> dict[str, int]:
        chosen: dict[str, int] = {}
        for position, column in sorted(enumerate(self.columns), key=lambda entry: entry[1].rank):
            rival = self.columns[chosen[column.meaning]] if column.meaning in chosen else None
            if rival and (rival.rank == column.rank or (rival.rank and column.meaning != "id")):
                raise InputError(
                    f"{self.table.header.place}: both {rival.title!r} and {column.title!r} "
                    f"could be the {column.meaning}; rename one"
                )
            if rival and column.meaning not in ("id", "kind"):
                self.warnings.append(f"the column {column.title!r} is not used, because there is {rival.title!r}")
            # A column called `type` may well be about something else.
            foreign = (
                column.meaning == "kind"
                and column.rank
                and not any(str(c).lower() in KIND_WORDS for c in self._cells(position))
            )
            if column.meaning and not rival and not foreign:
                chosen[column.meaning] = position
        for column in self.columns:
            near = (
                []
                if column.meaning
                else get_close_matches(column.key, [word for word in MEANINGS if len(word) > 3], 1, 0.8)
            )
            if near and MEANINGS[near[0]][0] not in chosen and not column.key.endswith("_count"):
                self.warnings.append(f"the column {column.title!r} is not used; did you mean {MEANINGS[near[0]][0]}?")
        return chosen

    def _cells(self, position: int) -> list[Any]:
        return [row[position] if position < len(row) else None for _, row in self.table.rows]

    def _marks_of(self, position: int, small: bool = False) -> set[str]:
        return cells.decimal_marks(self._cells(position), small)

    def _mark(self, own: set[str]) -> str:
        """A column's decimal mark: by its own cells, by the other columns, or by custom for the delimiter."""
        others = set().union(*self.marks.values())
        if self.reading.decimal or own or len(others) == 1:
            return self.reading.decimal or max(own or others)
        usual = "," if self.table.delimiter == ";" else "."
        marked = {
            letter
            for position in self.position.values()
            for cell in self._cells(position)
            if isinstance(cell, str) and cells.EITHER_WAY.fullmatch(cell)
            for letter in cell
            if letter in ".,"
        }
        return ("comma" if usual == "," else "point") if marked <= {usual} else ""

    def _convert(self, position: int, convert: Callable[[Any], T], blank: T | None) -> list[T]:
        values = []
        for (place, _), cell in zip(self.table.rows, self._cells(position), strict=True):
            try:
                if cells.is_blank(cell) and blank is None:
                    raise InputError("the cell is empty; fill it in, or remove the row if it is no site")
                values.append(blank if blank is not None and cells.is_blank(cell) else convert(cell))
            except InputError as error:
                raise InputError(f"{place}, column {self.columns[position].title}: {error}") from None
        return values

    def _quantities(self, meaning: str, dimension: str, blank: float) -> list[float]:
        if meaning not in self.position:
            return [blank] * len(self.table.rows)
        column, mark = self.columns[self.position[meaning]], self._mark(self.marks[meaning])
        if self.units.distance and not column.unit and meaning in ("weight", "service"):
            self.assumptions.append(f"{meaning} in {self.units.of(dimension)}")
        return self._convert(self.position[meaning], lambda cell: self._quantity(cell, column, mark, dimension), blank)

    def _quantity(self, cell: Any, column: Column, mark: str, dimension: str) -> float:
        units = self.units if self.units.time else replace(self.units, time="min")
        if dimension == "time" and (moment := cells.moment(cell)):
            self.day = self.day or moment.replace(hour=0, minute=0, second=0, microsecond=0)
            cell = moment - self.day
        if dimension == "time" and (minutes := cells.clock_minutes(cell)) is not None:
            if column.meaning == "service" and isinstance(cell, str) and cell.count(":") == 1:
                raise InputError(f"{cell} could be hours or minutes; write a number of minutes, or h:mm:ss")
            self.saw_clock |= column.meaning != "service"
            return minutes
        value, unit = cells.number(cell, mark)
        if value < 0 or (math.isinf(value) and column.meaning not in ("latest", "window")):
            raise InputError(f"{cell} must be a number, 0 or more")
        unit = unit or column.unit
        return value * units.factor(unit, dimension) if unit and not re.match(r"hh?:mm", unit.lower()) else value

    def _coordinates(self, axis: str) -> list[float]:
        mark, limit = self._mark(self.marks[axis]), {"lat": 90, "lon": 180}.get(axis, 1e15)
        signs = {"lat": {"n": 1, "s": -1}, "lon": {"e": 1, "w": -1}}.get(axis, {}) | {"": 1, "°": 1}

        def coordinate(cell: Any) -> float:
            value, letter = cells.number(re.sub(r"°\s*(?=[NSEW]$)", "", cell) if isinstance(cell, str) else cell, mark)
            if letter.lower() not in signs:
                raise InputError(f"{cell!r} is not a plain number")
            if not abs(value) <= limit:
                hint = (
                    "; are lat and lon swapped?"
                    if axis == "lat" and abs(value) <= 180
                    else "; projected coordinates go in x and y" * self.in_degrees
                )
                raise InputError(f"{cell} is not between -{limit:g} and {limit:g}{hint}")
            return value * signs[letter.lower()]

        return self._convert(self.position[axis], coordinate, None)

    def _ids(self) -> list[str]:
        places: dict[str, str] = {}
        for (place, _), cell in zip(self.table.rows, self._cells(self.position["id"]), strict=True):
            whole = isinstance(cell, float) and cell.is_integer()
            name = unicodedata.normalize("NFC", "" if cell is None else str(int(cell) if whole else cell))
            if not name or name in places:
                raise InputError(
                    f"{place}: " + (f"the id {name!r} is used in {places[name]} too" if name else "the site has no id")
                )
            places[name] = place
        return list(places)

    def _words(self, meaning: str, words: dict[str, str], allowed: Sequence[str], blank: str) -> list[str] | None:
        def word(cell: Any) -> str:
            if str(cell).lower() not in words:
                raise InputError(f"{cell!r} is unknown; {suggestion(str(cell), allowed)}")
            return words[str(cell).lower()]

        return self._convert(self.position[meaning], word, blank) if meaning in self.position else None

    def _windows(self) -> tuple[list[float], list[float]]:
        earliest, latest = self._quantities("earliest", "time", 0), self._quantities("latest", "time", math.inf)
        if "window" in self.position:
            column, mark = self.columns[self.position["window"]], self._mark(self.marks["window"])

            def both_ends(cell: Any) -> list[float]:
                if len(ends := re.split(r"\s*(?:-|\u2013|\bto\b)\s*", str(cell))) != 2:
                    raise InputError(f"{cell!r} should be like 09:00-11:30")
                return [self._quantity(end, column, mark, "time") for end in ends]

            pairs = self._convert(self.position["window"], both_ends, [0.0, math.inf])
            earliest = [max(own, pair[0]) for own, pair in zip(earliest, pairs, strict=True)]
            latest = [min(own, pair[1]) for own, pair in zip(latest, pairs, strict=True)]
        for (place, _), opens, closes in zip(self.table.rows, earliest, latest, strict=True):
            if closes < opens:
                raise InputError(f"{place}: the window closes before it opens")
        bare = not any(
            self.columns[self.position[name]].unit for name in self.position.keys() & {"earliest", "latest", "window"}
        )
        ends = [end for end in latest if end < math.inf]
        if self.units.time and bare and not self.saw_clock and max(earliest) >= 5 and max(earliest + ends) <= 24:
            raise InputError(
                "the windows could be hours of the day or minutes; write 08:00, or head them `earliest (min)`"
            )
        return earliest, latest

    def _extra(self) -> dict[str, list[float]]:
        """The other columns, as far as they hold numbers, clock times, or yes and no."""
        extra = {}
        for position, column in enumerate(self.columns):
            if position in self.position.values() or not column.key:
                continue
            self.unused.append(column.title)
            if any(re.match(r"\d\d?:\d\d", str(cell)) for cell in self._cells(position)):
                self.warnings.append(
                    f"the times in {column.title!r} are no windows, unless it is called earliest, latest or window"
                )
            mark = self._mark(self._marks_of(position))

            def value(cell: Any, mark: str = mark) -> float:
                minutes, answer = cells.clock_minutes(cell), cells.truth(cell)
                return (
                    float(answer) if answer is not None else cells.number(cell, mark)[0] if minutes is None else minutes
                )

            try:
                extra[column.key] = self._convert(position, value, math.nan)
            except InputError as error:
                if is_known_extra(column.key):
                    self.warnings.append(f"{error}, so the column is not used")
        return extra

    def instance(self, name: str) -> Instance:
        ids, (earliest, latest) = self._ids(), self._windows()
        kinds = self._words("kind", KIND_WORDS, KINDS, "customer")
        if kinds is None:
            self.assumptions.append(f"the first row ({ids[0]}) is the depot")
            if any(site.lower() in ("depot", "warehouse") for site in ids[1:]):
                self.warnings.append(
                    f"the first row ({ids[0]}) is taken as the depot; add a column `kind` to choose another"
                )
        access = dict.fromkeys(cells.YES, "yes") | dict.fromkeys(cells.NO, "no") | {"only": "only"}
        sites = Sites.of(
            ids,
            list(zip(*map(self._coordinates, self.axes), strict=True)),
            kinds=kinds,
            drone=self._words("drone", access, DRONE_ACCESS, "yes"),
            weight=self._quantities("weight", "weight", 0),
            service=self._quantities("service", "time", 0),
            earliest=earliest,
            latest=latest,
            extra=self._extra(),
        )
        if others := [title for title in self.unused if not is_known_extra(column_of(title).key)]:
            self.assumptions.append(f"no built-in meaning for the columns {' / '.join(others[:12])}")
        if self.saw_clock and not self.reading.start and not any(earliest[depot] for depot in sites.of_kind("depot")):
            self.warnings.append("the trucks set out at midnight; give the depot an `earliest`, or say --start 08:00")
        assert sites.points is not None
        if self.in_degrees:
            air, doubts = geography.great_circles(sites), geography.doubts_about_degrees(sites)
        else:
            air = Travel(
                "euclidean", sites.points, self.units.factor(self.length_unit, "distance") if self.length_unit else 1.0
            )
            doubts = geography.doubts_about_plane(sites)
        return Instance(
            name,
            sites,
            air,
            air,
            self.units,
            defaults=geography.DEFAULTS if self.units.distance else {},
            variant_defaults={"tspds": {"drone_speed": None}},
            warnings=(*self.warnings, *doubts),
            assumptions=tuple(self.assumptions),
            straight_roads=True,
        )
