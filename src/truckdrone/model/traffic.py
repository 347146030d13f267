"""Traffic by the time of day. A road vehicle moves at its usual speed over the factor in force, and changes speed on
the way, so leaving later never arrives sooner (Ichoua, Gendreau and Potvin)."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from truckdrone.model.travel import Travel


class Period(NamedTuple):
    """A row of the table of traffic, on the problem's clock."""

    begins: float
    ends: float
    factor: float
    road: str = ""  # the class that it is for; or else any road that has no row of its own for that time
    repeats: float = math.inf  # after so long, which for times of day is a day


@dataclass(frozen=True, eq=False)
class RoadClasses:
    names: tuple[str, ...]  # the first is empty, for roads that have none
    numbers: Travel  # by leg

    def reordered(self, order: Sequence[int]) -> Self:
        return replace(self, numbers=self.numbers.reordered(order))


@dataclass(frozen=True)
class Flow:
    """Of one class of road: a factor until each change, and one for ever after."""

    changes: tuple[float, ...]
    factors: tuple[float, ...]

    @classmethod
    def of(cls, periods: Sequence[Period], road: str, until: float) -> Self:
        """Rows that repeat do so up to a time."""
        own, others = (sorted(_occurrences(periods, name, until)) for name in (road, ""))
        times = sorted({time for period in (*own, *others) for time in period[:2] if math.isfinite(time)})
        factors = [_factor_at(own, time) or _factor_at(others, time) or 1.0 for time in (-math.inf, *times)]
        kept = [at for at in range(len(times)) if factors[at] != factors[at + 1]]
        return cls(tuple(times[at] for at in kept), (factors[0], *(factors[at + 1] for at in kept)))

    def drive(self, leaves: float, usual: float) -> float:
        """How long one takes that usually takes so long."""
        at, clock = bisect_right(self.changes, leaves), leaves
        while at < len(self.changes) and usual * self.factors[at] > self.changes[at] - clock:
            usual, clock, at = usual - (self.changes[at] - clock) / self.factors[at], self.changes[at], at + 1
        return clock - leaves + usual * self.factors[at]

    def usual_between(self, begins: float, ends: float) -> float:
        """The usual time of the way that is driven between two times."""
        spans = zip((-math.inf, *self.changes), (*self.changes, math.inf), self.factors, strict=True)
        return sum(max(min(ends, until) - max(begins, since), 0) / factor for since, until, factor in spans)


def _occurrences(periods: Sequence[Period], road: str, until: float) -> Iterator[Period]:
    for period in (period for period in periods if period.road == road):
        if math.isinf(period.repeats):
            yield period
            continue
        for day in range(math.floor(-period.ends / period.repeats), math.ceil(until / period.repeats) + 1):
            yield period._replace(begins=period.begins + day * period.repeats, ends=period.ends + day * period.repeats)


def _factor_at(periods: Sequence[Period], time: float) -> float | None:
    last = bisect_right(periods, time, key=lambda period: period.begins) - 1
    return periods[last].factor if last >= 0 and time < periods[last].ends else None


@dataclass(frozen=True, eq=False)
class Traffic:
    flows: tuple[Flow, ...]  # by class of road
    classes: Travel | None  # by leg between places; None if all flow alike

    @classmethod
    def of(cls, periods: Sequence[Period], classes: RoadClasses | None, until: float) -> Self | None:
        """None where every factor is 1."""
        flows = tuple(Flow.of(periods, road, until) for road in (classes.names if classes else [""]))
        if classes and len(set(flows)) > 1:
            return cls(flows, classes.numbers)
        return None if flows[0].factors == (1,) else cls(flows[:1], None)

    @cached_property
    def least_factor(self) -> float:
        return min(min(flow.factors) for flow in self.flows)

    def flow(self, origin: int, place: int) -> Flow:
        return self.flows[int(self.classes.leg(origin, place)) if self.classes else 0]
