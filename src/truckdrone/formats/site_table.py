"""The site table. Whatever could be read in two ways is refused, with the place and the way out."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats import cells, geography, times_of_day
from truckdrone.formats.columns import Column, split_unit
from truckdrone.formats.guesses import AXES, bears_out, guess
from truckdrone.formats.labelled_table import KIND_WORDS, LabelledTable
from truckdrone.formats.reading import Reading
from truckdrone.formats.tables import Row, Table
from truckdrone.model.clock import DAY, clock_minutes, is_soon_after_midnight
from truckdrone.model.instance import Heading, Instance
from truckdrone.model.sites import DRONE_ACCESS, KINDS, Sites
from truckdrone.model.travel import Travel
from truckdrone.model.units import SI, Units, dimension_of

WINDOWS = ("earliest", "latest", "window")
QUANTITIES = {"capacity": "weight", "pickup": "weight", "volume": "volume", "release": "time", "prize": "", "cost": ""}
LARGEST = 1e15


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
        self.guessed: dict[int, str] = {}  # by position: the column's own key
        super().__init__(table, reading.decimal)
        self.reading = reading
        self.assumptions: list[str] = []
        self.unreadable: dict[str, str] = {}
        self.in_degrees = bool(self.position.keys() & {"lat", "lon"})
        self.axes = ("lon", "lat") if self.in_degrees else ("x", "y")
        self.has_points = not reading.roads or bool(self.position.keys() & set(AXES))
        for needed in self.axes if self.has_points else ():
            if needed not in self.position:
                found = ", ".join(column.title for column in self.columns if column.title)
                raise InputError(f"{table.header.place}: there is no column {needed}; the columns are {found}")
        self.length_unit = self._length_unit()
        self.units = geography.UNITS if self.in_degrees or self.length_unit else Units("" if self.has_points else "min")
        self._respell_windows()
        dated = [cell for name in self.position.keys() & {*WINDOWS} for cell in self.cells_of(self.position[name])]
        self.calendar = cells.Calendar(dated)
        self.saw_clock = self.saw_bare_hour = False

    def _length_unit(self) -> str:
        axes = [self.columns[self.position[axis]] for axis in self.axes if self.has_points]
        own = {SI.factor(axis.unit, "distance"): axis.unit for axis in axes if dimension_of(axis.unit) == "distance"}
        if len(own) > 1:
            raise InputError(f"{self.table.header.place}: {axes[0].title!r} and {axes[1].title!r} need the same unit")
        said, headed = self.reading.distance_unit, next(iter(own.values()), "")
        if headed and dimension_of(said) == "distance" and SI.factor(said, "distance") not in own:
            self.warnings.append(f"x and y are taken in {said}, as --distance-unit says, and not in {headed}")
        return said or headed

    def _guessed(self, chosen: Mapping[str, int]) -> dict[str, int]:
        settled, candidates = set(chosen), dict[str, list[tuple[int, str]]]()
        settled |= set(AXES) if {"x", "y"} <= settled or {"lat", "lon"} <= settled else set()
        settled |= set(WINDOWS) if "window" in settled else {"window"} if settled & set(WINDOWS) else set()
        for position, column in enumerate(self.columns):
            meaning, unit = ("", "") if column.meaning or is_known_extra(column.key) else guess(column)
            if meaning and meaning not in settled and bears_out(meaning, unit, self.cells_of(position)):
                candidates.setdefault(meaning, []).append((position, unit))
        found = {}
        for meaning, ((position, unit), *others) in candidates.items():
            if others and meaning != "id":
                titles = " and ".join(repr(self.columns[place].title) for place in (position, others[0][0]))
                doubt = f"both {titles} could be the {meaning}; call one `{meaning}`"
                if meaning in AXES:
                    raise InputError(f"{self.table.header.place}: {doubt}")
                self.warnings.append(f"{doubt}, since neither is used")
                continue
            found[meaning], self.guessed[position] = position, self.columns[position].key
            self.columns[position] = replace(self.columns[position], meaning=meaning, unit=unit)
        return found

    def _respell_windows(self) -> None:
        """Where times have no unit, any number may be meant as it stands."""
        ends = [self.position[end] for end in ("earliest", "latest") if end in self.position]
        written = [cell for position in ends for cell in self.cells_of(position)]
        has_zeros = any(isinstance(cell, str) and re.fullmatch(r"0\d{3}", cell) for cell in written)
        if any(dimension_of(self.columns[position].unit) for position in ends) or not (self.units.time or has_zeros):
            return
        if spelling := times_of_day.spelling_of(written):
            respell, warning = spelling
            rows = [
                Row(
                    place,
                    [respell(cell) if at in ends and not cells.is_blank(cell) else cell for at, cell in enumerate(row)],
                )
                for place, row in self.table.rows
            ]
            self.table = replace(self.table, rows=rows)
            self.warnings.append(warning)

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
            if column.meaning == "service":
                cells.refuse_hours_or_minutes(cell)
            self.saw_clock |= column.meaning != "service"
            return minutes
        value, unit = cells.number(cell, mark)
        if value < 0 or (value > LARGEST and column.meaning not in ("latest", "window")):
            raise InputError(f"{cell} must be a number, 0 or more and at most 1e15")
        self.saw_bare_hour |= column.meaning in WINDOWS and not (unit or column.unit) and 0 < value <= 24
        unit = unit or column.unit_of_numbers
        return value * units.factor(unit, dimension) if unit else value

    def _coordinates(self, axis: str) -> list[float]:
        mark, limit = self.mark_for(self.marks[axis]), {"lat": 90, "lon": 180}.get(axis, LARGEST)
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
        if "id" not in self.position:
            self.assumptions.append("the sites have no ids, and are numbered from 0")
            return [str(number) for number in range(len(self.table.rows))]
        places: dict[str, str] = {}
        for (place, _), cell in zip(self.table.rows, self.cells_of(self.position["id"]), strict=True):
            if isinstance(cell, cells.Uncalculated):
                raise InputError(f"{place}: the id: {cell.FAULT}")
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

    def _windows(self, ids: list[str], depots: list[int]) -> tuple[list[float], list[float]]:
        earliest, latest = self._quantities("earliest", "time", 0), self._quantities("latest", "time", math.inf)
        if "window" in self.position:
            column, mark = self.columns[self.position["window"]], self.mark_for(self.marks["window"])

            def both_ends(cell: Any) -> list[float]:
                if len(ends := re.split(r"\s*(?:-|\u2013|\bto\b)\s*", str(cell))) != 2:
                    raise InputError(f"{cell!r} should be like 09:00-11:30")
                if len({end.lower().rstrip(".").endswith("m") for end in ends}) > 1:
                    raise InputError(f"{cell!r} should have AM or PM at both ends, or at neither")
                if (
                    all(re.fullmatch(r"([01]\d|2[0-4])[0-5]\d", end) for end in ends)
                    and self.units.time
                    and not column.unit
                ):
                    ends = [f"{end[:2]}:{end[2:]}" for end in ends]
                return [self._quantity(end, column, mark, "time") for end in ends]

            pairs = self.convert(self.position["window"], both_ends, [0.0, math.inf])
            earliest = [max(own, pair[0]) for own, pair in zip(earliest, pairs, strict=True)]
            latest = [min(own, pair[1]) for own, pair in zip(latest, pairs, strict=True)]
        if self.saw_clock and not self.calendar.midnight:
            start = self._opening(earliest, depots)
            moved = [times_of_day.past_midnight(*window, start) for window in zip(earliest, latest, strict=True)]
            if late := [name for name, window, closes in zip(ids, moved, latest, strict=True) if window[1] != closes]:
                self.warnings.append(f"the window of {listing(late)} is taken to end after midnight, on the next day")
            earliest, latest = map(list, zip(*moved, strict=True))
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

    def _opening(self, earliest: Sequence[float], depots: list[int]) -> float:
        return clock_minutes(self.reading.start) or min((earliest[depot] for depot in depots), default=0)

    def _with_night_releases(self, sites: Sites) -> Sites:
        """On a day that reaches past midnight, a release soon after that is not the one of the morning before."""
        if "release" not in sites.extra or not self.saw_clock or self.calendar.midnight:
            return sites
        release, depots = sites.extra["release"], sites.of_kind("depot")
        start, end = self._opening(sites.earliest.tolist(), depots), sites.latest[depots].max(initial=0)
        is_late = np.array([time > 0 and is_soon_after_midnight(time, start) for time in release])
        is_late &= release + DAY < np.minimum(sites.latest, end)
        if late := [sites.ids[site] for site in np.flatnonzero(is_late)]:
            self.warnings.append(f"the release of {listing(late)} is taken to be after midnight, on the next day")
        return replace(sites, extra={**sites.extra, "release": release + DAY * is_late})

    def _extra(self) -> dict[str, list[float]]:
        """The other columns, as far as they hold numbers, clock times, or yes and no."""
        extra: dict[str, list[float]] = {}
        titles: dict[str, str] = {}
        for position, column in enumerate(self.columns):
            if position not in self.position.values() and column.key:
                key = _quantity_in(column.key)[0]
                if key in QUANTITIES and key in titles:
                    self.warnings.append(f"both {titles[key]!r} and {column.title!r} give the {key}; the second holds")
                titles[key] = column.title
                extra |= self._extra_column(position, column)
            elif position in self.guessed:  # a user's own rule may know it by its header
                with suppress(InputError):
                    mark = self.mark_for(self.marks_of(position))
                    extra[column.key] = self.convert(position, partial(self._extra_value, "", "", mark), math.nan)
        return extra

    def _headings(self) -> tuple[Heading, ...]:
        meanings = {position: meaning for meaning, position in self.position.items()}
        for unused in {"x", "y"} & self.position.keys() if self.in_degrees else ():
            del meanings[self.position[unused]]
        titled = ((position, column) for position, column in enumerate(self.columns) if column.title)
        headings = [Heading(column.title, _quantity_in(column.key)[0], meanings.get(at, "")) for at, column in titled]
        return (*headings, *(Heading(title, "") for title in self.nameless()))

    def _written(self, ids: Sequence[str]) -> dict[str, dict[str, Any]]:
        """Of the columns that the sites' own fields do not stand for."""
        written: dict[str, dict[str, Any]] = {}
        for position, column in enumerate(self.columns):
            if column.title and position not in self.position.values():
                filled = zip(ids, self.cells_of(position), strict=True)
                title = column.title + f" ({position + 1})" * (column.title in written)
                written[title] = {name: cell for name, cell in filled if not cells.is_blank(cell)}
        return written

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
        if key not in ("capacity", "prize") and self._extra_value(key, header_unit, mark, cell) > LARGEST:
            raise InputError(f"{cell} must be a number of at most 1e15")
        could_be_hours = key == "release" and is_bare and not header_unit and self.saw_clock
        if could_be_hours and 0 < cells.number(cell, mark)[0] <= 24:
            raise InputError(f"{cell} could be an hour of the day or minutes; write it like 08:00, or as {cell}min")
        return True

    def _extra_value(self, key: str, header_unit: str, mark: str, cell: Any) -> float:
        if (answer := cells.truth(cell)) is not None and not header_unit:
            return float(answer)
        if (minutes := clock_minutes(self.calendar.since_first_midnight(cell))) is not None:
            self.saw_clock |= key == "release"
            return max(minutes, 0) if key == "release" else minutes
        value, unit = cells.number(cells.bare_money(cell) if key in ("prize", "cost") else cell, mark)
        if QUANTITIES.get(key) and (unit or header_unit):
            return value * replace(self.units, time="min").factor(unit or header_unit, QUANTITIES[key])
        if unit:
            raise InputError(f"{cell!r} is not a plain number")
        return value

    def _air(self, sites: Sites) -> tuple[Travel, Iterable[str]]:
        """With the doubts about the coordinates. Without any, the roads will have to stand in."""
        if sites.points is None:
            return Travel("matrix", np.zeros((0, 0))), ()
        if self.in_degrees:
            unused = ["--distance-unit is for x and y, and is not used"] * bool(self.reading.distance_unit)
            return geography.great_circles(sites), [*unused, *geography.doubts_about_degrees(sites)]
        factor = self.units.factor(self.length_unit, "distance") if self.length_unit else 1.0
        return Travel("euclidean", sites.points, factor), geography.doubts_about_plane(sites)

    def instance(self, name: str) -> Instance:
        ids, kinds = self._ids(), self._words("kind", KIND_WORDS, KINDS, "customer")
        earliest, latest = self._windows(ids, [site for site, kind in enumerate(kinds or ["depot"]) if kind == "depot"])
        if kinds is None:
            self.assumptions.append(f"the first row ({ids[0]}) is the depot")
            if any(site.lower() in ("depot", "warehouse") for site in ids[1:]):
                self.warnings.append(
                    f"the first row ({ids[0]}) is taken as the depot; add a column `kind` to choose another"
                )
        access = dict.fromkeys(cells.YES, "yes") | dict.fromkeys(cells.NO, "no") | {"only": "only"}
        sites = Sites.of(
            ids,
            list(zip(*map(self._coordinates, self.axes), strict=True)) if self.has_points else None,
            kinds=kinds,
            drone=self._words("drone", access, DRONE_ACCESS, "yes"),
            weight=self._quantities("weight", "weight", 0),
            service=self._quantities("service", "time", 0),
            earliest=earliest,
            latest=latest,
            extra=self._extra(),
        )
        sites = self._with_night_releases(sites)
        if "weight" in self.position:
            blanks = zip(ids, sites.kinds, self.cells_of(self.position["weight"]), strict=True)
            if weightless := [site for site, kind, cell in blanks if kind == "customer" and cells.is_blank(cell)]:
                self.warnings.append(f"no weight is given for {listing(weightless)}, so it is taken as 0")
        if self.saw_clock and not self.reading.start and not any(earliest[depot] for depot in sites.of_kind("depot")):
            self.warnings.append("the trucks set out at midnight; give the depot an `earliest`, or say --start 08:00")
        air, doubts = self._air(sites)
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
            columns=self._headings(),
            written=self._written(ids),
            clock=0.0 if self.saw_clock else None,
            unreadable=self.unreadable,
            straight_roads=True,
        )
