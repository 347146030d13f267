"""Roads in delimited text or a workbook: a square table, or a row for each pair of sites."""

import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import islice
from typing import Any

import numpy as np

from truckdrone.errors import InputError, listing
from truckdrone.formats.reading import Reading
from truckdrone.formats.roads.matrix import Matrix, Roads
from truckdrone.formats.roads.plain_numbers import plain_numbers, plain_pairs
from truckdrone.formats.tables import cells, tabular
from truckdrone.formats.tables.columns import key_of, key_of_words, split_unit
from truckdrone.formats.tables.tabular import Row, Table
from truckdrone.formats.tables.traffic_table import SYNONYMS, road_class
from truckdrone.model import quantities
from truckdrone.model.sites import Floats, Sites
from truckdrone.model.traffic import RoadClasses
from truckdrone.model.travel import Travel
from truckdrone.model.units import dimension_of

ORIGINS = ("from", "origin", "source", "from_id", "origin_id", "source_id", "start")
ENDS = ("to", "destination", "target", "to_id", "destination_id", "target_id", "end")
DIMENSIONS = {"time": "time|times|duration|traveltime|zeit|dauer", "distance": "distance|dist|length|entfernung"}
TOP = 50_000  # letters, which hold the header of a list of pairs and enough rows to tell the decimal mark


class Reader:
    def __init__(self, sites: Sites, reading: Reading) -> None:
        self.sites, self.reading, self.roads = sites, reading, Roads()
        folded = {name.casefold(): site for site, name in enumerate(sites.ids)}
        self._folded = folded if len(folded) == len(sites) else {}
        self._classes = {"": 0}

    def site(self, cell: Any) -> int | None:
        """Letter case counts only where it tells two sites apart."""
        name = cells.name(cell)
        name = name if name in self.sites.number else name.removeprefix("'")  # as we save what looks like a formula
        return self.sites.number.get(name, self._folded.get(name.casefold()))

    def merit(self, row: Sequence[Any]) -> int:
        keys, size = {key_of(str(cell)[:80]) for cell in row[:9]}, len(self.sites)
        named = {site: cells.name(cell) for cell in row if (site := self.site(cell)) is not None}
        if keys & set(ORIGINS) and keys & set(ENDS) and len(named) < size:  # or else some sites are called so
            return size + 2
        if 2 * len(named) > size and (len(named) == size or not all(map(str.isdigit, named.values()))):
            return len(named) + 1
        return int(self._counts_from(row) is not None)

    def _counts_from(self, row: Sequence[Any]) -> int | None:
        """For a header that only numbers the sites, after a corner that is no number."""
        corner, *labels = [cells.name(cell) for cell in row] or [""]
        for first in (0, 1) if not re.fullmatch(r"[-+\d.,]+", corner) else ():
            if [label for label in labels if label] == [str(first + site) for site in range(len(self.sites))]:
                return first
        return None

    def from_text(self, text: str) -> Roads:
        size = len(self.sites)
        if len(text) > 4 * TOP and self._many_pairs(text):
            return self.roads
        if table := tabular.from_text(text, self.merit, most=size**2 + size + 10_000):
            return self.from_table(table)
        last = text.rstrip().rpartition("\n")[2]
        delimiter = next((mark for mark in ";\t|," if mark in last), " ")
        return self.from_rows([row for row in tabular.delimited_rows(text, delimiter) if any(row.cells)], delimiter)

    def from_rows(self, rows: list[Row], delimiter: str) -> Roads:
        """Without ids; perhaps under the numbers 0 to n - 1, as pandas writes them."""
        size = len(self.sites)
        if len(rows) == size + 1 and [cells.name(cell) for cell in rows[0].cells] == list(map(str, range(size))):
            rows = rows[1:]
        if len(rows) != size:
            raise InputError(
                f"there are {len(rows)} rows for {size} sites, and no header with their ids or with from and to"
            )
        self.roads.matrices.append(Matrix(self._numbers(rows, range(size), delimiter, size)))
        return self.roads

    def from_table(self, table: Table) -> Roads:
        self.roads.warnings += table.warnings
        (self._pairs if self.merit(table.header.cells) > len(self.sites) + 1 else self._square)(table)
        return self.roads

    def _mark(self, rows: Sequence[Row], positions: Sequence[int], delimiter: str) -> str:
        sampled = set(positions[:100])
        cells_of = (enumerate(islice(row.cells, max(sampled) + 1)) for row in rows[:300])
        marks = quantities.decimal_marks(cell for row in cells_of for i, cell in row if i in sampled)
        return self.reading.decimal or max(marks, default="point" if delimiter in ", " else "")

    def _numbers(self, rows: Sequence[Row], positions: Sequence[int], delimiter: str, width: int = 0) -> Floats:
        mark, values = self._mark(rows, positions, delimiter), np.full((len(rows), len(positions)), np.inf)
        for number, (place, written) in enumerate(rows):
            row = written.joined.split("\0") if isinstance(written, tabular.LongRow) else written
            if width and ((delimiter and len(row) < width) or any(str(cell or "").strip() for cell in row[width:])):
                raise InputError(f"{place}: there are {len(row)} cells, where {width} are needed")
            if (
                row is not written
                and (plain := plain_numbers([row[position] for position in positions], mark)) is not None
            ):
                values[number] = plain
                continue
            for column, position in enumerate(positions):
                try:
                    values[number, column] = _value(row[position] if position < len(row) else None, mark)
                except InputError as error:
                    raise InputError(f"{place}, cell {position + 1}: {error}") from None
        return values

    def _square(self, table: Table) -> None:
        header, size = [cells.name(cell) for cell in table.header.cells], len(self.sites)
        while not header[-1]:
            header.pop()
        first = self._counts_from(header) if self.merit(header) == 1 else None
        if first is not None:
            self.roads.warnings.append(
                f"the labels {first} to {first + size - 1} are taken as the sites, in their order"
            )

        def site(label: str) -> int | None:
            return self.site(label) if first is None else int(label) - first if label.isdecimal() else None

        # Rows are named in their first cell, or else come in the header's order.
        longer = (
            table.rows and len(table.rows[0].cells) == len(header) + 1 and table.rows[0].cells[-1] not in ("", None)
        )
        header = ["", *header] if site(header[0]) is not None and longer else header
        is_labelled = site(header[0]) is None
        labels = [cells.name(row.cells[0]) for row in table.rows] if is_labelled else header[: len(table.rows)]
        if len(set(labels)) < len(table.rows) or len(set(header)) < len(header):
            raise InputError("a site has two rows or two columns")
        rows, columns = (
            dict(zip(map(site, labels), table.rows, strict=True)),
            {site(label): at for at, label in reversed(list(enumerate(header)))},
        )
        if missing := [number for number in range(size) if number not in columns or number not in rows]:
            lacking = "row" if missing[0] in columns else "column"
            raise InputError(f"there is no {lacking} for site {self.sites.ids[missing[0]]}")
        if others := [
            label for label in dict.fromkeys([*header[is_labelled:], *labels]) if label and site(label) is None
        ]:
            self.roads.warnings.append(f"{listing(others)} is not in the site table, and is not used")
        order = range(size)
        values = self._numbers([rows[n] for n in order], [columns[n] for n in order], table.delimiter, len(header))
        self.roads.matrices.append(Matrix(values, *quantity(header[0] * is_labelled)))

    def _columns_of_pairs(self, table: Table) -> tuple[list[str], list[int], list[int]]:
        """The titles, and the positions of the two sites and of the numbers."""
        titles = [cells.name(title) for title in table.header.cells]
        ends = [next(i for i, title in enumerate(titles) if key_of(title) in words) for words in (ORIGINS, ENDS)]
        others = [i for i, title in enumerate(titles) if title and i not in ends and i != _class_column(titles)]
        positions = [i for i in others if quantity(titles[i])[0]] or (others if len(others) == 1 else [])
        if not positions:
            raise InputError(
                f"{table.header.place}: beside from and to there should be a column such as time_s or distance_km"
            )
        return titles, ends, positions

    def _many_pairs(self, text: str) -> bool:
        """Returns whether it has read them. Whatever is not plain is left to be read, and named, row by row."""
        top = tabular.from_text(text[: max(text.rfind("\n", 0, TOP), 0)], self.merit, most=TOP)
        if not (top and top.rows and self.merit(top.header.cells) > len(self.sites) + 1):
            return False
        titles, ends, positions = self._columns_of_pairs(top)
        mark, skipped = self._mark(top.rows, positions, top.delimiter), int(top.header.place.split()[-1])
        at, lines = _class_column(titles), islice(tabular.lines_of(text), skipped, None)
        # An empty cell comes as inf.
        words = {} if at is None else {at: cache(lambda cell: self._class_number("" if cell == "inf" else cell))}
        matrices = plain_pairs(lines, top.delimiter, mark, self.sites, ends, positions, words)
        if matrices is not None:
            self._keep_pairs(matrices, titles, ends, positions, [])
        return matrices is not None

    def _pairs(self, table: Table) -> None:
        titles, ends, positions = self._columns_of_pairs(table)
        values, size = self._numbers(table.rows, positions, table.delimiter), len(self.sites)
        if (at := _class_column(titles)) is not None:
            classes = [self._class_number(row[at] if at < len(row) else None) for _, row in table.rows]
            values = np.column_stack([values, classes])
        matrices, strangers = np.full((values.shape[1], size, size), np.nan), []
        for (place, row), numbers in zip(table.rows, values, strict=True):
            origin, end = (self.site(row[i]) if i < len(row) else None for i in ends)
            if origin is None or end is None:
                strangers.append(f"{place}: {' to '.join(repr(row[i]) for i in ends if i < len(row))}")
            elif not np.isnan(matrices[0, origin, end]) and (matrices[:, origin, end] != numbers).any():
                way = f"from {self.sites.ids[origin]} to {self.sites.ids[end]}"
                raise InputError(f"{place}: the way {way} has another value above")
            else:
                matrices[:, origin, end] = numbers
        self._keep_pairs(matrices, titles, ends, positions, strangers)

    def _keep_pairs(
        self, matrices: Floats, titles: list[str], ends: list[int], positions: list[int], strangers: list[str]
    ) -> None:
        """NaN is a pair that is not listed. After those of the `positions` may come a matrix of classes."""
        unused = [
            title for i, title in enumerate(titles) if title and i not in (*ends, *positions, _class_column(titles))
        ]
        if len(matrices) > len(positions):
            numbers = np.nan_to_num(matrices[-1]) * ~np.eye(len(self.sites), dtype=bool)
            self.roads.classes, matrices = RoadClasses(tuple(self._classes), Travel("matrix", numbers)), matrices[:-1]
        self.roads.warnings += [f"the column {title!r} is not used" for title in unused]
        self._refuse_gaps(~np.isnan(matrices[0]) & ~np.eye(len(self.sites), dtype=bool), strangers)
        matrices[np.isnan(matrices)] = np.inf
        for matrix, position in zip(matrices, positions, strict=True):
            self.roads.matrices.append(Matrix(matrix, *quantity(titles[position]), title=titles[position]))

    def _class_number(self, cell: Any) -> int:
        return self._classes.setdefault("" if cells.is_blank(cell) else road_class(cell), len(self._classes))

    def _refuse_gaps(self, listed: Any, strangers: list[str]) -> None:
        size = len(self.sites)
        if size > 1 and len(missing := np.flatnonzero(~(listed.any(axis=0) | listed.any(axis=1)))):
            raise InputError(f"no row is about site {self.sites.ids[missing[0]]}")
        # Rows about other sites do no harm, unless one of them was meant for a road that is now missing.
        if strangers and listed.sum() < size * (size - 1):
            raise InputError(f"{strangers[0]} names a site that is not in the table")
        if strangers:
            self.roads.warnings.append(
                f"{strangers[0]} and {len(strangers) - 1} more rows are about other sites, and are not used"
            )
        if size > 2 and not (listed & listed.T).any() and listed.sum() == size * (size - 1) // 2:
            raise InputError("each pair of sites is listed one way only; add the ways back")


def _class_column(titles: Sequence[str]) -> int | None:
    return next((at for at, title in enumerate(titles) if key_of(title) in SYNONYMS["class"].split()), None)


def _value(cell: Any, mark: str) -> float:
    if isinstance(cell, cells.Uncalculated):
        raise InputError(cell.FAULT)
    cell = cell.strip() if isinstance(cell, str) else cell
    if isinstance(cell, str) and cell.isascii() and cell.replace(".", "", mark == "point").isdigit():
        return float(cell)
    value, unit = (math.inf, "") if cells.is_blank(cell) else quantities.number(cell, mark)
    if unit:
        raise InputError(f"{cell} must be a plain number, 0 or more")
    return value


def quantity(title: str) -> tuple[str, str]:
    """The dimension and the unit that a header gives; either may be unknown."""
    stem, unit = split_unit(key_of_words(title))
    if dimension_of(unit) in DIMENSIONS:
        return dimension_of(unit), unit
    return next((name for name, words in DIMENSIONS.items() if set(stem.split("_")) & set(words.split("|"))), ""), ""
