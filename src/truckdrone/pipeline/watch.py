"""What the threads of one search share: the wish to stop, and the best value so far."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Watch:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.stopped = False
        self.warnings: list[str] = []
        self.progress: list[tuple[float, float]] = []
        self._heeding = True
        self._lock = threading.Lock()
        self._brakes: list[Callable[[], None]] = []

    @property
    def best(self) -> float | None:
        return self.progress[-1][1] if self.progress else None

    def note(self, violation: float, objective: float) -> None:
        with self._lock:
            if self._heeding and violation == 0 and (self.best is None or objective < self.best):
                self.progress.append((round(time.monotonic() - self.started, 4), objective))

    @contextmanager
    def unheeding(self) -> Iterator[None]:
        """Within the block, values are those of another problem, and are not noted."""
        before, self._heeding = self._heeding, False
        try:
            yield
        finally:
            self._heeding = before

    def stop(self) -> None:
        with self._lock:
            self.stopped = True
            for brake in self._brakes:
                brake()

    @contextmanager
    def stopping_by(self, brake: Callable[[], None]) -> Iterator[None]:
        """Within the block, `stop` calls `brake`."""
        with self._lock:
            self._brakes.append(brake)
            if self.stopped:
                brake()
        try:
            yield
        finally:
            with self._lock:
                self._brakes.remove(brake)
