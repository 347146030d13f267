"""A plan played on many days with random times, and a tally of what goes wrong."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Ledger, exceeds
from truckdrone.checker.slower import Team

DRAWN_AT_ONCE = 256


@dataclass
class Tally:
    """Each count is of days."""

    clean: int = 0
    late: Counter[int] = field(default_factory=Counter)  # by the last task of each order
    begins: dict[int, list[float]] = field(default_factory=dict)  # by task: on each day
    past_shift: Counter[int] = field(default_factory=Counter)  # by the journey's place: or past its latest return
    overtime: Counter[int] = field(default_factory=Counter)  # that, or past its overtime_after
    overdrawn: Counter[int] = field(default_factory=Counter)  # by the flight's place

    def enter(self, ledger: Ledger, journeys: Sequence[Journey]) -> None:
        self.clean += not ledger.violations
        self.late.update({ledger.scenario.tasks.ends_with(site)[-1] for site in ledger.late})
        self.overdrawn.update(ledger.overdrawn)
        for site, (begins, _) in ledger.handled.items():
            self.begins.setdefault(site, []).append(begins)
        for place, journey in enumerate(journeys):
            vehicle, away = journey.type, journey.clock - journey.leaves
            is_past = exceeds(away, vehicle.shift) or exceeds(journey.clock, vehicle.latest)
            self.past_shift[place] += is_past
            self.overtime[place] += is_past or exceeds(away, vehicle.overtime_after)


def tally(journeys: Sequence[Journey], spread: float, day_spread: float, runs: int, seed: int) -> Tally:
    """For those of the usual day. The spreads are the standard deviations of factors whose mean is 1."""
    rng, team, found = np.random.default_rng(seed), Team(journeys), Tally()

    def paces(of_day: float) -> Iterator[float]:
        while True:
            yield from (of_day * _factors(rng, spread, DRAWN_AT_ONCE)).tolist()

    for of_day in _factors(rng, day_spread, runs).tolist() if journeys else ():
        ledger = Ledger.brief(journeys[0].scenario, paces(of_day))
        found.enter(ledger, team.checked(ledger))
    return found if journeys else Tally(runs)


def _factors(rng: np.random.Generator, deviation: float, count: int) -> np.ndarray:
    variance = math.log1p(deviation**2)
    return rng.lognormal(-variance / 2, math.sqrt(variance), count)
