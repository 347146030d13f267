"""The site table. Whatever could be read in two ways is refused, with the place and the way out."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats import geography
from truckdrone.formats.reading import Reading
from truckdrone.formats.tables import cells, order_cells, site_extras, site_times
from truckdrone.formats.tables.columns import Column
from truckdrone.formats.tables.guesses import AXES, Guess, bears_out, guess
from truckdrone.formats.tables.labelled_table import KIND_WORDS, LabelledTable
from truckdrone.formats.tables.tabular import Table
from truckdrone.formats.tables.times_of_day import Context
from truckdrone.model.clock import TimeOfDay
from truckdrone.model.day import Span, Timekeeping
from truckdrone.model.instance import Heading, Instance
from truckdrone.model.quantities import LARGEST, number, quantity
from truckdrone.model.sites import DRONE_ACCESS, KINDS, Sites
from truckdrone.model.travel import Travel
from truckdrone.model.units import SI, Units, dimension_of

WINDOWS = site_times.COLUMNS


def read(name: str, table: Table, reading: Reading) -> Instance:
    return Reader(table, reading).instance(name)


class Reader(LabelledTable):
    def __init__(self, table: Table, reading: Reading) -> None:
        self.guessed: set[int] = set()  # positions
        super().__init__(table, reading.decimal)
        self.position.pop("volume", None)  # as in `demand_m3`, which is one of the further columns
        self.reading = reading
        self.assumptions: list[str] = []
        self.in_degrees = bool(self.position.keys() & {"lat", "lon"})
        self.axes = ("lon", "lat") if self.in_degrees else ("x", "y")
        self.has_points = not reading.roads or bool(self.position.keys() & set(AXES))
        for needed in self.axes if self.has_points else ():
            if needed not in self.position:
                found = ", ".join(column.title for column in self.columns if column.title)
                raise InputError(f"{table.header.place}: there is no column {needed}; the columns are {found}")
        self.length_unit = self._length_unit()
        self.units = geography.UNITS if self.in_degrees or self.length_unit else Units("" if self.has_points else "min")

    def _length_unit(self) -> str:
        axes = [self.columns[self.position[axis]] for axis in self.axes if self.has_points]
        own = {SI.factor(axis.unit, "distance"): axis.unit for axis in axes if dimension_of(axis.unit) == "distance"}
        if len(own) > 1:
            raise InputError(f"{self.table.header.place}: {axes[0].title!r} and {axes[1].title!r} need the same unit")
        said, headed = self.reading.distance_unit, next(iter(own.values()), "")
        if headed and dimension_of(said) == "distance" and SI.factor(said, "distance") not in own:
            self.warnings.append(f"x and y are taken in {said}, as --distance-unit says, and not in {headed}")
        return said or headed

    def _knows(self, column: Column) -> bool:
        return bool(order_cells.name_of(column)[0])

    def _guessed(self, chosen: Mapping[str, int]) -> dict[str, int]:
        settled, candidates = set(chosen), dict[str, list[tuple[int, Guess]]]()
        settled |= set(AXES) if {"x", "y"} <= settled or {"lat", "lon"} <= settled else set()
        settled |= set(WINDOWS) if "window" in settled else {"window"} if settled & set(WINDOWS) else set()
        settled |= {"depot"} if "kind" in settled else set()
        for position, column in enumerate(self.columns):
            guessed = (
                Guess() if column.meaning or site_extras.is_known(column) or self._knows(column) else guess(column)
            )
            if guessed.meaning not in ("", *settled) and bears_out(guessed, column, self.cells_of(position)):
                candidates.setdefault(guessed.meaning, []).append((position, guessed))
        found = {}
        for meaning, ((position, guessed), *others) in candidates.items():
            column = self.columns[position]
            if others and meaning != "id":
                titles = f"{column.title!r} and {self.columns[others[0][0]].title!r}"
                doubt = f"both {titles} could be the {meaning}; call one `{meaning}`"
                if meaning in AXES:
                    raise InputError(f"{self.table.header.place}: {doubt}")
                self.warnings.append(f"{doubt}, since neither is used")
                continue
            if guessed.unknown and meaning != "window":
                self.warnings.append(
                    f"the column {column.title!r} is taken as `{meaning}`, in its usual unit; "
                    f"{guessed.unknown!r} is no unit that is known"
                )
            found[meaning] = position
            self.guessed.add(position)
            self.columns[position] = replace(column, meaning=meaning, unit=guessed.unit)
        return found

    def _quantities(self, meaning: str, dimension: str) -> list[float]:
        if (position := self.position.get(meaning)) is None:
            return [0.0] * len(self.table.rows)
        unit, mark = self.columns[position].unit_of_numbers, self.mark_of(position)
        units = replace(self.units, time="min")
        if self.units.distance and not unit:
            self.assumptions.append(f"{meaning} in {self.units.of(dimension)}")

        def amount(cell: Any) -> float:
            if not 0 <= (value := quantity(cell, dimension, units, mark, unit)) <= LARGEST:
                raise InputError(f"{cell} must be a number, 0 or more and at most 1e15")
            return value

        return self.convert(position, amount, 0.0)

    def _coordinates(self, axis: str) -> list[float]:
        mark, limit = self.mark_for(self.marks[axis]), {"lat": 90, "lon": 180}.get(axis, LARGEST)
        signs = {"lat": {"n": 1, "s": -1}, "lon": {"e": 1, "w": -1}}.get(axis, {}) | {"": 1, "°": 1}

        def coordinate(cell: Any) -> float:
            value, letter = number(re.sub(r"°\s*(?=[NSEW]$)", "", cell) if isinstance(cell, str) else cell, mark)
            if letter.lower() not in signs:
                raise InputError(f"{cell!r} is not a plain number")
            if not abs(value) <= limit:
                hint = (
                    "; are lat and lon swapped?"
                    if axis == "lat" and abs(value) <= 180
                    else "; projected coordinates go in x and y" * self.in_degrees
                )
                raise InputError(f"{cell} is not between -{limit:g} and {limit:g}{hint}")
            return value if signs[letter.lower()] > 0 else -abs(value)

        return self.convert(self.position[axis], coordinate, None)

    def _ids(self) -> list[str]:
        if "id" not in self.position:
            self.assumptions.append("the sites have no ids, and are numbered from 0")
            return [str(row) for row in range(len(self.table.rows))]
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

    def _kinds(self) -> list[str] | None:
        if (position := self.position.get("depot")) is not None:
            return ["depot" if cells.truth(cell) else "customer" for cell in self.cells_of(position)]
        return self._words("kind", KIND_WORDS, KINDS, "customer")

    def _headings(self) -> tuple[Heading, ...]:
        meanings = {position: meaning for meaning, position in self.position.items()}
        for unused in {"x", "y"} & self.position.keys() if self.in_degrees else ():
            del meanings[self.position[unused]]
        titled = ((position, column) for position, column in enumerate(self.columns) if column.title)
        headings = [
            Heading(
                column.title, order_cells.name_of(column)[0] or site_extras.quantity_in(column)[0], meanings.get(at, "")
            )
            for at, column in titled
        ]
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

    def _order_cells(self, ids: Sequence[str]) -> dict[str, dict[str, Any] | str]:
        found: dict[str, dict[str, Any] | str] = {}
        for position, (name, unit) in enumerate(map(order_cells.name_of, self.columns)):
            if not name:
                continue
            try:
                values = order_cells.read_column(self, position, name, unit, replace(self.units, time="min"))
                found[name] = {site: value for site, value in zip(ids, values, strict=True) if value != ""}
            except InputError as error:
                found[name] = str(error)
        return found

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
        ids, kinds = self._ids(), self._kinds()
        reader = site_times.Windows(self, Context(self.units), WINDOWS)
        several, times = dict(zip(ids, reader.read(*WINDOWS), strict=True)), reader.times
        spans = [Span(own[0].opens, own[-1].closes) for own in several.values()]
        self.warnings += times.warnings
        kept = Timekeeping(times.calendar, times.in_digits)
        hours = next((span for span, kind in zip(spans, kinds or ["depot"], strict=False) if kind == "depot"), Span())
        context = Context(self.units, times.on_clock, kept, hours if hours.opens < hours.closes else Span())
        extras = site_extras.Extras(self, context, self.guessed)
        unwrapped = {span: span.unwrapped() for span in set(spans)}
        if kinds is None:
            self.assumptions.append(f"the first row ({ids[0]}) is the depot")
            if any(site.lower() in ("depot", "warehouse") for site in ids[1:]):
                self.warnings.append(
                    f"the first row ({ids[0]}) is taken as the depot; add a column `kind` to choose another"
                )
        sites = Sites.of(
            ids,
            list(zip(*map(self._coordinates, self.axes), strict=True)) if self.has_points else None,
            kinds=kinds,
            drone=self._words("drone", cells.ACCESS, DRONE_ACCESS, "yes"),
            weight=self._quantities("weight", "weight"),
            service=self._quantities("service", "time"),
            earliest=[unwrapped[span].opens for span in spans],
            latest=[unwrapped[span].closes for span in spans],
            extra=extras.columns,
        )
        windows = {site: span for site, span in zip(ids, spans, strict=True) if TimeOfDay in map(type, span)}
        released = zip(ids, () if "release" in extras.unreadable else extras.columns.get("release", ()), strict=False)
        releases = {site: time for site, time in released if isinstance(time, TimeOfDay)}
        if "weight" in self.position:
            blanks = zip(ids, sites.kinds, self.cells_of(self.position["weight"]), strict=True)
            if weightless := [site for site, kind, cell in blanks if kind == "customer" and cells.is_blank(cell)]:
                self.warnings.append(f"no weight is given for {listing(weightless)}, so it is taken as 0")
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
            windows={site: own for site, own in several.items() if len(own) > 1},
            order_cells=self._order_cells(ids),
            clock=0.0 if extras.on_clock else None,
            timekeeping=replace(kept, windows=windows, releases=releases),
            unreadable=extras.unreadable,
            straight_roads=True,
        )
