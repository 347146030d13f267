"""How long a search, or a part of one, may go on."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

LONGEST_PRELUDE = 0.1  # as a share of the budget


@dataclass(frozen=True)
class Budget:
    """A search ends at the deadline (on `time.monotonic`) or after its iterations, whichever it has and meets first."""

    deadline: float | None
    iterations: int | None
    is_prelude: bool = False  # so much comes after it that it may run late

    @property
    def seconds(self) -> float | None:
        """What is left."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def allows(self, seconds: float, iterations: float) -> bool:
        left = self.seconds
        return (left is None or left >= seconds) and (self.iterations is None or self.iterations >= iterations)

    def less(self, seconds: float) -> Self:
        return replace(self, deadline=None if self.deadline is None else self.deadline - seconds)

    def can_spare(self, seconds: float) -> float:
        """How much of so many to keep back for finishing. A prelude would rather run late than not search."""
        return min(seconds, (self.seconds or 0) / 4) if self.is_prelude else seconds

    def first(self, share: float) -> Self:
        """A share of what is left."""
        seconds = self.seconds
        return type(self)(
            None if seconds is None else time.monotonic() + min(share, 1) * seconds,
            None if self.iterations is None else max(round(share * self.iterations), min(self.iterations, 1)),
            self.is_prelude or share <= LONGEST_PRELUDE,
        )

    def after(self, share: float) -> Self:
        """What the `first` share leaves. Time runs out by itself, but iterations must be counted off."""
        return replace(self, iterations=self.first(1 - share).iterations)

    def parts(self, count: int) -> Iterator[Self]:
        """Equal ones, each cut when it is asked for, so that time which one has not used goes to the rest."""
        for done in range(count):
            yield replace(self.first(1 / (count - done)), iterations=self.first(1 / count).iterations)


NO_SEARCH = Budget(None, 0)  # a plan is only completed
