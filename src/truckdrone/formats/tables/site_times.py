"""The windows of a site table."""

import math
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.tables import cells
from truckdrone.formats.tables.labelled_table import LabelledTable
from truckdrone.formats.tables.times_of_day import Context, Times
from truckdrone.model.clock import DAY
from truckdrone.model.day import MORNING, Span
from truckdrone.model.units import Units

COLUMNS = ("earliest", "latest", "window")


def read_windows(table: LabelledTable, units: Units) -> tuple[list[Span], Times]:
    """By row, as they are written; and how that is."""
    bare = {
        name: table.cells_of(at)
        for name in COLUMNS
        if (at := table.position.get(name)) is not None and not table.columns[at].unit_of_numbers
    }
    pairs = [_ends(cell) for cell in set(map(str, bare.pop("window", ())))]
    in_digits = bool(units.time) and any(all(re.fullmatch(r"\d{4}", end) for end in ends) for ends in pairs)
    written = [cell for column in (*bare.values(), *(ends for ends in pairs if len(ends) == 2)) for cell in column]
    times = Times("the windows", written, Context(units), in_digits)

    def column(name: str, read: Any, blank: Any) -> list[Any]:
        if (at := table.position.get(name)) is None:
            return [blank] * len(table.table.rows)
        return table.convert(at, partial(read, mark=table.mark_of(at), unit=table.columns[at].unit_of_numbers), blank)

    columns = column("earliest", times.read_opening, 0.0), column("latest", times.read, math.inf)
    spans = list(map(Span, *columns))
    if "window" in table.position:
        both = column("window", partial(_window, times), Span())
        spans = [
            own if span == Span() else Span(max(span.opens, own.opens), min(span.closes, own.closes))
            for span, own in zip(spans, both, strict=True)
        ]
    _refuse_doubts(table, spans, any(map(times.could_be_an_hour, set(written))), times.on_clock, units)
    times.warnings += _about_dates(spans) if times.calendar else ()
    return spans, times


def _ends(cell: Any) -> list[str]:
    """A date has dashes of its own."""
    text = str(cell)
    return re.split(
        r"\s+(?:-|\u2013|to)\s+|\s*/\s*" if re.match(r"\d{4}-\d\d-\d\d", text) else r"\s*(?:-|\u2013|\bto\b)\s*", text
    )


def _window(times: Times, cell: Any, mark: str, unit: str) -> Span:
    if len(ends := _ends(cell)) != 2 or any(map(cells.is_blank, ends)):
        raise InputError(f"{cell!r} should be like 09:00-11:30")
    if len({bool(re.search(r"[ap]\.?m\.?$", end, re.IGNORECASE)) for end in ends}) > 1:
        raise InputError(f"{cell!r} should have AM or PM at both ends, or at neither")
    return Span(times.read_opening(ends[0], mark, unit), times.read(ends[1], mark, unit))


def _refuse_doubts(table: LabelledTable, spans: list[Span], has_hours: bool, on_clock: bool, units: Units) -> None:
    for (place, _), span in zip(table.table.rows, spans, strict=True):
        if span.is_backwards:
            raise InputError(f"{place}: the window closes before it opens")
    if not has_hours:
        return
    are_all_hours = max(span.opens for span in spans) >= 5 and all(
        not 24 < end < math.inf for span in spans for end in span
    )
    if on_clock or (units.time and are_all_hours):
        raise InputError("the windows could be hours of the day or minutes; write 08:00, or head them `earliest (min)`")


def _about_dates(spans: list[Span]) -> Iterator[str]:
    if (last := max(span.opens for span in spans)) > DAY + MORNING:
        yield (
            f"the windows lie on {1 + int(last // DAY)} dates, and are planned as one working day with no night's "
            "rest; solve each date by itself"
        )
