"""The duals that make the cheapest of the known relaxed tours dearest: a small linear program.

    maximise z, where z <= time(tour) - sum over customers of (services(tour, customer) - 1) * dual(customer)

Any duals give a true bound, so no fault of rounding here can make a proof wrong.
"""

from collections.abc import Iterable
from itertools import compress

import numpy as np

from truckdrone.exact.one_drone.memories import Cycle, Memories, cycles_of
from truckdrone.exact.program import highspy
from truckdrone.model.sites import Floats
from truckdrone.native.prover import Tour, Visit


class Master:
    def __init__(self, customers: int, unit: float) -> None:
        """HiGHS's tolerances are absolute, so it is shown times in a `unit` of about one customer's."""
        self.customers, self.unit, self.highs = customers, unit, highspy().Highs()
        self.highs.silent()
        self.highs.setOptionValue("presolve", "off")
        self.highs.addVars(customers + 1, np.full(customers + 1, -np.inf), np.full(customers + 1, np.inf))
        self.highs.changeColCost(customers, -1)
        self.tours: dict[Tour, None] = {}  # a row each
        self.rows = np.zeros((0, customers + 1))  # the services beyond one, and then the time

    def add(self, tours: Iterable[Tour]) -> None:
        new = [tour for tour in dict.fromkeys(tours) if tour not in self.tours]
        rows = np.array([self._row(tour) for tour in new]).reshape(-1, self.customers + 1)
        for row in rows:
            factors = np.append(row[:-1], 1)
            (columns,) = factors.nonzero()
            self.highs.addRow(-np.inf, row[-1] / self.unit, len(columns), columns, factors[columns])
        self.tours |= dict.fromkeys(new)
        self.rows = np.concatenate([self.rows, rows])

    def _row(self, tour: Tour) -> Floats:
        served = [place for kind, place in zip(tour.kinds, tour.places, strict=True) if kind != Visit.STAYS]
        return np.append(np.bincount(served)[1:-1] - 1, tour.time)

    def prices(self, duals: Floats) -> Floats:
        return np.asarray(self.rows[:, -1] - self.rows[:, :-1] @ duals)

    def least(self, duals: Floats) -> float:
        return float(self.prices(duals).min(initial=np.inf))

    def best_near(self, centre: Floats, radius: float) -> Floats:
        """Without such a box, the duals would swing from one extreme to another."""
        lower, upper = (centre - radius) / self.unit, (centre + radius) / self.unit
        self.highs.changeColsBounds(self.customers, np.arange(self.customers), lower, upper)
        self.highs.run()
        solution = self.highs.getSolution()
        return np.array(solution.col_value[:-1]) * self.unit if solution.value_valid else centre

    def binding_cycles(self) -> list[Cycle]:
        """Of the tours that have held the last solution down, the shortest first."""
        binding = compress(self.tours, np.abs(self.highs.getSolution().row_dual) > 1e-6)
        return sorted((cycle for tour in binding for cycle in cycles_of(tour)), key=lambda cycle: len(cycle.places))

    def thin_out(self, memories: Memories, duals: Floats, most: int) -> None:
        """Keeps the cheapest of those that are still allowed."""
        tours, kept = list(self.tours), np.zeros(len(self.tours), bool)
        for row in np.argsort(self.prices(duals), kind="stable")[:most]:
            kept[row] = memories.allow(cycles_of(tours[row]))
        (gone,) = (~kept).nonzero()
        self.highs.deleteRows(len(gone), gone)
        self.tours, self.rows = dict.fromkeys(compress(tours, kept)), self.rows[kept]
