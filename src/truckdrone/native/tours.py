"""Quick first tours, and tours from plans."""

from collections.abc import Sequence

from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.native.encoding import Layout


def spare_vehicles(scenario: Scenario, start: Plan, layout: Layout) -> int:
    """Under makespan every vehicle helps. Under cost a few are enough, and more only slow the search."""
    if scenario.rules.objective != "cost":
        return len(scenario.customers)
    return 2 + (len(start.routes) + len(start.unserved) // 8) * layout.roomy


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
