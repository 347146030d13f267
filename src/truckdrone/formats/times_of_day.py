"""Windows as other programs write them, and those that reach into the next day."""

import datetime
import re
from collections.abc import Callable, Sequence
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats import cells
from truckdrone.model.clock import DAY, is_soon_after_midnight


def spelling_of(written: Sequence[Any]) -> tuple[Callable[[Any], Any], str] | None:
    """For the cells of the windows' ends: how to make clock times of them, and what to say of that. None if they are
    to be read as they stand."""
    texts = [cells.name(cell) for cell in written if not cells.is_blank(cell)]
    if not texts or not all(re.fullmatch(r"\d+(\.\d+)?", text) for text in texts):
        return None
    numbers = [float(text) for text in texts if float(text)]
    if numbers and all(_is_unix(number) for number in numbers) and len(set(numbers) - {2**31 - 1}) > 1:
        return _from_unix, "the windows are taken as Unix times, and clock times are in UTC"
    if numbers and all(36_526 < number < 73_051 for number in numbers) and any(number % 1 for number in numbers):
        raise InputError("the windows look like a spreadsheet's dates; write them like 2026-03-01 08:00, or as 08:00")
    if not all(re.fullmatch(r"0|([01]?\d|2[0-4])[0-5]\d", text) for text in texts):
        return None
    if any(len(text) == 4 and text.startswith("0") for text in texts):
        return _from_digits, "windows such as 0800 are taken as clock times"
    if len(set(numbers)) > 1 and min(numbers) >= 500 and all(number % 100 % 15 == 0 for number in numbers):
        if max(numbers) > DAY:
            raise InputError(
                f"{max(numbers):g} could be a clock time or minutes; write 08:00, or head them `earliest (min)`"
            )
        return (
            lambda cell: cell
        ), f"the windows are taken as minutes; if {max(numbers):g} is a clock time, write a colon"
    return None


def _is_unix(number: float) -> bool:
    return 1.1e9 < number < 4e9 or 1.1e12 < number < 4e12


def _from_unix(cell: Any) -> Any:
    seconds = float(cell) / (1000 if float(cell) > 1e12 else 1)
    return datetime.datetime.fromtimestamp(seconds, datetime.UTC) if seconds else None


def _from_digits(cell: Any) -> str:
    hours, minutes = divmod(int(cells.name(cell)), 100)
    return f"{hours}:{minutes:02}"


def past_midnight(opens: float, closes: float, start: float) -> tuple[float, float]:
    """A window that ends before it begins, or before the day does, is meant for the next day if that is soon after."""
    if closes < opens and (closes <= 6 * 60 or closes + DAY - opens <= 12 * 60):
        return opens, closes + DAY
    if opens <= closes < start and is_soon_after_midnight(opens or closes, start):
        return opens + DAY if opens else opens, closes + DAY
    return opens, closes
