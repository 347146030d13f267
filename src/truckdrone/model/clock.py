"""Times of day, as people write them."""

import datetime
import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from truckdrone.errors import InputError

DAY = 1440.0  # minutes
CLOCK = re.compile(r"(\d{1,2})(?:[:h](\d\d)(?::(\d\d(?:\.\d+)?))?)?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)


def clock_minutes(cell: Any) -> float | None:
    """Since midnight; None if the cell is no clock time."""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds() / 60
    if isinstance(cell, datetime.time):
        return cell.hour * 60 + cell.minute + cell.second / 60
    match = CLOCK.fullmatch(cell) if isinstance(cell, str) else None
    if not match or not (match[2] or match[4]):
        return None
    hour, minute, second = int(match[1]), int(match[2] or 0), float(match[3] or 0)
    if minute > 59 or second >= 60 or hour > (12 if match[4] else 47):
        raise InputError(f"{cell} is no time of day")
    if match[4]:
        hour = hour % 12 + 12 * (match[4].lower() == "p")
    return hour * 60 + minute + second / 60


def moment(cell: Any) -> datetime.datetime | None:
    """A date with a time, as a spreadsheet holds it or as ISO 8601 writes it."""
    if isinstance(cell, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d", cell):
        with suppress(ValueError):
            return datetime.datetime.fromisoformat(cell)
    return cell if isinstance(cell, datetime.datetime) else None


class TimeOfDay(float):
    """Minutes after midnight, of a time that names no day. The day's hours will say which it is on; see day.py."""


@dataclass(frozen=True)
class Calendar:
    """Counts dates from the midnight before the earliest of them, in the first time zone that they name."""

    midnight: datetime.datetime
    zone: datetime.tzinfo | None

    @classmethod
    def of(cls, cells: Iterable[Any]) -> Self | None:
        """None if no cell has a date."""
        moments = [found for found in map(moment, cells) if found]
        zone = next((found.tzinfo for found in moments if found.tzinfo), None)
        first = min((_local(found, zone) for found in moments), default=datetime.datetime.min)
        return cls(first.replace(hour=0, minute=0, second=0, microsecond=0), zone) if moments else None

    def minutes(self, moment: datetime.datetime) -> float:
        return (_local(moment, self.zone) - self.midnight).total_seconds() / 60


def _local(moment: datetime.datetime, zone: datetime.tzinfo | None) -> datetime.datetime:
    return (moment.astimezone(zone) if moment.tzinfo and zone else moment).replace(tzinfo=None)


@dataclass(frozen=True)
class Clock:
    """How a problem's times are shown."""

    at_zero: float | None  # minutes after midnight, if they are times of day
    unit: float | None  # in seconds, if it is known

    @property
    def is_of_day(self) -> bool:
        return self.at_zero is not None

    def seconds(self, time: float) -> int:
        """Since the first midnight, or else since time 0."""
        return round(60 * (self.at_zero or 0) + min(time * (self.unit or 1), 1e10))

    def text(self, time: float) -> str:
        """The hours go on past 24."""
        if not (self.is_of_day and math.isfinite(time)):
            return f"{time:.6g}"
        return "{:02}:{:02}".format(*divmod(self.seconds(time) // 60, 60))
