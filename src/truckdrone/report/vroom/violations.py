"""The rules that a given route breaks, step by step, by VROOM's names for them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from truckdrone.formats.vroom.request import Amounts, Break, Task, Vehicle
from truckdrone.report.vroom.itinerary import FINE, Stop
from truckdrone.report.vroom.routes import Entry

Violation = dict[str, Any]


def _is_over(load: Amounts, limits: Amounts | None) -> bool:
    return limits is not None and any(amount > limit for amount, limit in zip(load, limits, strict=True))


def _passes(amount: int, limit: int | None) -> bool:
    return limit is not None and amount > limit


def along(vehicle: Vehicle, stops: Sequence[Stop], steps: Sequence[Entry]) -> Iterator[list[Violation]]:
    """By step, as the answer has those."""
    order = [stop.what for stop in stops if isinstance(stop.what, Task)]
    counts = {task: count for count, task in enumerate(order, 1)}
    ends = {(task.order, task.type): count for task, count in counts.items()}
    for stop, step in zip(stops, steps, strict=True):
        what, load = stop.what, step.get("load", ())
        broken = {
            "load": _is_over(load, vehicle.capacity),
            "max_load": isinstance(what, Break) and _is_over(load, what.max_load),
            "max_travel_time": _passes(step["duration"], vehicle.max_travel_time),
            "max_distance": _passes(step["distance"], vehicle.max_distance),
        }
        if isinstance(what, Task):
            pickup, delivery = ends.get((what.order, "pickup"), math.inf), ends.get((what.order, "delivery"), 0)
            broken["skills"] = not what.skills <= vehicle.skills
            broken["max_tasks"] = _passes(counts[what], vehicle.max_tasks)
            broken["precedence"] = what.type != "job" and pickup > delivery
        causes = [{"cause": cause} for cause, is_so in broken.items() if is_so]
        yield [*_mistiming(stop, step["arrival"] + step["waiting_time"]), *causes]


def _mistiming(stop: Stop, begins: int) -> list[Violation]:
    """By the nearest of its windows."""
    misses = min(((opens // FINE - begins, begins - closes // FINE) for opens, closes in stop.windows), key=max)
    return [
        {"cause": cause, "duration": by} for cause, by in zip(("lead_time", "delay"), misses, strict=True) if by > 0
    ]


def of_route(vehicle: Vehicle, stops: Sequence[Stop]) -> list[Violation]:
    """Beyond those of its steps."""
    taken = {stop.what.id for stop in stops if isinstance(stop.what, Break)}
    return [{"cause": "missing_break"}] * any(rest.id not in taken for rest in vehicle.breaks)


def together(violations: Iterable[Violation]) -> list[Violation]:
    """Each cause once, with the sum of its durations."""
    found: dict[str, Violation] = {}
    for violation in violations:
        own = found.setdefault(violation["cause"], {"cause": violation["cause"]})
        if "duration" in violation:
            own["duration"] = own.get("duration", 0) + violation["duration"]
    return list(found.values())
