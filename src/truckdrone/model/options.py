"""Rule options. A variant declares each once, as a field; flags, checks and plan files follow from that."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from os import PathLike
from typing import Any, TypeVar

from truckdrone.errors import InputError, suggestion
from truckdrone.model.quantities import LARGEST, decimal_marks, price, quantity, share
from truckdrone.model.units import SI, Units
from truckdrone.model.zones import Zones

T = TypeVar("T")

NO_LIMIT = ("inf", "infinity", "none", "unlimited", "no limit")
NUMBER = re.compile(r"\s*[-+]?([\d.,]*(e[-+]?\d+)?|inf|nan)\s*%?\s*", re.IGNORECASE)
COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")


@dataclass(frozen=True)
class Option:
    kind: type  # bool, int, float, str for one of `choices`, tuple for the rows of a table, or dict for zones
    help: str
    choices: tuple[str, ...] = ()
    dimension: str = ""  # of a quantity: time, distance, speed, weight or energy
    least: float = 0
    most: float = math.inf
    positive: bool = False
    unit: str = ""  # of the default, if that is a real quantity; it is converted for an input that has units
    limit: bool = False  # may be lifted, and is then infinite
    clock: bool = False  # is a time of day, which formats/tables/times_of_day.py reads
    is_long: bool = False  # is a time that may be written as hours and minutes: 8:30
    si: bool = False  # is in metres and seconds, whatever the input's units
    bearing: bool = False  # may be written as a point of the compass
    share: bool = False  # may be written as a percentage
    or_text: bool = False  # whatever is no number stays text, for a reader of its own
    per: str = ""  # of a cost: "use", a unit, or "distance" for the input's own unit of that

    def parse(self, name: str, value: Any, units: Units | None = None) -> Any:
        """Of a flag, a key of a problem file, or an argument."""
        if self.or_text and isinstance(value, str | PathLike) and not NUMBER.fullmatch(str(value)):
            return str(value)
        with refusing(name, value):
            text = value.strip() if isinstance(value, str) and self.kind is not str else value
            if "," in str(text) and self.kind in (int, float) and not decimal_marks([text]):
                raise InputError("its comma could be a decimal one or mark thousands; write a point, or nothing")
            return self.read(text, units, max(decimal_marks([text]), default="point"))

    def read(self, written: Any, units: Units | None, mark: str, unit: str = "") -> Any:
        """The value as its own type. `mark` is the decimal mark, and `unit` what a header says of bare numbers."""
        if self.kind in (tuple, dict):  # each has a reader of its own
            return written
        if self.kind is bool:
            return _truth(written)
        if self.kind is str:
            return self._choice(str(written))
        if self.limit and str(written).lower() in NO_LIMIT:
            return math.inf
        if self.bearing and str(written).upper() in COMPASS:
            return 22.5 * COMPASS.index(str(written).upper())
        if self.share:
            return self.checked(share(written, mark, unit))
        if self.per:
            per = self.units(units).distance or "km" if self.per == "distance" else self.per
            return self.checked(price(written, per, mark, unit))
        return self.checked(quantity(written, self.dimension, self.units(units), mark, unit, self.is_long))

    def units(self, of_input: Units | None) -> Units:
        return SI if self.si else of_input or Units()

    def _choice(self, word: str) -> str:
        if self.choices and word not in self.choices:
            raise InputError(suggestion(word, self.choices))
        return word

    def checked(self, number: float) -> float:
        if not abs(number) <= LARGEST:
            raise InputError("it must be a number of at most 1e15")
        if self.kind is int and number != int(number):
            raise InputError("it must be a whole number")
        if number < self.least or (self.positive and number < 1e-15):
            raise InputError("it must be more than 0" if self.positive else f"it must be at least {self.least:g}")
        if self.share and number >= 1 and math.isinf(self.most):
            raise InputError("it must be a share under 1, like 0.2, or a percentage, like 20%")
        if number > self.most:
            raise InputError(f"it must be at most {self.most:g}")
        return int(number) if self.kind is int else number


@contextmanager
def refusing(name: str, value: Any) -> Iterator[None]:
    """Puts an option and its value before any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{flag(name)} cannot be {value!r}: {error}") from None


def option(default: T, help: str, kind: type | None = None, **details: Any) -> T:
    """A field of a variant's rules."""
    details.setdefault("limit", default == math.inf)
    return field(default=default, metadata={"option": Option(kind or type(default), help, **details)})


def options_of(rules: Any) -> dict[str, Option]:
    """The options of a class of rules."""
    return {entry.name: entry.metadata["option"] for entry in fields(rules) if "option" in entry.metadata}


def storable(options: Mapping[str, Any]) -> dict[str, Any]:
    """Options as JSON can hold them."""
    return {name: _stored(value) for name, value in options.items() if value is not None}


def _stored(value: Any) -> Any:
    if isinstance(value, Zones):
        return value.stored
    if isinstance(value, tuple):
        return [{name: _as_json(cell) for name, cell in record_of(row).items()} for row in value]
    return _as_json(value)


def _as_json(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return [_as_json(item) for item in value]
    return "inf" if value == math.inf else value if isinstance(value, int | float | str) else str(value)


def record_of(row: Any) -> dict[str, Any]:
    """The cells of a `Vehicle` or an `Order` that are not empty, by column."""
    record: dict[str, Any] = {}
    for column in sorted(fields(row), key=lambda column: column.kw_only is True):
        cell = getattr(row, column.name)
        if "prefix" in column.metadata:
            further = {column.metadata["prefix"] + name: value for name, value in cell.items()}
            if twice := further.keys() & record.keys():
                raise InputError(f"{min(twice)!r} is given twice, once among the {column.name}")
            record |= further
        elif cell != column.default or column.name == "kind":
            record[column.metadata.get("column", column.name)] = cell
    return record


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _truth(value: Any) -> bool:
    word = str(value).strip().lower()
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise InputError("it must be true or false")
    return word in ("true", "yes", "1")
