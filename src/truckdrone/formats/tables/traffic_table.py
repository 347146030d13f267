"""Traffic by the time of day: a table of from, until, factor and perhaps class, or the same in one line."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError, listing
from truckdrone.formats.reading import MOST_FACTOR, Reading
from truckdrone.formats.tables import cells
from truckdrone.formats.tables.columns import meanings_of
from truckdrone.formats.tables.labelled_table import LabelledTable
from truckdrone.formats.tables.sources import TableFormat, opened
from truckdrone.formats.tables.tabular import Row, Table
from truckdrone.formats.tables.times_of_day import Context, Times, hour_or_minutes
from truckdrone.model.clock import DAY, TimeOfDay
from truckdrone.model.instance import Instance
from truckdrone.model.options import Option, refusing
from truckdrone.model.traffic import Period

SYNONYMS = {
    "from": "from start begin begins from_time start_time",
    "until": "until to end ends until_time to_time end_time",
    "factor": "factor multiplier traffic",
    "class": "class road_class road_type",
}
NEEDED = ("from", "until", "factor")
FACTOR = Option(float, "", least=1 / MOST_FACTOR, most=MOST_FACTOR)
PIECE = re.compile(r"\s*([^=,;|]+?)\s*[-\u2013]\s*([^=,;|]+?)\s*=\s*(\d+,\d+(?=\s*(?:[;|]|$))|[^=,;|]+?)\s*(?:[,;|]|$)")


def is_inline(traffic: str) -> bool:
    return "=" in traffic and not re.search(r"\.[a-z]{3,4}$", traffic, re.IGNORECASE)


def with_traffic(instance: Instance, reading: Reading) -> Instance:
    """For an instance that has its roads."""
    if not isinstance(given := reading.traffic, str):
        instance = replace(instance, traffic=given)
    elif is_inline(given) or re.fullmatch(r"[\d:\s-]+", given):
        with refusing("traffic", given):
            instance = Reader(_inline(given), instance, "").applied("--traffic")
    else:
        with opened(TRAFFIC, Path(given), reading) as found:
            instance = Reader(found.table, instance, reading.decimal).applied(found.where)
        instance = instance.with_warnings(*found.warnings).with_files(*found.files)
    return instance.with_warnings(*_idle_classes(instance))


def _inline(text: str) -> Table:
    pieces = list(PIECE.finditer(text))
    if sum(len(piece[0]) for piece in pieces) != len(text):
        raise InputError("write times and factors as in 07:00-09:00=1.4,16:00-18:30=1.5")
    return Table(Row("", list(NEEDED)), [Row(piece[0].strip(" ,;|"), list(piece.groups())) for piece in pieces])


def _idle_classes(instance: Instance) -> Iterator[str]:
    of_roads = set(instance.road_classes.names[1:] if instance.road_classes else ())
    of_rows = {period.road for period in instance.periods} - {""}
    if of_roads and not of_rows:
        yield "the roads' classes are not used, since no table of --traffic has a column class"
    elif unknown := sorted(of_rows - of_roads):
        yield f"no road has the class {listing(unknown)}, so its traffic is not used; rows of --roads may have a class"
    elif (plain := sorted(of_roads - of_rows)) and all(period.road for period in instance.periods):
        yield f"no row of --traffic is for the class {listing(plain)}, so those roads keep their usual times"


class Reader(LabelledTable):
    ROWS = "periods"
    MEANINGS = meanings_of(SYNONYMS)
    KEY = "class"
    TEXTS = ("class", "from", "until")

    def __init__(self, table: Table, instance: Instance, decimal: str) -> None:
        super().__init__(table, decimal)
        self.instance = instance
        self.require(NEEDED)
        ends = [self.position[name] for name in ("from", "until")]
        bare = [cell for at in ends if not self.columns[at].unit_of_numbers for cell in self.cells_of(at)]
        self.times = Times("the times of traffic", bare, Context.of(instance))
        self.warnings += [*self.unused(), *self.times.warnings]

    def applied(self, where: str) -> Instance:
        """Clock times give an input a clock that had none."""
        at, instance = self.position, self.instance
        begins = self.convert(at["from"], partial(self._time, at["from"]), -math.inf)
        ends = self.convert(at["until"], partial(self._time, at["until"]), math.inf)
        factors = self.convert(at["factor"], partial(self._factor, self.mark_of(at["factor"])), None)
        roads = self.convert(at["class"], road_class, "") if "class" in at else [""] * len(factors)
        places = [row.place for row in self.table.rows]
        periods = [self._period(*row) for row in zip(places, begins, ends, factors, roads, strict=True)]
        _refuse_overlaps(places, periods)
        clock = instance.on_the_clock(any(math.isfinite(period.repeats) for period in periods)).clock
        warnings = (*instance.warnings, *(f"{where}: {text}" for text in self.warnings))
        return replace(instance, periods=tuple(periods), clock=clock, warnings=warnings)

    def _time(self, position: int, cell: Any) -> float:
        unit = self.columns[position].unit_of_numbers
        if not unit and self.times.on_clock and self.times.could_be_an_hour(cell):
            raise hour_or_minutes(cell)
        return self.times.read(cell, self.mark_of(position), unit)

    def _factor(self, mark: str, cell: Any) -> float:
        if "%" in str(cell):
            raise InputError(f"{cell} leaves open what it is a share of; write 1.4 for drives that take 40% longer")
        return float(FACTOR.read(cell, None, mark))

    def _period(self, place: str, begins: float, ends: float, factor: float, road: str) -> Period:
        """Times of day hold every day, and may pass midnight. Beside one, an empty cell is midnight."""
        if not any(isinstance(time, TimeOfDay) for time in (begins, ends)):
            if ends <= begins:
                raise InputError(f"{place}: until must be after from")
            return Period(begins, ends, factor, road)
        instance = self.instance
        first, last = (
            t if isinstance(t, TimeOfDay) else instance.minutes_at(t) if 0 < t < math.inf else 0 for t in (begins, ends)
        )
        if not 0 < (length := last - first if last > first else (last - first) % DAY or DAY * (first == 0)) <= DAY:
            raise InputError(f"{place}: until must be after from, by a day at the most")
        minute, since = instance.hour / 60, first - (instance.clock or 0)
        return Period(since * minute, (since + length) * minute, factor, road, DAY * minute)


def road_class(cell: Any) -> str:
    return cells.name(cell).casefold()


def _refuse_overlaps(places: Sequence[str], periods: Sequence[Period]) -> None:
    day = min(period.repeats for period in periods)
    shifts = (0,) if math.isinf(day) else (0, day)
    starts = [
        (p, p.begins if math.isinf(p.repeats) else p.begins % day, place)
        for p, place in zip(periods, places, strict=True)
    ]
    spans = sorted(
        (p.road, begins + shift, (p.ends if math.isinf(p.repeats) else begins + (p.ends - p.begins)) + shift, place)
        for p, begins, place in starts
        for shift in (shifts if math.isfinite(p.repeats) else (0,))
    )
    for (road, _, ends, place), (other, begins, _, later) in pairwise(spans):
        if road == other and begins < ends - 1e-9:
            raise InputError(f"{later}: its times overlap those of {place}")


TRAFFIC = TableFormat(Period, Reader.merit, "from, until and factor", 100_000, "traffic", "row")
