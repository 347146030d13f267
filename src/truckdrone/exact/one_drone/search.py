"""The course of the proof: good duals first, and then larger memories until the cheapest relaxed tour is a plan."""

import math

from truckdrone.exact.one_drone.duals import DualSearch
from truckdrone.exact.one_drone.gap import Gap
from truckdrone.exact.one_drone.memories import Memories, cycles_of
from truckdrone.exact.one_drone.times import times_of, unit_of
from truckdrone.exact.proof import OutOfTime, Proof, TooLarge
from truckdrone.model.tandem import Tandem
from truckdrone.native.prover import MOST_CUSTOMERS, NativeProver, Shelf, Sweep

MOST_BYTES = 3_000_000_000
NEAREST = 7  # customers, whom a place remembers from the start
FIRST_REACH = 0.04  # how far above the likely bound a plan is sought at first, as a share of it,
FURTHER = 1.5  # and how much further each next time
TOURS_A_PASS = 20  # whose cycles are forbidden


class OneDrone:
    def __init__(self, tandem: Tandem, proof: Proof) -> None:
        if len(tandem.customers) > MOST_CUSTOMERS:
            raise TooLarge(f"with loops it can have {MOST_CUSTOMERS} customers")
        self.proof, self.times = proof, times_of(tandem)
        self.gap, self.memories = Gap(tandem, self.times, proof), Memories.of_nearest(self.times, NEAREST)

    def solve(self) -> None:
        try:
            with NativeProver(self.times, MOST_BYTES, self.proof.deadline) as native:
                native.enter_context(self.proof.watch.stopping_by(native.stop))
                self._close_the_gap(native)
        except TimeoutError:
            raise OutOfTime from None
        except MemoryError:
            raise TooLarge(f"it may take {MOST_BYTES / 1e9:g} GB of memory") from None

    def _close_the_gap(self, native: NativeProver) -> None:
        """The work grows steeply with the gap, so a plan that may be poor does not set the first target."""
        gap, unit = self.gap, unit_of(self.times)
        hoped = DualSearch(native, gap, self.memories, unit).run()
        floor = max(gap.bound, hoped if math.isfinite(hoped) else 0)
        reach = FIRST_REACH * max(floor, unit)
        while gap.bound < gap.ceiling:
            self._search_under(native, floor + reach if floor + FURTHER * reach < gap.ceiling else gap.ceiling)
            reach *= FURTHER

    def _search_under(self, native: NativeProver, target: float) -> None:
        gap, backwards, pruned_by = self.gap, True, Shelf.WHOLE
        native.select(target)
        while gap.bound < (target := min(target, gap.ceiling)):
            least = native.sweep(Sweep(Shelf.PRUNED, backwards, self.memories.sets, math.inf, target, pruned_by))
            gap.offer(tours := native.tours(TOURS_A_PASS))
            if tours and not cycles_of(tours[0]):
                least = tours[0].time  # which its price is, but for rounding
            gap.raise_bound(min(least, target))
            for cycles in filter(self.memories.allow, map(cycles_of, tours)):
                for cycle in cycles:
                    self.memories.forbid(cycle, math.inf)
            if pruned_by == Shelf.PRUNED:
                native.drop_useless(target)
            backwards, pruned_by = not backwards, Shelf.PRUNED
