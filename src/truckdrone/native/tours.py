"""Quick first tours, and tours from plans."""

from collections.abc import Sequence

import numpy as np

from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.model.travel import Travel
from truckdrone.native.encoding import Layout


def spare_vehicles(scenario: Scenario, start: Plan, layout: Layout) -> int:
    """Under makespan every vehicle helps. Under cost a few are enough, and more only slow the search."""
    if scenario.rules.objective != "cost":
        return len(scenario.customers)
    return 2 + (len(start.routes) + len(start.unserved) // 8) * layout.roomy


def is_large(travel: Travel, sites: Sequence[int]) -> bool:
    """Too many for a start that compares all pairs, and with coordinates to do without."""
    return len(sites) > 600 and travel.metric != "matrix"


def along_curve(travel: Travel, sites: Sequence[int]) -> list[int]:
    """The sites in the order of a Hilbert curve."""
    points = travel.data[list(sites)]
    points = points - points.min(axis=0)
    x, y = (points * (65535 / (points.max() or 1))).astype(np.int64).T
    keys = np.zeros(len(x), dtype=np.int64)
    for half in (1 << bit for bit in range(15, -1, -1)):
        right, up = (x & half) > 0, (y & half) > 0
        keys += half * half * ((3 * right) ^ up)
        x, y = np.where(right & ~up, ~x, x), np.where(right & ~up, ~y, y)
        x, y = np.where(up, x, y), np.where(up, y, x)
    return [sites[i] for i in np.argsort(keys, kind="stable")]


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
