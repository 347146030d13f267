"""What the threads of one search share: the wish to stop, and the best value so far."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


class Watch:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.stopped = False
        self.warnings: list[str] = []
        self.progress: list[tuple[float, float]] = []
        self.missed = 0.0  # the worth of the orders that the best plan leaves out
        self.bound: float | None = None  # of a proof
        self._is_muted = False
        self._lock = threading.Lock()
        self._brakes: list[Callable[[], None]] = []

    @property
    def best(self) -> float | None:
        return self.progress[-1][1] if self.progress else None

    def note(self, violation: float, missed: float, objective: float) -> None:
        with self._lock:
            is_better = self.best is None or (missed, objective) < (self.missed, self.best)
            if is_better and violation == 0 and not self._is_muted:
                self.missed = missed
                self.progress.append((round(time.monotonic() - self.started, 4), objective))

    @contextmanager
    def muted(self) -> Iterator[None]:
        """Within the block, values are those of another problem, and are not noted."""
        before, self._is_muted = self._is_muted, True
        try:
            yield
        finally:
            self._is_muted = before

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


@dataclass(frozen=True)
class Unwatched(Generic[T]):
    """A job for a worker that is too short to be stopped or followed. Unlike a lambda, it can be pickled."""

    job: Callable[[], T]

    def __call__(self, watch: Watch) -> T:
        return self.job()
