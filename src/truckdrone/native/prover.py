"""The C code's relaxed tours of one truck and one drone; see src/proof/prover.h, and api.h for each call."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from enum import IntEnum
from typing import NamedTuple

from truckdrone.model.sites import Floats
from truckdrone.native.library import library

MOST_CUSTOMERS = 62  # a set of places is one word


class TandemTimes(NamedTuple):
    drive: Floats
    out: Floats
    back: Floats
    handling: Floats
    longest_flight: Floats
    longest_drive: Floats
    loops: bool
    depot_to_depot: bool
    lands_at_end: bool


class Shelf(IntEnum):
    WHOLE, PRUNED = range(2)


class Sweep(NamedTuple):
    shelf: Shelf
    backwards: bool
    memories: Sequence[int]
    beam: float = math.inf
    target: float = math.inf
    pruned_by: Shelf = Shelf.PRUNED


class Visit(IntEnum):
    MEETS, STAYS, PASSES, FLIES = range(4)


class Tour(NamedTuple):
    time: float
    kinds: tuple[int, ...]  # each a Visit
    places: tuple[int, ...]


class NativeProver(ExitStack):
    """A call raises TimeoutError at the deadline or after `stop`, and MemoryError beyond `most_bytes`."""

    def __init__(self, times: TandemTimes, most_bytes: int, deadline: float) -> None:
        super().__init__()
        self.ffi, self.lib = ffi, lib = library()
        self._lent = [ffi.new("double[]", table.ravel().tolist()) for table in times[:6]]
        self._monitor, self._visits = ffi.new("Monitor *"), ffi.new("Visit[]", 2 * len(times.drive))
        given, deadline = [len(times.drive), *self._lent, *times[6:]], lib.td_clock() + deadline - time.monotonic()
        self._handle = lib.td_prover_open(given, most_bytes, deadline, self._monitor)
        if not self._handle:
            raise MemoryError
        self.callback(lib.td_prover_close, self._handle)
        self._last: Sweep | None = None

    def stop(self) -> None:
        self._monitor.stop = 1

    def _call(self, function: Callable[..., int], *arguments: object) -> None:
        if (state := function(self._handle, *arguments)) != self.lib.PROVING:
            raise TimeoutError if state == self.lib.OUT_OF_TIME else MemoryError

    def price(self, duals: Floats) -> None:
        self._call(self.lib.td_prover_price, duals.tolist())

    def select(
        self, target: float, most_legs: int = MOST_CUSTOMERS + 1, is_guess: bool = False, stand_ins: bool = False
    ) -> None:
        self._call(self.lib.td_prover_list, [target, most_legs, is_guess, stand_ins])

    def drop_useless(self, target: float) -> None:
        self._call(self.lib.td_prover_drop_useless, target)

    def keep_cheapest(self, count: int) -> None:
        self._call(self.lib.td_prover_keep_cheapest, count)

    def sweep(self, sweep: Sweep) -> float:
        """The least price of a tour."""
        memories, least = self.ffi.new("unsigned long long[]", list(sweep.memories)), self.ffi.new("double *")
        self._last = sweep._replace(memories=self.ffi.NULL)
        self._call(self.lib.td_prover_pass, sweep._replace(memories=memories), least)
        return float(least[0])

    def tours(self, most: int) -> list[Tour]:
        """The best of the last sweep."""
        found: list[Tour] = []
        taken = self.ffi.new("double *")
        while len(found) < most and (
            count := self.lib.td_prover_tour(self._handle, self._last, len(found), self._visits, taken)
        ):
            numbers = tuple(self.ffi.unpack(self.ffi.cast("int *", self._visits), 2 * count))
            found.append(Tour(taken[0], numbers[::2], numbers[1::2]))
        return found
