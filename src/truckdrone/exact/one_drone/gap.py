"""Both ends of a proof's gap, in the time of a tour. That leaves out the loading, which all plans have."""

import math

from truckdrone.exact.one_drone.memories import cycles_of
from truckdrone.exact.one_drone.times import grain_of, longest_time, plan_of
from truckdrone.exact.proof import Proof
from truckdrone.model.scenario import SLACK
from truckdrone.model.tandem import Tandem
from truckdrone.native.prover import TandemTimes, Tour


class Gap:
    def __init__(self, tandem: Tandem, times: TandemTimes, proof: Proof) -> None:
        self.tandem, self.proof, self.loading, self.grain = tandem, proof, tandem.truck.loading, grain_of(times)
        self.impossible = min(longest_time(times), tandem.latest_return * SLACK + 1e-12 - self.loading)
        self.bound = 0.0
        self.quickest = math.inf  # of the tours that were plans; under the free order the checker may rate them worse

    @property
    def ceiling(self) -> float:
        """Only tours under this are worth looking for. With a grain, that is nearly a whole one less than the best."""
        cutoff = min(self.proof.cutoff - self.loading, self.quickest)
        if self.grain and math.isfinite(cutoff):
            cutoff = min(cutoff, self._rounded_up(cutoff) - 0.999 * self.grain)
        return min(cutoff, self.impossible)

    def _rounded_up(self, time: float) -> float:
        return max(time, self.grain * math.ceil(time / self.grain - 1e-4)) if self.grain else time

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.ceiling))
        is_possible = self.bound < self.impossible
        self.proof.raise_bound(self._rounded_up(self.bound) + self.loading if is_possible else math.inf)

    def offer(self, tours: list[Tour]) -> None:
        for tour in tours:
            if tour.time < self.ceiling and not cycles_of(tour):
                self.quickest = tour.time
                self.proof.offer(plan_of(self.tandem, tour))
