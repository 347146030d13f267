"""One route of an answer. As in VROOM, each time is cut to a whole second, and totals are sums of those."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from truckdrone.formats.vroom.request import Amounts, Break, Location, Task, Vehicle, rounded
from truckdrone.report.vroom.itinerary import FINE, Stop, Timed

Entry = dict[str, Any]


def named(what: Task | Break) -> Entry:
    kind = what.type if isinstance(what, Task) else "break"
    return {"type": kind, "id": what.id} | ({"description": what.description} if what.description else {})


def placed(location: Location | None) -> Entry:
    index, point = location or (None, None)
    return ({"location": list(point)} if point else {}) | ({} if index is None else {"location_index": index})


def total(amounts: Iterable[Amounts], size: int) -> Amounts:
    return tuple(map(sum, zip((0,) * size, *amounts, strict=True)))


def amounts_of(tasks: Sequence[Task], size: int) -> Entry:
    """`amount` is an older name."""
    delivery, pickup = total((task.delivery for task in tasks), size), total((task.pickup for task in tasks), size)
    return {"delivery": delivery, "amount": delivery, "pickup": pickup} if size else {}


def loads_along(vehicle: Vehicle, stops: Sequence[Stop]) -> Iterator[Amounts]:
    """After each stop, of a route without sorties."""
    jobs = (stop.what.delivery for stop in stops if isinstance(stop.what, Task) and stop.what.type == "job")
    load = total(jobs, len(vehicle.capacity))
    for what, *_ in stops:
        if isinstance(what, Task):
            load = tuple(own + on - off for own, on, off in zip(load, what.pickup, what.delivery, strict=True))
        yield load


def steps_of(stops: Sequence[Stop], times: Iterable[Timed], loads: Iterable[Amounts]) -> Iterator[Entry]:
    """A break on the way has its share of the leg's distance."""
    duration = distance = driven = 0
    for at, (stop, timed, load) in enumerate(zip(stops, times, loads, strict=True)):
        leaves, arrives, begins = (time // FINE for time in timed)
        duration += arrives - leaves
        share = (arrives - leaves) / max(stop.leg.time // FINE, 1)
        driven = driven + rounded(share * stop.leg.distance) if stop.is_break else 0
        distance += 0 if stop.is_break else stop.leg.distance
        yield {
            **(named(stop.what) if stop.what else {"type": "end" if at else "start"}),
            **placed(stop.location),
            "setup": stop.setup // FINE,
            "service": stop.service // FINE,
            "waiting_time": begins - arrives,
            **({"job": stop.what.id} if isinstance(stop.what, Task) else {}),
            **({"load": load} if load else {}),
            "arrival": arrives,
            "duration": duration,
            "violations": [],
            "distance": distance + driven,
        }


def exact_cost(vehicle: Vehicle, stops: Sequence[Stop]) -> int:
    """Of its travel by its rates, as VROOM has it after a search without windows: from times that are not yet cut."""
    seconds, metres = sum(stop.leg.time for stop in stops) // vehicle.slowness, sum(stop.leg.distance for stop in stops)
    rate = rounded(1 / vehicle.speed * FINE * vehicle.costs.per_hour)
    return (seconds * rate + 360 * metres * vehicle.costs.per_km) // (3600 * FINE)


def route_of(vehicle: Vehicle, stops: Sequence[Stop], steps: Sequence[Entry], travel: int | None) -> Entry:
    """`travel` is the cost of its legs, unless that follows from the steps."""
    sums = {key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")}
    duration, distance, costs = steps[-1]["duration"], steps[-1]["distance"], vehicle.costs
    if travel is None:
        travel = rounded(duration * costs.per_hour / 3600 + distance * costs.per_km / 1000)
    tasks = [stop.what for stop in stops if isinstance(stop.what, Task)]
    return {
        "vehicle": vehicle.id,
        "cost": costs.fixed + travel + (sums["setup"] + sums["service"]) * costs.per_task_hour // 3600,
        **({"description": vehicle.description} if vehicle.description else {}),
        **amounts_of(tasks, len(vehicle.capacity)),
        **sums,
        "duration": duration,
        "priority": sum(task.priority for task in tasks),
        "distance": distance,
        "steps": steps,
        "violations": [],
    }
