"""The search for duals under which the cheapest relaxed tour is dear. It may guess: any duals give a true bound."""

import math

import numpy as np

from truckdrone.exact.one_drone.gap import Gap
from truckdrone.exact.one_drone.master import Master
from truckdrone.exact.one_drone.memories import Memories
from truckdrone.model.sites import Floats
from truckdrone.native.prover import NativeProver, Shelf, Sweep

LEGS = (1, 2, 3, 5, 8)  # the most in a sortie, round by round; under poor duals too many long ones would seem good
REMEMBERING_LEGS, REMEMBERINGS, MOST_REMEMBERED = 3, 2, 12  # in which round memories grow, how often, and how far
POOL = 12  # operations for each pair of customers
MOST_TRIES, TOURS_A_TRY, MOST_TOURS = 200, 12, 400

# These are in units.
MARGIN = 1  # by which the best tour with an operation may be dearer than the best of all
BEAM = 2
FIRST_RADIUS, LEAST_RADIUS, MOST_RADIUS = 0.2, 0.04, 1  # of the box in which the next duals are chosen
LEAST_GAIN = 0.02
OVERSHOOT = 0.1  # of the ceiling, since a larger pool will have cheaper tours


class DualSearch:
    def __init__(self, native: NativeProver, gap: Gap, memories: Memories, unit: float) -> None:
        """The `unit` is a guess at the time for one customer."""
        self.native, self.gap, self.memories, self.unit = native, gap, memories, unit
        self.customers = len(memories.sets) - 2
        self.master = Master(self.customers, unit)

    def run(self) -> float:
        """Leaves the whole passes with a true bound on each part of a tour. Returns what the bound would be if no
        operation outside the pool were of use."""
        native, margin = self.native, MARGIN * self.unit
        duals, hoped = np.full(self.customers, self.unit), math.inf
        native.price(duals)
        for legs in LEGS:
            native.select(hoped + margin, legs, is_guess=True)
            self._both_ways()
            native.keep_cheapest(POOL * self.customers**2)
            duals = self._climb(duals)
            for _ in range(REMEMBERINGS * (legs == REMEMBERING_LEGS)):
                for cycle in self.master.binding_cycles():
                    self.memories.forbid(cycle, MOST_REMEMBERED)
                duals = self._climb(duals)
            native.price(duals)
            hoped = self._both_ways()
        native.select(hoped + margin, is_guess=True)
        hoped = self._both_ways()
        native.select(hoped + margin, is_guess=True, stand_ins=True)
        self.gap.raise_bound(self._both_ways())
        return hoped

    def _both_ways(self) -> float:
        self.native.sweep(Sweep(Shelf.WHOLE, True, self.memories.sets))
        return self.native.sweep(Sweep(Shelf.WHOLE, False, self.memories.sets))

    def _climb(self, centre: Floats) -> Floats:
        """To the best duals for the present pool."""
        master, radius = self.master, FIRST_RADIUS
        master.thin_out(self.memories, centre, MOST_TOURS)
        self._find_tours(centre, backwards=False)
        for tries in range(MOST_TRIES):
            if master.least(centre) >= self.gap.ceiling + OVERSHOOT * self.unit:
                break
            duals = master.best_near(centre, radius * self.unit)
            if master.least(duals) - master.least(centre) < LEAST_GAIN * self.unit:
                break
            self._find_tours(duals, backwards=tries % 2 == 0)  # those of one pass are much alike at its beginning
            if master.least(duals) > master.least(centre):
                centre, radius = duals, min(1.3 * radius, MOST_RADIUS)
            else:
                radius = max(0.85 * radius, LEAST_RADIUS)
        return centre

    def _find_tours(self, duals: Floats, backwards: bool) -> None:
        self.native.price(duals)
        self.native.sweep(Sweep(Shelf.WHOLE, backwards, self.memories.sets, BEAM * self.unit))
        self.gap.offer(tours := self.native.tours(TOURS_A_TRY))
        self.master.add(tours)
