"""How long a search, or a part of one, may go on."""

import time
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class Budget:
    """A search ends at the deadline (on `time.monotonic`) or after its iterations, whichever it has and meets first."""

    deadline: float | None
    iterations: int | None

    @property
    def seconds(self) -> float | None:
        """What is left."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def allows(self, seconds: float, iterations: float) -> bool:
        left = self.seconds
        return (left is None or left >= seconds) and (self.iterations is None or self.iterations >= iterations)

    def less(self, seconds: float) -> Self:
        return type(self)(None if self.deadline is None else self.deadline - seconds, self.iterations)

    def first(self, share: float) -> Self:
        """A share of what is left."""
        seconds = self.seconds
        return type(self)(
            None if seconds is None else time.monotonic() + min(share, 1) * seconds,
            None if self.iterations is None else max(round(share * self.iterations), min(self.iterations, 1)),
        )

    def after(self, share: float) -> Self:
        """What the `first` share leaves. Time runs out by itself, but iterations must be counted off."""
        return type(self)(self.deadline, self.first(1 - share).iterations)
