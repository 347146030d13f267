"""The keys of one JSON object, each checked as VROOM checks it. Those that nobody asks for are remembered."""

import json
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from truckdrone.errors import InputError
from truckdrone.formats.json_file import REQUIRED, expect
from truckdrone.formats.vroom.request import FOREVER, Amounts, Location, Window


def whole(value: Any, place: str, most: int = FOREVER) -> int:
    if type(value) is not int or not 0 <= value <= most:
        limit = f"from 0 to {most:,}" if (type(value) is int and value > 0) or most < FOREVER else "of 0 or more"
        raise InputError(f"{place} should be a whole number {limit}, not {json.dumps(value)[:40]}")
    return value


class Fields:
    def __init__(self, value: Any, place: str = "") -> None:
        self.place, self.cells = place, expect(value, dict, place or "the input")
        self._unread = dict.fromkeys(self.cells)
        self._inner: list[Fields] = []

    def __contains__(self, key: str) -> bool:
        return key in self.cells

    def at(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place else key

    def unread(self) -> Iterator[str]:
        """Each by its place."""
        yield from map(self.at, self._unread)
        for inner in self._inner:
            yield from inner.unread()

    def take(self, key: str, default: Any = REQUIRED) -> Any:
        if key not in self.cells and default is REQUIRED:
            raise InputError(f"{self.at(key)} is missing")
        self._unread.pop(key, None)
        return self.cells.get(key, default)

    def _nested(self, value: Any, place: str) -> Self:
        self._inner.append(inner := type(self)(value, place))
        return inner

    def object(self, key: str, default: Any = REQUIRED) -> Self:
        return self._nested(self.take(key, default), self.at(key))

    def items(self, key: str) -> list[tuple[Any, str]]:
        """Of a list, each with its place."""
        return [(item, f"{self.at(key)}[{n}]") for n, item in enumerate(expect(self.take(key, []), list, self.at(key)))]

    def objects(self, key: str) -> list[Self]:
        return [self._nested(*item) for item in self.items(key)]

    def text(self, key: str) -> str:
        return expect(self.take(key, ""), str, self.at(key))

    def id(self) -> int:
        return whole(self.take("id"), self.at("id"), 2**64 - 1)

    def number(self, key: str, default: int = 0, most: int = FOREVER) -> int:
        return whole(self.take(key, default), self.at(key), most)

    def limit(self, key: str) -> int | None:
        return self.number(key) if key in self else None

    def numbers(self, key: str) -> tuple[int, ...]:
        return tuple(whole(*item) for item in self.items(key))

    def amounts(self, key: str, size: int) -> Amounts:
        amounts = self.numbers(key) if key in self else (0,) * size
        if len(amounts) != size:
            raise InputError(f"{self.at(key)} has the length {len(amounts)}, and the first vehicle's capacity {size}")
        return amounts

    def by_type(self, key: str) -> Mapping[str, int]:
        own = self.object(f"{key}_per_type", {})
        if "" in own:
            raise InputError(f"{own.place} has a type without a name")
        return {"": self.number(key), **{name: own.number(name) for name in own.cells}}

    def window(self, key: str) -> Window:
        return _window(self.take(key), self.at(key)) if key in self else Window()

    def windows(self) -> tuple[Window, ...]:
        key = "time_windows"
        windows = sorted(_window(*item) for item in self.items(key)) if key in self else [Window()]
        if not windows:
            raise InputError(f"{self.at(key)} is empty; leave it out if any time will do")
        for first, second in pairwise(windows):
            if first.closes >= second.opens:
                raise InputError(f"{self.at(key)}: {list(first)} and {list(second)} overlap, since both ends count")
        return tuple(windows)

    def location(self, key: str) -> Location | None:
        index, point = self.limit(f"{key}_index"), None
        if key in self:
            given = [expect(value, float, place) for value, place in self.items(key)]
            if len(given) < 2 or not all(map(math.isfinite, given)):
                raise InputError(f"{self.at(key)} should be [longitude, latitude]")
            point = given[0], given[1]
        return None if index is None and point is None else Location(index, point)

    def matrix(self, key: str) -> NDArray[np.int_]:
        rows = self.items(key)
        for row, place in rows:
            if len(expect(row, list, place)) != len(rows):
                raise InputError(f"{place} has {len(row)} entries, and the matrix has {len(rows)} rows")
        if not rows:
            raise InputError(f"{self.at(key)} is empty")
        with suppress(ValueError):
            if (
                (matrix := np.array(self.cells[key])).dtype.kind == "i"
                and matrix.ndim == 2
                and not (matrix >> 32).any()
            ):
                return matrix
        return np.array([[whole(cell, f"{place}[{n}]") for n, cell in enumerate(row)] for row, place in rows])


def _window(value: Any, place: str) -> Window:
    if len(expect(value, list, place)) != 2:
        raise InputError(f"{place} should be [start, end]")
    window = Window(*(whole(time, f"{place}[{n}]") for n, time in enumerate(value)))
    if window.closes < window.opens:
        raise InputError(f"{place} closes before it opens: {value}")
    return window
