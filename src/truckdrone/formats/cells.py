"""What a cell means: numbers under either decimal mark, dates, yes and no."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from truckdrone.errors import InputError

YES = ("yes", "y", "true", "1", "1.0", "ja", "oui", "si", "sí", "wahr", "vrai")
NO = ("no", "n", "false", "0", "0.0", "nein", "non", "falsch", "faux")
BLANKS = ("", "na", "n/a", "nan", "null", "-")

WITH_UNIT = re.compile(r"(.*?\d)\s*(m[3³]|ft[3³]|[a-z]+(?:/[a-z]+)?|°)", re.IGNORECASE)
GROUPED = {
    "point": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    "comma": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class Uncalculated(str):
    """A workbook's formula that has no value."""

    FAULT = "this is a formula that was never calculated; open the workbook, and save it"


def is_blank(cell: Any) -> bool:
    return cell is None or (cell.lower() in BLANKS if isinstance(cell, str) else cell != cell)


def name(cell: Any) -> str:
    """As text, although a spreadsheet may hold it as a number."""
    whole = isinstance(cell, float) and cell.is_integer()
    return unicodedata.normalize("NFC", "" if cell is None else str(int(cell) if whole else cell))


def _digits(text: str) -> str:
    """Without the unit, and without spaces or apostrophes between groups of three digits."""
    text = text.replace("\u2212", "-").removeprefix("'")
    text = match[1] if (match := WITH_UNIT.fullmatch(text)) else text
    return re.sub(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))", "", text)


def decimal_marks(cells: Iterable[Any], small: bool = False) -> set[str]:
    """The marks that these cells give away. 1,234 gives none, unless values are known to be `small`."""
    marks = set()
    for text in (_digits(cell) for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)):
        if re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?", text) and (small or not EITHER_WAY.fullmatch(text)):
            grouped = [
                mark for mark, pattern in GROUPED.items() if pattern.fullmatch(text) and not EITHER_WAY.fullmatch(text)
            ]
            marks.add(grouped[0] if grouped else "comma" if "," in text else "point")
    return marks


def number(cell: Any, mark: str) -> tuple[float, str]:
    """The value, and the unit if the cell has one. `mark` is the decimal mark, or empty if that is unknown."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(min(max(cell, -1e308), 1e308)), ""
    text = str(cell)
    digits, unit = _digits(text), match[2] if (match := WITH_UNIT.fullmatch(text)) else ""
    if not mark and EITHER_WAY.fullmatch(digits):
        raise InputError(
            f"{text} could be a decimal or have its thousands marked; say --decimal point or --decimal comma"
        )
    if mark and GROUPED[mark].fullmatch(digits):
        digits = digits.replace("," if mark == "point" else ".", "")
    elif ("," if mark == "point" else ".") in digits and mark:
        raise InputError(f"{text} does not fit the decimal {mark} of the rest of its column")
    try:
        value = math.nan if "_" in digits else float(digits.replace(",", "."))
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise InputError(f"{text[:40]!r} is not a number")
    return value, unit.replace("³", "3")


def refuse_hours_or_minutes(duration: Any) -> None:
    """For a short one that is written like a clock time."""
    if isinstance(duration, str) and duration.count(":") == 1:
        raise InputError(f"{duration} could be hours or minutes; write a number of minutes, or h:mm:ss")


def bare_money(cell: Any) -> Any:
    """Without the sign or the code of its currency."""
    return (
        re.sub(r"\s*(?:[€$£¥]|\b(?:eur|usd|gbp|chf)\b|(?<=\d)(?:eur|usd|gbp|chf)\b)\s*", "", cell, flags=re.I)
        if isinstance(cell, str)
        else cell
    )


def moment(cell: Any) -> datetime.datetime | None:
    """A date with a time, as a spreadsheet holds it or as ISO 8601 writes it."""
    if isinstance(cell, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d", cell):
        with suppress(ValueError):
            return datetime.datetime.fromisoformat(cell)
    return cell if isinstance(cell, datetime.datetime) else None


class Calendar:
    """Counts dates from the midnight before the earliest of them, in the first time zone that they name."""

    def __init__(self, cells: Iterable[Any]) -> None:
        moments = [found for found in map(moment, cells) if found]
        self.zone = next((found.tzinfo for found in moments if found.tzinfo), None)
        first = min(map(self._local, moments), default=datetime.datetime.min)
        self.midnight = first.replace(hour=0, minute=0, second=0, microsecond=0) if moments else None

    def _local(self, moment: datetime.datetime) -> datetime.datetime:
        return (moment.astimezone(self.zone) if moment.tzinfo else moment).replace(tzinfo=None)

    def since_first_midnight(self, cell: Any) -> Any:
        """Anything but a date comes back as it is."""
        found = moment(cell)
        return self._local(found) - self.midnight if found and self.midnight else cell


def truth(cell: Any) -> bool | None:
    word = str(cell).lower()
    return True if word in YES else False if word in NO else None
