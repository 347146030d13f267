"""Noticing what orders and vehicles say that has nothing to act on."""

from collections.abc import Iterator, Sequence

from truckdrone.errors import listing
from truckdrone.model.orders import Order
from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicles import Vehicle


def doubts_about_orders(scenario: Scenario, orders: Sequence[Order], rows: Sequence[Vehicle]) -> Iterator[str]:
    rules, sites = scenario.rules, scenario.instance.sites
    loads = dict.fromkeys(name for order in orders for name in order.loads)
    capacities = dict.fromkeys(name for row in rows for name in row.capacities)
    yield from (
        f"no vehicle has a capacity_{name}, so load_{name} has no limit" for name in loads if name not in capacities
    )
    yield from (
        f"capacity_{name} has nothing to act on: there is no load_{name}" for name in capacities if name not in loads
    )
    if scenario.tasks.priority and not rules.allow_unserved:
        yield "a priority counts only with --allow-unserved; without that, all are served"
    if scenario.tasks.due and rules.objective != "cost":
        yield "lateness is a cost, so under this objective whatever has a late_cost may be as late as it likes"
    if idle := [order.id for order in orders if order.late_cost is not None and not _is_due(scenario, order)]:
        yield f"the late_cost of {listing(idle)} has nothing to act on, since no window of its own closes"
    for row in rows:
        places = [name for name in row.reload_at if sites.kinds[sites.number[name]] != "depot" and name != row.home]
        if places and row.kind == "truck":
            yield f"a {row.name} has nothing to reload at {listing(places)}, which is no depot"
        if row.choose_speeds and scenario.tasks.follows_loads and row.home in sites.number:
            yield f"a {row.name} flies at its highest speed: with such loads, only a truck's drones choose theirs"
    homes = (home.site for home in scenario.homes if not home.needs_call)
    if pausing := [sites.ids[site] for site in homes if site in scenario.tasks.pauses]:
        yield f"vehicles may set out from {listing(pausing)} and come home between its windows too"


def _is_due(scenario: Scenario, order: Order) -> bool:
    ends = scenario.tasks.ends.get(order.id) or [scenario.sites.number[order.id]]
    return any(site in scenario.tasks.due for site in ends)
