"""Which customers each place remembers. A relaxed tour serves one again only after a meeting place that forgets it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from truckdrone.native.prover import TandemTimes, Tour, Visit


class Cycle(NamedTuple):
    customer: int
    places: frozenset[int]  # where truck and drone meet between two of its services


def cycles_of(tour: Tour) -> list[Cycle]:
    """A tour without any is a plan."""
    cycles, met, served = [], list[int](), dict[int, int]()
    for kind, place in zip(tour.kinds, tour.places, strict=True):
        if kind != Visit.STAYS:
            if place in served:
                cycles.append(Cycle(place, frozenset(met[served[place] :]) - {place}))
            served[place] = len(met)
        if kind <= Visit.STAYS:
            met.append(place)
    return cycles


@dataclass
class Memories:
    sets: list[int]  # by place, as bits

    @classmethod
    def of_nearest(cls, times: TandemTimes, count: int) -> Self:
        way = times.back + times.back.T
        ranked = np.argsort(way[:, 1:-1], kind="stable") + 1
        return cls([sum(1 << c for c in row[row != place][:count].tolist()) for place, row in enumerate(ranked)])

    def allow(self, cycles: Iterable[Cycle]) -> bool:
        return all(any(not self.sets[place] >> customer & 1 for place in places) for customer, places in cycles)

    def forbid(self, cycle: Cycle, most: float) -> None:
        """Unless a place would have to remember more than `most`."""
        grown = {place: self.sets[place] | 1 << cycle.customer for place in cycle.places}
        if all(members.bit_count() <= most for members in grown.values()):
            for place, members in grown.items():
                self.sets[place] = members
