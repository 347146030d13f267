"""A few customers whose tour is the outline of a good route for a truck with several drones.

Such a truck sweeps a wide band, and leaves its sides to the drones. The shortest tour of all customers doubles back
within that band, and ruin and recreate takes long to straighten it. A tour of one customer in every few does not.
"""

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.instance import Instance
from truckdrone.model.plan import Plan
from truckdrone.model.tandem import Tandem

FEWEST_CUSTOMERS = 60  # with fewer, hot annealing soon forgets its start
GOLDEN = 0.618034  # its multiples spread evenly between whole numbers
ROUNDS, MOST_PAIRS = 6, 40_000_000  # of evening the groups out, and of a customer with a group in all those rounds


def gains_from_outline(tandem: Tandem) -> bool:
    rules = tandem.rules
    is_lone = rules.trucks == 1 and rules.objective != "cost"
    return is_lone and rules.drones > 1 and len(tandem.customers) >= FEWEST_CUSTOMERS


def outline(tandem: Tandem, tour: Plan, number: int) -> Instance:
    """The first has groups of the usual size. The others have from 0.85 to 1.7 times that, and begin elsewhere."""
    order = tandem.sites.customers_among(tour.routes[0].stops)
    size = min(3 + 1.5 * tandem.rules.drones, 16) * (0.85 * 2 ** (number * GOLDEN % 1) if number else 1)
    return _outline(tandem, np.roll(order, number), max(1, int(len(order) / size)))


def _outline(tandem: Tandem, order: NDArray[np.int_], count: int) -> Instance:
    """Of each of `count` groups of neighbours: those who cannot fly, or else the one in the middle."""
    points = _plane_points(tandem, order)
    group_of = np.arange(len(order)) * count // len(order)  # to begin with, stretches of the truck's own tour
    for _ in range(min(ROUNDS, MOST_PAIRS // (len(order) * count))):  # of Lloyd's k-means
        centres = _centres(points, group_of)
        parts = np.array_split(points, 1 + len(order) // 500)
        nearest = np.concatenate([abs(part[:, None] - centres).argmin(axis=1) for part in parts])
        group_of = np.unique(nearest, return_inverse=True)[1]
    grounded = np.array([not tandem.can_fly(site) for site in order])
    central_first = np.lexsort((abs(points - _centres(points, group_of)[group_of]), ~grounded))
    chosen = grounded.copy()
    chosen[central_first[np.unique(group_of[central_first], return_index=True)[1]]] = True
    return tandem.instance.picked(
        [*dict.fromkeys(home.site for home in tandem.scenario.homes), *order[chosen].tolist()]
    )


def _plane_points(tandem: Tandem, order: NDArray[np.int_]) -> NDArray[np.complex128]:
    """As complex numbers. Without coordinates, the places along the tour must do."""
    if tandem.sites.points is None:
        return np.arange(len(order), dtype=complex)
    x, y = tandem.sites.points[order].T
    narrowing = np.cos(np.radians(y.mean())) if tandem.instance.air.metric == "sphere" else 1
    return np.asarray(x * narrowing + 1j * y)


def _centres(points: NDArray[np.complex128], group_of: NDArray[np.int_]) -> NDArray[np.complex128]:
    sums = np.bincount(group_of, points.real) + 1j * np.bincount(group_of, points.imag)
    return np.asarray(sums / np.bincount(group_of))
