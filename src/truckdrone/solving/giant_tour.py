"""Under makespan, several trucks start from the tour of one, cut into parts that take equally long."""

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.plan import Plan, Route
from truckdrone.model.sites import Floats
from truckdrone.model.tandem import DEPOT, Tandem

FEWEST_CUSTOMERS = 30
MOST_TURNS = 40  # places on the tour at which the first part is tried to begin


def starts_from_a_tour(tandem: Tandem) -> bool:
    rules = tandem.rules
    is_plain = rules.drones == 0 and not tandem.has_windows and np.isinf(min(rules.capacity, tandem.latest_return))
    return bool(
        is_plain and rules.objective == "makespan" and rules.trucks > 1 and len(tandem.customers) >= FEWEST_CUSTOMERS
    )


def shared_out(tandem: Tandem, tour: Plan) -> Plan:
    sites = tandem.sites
    order = np.array(sites.customers_among(tour.routes[0].stops))
    turns = (np.roll(order, -turn) for turn in range(0, len(order), 1 + len(order) // MOST_TURNS))
    _, parts = min((_best_parts(tandem, turned) for turned in turns), key=lambda found: found[0])
    return Plan(
        tuple(Route(tandem.truck.name, tuple(sites.ids[site] for site in (DEPOT, *part, DEPOT))) for part in parts)
    )


def _best_parts(tandem: Tandem, order: NDArray[np.int_]) -> tuple[float, list[list[int]]]:
    """Halves the interval in which the trucks, each going as far as it can, start to suffice."""
    time, service = tandem.truck.time, tandem.truck.service[order]
    along = np.cumsum(service + np.concatenate([[0], time.legs(order[:-1], order[1:])]))
    # A part from i to j takes starts[i] + ends[j].
    starts = time.legs(DEPOT, order) + service - along
    ends: Floats = np.maximum.accumulate(along + time.legs(order, DEPOT))
    low, high, best = 0.0, float(starts[0] + ends[-1]), [len(order)]
    for _ in range(20):
        limit, cuts = (low + high) / 2, [0]
        while cuts[-1] < len(order) and len(cuts) <= tandem.most_trucks:
            cuts.append(max(int(np.searchsorted(ends, limit - starts[cuts[-1]], side="right")), cuts[-1]))
        low, high, best = (low, limit, cuts[1:]) if cuts[-1] == len(order) else (limit, high, best)
    return high, [part.tolist() for part in np.split(order, best[:-1]) if len(part)]
