"""Matrices as the C code takes them. Each is worked out once, and all workers and phases share it."""

import math
import tempfile
import threading
import weakref
from typing import IO

import numpy as np

from truckdrone.model.scenario import Scenario, once_a_scenario
from truckdrone.model.travel import Travel

_LOCK = threading.Lock()
_ALIVE: "weakref.WeakValueDictionary[tuple[object, ...], Matrix]" = weakref.WeakValueDictionary()


class Matrix:
    """A missing road is `no_way` long, so that any plan without it is better."""

    def __init__(self, travel: Travel) -> None:
        self._travel = travel  # its key holds only while the data lives
        legs = travel.data if travel.is_plain and travel.factor == 1 and not travel.step else travel.table()
        exists = np.isfinite(legs)
        self.longest = float(legs.max(initial=0, where=exists)) or 1.0
        self.no_way = math.inf if exists.all() else 100 * len(legs) * self.longest
        self.legs = np.ascontiguousarray(legs if exists.all() else np.where(exists, legs, self.no_way))
        self.is_symmetric = bool((self.legs[0] == self.legs[:, 0]).all() and (self.legs == self.legs.T).all())
        self._file: IO[bytes] | None = None

    def descriptor(self) -> int:
        """Of a file without a name that holds it, for another process to map."""
        with _LOCK:
            if self._file is None:
                file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                weakref.finalize(self, file.close)
                self.legs.tofile(file)
                self._file = file
        return self._file.fileno()


@once_a_scenario
def matrix_of(scenario: Scenario, travel: Travel) -> Matrix:
    """A problem under other options, such as that of the truck alone, mostly has the same."""
    return _ALIVE.get(travel.key) or _ALIVE.setdefault(travel.key, Matrix(travel))
