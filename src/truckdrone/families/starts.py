"""Quick first tours, and tours from plans."""

from collections.abc import Sequence

import numpy as np

from truckdrone.model.travel import Travel


def nearest_first(travel: Travel, origin: int, sites: Sequence[int]) -> list[int]:
    """The sites in the order of always going on to the nearest."""
    order, left = [], np.array(sites, dtype=int)
    while len(left):
        nearest = int(travel.legs(origin, left).argmin())
        origin = int(left[nearest])
        order.append(origin)
        left = np.delete(left, nearest)
    return order


def joined(routes: Sequence[Sequence[int]], dimension: int, vehicles: int) -> list[int]:
    """One tour of all nodes: the routes, parted by the copies of node 0. Nodes in no route end the last one."""
    parts = [list(route) for route in routes] or [[]]
    parts[vehicles - 1 :] = [[node for route in parts[vehicles - 1 :] for node in route]]
    placed = {node for route in parts for node in route}
    next(route for route in reversed(parts) if route or route is parts[0]).extend(
        node for node in range(1, dimension) if node not in placed
    )
    parts += [[]] * (vehicles - len(parts))
    depots = [0, *range(dimension, dimension + vehicles - 1)]
    return list(dict.fromkeys(node for depot, route in zip(depots, parts, strict=True) for node in (depot, *route)))
