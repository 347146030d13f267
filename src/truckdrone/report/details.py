"""What the input says of a place or a task that a driver must know: its windows, and the user's own columns."""

import math
from collections.abc import Mapping
from typing import Any

from truckdrone.formats.tables.order_cells import LOAD
from truckdrone.model.orders import Order
from truckdrone.problem import Problem, instance_of, preset_of, scenario_of

FOR_DRIVERS = ("volume", "pickup", "needs", "max_ride")  # the other columns that rules read are only for the planner


class Details:
    def __init__(self, problem: Problem) -> None:
        self.scenario, instance = scenario_of(problem), instance_of(problem)
        read = preset_of(problem).builder.columns_read - instance.unreadable.keys() - {*FOR_DRIVERS}
        rules = {title for title, key, _ in instance.columns if key in read and not key.startswith(LOAD)}
        self._written = {title: cells for title, cells in instance.written.items() if title not in rules}
        self._of_orders = {order.id: self._of_order(order) for order in problem.options.get("orders") or ()}
        own = (title for cells in self._of_orders.values() for title in cells)
        self.titles = list(dict.fromkeys([*self._written, *own]))

    def _of_order(self, order: Order) -> dict[str, Any]:
        ride = math.isfinite(order.max_ride) and self.scenario.words.duration(order.max_ride)
        rules = {"volume": order.volume, **order.loads, "needs": ", ".join(order.needs), "max ride": ride}
        return {title: cell for title, cell in rules.items() if cell} | dict(order.columns)

    def of_place(self, name: str) -> dict[str, Any]:
        return {title: cells[name] for title, cells in self._written.items() if name in cells}

    def of_order(self, task: int) -> Mapping[str, Any]:
        return self._of_orders.get(self.scenario.tasks.order.get(task), {})

    def of_task(self, task: int) -> dict[str, Any]:
        return {**self.of_place(self.scenario.names[task]), **self.of_order(task)}

    def windows(self, site: int) -> list[tuple[float, float]]:
        """With a late_cost, the last closes when that begins to count. No window means all day."""
        sites, tasks = self.scenario.sites, self.scenario.tasks
        closes = min([float(sites.latest[site]), *tasks.due.get(site, ())[:1]])
        times = [float(sites.earliest[site]), *(time for pause in tasks.pauses.get(site, ()) for time in pause), closes]
        return [] if times == [0, math.inf] else list(zip(times[::2], times[1::2], strict=True))
