"""Rule options. A variant declares each once, as a field; flags, checks and plan files follow from that."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from truckdrone.errors import InputError, suggestion
from truckdrone.model.clock import clock_minutes
from truckdrone.model.units import QUANTITY, Units

T = TypeVar("T")

NO_LIMIT = ("inf", "infinity", "none", "unlimited")


@dataclass(frozen=True)
class Option:
    kind: type  # bool, int, float, str for one of `choices`, or tuple for the rows of a table
    help: str
    choices: tuple[str, ...] = ()
    dimension: str = ""  # of a quantity: time, distance, speed or weight
    least: float = 0
    most: float = math.inf
    positive: bool = False
    unit: str = ""  # of the default, if that is a real quantity; it is converted for an input that has units
    limit: bool = False  # may be lifted, and is then infinite
    clock: bool = False  # is a time of day, which may be written as one

    def parse(self, name: str, value: Any, units: Units | None = None) -> Any:
        """The value as its own type, from text or from anything like it."""
        try:
            if self.kind is tuple:  # a table, which has a reader of its own
                return value
            if self.kind is bool:
                return _truth(value)
            if self.kind is str:
                return self._choice(str(value))
            if self.clock and (minutes := clock_minutes(value)) is not None:
                return minutes * (units.factor("min", "time") if units and units.time else 1)
            if self.dimension and isinstance(value, str) and (quantity := QUANTITY.fullmatch(value)):
                return self._number(quantity[1]) * (units or Units()).factor(quantity[2], self.dimension)
            return self._number(value)
        except InputError as error:
            raise InputError(f"{flag(name)} cannot be {value!r}: {error}") from None

    def _choice(self, word: str) -> str:
        if self.choices and word not in self.choices:
            raise InputError(suggestion(word, self.choices))
        return word

    def _number(self, value: Any) -> float:
        if self.limit and str(value).strip().lower() in NO_LIMIT:
            return math.inf
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if isinstance(value, bool) or not abs(number) <= 1e15:
            example = {"time": "25min", "distance": "4km", "speed": "60km/h", "weight": "2kg"}.get(self.dimension)
            raise InputError(
                "it must be a number of at most 1e15" + (f", or one with a unit, like {example}" if example else "")
            )
        if self.kind is int and number != int(number):
            raise InputError("it must be a whole number")
        if number < self.least or (self.positive and number < 1e-15):
            raise InputError("it must be more than 0" if self.positive else f"it must be at least {self.least:g}")
        if number > self.most:
            raise InputError(f"it must be at most {self.most:g}")
        return int(number) if self.kind is int else number


def option(default: T, help: str, kind: type | None = None, **details: Any) -> T:
    """A field of a variant's rules."""
    details.setdefault("limit", default == math.inf)
    return field(default=default, metadata={"option": Option(kind or type(default), help, **details)})


def options_of(rules: Any) -> dict[str, Option]:
    """The options of a class of rules."""
    return {entry.name: entry.metadata["option"] for entry in fields(rules)}


def storable(options: Mapping[str, Any]) -> dict[str, Any]:
    """Options as JSON can hold them."""
    return {name: _stored(value) for name, value in options.items() if value is not None}


def _stored(value: Any) -> Any:
    if isinstance(value, tuple):
        return [filled_cells(row) | {"kind": row.kind} for row in value]
    return "inf" if value == math.inf else value


def filled_cells(row: Any) -> dict[str, Any]:
    """Those of a row of a table that are not empty."""
    return {f.name: _stored(getattr(row, f.name)) for f in fields(row) if getattr(row, f.name) != f.default}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _truth(value: Any) -> bool:
    word = str(value).strip().lower()
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise InputError("it must be true or false")
    return word in ("true", "yes", "1")
