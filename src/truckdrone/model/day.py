"""The hours of the working day, which say what day a time on the clock belongs to.

Times are minutes after the first midnight, so 02:00 on a night shift is 1560.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from truckdrone.model.clock import DAY, Calendar, TimeOfDay

MORNING, NOON, EVENING = 6 * 60.0, 12 * 60.0, 18 * 60.0


class Span(NamedTuple):
    """From an opening to a closing. It is open all day unless it says otherwise."""

    opens: float = 0.0
    closes: float = math.inf

    @property
    def is_undated(self) -> bool:
        """Whether its day is still to be settled. 25:30 names its day, as a number or a date does."""
        stated = [end for end in self if isinstance(end, TimeOfDay) or 0 < end < math.inf]
        return any(isinstance(end, TimeOfDay) for end in stated) and all(end <= DAY for end in stated)

    @property
    def has_opening(self) -> bool:
        return self.opens > 0 or isinstance(self.opens, TimeOfDay)

    @property
    def is_round_the_clock(self) -> bool:
        return self.is_undated and self.opens == 0 and DAY - 1 <= self.unwrapped().closes <= DAY

    @property
    def is_backwards(self) -> bool:
        """Whether it closes before it opens, and is no night on any day."""
        return self.closes < self.opens and (not self.is_undated or MORNING < self.closes < self.opens < NOON)

    def unwrapped(self) -> "Span":
        """One that closes before it opens runs past midnight, and one that closes at 00:00 runs until then."""
        runs_on = self.is_undated and (self.closes < self.opens or self.closes == 0)
        return Span(float(self.opens), self.closes + DAY * runs_on)

    def later(self, days: int) -> "Span":
        return Span(max(self.opens + days * DAY, 0), self.closes + days * DAY)


class Day(NamedTuple):
    begins: float
    ends: float
    has_end: bool = True  # of its own; or else it is taken to have the usual one

    @classmethod
    def of(cls, depots: Sequence[Span], vehicles: Sequence[Span], windows: Sequence[Span]) -> Self:
        """By the depots' hours; and by the vehicles', as far as those say nothing. Both are unwrapped already."""
        begins = min((span.opens for span in depots), default=0) or min((span.opens for span in vehicles), default=0)
        if math.isfinite(ends := max((span.closes for span in depots), default=math.inf)):
            return cls(begins, ends)
        stated = [span.closes for span in (*depots, *vehicles) if math.isfinite(span.closes)]
        return cls(begins, max([_usual_end(begins, windows), *stated]), has_end=False)

    def overlap(self, span: Span) -> float:
        """Under 0 by as far as they are apart."""
        return min(span.closes, self.ends) - max(span.opens, self.begins)

    def place(self, span: Span) -> Span:
        """On the day on which most of it lies within these hours."""
        own = span.unwrapped()
        if not span.is_undated:
            return own
        if span.is_round_the_clock and self.ends > DAY:
            return Span()
        if math.isinf(span.closes):  # it has opened already, unless it opens during these hours
            return own.later(span.opens < self.begins and span.opens + DAY < self.ends)
        if not span.has_opening:
            is_nearer = own.closes + DAY - self.ends < self.begins - own.closes
            return Span(0.0, own.closes + DAY * (own.closes < self.begins and is_nearer))
        if self.overlap(own) > 0 and not self.has_end:
            return own
        best = max((own.later(days) for days in (0, 1, -1)[: 2 + (own.closes > DAY)]), key=self.overlap)
        return best if self.overlap(best) >= 0 else own

    def is_slip(self, span: Span) -> bool:
        """Whether its ends are the wrong way round. A night would not begin and end in the daytime of one day."""
        return span.is_backwards or max(MORNING, self.begins) < span.closes < span.opens < min(EVENING, self.ends)


def together(spans: Sequence[Span]) -> list[Span]:
    """Those that make the day, unwrapped. One that fits into the small hours of another is on that night too."""
    nights = [night for span in spans if (night := span.unwrapped()).opens < DAY < night.closes < math.inf]

    def placed(span: Span) -> Span:
        own = span.unwrapped()
        follows = span.is_undated and span.has_opening and any(own.closes + DAY <= night.closes for night in nights)
        return own.later(follows)

    return [placed(span) for span in spans]


def _usual_end(begins: float, windows: Sequence[Span]) -> float:
    """Midnight, or the next morning for a day that begins in the evening. A late day also lasts for the early windows
    that would have closed before it began."""
    if begins < NOON:
        return DAY
    least, most = (0.0, MORNING) if begins < EVENING else (MORNING, NOON)
    return DAY + max(
        [least, *(span.closes for span in windows if span.is_undated and span.opens <= span.closes <= most)]
    )


@dataclass(frozen=True)
class Timekeeping:
    """How a site table has written its times, which tells how those of other tables and of flags are meant; and the
    times that wait for the day's hours to be known."""

    calendar: Calendar | None = None
    in_digits: bool = False  # as 0800
    windows: Mapping[str, Span] = field(default_factory=dict)  # by site
    releases: Mapping[str, float] = field(default_factory=dict)
    start: float | None = None
