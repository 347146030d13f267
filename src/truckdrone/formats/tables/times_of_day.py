"""The one way to read a time of day: as a clock time, a date with a time, digits such as 0800, or a number."""

import datetime
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

from truckdrone.errors import InputError
from truckdrone.formats.tables import cells
from truckdrone.model.clock import DAY, Calendar, TimeOfDay, clock_minutes, moment
from truckdrone.model.day import Span, Timekeeping
from truckdrone.model.instance import Instance
from truckdrone.model.options import NO_LIMIT, flag, refusing
from truckdrone.model.quantities import LARGEST, quantity
from truckdrone.model.units import Units

BARE = re.compile(r"\d+(\.\d+)?")
DIGITS = re.compile(r"0|([01]?\d|2\d)[0-5]\d")
WEEK = 7 * DAY

Respelling = Callable[[str], Any]


class Context(NamedTuple):
    """What the site table has shown, if these times stand beside its own."""

    units: Units
    on_clock: bool = False
    kept: Timekeeping | None = None  # None while its own windows are read
    hours: Span = Span()  # of the depots

    @classmethod
    def of(cls, instance: Instance) -> Self:
        sites, depots = instance.sites, instance.sites.of_kind("depot")
        hours = Span(min(sites.earliest[depots], default=0), max(sites.latest[depots], default=math.inf))
        is_by_day = instance.clock == 0 and hours.opens < hours.closes
        return cls(instance.units, instance.clock is not None, instance.timekeeping, hours if is_by_day else Span())


class Times:
    """Reads times that belong together, such as a table's windows. All of them tell how a bare number is meant."""

    def __init__(self, what: str, written: Iterable[Any], context: Context, in_digits: bool = False) -> None:
        """`what` names them in a message. `written` are the cells that have no unit in their header."""
        self.what, self.context, self.warnings = what, context, list[str]()
        self._kept = context.kept or Timekeeping()
        filled = list(
            dict.fromkeys(cell for cell in written if not (cells.is_blank(cell) or isinstance(cell, TimeOfDay)))
        )
        bare = [text for text in map(cells.name, filled) if BARE.fullmatch(text)]
        self.on_clock = context.on_clock or any(map(is_on_clock, filled))
        self._respelling = self._spelling(bare, in_digits)
        self._bare = set(bare)
        self.on_clock |= self._respelling is not None
        self.in_digits = self._respelling is _from_digits
        self.calendar = self._kept.calendar or Calendar.of(map(self._respelt, filled))

    def read(self, cell: Any, mark: str, unit: str = "") -> float:
        """A `TimeOfDay` if its day is still open; otherwise in the input's unit of time."""
        if isinstance(cell, TimeOfDay):
            return cell
        cell = cell if unit else self._respelt(cell)
        if dated := moment(cell):
            calendar = self.calendar or Calendar.of([dated])
            assert calendar is not None
            minutes = max(calendar.minutes(dated), 0)
            # Beside sites without dates, a date says only which times are on a later day.
            return minutes if self.context.kept is None or self._kept.calendar else TimeOfDay(minutes)
        if (on_clock := clock_minutes(cell)) is not None:
            return TimeOfDay(on_clock)
        if str(cell).lower() in NO_LIMIT:
            return math.inf
        if isinstance(cell, str) and re.search(r"\d[-/.:]\d+[-/.:]\d", cell):
            raise InputError(f"{cell[:40]!r} is no time that can be read; write 08:00, or 2026-03-01 08:00")
        units = self.context.units
        time = quantity(cell, "time", units if units.time else replace(units, time="min"), mark, unit)
        if time < 0:
            raise InputError(f"{cell} must be a number, 0 or more")
        return time

    def read_opening(self, cell: Any, mark: str, unit: str = "") -> float:
        """Unlike a closing, it cannot be lifted."""
        if (time := self.read(cell, mark, unit)) > LARGEST:
            raise InputError(f"{cell} must be a number of at most 1e15")
        return time

    def could_be_an_hour(self, cell: Any) -> bool:
        text = cells.name(cell)
        return text in self._bare and 0 < float(text) <= 24 and self._respelling is None

    def _respelt(self, cell: Any) -> Any:
        return self._respelling(text) if self._respelling and (text := cells.name(cell)) in self._bare else cell

    def _spelling(self, texts: Sequence[str], in_digits: bool) -> Respelling | None:
        """How bare numbers become times; None if they are to be read as they stand."""
        numbers = {float(text) for text in texts} - {0}
        has_zeros = any(re.fullmatch(r"0\d{3}", text) for text in texts)
        is_in_minutes = self.context.units.time == "min" or self.on_clock
        if not (numbers or has_zeros) or not (is_in_minutes or has_zeros):
            return None
        if all(map(DIGITS.fullmatch, texts)):
            if has_zeros or in_digits or self._are_clock_times(numbers):
                example = max(texts, key=lambda text: (len(text), -int(text)))
                self.warnings.append(f"{self.what}: digits such as {example} are taken as clock times")
                return _from_digits
            return None
        if has_zeros:
            odd = next(text for text in texts if not DIGITS.fullmatch(text))
            self.warnings.append(f"{self.what}: the numbers are taken as minutes, since {odd} is no clock time")
            return None
        return self._long_spelling(numbers)

    def _are_clock_times(self, numbers: set[float]) -> bool:
        """For numbers such as 1130, which could be minutes too. People keep to quarters of an hour."""
        context, largest = self.context, max(numbers)
        as_clock = [60 * (number // 100) + number % 100 for number in numbers]
        fit_as_clock, fit_as_minutes = (
            all(time % 15 == 0 for time in times)
            + 2 * any(context.hours.opens <= t <= context.hours.closes for t in times)
            for times in (as_clock, numbers)
        )
        if self._kept.in_digits or (self.on_clock and fit_as_clock > fit_as_minutes):
            return True
        look_so = (
            all(time % 15 == 0 for time in as_clock) and min(numbers) >= 500 and (self.on_clock or len(numbers) > 1)
        )
        if look_so and largest > DAY:
            raise InputError(
                f"{self.what}: {largest:g} could be a clock time or minutes; write a colon as in 08:00, or the unit min"
            )
        if fit_as_minutes == fit_as_clock if self.on_clock else look_so:
            self.warnings.append(f"{self.what}: {largest:g} is taken as minutes; if it is a clock time, write a colon")
        return False

    def _long_spelling(self, numbers: set[float]) -> Respelling | None:
        """For numbers that would be days away as minutes."""
        if all(map(_is_unix, numbers)) and (len(numbers - {2**31 - 1}) > 1 or self._kept.calendar):
            self.warnings.append(f"{self.what}: the numbers are taken as Unix times, and clock times are in UTC")
            return _from_unix
        if all(36_526 < number < 73_051 for number in numbers) and any(number % 1 for number in numbers):
            raise InputError(
                f"{self.what}: the numbers look like a spreadsheet's dates; write 2026-03-01 08:00, or 08:00"
            )
        if all(WEEK < number <= 120 * DAY and number % 60 == 0 for number in numbers):
            self.warnings.append(f"{self.what}: the numbers are taken as seconds since midnight; or write their unit")
            return _from_seconds
        if len(numbers) > 1 and (least := min(numbers)) > 2 * DAY:
            self.warnings.append(
                f"{self.what}: {least:g} is taken as minutes, so it is on day {1 + least // DAY:g}; or write its unit"
            )
        return None


def read_flags(given: Mapping[str, Any], instance: Instance) -> tuple[dict[str, float], list[str]]:
    """Options that are times of day, and the warnings. Only text leaves any doubt: a number is what it says."""
    texts = {name: value.strip() for name, value in given.items() if isinstance(value, str)}
    times, found = Times(" and ".join(map(flag, texts)), texts.values(), Context.of(instance)), {}
    for name, value in {**given, **texts}.items():
        with refusing(name, value):
            found[name] = times.read_opening(value, "point", "" if name in texts else instance.timed_units.time)
        if times.on_clock and name in texts and times.could_be_an_hour(value):
            times.warnings.append(
                f"{flag(name)} {value} is taken as minutes; for the hour of the day, write {value}:00"
            )
    return found, times.warnings


def is_on_clock(cell: Any) -> bool:
    try:
        return bool(moment(cell)) or clock_minutes(cell) is not None
    except InputError:  # reading it will say where
        return True


def _is_unix(number: float) -> bool:
    return 1.1e9 < number < 4e9 or 1.1e12 < number < 4e12


def _from_unix(text: str) -> Any:
    seconds = float(text) / (1000 if float(text) > 1e12 else 1)
    return datetime.datetime.fromtimestamp(seconds, datetime.UTC) if seconds else 0


def _from_seconds(text: str) -> Any:
    return datetime.timedelta(seconds=float(text))


def _from_digits(text: str) -> Any:
    return datetime.timedelta(hours=int(text) // 100, minutes=int(text) % 100) if text != "0" else 0


def hour_or_minutes(cell: Any) -> InputError:
    return InputError(f"{cell} could be an hour of the day or minutes; write it like 08:00, or as {cell}min")
