"""Whatever keeps a plan from being played through at all."""

import math

from truckdrone.checker.ledger import Ledger
from truckdrone.model.plan import Plan


def is_playable(ledger: Ledger, plan: Plan) -> bool:
    """The ledger gets each reason why not."""
    vehicles = list(dict.fromkeys(vehicle.name for vehicle in ledger.scenario.types))
    named = [entry.site for entry in plan.opened] + [entry.site for entry in plan.unserved]
    orders = [entry.order for entry in plan.unserved]
    for number, route in enumerate(plan.routes, 1):
        jobs = route.jobs or ()
        orders += [j.order for j in jobs if not j.taken_from] + [o for s in route.sorties for o in s.orders or ()]
        held = [*(route.loaded or ()), *(name for j in jobs for name in j.loaded or [j.order] * bool(j.taken_from))]
        for name in (name for name in held if name not in ledger.scenario.last_tasks):
            ledger.broken("unknown-order", f"route {number} has {name!r} on board, and there is no such order")
        named += [*route.stops, *(name for sortie in route.sorties for name in sortie.customers)]
        if route.vehicle not in vehicles:
            ledger.broken("vehicle", f"route {number} is for a {route.vehicle}; there are only: {', '.join(vehicles)}")
        if not route.stops:
            ledger.broken("depot", f"route {number} has no stops")
        holds = [job.not_before for job in route.jobs or ()] + [sortie.not_before for sortie in route.sorties]
        if not all(math.isfinite(time or 0) for time in (route.leaves, *holds)):
            ledger.broken("jobs", f"route {number} has a `leaves` or `not_before` that is no finite number")
        for sortie in route.sorties:
            if not 0 <= sortie.launch <= sortie.recover < len(route.stops):
                ledger.broken(
                    "sortie-order",
                    f"route {number} has stops 0 to {len(route.stops) - 1}, "
                    f"and a sortie from {sortie.launch} to {sortie.recover}",
                )
            if not sortie.customers:
                ledger.broken("empty-sortie", f"route {number} has a sortie without a customer")
            elif sortie.orders is not None and len(sortie.orders) != len(sortie.customers):
                ledger.broken("sortie", f"route {number} has a sortie that lacks an order for each of its customers")
    _name_unknown(ledger, named, orders)
    return not ledger.violations


def _name_unknown(ledger: Ledger, named: list[str], orders: list[str | None]) -> None:
    sites = ledger.scenario.instance.sites
    for name in dict.fromkeys(named):
        if name not in sites.number:
            ledger.broken("unknown-site", f"there is no site {name!r}")
    for order in dict.fromkeys(orders):
        if order is not None and order not in ledger.scenario.tasks.ends:
            ledger.broken("unknown-order", f"there is no order {order!r}")
    if ledger.violations:
        for customer in sorted(set(sites.of_kind("customer")) - {sites.number.get(name) for name in named}):
            ledger.broken("unserved", f"nobody serves {sites.ids[customer]}")
