"""Between plans and the lists of items that the C code reads and writes (src/core/plan.h)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from truckdrone.families.protocol import Family
from truckdrone.model.plan import Job, Plan, Route, Sortie
from truckdrone.model.sites import Sites


def items_of(lib: Any, plan: Plan, family: Family[Any]) -> Iterator[tuple[int, ...]]:
    """Without its holds, which the C code works out anew.

    Routes that serve nobody are left out, so that there are never more routes than customers.
    """
    number, kinds = family.instance.sites.number, family.instance.sites.kinds
    job_kinds = {"serve": lib.SERVE_JOB, "launch": lib.LAUNCH_JOB, "recover": lib.RECOVER_JOB}
    for route, vehicle in zip(plan.routes, family.vehicle_numbers(plan), strict=True):
        if route.sorties or any(kinds[number[name]] == "customer" for name in route.stops):
            yield lib.ROUTE, vehicle
            yield from ((lib.STOP, number[name]) for name in route.stops)
            for sortie in route.sorties:
                yield lib.SORTIE, sortie.drone, sortie.launch, sortie.recover
                yield from ((lib.PARCEL, number[name]) for name in sortie.customers)
            yield from ((job_kinds[job.do], job.stop if job.sortie is None else job.sortie) for job in route.jobs or ())


def plan_of(lib: Any, items: Iterable[Any], sites: Sites) -> tuple[Plan, Sequence[int]]:
    """The plan, as if all its vehicles were trucks, and the number of each route's vehicle."""
    routes: list[list[Any]] = []
    for item in items:
        if item.kind == lib.ROUTE:
            routes.append([])
        routes[-1].append(item)
    return Plan(tuple(_route(lib, route, sites) for route in routes)), [route[0].which for route in routes]


def _route(lib: Any, items: Sequence[Any], sites: Sites) -> Route:
    opening = float(sites.earliest[0])
    stops: list[str] = []
    flights: list[tuple[Any, list[str]]] = []
    jobs: list[Job] = []
    for item in items[1:]:
        kind, which = item.kind, item.which
        if kind == lib.STOP:
            stops.append(sites.ids[which])
        elif kind == lib.SORTIE:
            flights.append((item, []))
        elif kind == lib.PARCEL:
            flights[-1][1].append(sites.ids[which])
        elif kind == lib.SERVE_JOB:
            jobs.append(Job(which, "serve"))
        elif kind == lib.LAUNCH_JOB:
            not_before = opening + item.not_before if item.not_before else None
            jobs.append(Job(flights[which][0].launch, "launch", which, not_before))
        else:
            jobs.append(Job(flights[which][0].recover, "recover", which))
    sorties = tuple(Sortie(item.which, item.launch, tuple(to), item.recover) for item, to in flights)
    if not jobs:
        return Route("truck", tuple(stops), sorties)
    return Route("truck", tuple(stops), sorties, tuple(jobs), opening + items[0].not_before)
