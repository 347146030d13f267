"""The windows of a table of sites or of orders."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.tables import cells
from truckdrone.formats.tables.labelled_table import LabelledTable
from truckdrone.formats.tables.times_of_day import Context, Times
from truckdrone.model.clock import DAY
from truckdrone.model.day import MORNING, Span

COLUMNS = ("earliest", "latest", "window")


class Windows:
    """Each group of columns is like `COLUMNS`. All of them tell how a bare number is meant."""

    def __init__(self, table: LabelledTable, context: Context, *groups: Sequence[str], is_typed: bool = False) -> None:
        self.table, self.units, self.is_typed = table, context.units, is_typed
        bare = {
            name: [cell for cell in table.cells_of(at) if isinstance(cell, str | list | tuple) or not is_typed]
            for group in groups
            for name in group
            if (at := table.position.get(name)) is not None and not table.columns[at].unit_of_numbers
        }
        given = [cell for *_, name in groups for cell in bare.pop(name, ())]
        ranges = [
            *{cell for cell in given if isinstance(cell, str)},
            *(c for c in given if isinstance(c, list | tuple)),
        ]
        pairs = [ends for cell in ranges for ends in _pairs(cell) if all(isinstance(end, str) for end in ends)]
        in_digits = bool(self.units.time) and any(all(re.fullmatch(r"\d{4}", end) for end in ends) for ends in pairs)
        written = [cell for column in (*bare.values(), *(ends for ends in pairs if len(ends) == 2)) for cell in column]
        written = [cell for cell in written if not isinstance(cell, list | tuple | dict)]  # `read` refuses those
        self.times = Times("the windows", written, context, in_digits)
        self._has_hours = any(map(self.times.could_be_an_hour, set(map(str, written)) if is_typed else set(written)))

    def read(self, earliest: str, latest: str, window: str) -> list[tuple[Span, ...]]:
        """By row, as they are written: one or more, from the first to open."""
        columns = self._column(earliest, self.opening, 0.0), self._column(latest, self._closing, math.inf)
        rows = zip(self.table.table.rows, map(Span, *columns), self._column(window, self._windows, ()), strict=True)
        found = []
        for (place, _), bounds, own in rows:
            spans = own if own and bounds == Span() else tuple(_within(bounds, span) for span in own or [bounds])
            spans = tuple(span for span in spans if len(spans) == 1 or span.opens <= span.closes or bounds == Span())
            if not spans or any(span.is_backwards for span in spans):
                raise InputError(f"{place}: the {window.replace('_', ' ')} closes before it opens")
            found.append(spans)
        every = [span for spans in found for span in spans]
        self._refuse_doubts(every)
        self.times.warnings += _about_dates(every) if self.times.calendar else ()
        return found

    def _column(self, name: str, read: Any, blank: Any) -> list[Any]:
        table = self.table
        if (at := table.position.get(name)) is None:
            return [blank] * len(table.table.rows)
        return table.convert(at, partial(read, mark=table.mark_of(at), unit=table.columns[at].unit_of_numbers), blank)

    def _unit(self, cell: Any, unit: str) -> str:
        """Where rows are typed, a number is what it says."""
        return unit or (self.units.time or "min") * (self.is_typed and isinstance(cell, int | float))

    def opening(self, cell: Any, mark: str, unit: str) -> float:
        return self.times.read_opening(cell, mark, self._unit(cell, unit))

    def _closing(self, cell: Any, mark: str, unit: str) -> float:
        return self.times.read(cell, mark, self._unit(cell, unit))

    def _windows(self, cell: Any, mark: str, unit: str) -> tuple[Span, ...]:
        spans = []
        for ends in _pairs(cell):
            if len(ends) != 2 or any(map(cells.is_blank, ends)):
                raise InputError(f"{cell!r} should be like 09:00-11:30")
            if len({bool(re.search(r"[ap]\.?m\.?$", str(end), re.IGNORECASE)) for end in ends}) > 1:
                raise InputError(f"{cell!r} should have AM or PM at both ends, or at neither")
            spans.append(Span(self.opening(ends[0], mark, unit), self._closing(ends[1], mark, unit)))
        spans.sort()
        if any(before.unwrapped().closes > after.opens for before, after in pairwise(spans)):
            raise InputError(f"the windows {cell} overlap; write them as one, or apart")
        return tuple(spans)

    def _refuse_doubts(self, spans: list[Span]) -> None:
        ends = [end for span in spans for end in span]
        are_all_hours = max(span.opens for span in spans) >= 5 and not any(24 < end < math.inf for end in ends)
        if self._has_hours and (self.times.on_clock or (self.units.time and are_all_hours)):
            raise InputError(
                "the windows could be hours of the day or minutes; write 08:00, or head them `earliest (min)`"
            )


def _within(bounds: Span, span: Span) -> Span:
    return Span(max(bounds.opens, span.opens), min(bounds.closes, span.closes))


def _pairs(cell: Any) -> list[Sequence[Any]]:
    """The ends of each window in a cell. A comma parts two only if it is no decimal one."""
    if isinstance(cell, list | tuple):
        is_pair = len(cell) == 2 and not any(isinstance(end, list | tuple) or len(_ends(end)) == 2 for end in cell)
        return [cell] if is_pair else [ends for window in cell for ends in _pairs(window)]
    parts = filter(None, map(str.strip, re.split(r"[|;]", str(cell))))
    return [_ends(one.strip()) for part in parts for one in ([part] if len(_ends(part)) == 2 else part.split(","))]


def _ends(cell: Any) -> list[str]:
    """A date has dashes of its own."""
    text = str(cell)
    return re.split(
        r"\s+(?:-|\u2013|to)\s+|\s*/\s*" if re.match(r"\d{4}-\d\d-\d\d", text) else r"\s*(?:-|\u2013|\bto\b)\s*", text
    )


def _about_dates(spans: list[Span]) -> Iterator[str]:
    if (last := max(span.opens for span in spans)) > DAY + MORNING:
        yield (
            f"the windows lie on {1 + int(last // DAY)} dates, and are planned as one working day with no night's "
            "rest; solve each date by itself"
        )
