"""A plan may name customers and orders that the day's tables have since lost. They are put back, so that it plays."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from truckdrone.formats.kept_sites import rows_of
from truckdrone.model.options import storable
from truckdrone.model.plan import Plan, Route, Rows
from truckdrone.problem import Problem, instance_of, with_rows

NO_ROWS: Rows = {"sites": (), "orders": ()}


def rows_in(problem: Problem) -> Rows:
    orders = storable({"orders": problem.options.get("orders")})
    return {"sites": rows_of(instance_of(problem)), "orders": orders.get("orders", ())}


def together(*tables: Rows | None) -> Rows:
    return {name: [row for rows in tables if rows for row in rows[name]] for name in NO_ROWS}


def lost_rows(problem: Problem, plan: Plan, known: Rows) -> Rows:
    """Those that the plan needs. A site of which nothing is known gets a row with only its id."""
    sites, orders = (_by_id(known[table]) for table in NO_ROWS)
    names = dict.fromkeys(name for route in plan.routes for name in _places(route))
    named = dict.fromkeys(name for route in plan.routes for name in _orders(route))
    lost_orders = []
    if (listed := problem.options.get("orders")) is None:
        names |= named
    else:
        present = {order.id for order in listed}
        lost_orders = [orders[name] for name in named if name in orders and name not in present]
        names |= dict.fromkeys(str(row[end]) for row in lost_orders for end in ("from", "to") if end in row)
    lost = [sites.get(name, {"id": name}) for name in names if name not in problem.sites.number]
    return {"sites": lost, "orders": lost_orders}


def restored(problem: Problem, plan: Plan, rows: Rows | None) -> Problem:
    """With those of `rows` that it lacks."""
    number, present = problem.sites.number, {order.id for order in problem.options.get("orders") or ()}
    sites = [row for name, row in _by_id((rows or NO_ROWS)["sites"]).items() if name not in number]
    orders = [row for name, row in _by_id((rows or NO_ROWS)["orders"]).items() if name not in present]
    if not (sites or orders):
        return problem
    before, last = {}, 0
    for name in (name for route in plan.routes for name in _places(route)):
        before[name] = last = number.get(name, last)
    neighbours = [before.get(str(row["id"]), 0) for row in sites]
    return with_rows(problem, sites, neighbours, orders if problem.options.get("orders") is not None else ())


def among_known(problem: Problem, plan: Plan) -> Plan:
    """Without the entries of `unserved` that are gone."""
    orders = {None, *(order.id for order in problem.options.get("orders") or ())}
    kept = (own for own in plan.unserved if own.site in problem.sites.number and own.order in orders)
    return replace(plan, unserved=tuple(kept))


def _by_id(rows: Iterable[Mapping[str, Any]]) -> dict[str, Mapping[str, Any]]:
    return {str(row["id"]): row for row in rows if "id" in row}


def _places(route: Route) -> Iterator[str]:
    """Each stop is followed by those that are flown to from there."""
    flown: dict[int, list[str]] = {}
    for sortie in route.sorties:
        flown.setdefault(sortie.launch, []).extend(sortie.customers)
    return (name for position, stop in enumerate(route.stops) for name in (stop, *flown.get(position, ())))


def _orders(route: Route) -> Iterator[str]:
    yield from route.loaded or ()
    yield from (name for sortie in route.sorties for name in sortie.orders or ())
    yield from (name for job in route.jobs or () for name in job.loaded or filter(None, [job.order]))
