"""Between plans and the lists of items that the C code reads and writes (src/core/plan.h)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from truckdrone.checker import roster_of
from truckdrone.model.plan import JOBS, Job, Plan, Route, Sortie
from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicle_type import VehicleType


def _job_kinds(lib: Any) -> dict[str, int]:
    return {do: getattr(lib, f"{do.upper()}_JOB") for do in JOBS if do != "collect"}  # a task says which it is


def items_of(lib: Any, plan: Plan, scenario: Scenario) -> Iterator[tuple[float, ...]]:
    """Without the holds of its launches and reloads, which the C code works out anew.

    Routes that serve and supply nobody are left out, so that there are never more routes than sites.
    """
    number, kinds, job_kinds = scenario.sites.number, scenario.sites.kinds, _job_kinds(lib)
    type_numbers = {vehicle: place for place, vehicle in enumerate(scenario.searched_types)}
    roster = roster_of(scenario, plan)
    for duty in roster.duties:
        route, stops = duty.route, [number[name] for name in duty.route.stops]
        if route.sorties or any(kinds[site] == "customer" or site in roster.supplies for site in stops[1:-1]):
            yield lib.ROUTE, type_numbers[duty.type], 0, 0, max((route.leaves or 0) - scenario.opening, 0)
            yield from ((lib.STOP, site) for site in stops)
            for sortie in route.sorties:
                yield lib.SORTIE, sortie.drone, sortie.launch, sortie.recover, 0, *_drone_and_speeds(duty.type, sortie)
                yield from ((lib.PARCEL, number[name]) for name in sortie.customers)
            for job in route.jobs or ():
                held = max((job.not_before or 0) - scenario.opening, 0) if job.do == "break" else 0
                yield (
                    job_kinds[job.do],
                    job.stop if job.sortie is None else job.sortie,
                    0,
                    0,
                    held,
                    0,
                    0,
                    0,
                    job.on_the_way or 0,
                )


def _drone_and_speeds(truck: VehicleType, sortie: Sortie) -> tuple[int, ...]:
    number = truck.drone_number(sortie.type)
    speeds = truck.on_board[number].speeds if truck.on_board else None
    return (number, *(1 + speeds.level_of(speed) for speed in sortie.speeds or ())) if speeds else (number,)


def routes_of(lib: Any, items: Iterable[Any], scenario: Scenario) -> list[tuple[VehicleType, Route]]:
    """Every vehicle has a route of its own here."""
    routes: list[list[Any]] = []
    for item in items:
        if item.kind == lib.ROUTE:
            routes.append([])
        routes[-1].append(item)
    return [(scenario.searched_types[route[0].which], _route(lib, route, scenario)) for route in routes]


def _route(lib: Any, items: Sequence[Any], scenario: Scenario) -> Route:
    ids, job_names = scenario.sites.ids, {kind: do for do, kind in _job_kinds(lib).items()}
    stops: list[str] = []
    flights: list[tuple[Any, list[str]]] = []
    jobs: list[Job] = []

    def held(item: Any) -> float | None:
        return scenario.opening + item.not_before if item.not_before else None

    for item in items[1:]:
        kind, which = item.kind, item.which
        if kind == lib.STOP:
            stops.append(ids[which])
        elif kind == lib.SORTIE:
            flights.append((item, []))
        elif kind == lib.PARCEL:
            flights[-1][1].append(ids[which])
        elif (do := job_names[kind]) in ("launch", "recover"):
            jobs.append(Job(getattr(flights[which][0], do), do, which, held(item)))
        else:
            jobs.append(Job(which, do, None, held(item), None, item.on_the_way or None))
    truck = scenario.searched_types[items[0].which]
    sorties = tuple(_sortie(truck, item, customers) for item, customers in flights)
    return Route(truck.name, tuple(stops), sorties, tuple(jobs) or None, held(items[0]))


def _sortie(truck: VehicleType, item: Any, customers: list[str]) -> Sortie:
    """Its type and its speeds are given only where there is a choice."""
    drone = truck.on_board[item.type] if truck.on_board else truck
    speeds = drone.speeds.stated(item.out - 1, item.back - 1) if drone.speeds and drone.chooses_speeds else None
    name = drone.name if item.type else None
    return Sortie(item.which, item.launch, tuple(customers), item.recover, speeds, name)
