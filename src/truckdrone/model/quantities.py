"""Amounts as people write them, in a cell, a flag or a field: under either decimal mark, and with a unit."""

import math
import re
from collections.abc import Iterable
from typing import Any

from truckdrone.errors import InputError
from truckdrone.model.clock import clock_minutes
from truckdrone.model.units import SI, Units, dimension_of

LARGEST = 1e15

PLAIN = re.compile(r"-?\d+(\.\d+)?")
WITH_UNIT = re.compile(r"(.*?\d)\s*([cd]?m[3³]|ft[3³]|[a-z]+(?:/[a-z]+)?|°)", re.IGNORECASE)
GROUPED = {
    "point": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    "comma": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
SHAPES = str.maketrans("12456789", "33333333")  # and not to 1, for the sake of m3
HOURS_AND_MINUTES = re.compile(r"(\d+)\s*h(?:rs?|ours?)?\s*(\d+)\s*m(?:in)?s?", re.IGNORECASE)
CURRENCY = re.compile(r"\s*(?:[€$£¥]|(?<![a-z])(?:eur|usd|gbp|chf)\b)\s*", re.IGNORECASE)
RATE = re.compile(r"(.*?)\s*(?:/|\bper\s)\s*([a-z]+)\s*[)\]]?", re.IGNORECASE)


def _digits(text: str) -> str:
    """Without the unit, and without spaces or apostrophes between groups of three digits."""
    text = text.replace("\u2212", "-").removeprefix("'")
    text = match[1] if (match := WITH_UNIT.fullmatch(text)) else text
    return re.sub(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))", "", text)


def decimal_marks(cells: Iterable[Any], small: bool = False) -> set[str]:
    """The marks that these cells give away. 1,234 gives none, unless values are known to be `small`."""
    marks = set()
    # Only a number's shape counts, and a long column has few.
    for cell in {cell.translate(SHAPES) for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}:
        text = _digits(split_price(cell)[0].rstrip("% "))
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
    if mark == "point" and PLAIN.fullmatch(text):
        return float(text), ""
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


def quantity(cell: Any, dimension: str, units: Units, mark: str = "", unit: str = "", is_long: bool = False) -> float:
    """In `units`. A bare number is in `unit`, which is its header's. 1:30 is an hour and a half only if `is_long`."""
    if dimension == "time" and (minutes := _minutes(cell, is_long)) is not None:
        return minutes * units.factor("min", "time")
    value, own = number(cell, mark)
    if own and not dimension:
        raise InputError(f"{cell!r} is not a plain number")
    return value * units.factor(own or unit, dimension) if dimension and (own or unit) else value


def _minutes(cell: Any, is_long: bool) -> float | None:
    """Of a duration that is written in hours and minutes."""
    if isinstance(cell, str) and (match := HOURS_AND_MINUTES.fullmatch(cell)):
        return 60.0 * int(match[1]) + int(match[2])
    if (minutes := clock_minutes(cell)) is not None and isinstance(cell, str) and cell.count(":") == 1 and not is_long:
        raise InputError(f"{cell} could be hours or minutes; write a number of minutes, or h:mm:ss")
    return minutes


def share(cell: Any, mark: str = "", unit: str = "") -> float:
    is_percentage = str(cell).endswith("%") or "%" in unit
    return quantity(str(cell).removesuffix("%").strip(), "", SI, mark) / (100 if is_percentage else 1)


def price(cell: Any, per: str, mark: str = "", headed: str = "") -> float:
    """For each `per`, which is a unit or "use". A bare price is for that too, unless it is `headed` otherwise."""
    amount, quoted = split_price(cell) if isinstance(cell, str) else (cell, "")
    value, quoted = quantity(amount, "", SI, mark), quoted or headed
    if not quoted or (per == "use" and quoted in ("use", "day")):
        return value
    if not dimension_of(quoted) or dimension_of(quoted) != dimension_of(per):
        raise InputError(f"this cost cannot be for each {quoted}")
    return value * SI.factor(per, dimension_of(per)) / SI.factor(quoted, dimension_of(per))


def split_price(text: str) -> tuple[str, str]:
    """`€0.40/km` gives ("0.40", "km")."""
    match = RATE.fullmatch(text)
    return CURRENCY.sub("", match[1] if match else text), match[2].lower() if match else ""
