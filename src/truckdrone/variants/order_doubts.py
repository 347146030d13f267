"""Noticing what orders and vehicles say that has nothing to act on."""

import math
from collections.abc import Iterator, Sequence

from truckdrone.errors import listing
from truckdrone.formats.tables.columns import key_of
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
        is_based = row.kind == "drone" and (row.home is None or row.home in sites.number)
        if is_based and (row.choose_speeds or row.speed_levels) and scenario.tasks.follows_loads:
            yield f"a {row.name} flies at its highest speed: with such loads, only a truck's drones choose theirs"
    yield from _about_columns(scenario, orders)
    yield from _about_depots(scenario, orders)
    homes = (home.site for home in scenario.homes if not home.needs_call)
    if pausing := [sites.ids[site] for site in homes if site in scenario.tasks.pauses]:
        yield f"vehicles may set out from {listing(pausing)} and come home between its windows too"


def _about_columns(scenario: Scenario, orders: Sequence[Order]) -> Iterator[str]:
    names = {key_of(vehicle.name) for vehicle in scenario.named_types}
    for title in dict.fromkeys(title for order in orders for title in order.columns):
        if key_of(title) in names:
            yield f"the orders' column {title!r} is not read; list who may take an order in its `vehicle`"


def _about_depots(scenario: Scenario, orders: Sequence[Order]) -> Iterator[str]:
    """A depot that an order names is a place like any other to it."""
    ids = scenario.sites.ids
    trucks = (vehicle for vehicle in scenario.types if vehicle.is_truck)
    ruled = {
        ids[site]
        for k in trucks
        for site, home in k.loads_at.items()
        if k.reload or home.cost or home.capacity < math.inf
    }
    if named := [order.id for order in orders if order.origin in ruled and order.destination is not None]:
        yield (
            f"{listing(named)} is collected at its depot as at any place, without the time to reload or the depot's "
            "cost and capacity; for those to count, leave `from` empty"
        )


def _is_due(scenario: Scenario, order: Order) -> bool:
    ends = scenario.tasks.ends.get(order.id) or [scenario.sites.number[order.id]]
    return any(site in scenario.tasks.due for site in ends)
