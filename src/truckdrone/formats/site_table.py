"""The site table. Whatever could be read in two ways is refused, with the place and the way out."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats import cells, geography
from truckdrone.formats.columns import Column, column_of, split_unit
from truckdrone.formats.labelled_table import KIND_WORDS, LabelledTable
from truckdrone.formats.reading import Reading
from truckdrone.formats.tables import Table
from truckdrone.model.clock import clock_minutes
from truckdrone.model.instance import Instance
from truckdrone.model.sites import DRONE_ACCESS, KINDS, Sites
from truckdrone.model.travel import Travel
from truckdrone.model.units import Units, dimension_of

WINDOWS = ("earliest", "latest", "window")
QUANTITIES = {"capacity": "weight", "pickup": "weight", "volume": "volume", "release": "time", "prize": "", "cost": ""}


def is_known_extra(key: str) -> bool:
    """The further columns that some variant reads."""
    return _quantity_in(key)[0] in QUANTITIES or key in ("energy", "truck", "motorbike") or key.endswith("_count")


def _quantity_in(key: str) -> tuple[str, str]:
    """A known column's own name, and the unit in its header."""
    stem, unit = split_unit(re.sub(r"_(eur|usd|gbp|chf)$", "", key))
    name = {"release_time": "release", "pickup_weight": "pickup", "pick_up": "pickup"}.get(stem, stem)
    return (name, unit) if name in QUANTITIES and (not unit or dimension_of(unit) == QUANTITIES[name]) else (key, "")


def read(name: str, table: Table, reading: Reading) -> Instance:
    return Reader(table, reading).instance(name)


class Reader(LabelledTable):
    def __init__(self, table: Table, reading: Reading) -> None:
        super().__init__(table, reading.decimal)
        self.reading = reading
        self.assumptions: list[str] = []
        self.unused: list[str] = []
        self.unreadable: dict[str, str] = {}
        dated = [cell for name in self.position.keys() & {*WINDOWS} for cell in self.cells_of(self.position[name])]
        dated += [
            cell
            for place, column in enumerate(self.columns)
            if _quantity_in(column.key)[0] == "release" and dated
            for cell in self.cells_of(place)
        ]
        self.calendar = cells.Calendar(dated)
        self.saw_clock = self.saw_bare_hour = False
        self.in_degrees = bool(self.position.keys() & {"lat", "lon"})
        self.axes = ("lon", "lat") if self.in_degrees else ("x", "y")
        for needed in ("id", *self.axes):
            if needed not in self.position:
                found = ", ".join(column.title for column in self.columns if column.title)
                raise InputError(f"{table.header.place}: there is no column {needed}; the columns are {found}")
        own_unit = self.columns[self.position[self.axes[0]]].unit
        self.length_unit = reading.distance_unit or (own_unit if dimension_of(own_unit) == "distance" else "")
        self.units = geography.UNITS if self.in_degrees or self.length_unit else Units()

    def _quantities(self, meaning: str, dimension: str, blank: float) -> list[float]:
        if meaning not in self.position:
            return [blank] * len(self.table.rows)
        column, mark = self.columns[self.position[meaning]], self.mark_for(self.marks[meaning])
        if self.units.distance and not column.unit and meaning in ("weight", "service"):
            self.assumptions.append(f"{meaning} in {self.units.of(dimension)}")
        return self.convert(self.position[meaning], lambda cell: self._quantity(cell, column, mark, dimension), blank)

    def _quantity(self, cell: Any, column: Column, mark: str, dimension: str) -> float:
        units = self.units if self.units.time else replace(self.units, time="min")
        cell = self.calendar.since_first_midnight(cell)
        if dimension == "time" and (minutes := clock_minutes(cell)) is not None:
            if column.meaning == "service" and isinstance(cell, str) and cell.count(":") == 1:
                raise InputError(f"{cell} could be hours or minutes; write a number of minutes, or h:mm:ss")
            self.saw_clock |= column.meaning != "service"
            return minutes
        value, unit = cells.number(cell, mark)
        if value < 0 or (math.isinf(value) and column.meaning not in ("latest", "window")):
            raise InputError(f"{cell} must be a number, 0 or more")
        unit = unit or column.unit
        self.saw_bare_hour |= column.meaning in WINDOWS and not unit and 0 < value <= 24
        return value * units.factor(unit, dimension) if unit and not re.match(r"hh?:mm", unit.lower()) else value

    def _coordinates(self, axis: str) -> list[float]:
        mark, limit = self.mark_for(self.marks[axis]), {"lat": 90, "lon": 180}.get(axis, 1e15)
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

        return self.convert(self.position[axis], coordinate, None)

    def _ids(self) -> list[str]:
        places: dict[str, str] = {}
        for (place, _), cell in zip(self.table.rows, self.cells_of(self.position["id"]), strict=True):
            name = cells.name(cell)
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

        return self.convert(self.position[meaning], word, blank) if meaning in self.position else None

    def _windows(self) -> tuple[list[float], list[float]]:
        earliest, latest = self._quantities("earliest", "time", 0), self._quantities("latest", "time", math.inf)
        if "window" in self.position:
            column, mark = self.columns[self.position["window"]], self.mark_for(self.marks["window"])

            def both_ends(cell: Any) -> list[float]:
                if len(ends := re.split(r"\s*(?:-|\u2013|\bto\b)\s*", str(cell))) != 2:
                    raise InputError(f"{cell!r} should be like 09:00-11:30")
                if len({end.lower().rstrip(".").endswith("m") for end in ends}) > 1:
                    raise InputError(f"{cell!r} should have AM or PM at both ends, or at neither")
                return [self._quantity(end, column, mark, "time") for end in ends]

            pairs = self.convert(self.position["window"], both_ends, [0.0, math.inf])
            earliest = [max(own, pair[0]) for own, pair in zip(earliest, pairs, strict=True)]
            latest = [min(own, pair[1]) for own, pair in zip(latest, pairs, strict=True)]
        for (place, _), opens, closes in zip(self.table.rows, earliest, latest, strict=True):
            if closes < opens:
                raise InputError(f"{place}: the window closes before it opens")
        all_hours = (
            self.units.time and max(earliest) >= 5 and all(end <= 24 or end == math.inf for end in earliest + latest)
        )
        if self.saw_bare_hour and (self.saw_clock or all_hours):
            raise InputError(
                "the windows could be hours of the day or minutes; write 08:00, or head them `earliest (min)`"
            )
        return earliest, latest

    def _extra(self) -> dict[str, list[float]]:
        """The other columns, as far as they hold numbers, clock times, or yes and no."""
        extra: dict[str, list[float]] = {}
        for position, column in enumerate(self.columns):
            if position not in self.position.values() and column.key:
                self.unused.append(column.title)
                extra |= self._extra_column(position, column)
        return extra

    def _extra_column(self, position: int, column: Column) -> dict[str, list[float]]:
        """By its meaning; and for a user's own rule, by its header and as it is written."""
        (key, unit), written = _quantity_in(column.key), list(self.cells_of(position))
        if key != "release" and any(re.match(r"\d\d?:\d\d", str(cell)) for cell in written):
            self.warnings.append(
                f"the times in {column.title!r} are no windows, unless it is called earliest, latest or window"
            )
        mark, read = self.mark_for(cells.decimal_marks(map(cells.bare_money, written))), {}
        if key != column.key:
            with suppress(InputError):
                read[column.key] = self.convert(position, partial(self._extra_value, "", "", mark), math.nan)
        try:
            read[key] = self.convert(position, partial(self._extra_value, key, unit, mark), math.nan)
            if key in QUANTITIES:
                self.convert(position, partial(self._refuse_as_quantity, key, unit, mark), False)
        except InputError as error:
            self.unreadable[key] = str(error)
            if is_known_extra(key) and key not in read:
                self.warnings.append(f"{error}, so the column is not used")
        return read

    def _refuse_as_quantity(self, key: str, header_unit: str, mark: str, cell: Any) -> bool:
        is_clock, is_bare = clock_minutes(cell) is not None, bool(re.fullmatch(r"[\d.,]+", str(cell)))
        if (cells.truth(cell) is not None and not is_bare) or (is_clock and key != "release"):
            raise InputError(f"{cell} is no amount; give the {key} as a number")
        could_be_hours = key == "release" and is_bare and not header_unit and self.saw_clock
        if could_be_hours and 0 < cells.number(cell, mark)[0] <= 24:
            raise InputError(f"{cell} could be an hour of the day or minutes; write it like 08:00, or as {cell}min")
        return True

    def _extra_value(self, key: str, header_unit: str, mark: str, cell: Any) -> float:
        if (answer := cells.truth(cell)) is not None and not header_unit:
            return float(answer)
        if (minutes := clock_minutes(self.calendar.since_first_midnight(cell))) is not None:
            return minutes
        value, unit = cells.number(cells.bare_money(cell) if key in ("prize", "cost") else cell, mark)
        if QUANTITIES.get(key) and (unit or header_unit):
            return value * replace(self.units, time="min").factor(unit or header_unit, QUANTITIES[key])
        if unit:
            raise InputError(f"{cell!r} is not a plain number")
        return value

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
        if "weight" in self.position:
            blanks = zip(ids, sites.kinds, self.cells_of(self.position["weight"]), strict=True)
            if weightless := [site for site, kind, cell in blanks if kind == "customer" and cells.is_blank(cell)]:
                self.warnings.append(f"no weight is given for {listing(weightless)}, so it is taken as 0")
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
            unreadable=self.unreadable,
            straight_roads=True,
        )
