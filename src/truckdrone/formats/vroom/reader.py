"""From JSON to a request. What VROOM refuses is refused, and what it passes over in silence is named."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats.json_file import expect
from truckdrone.formats.vroom.fields import Fields
from truckdrone.formats.vroom.request import FOREVER, Amounts, Break, Costs, Request, Step, Task, Vehicle, Window
from truckdrone.model.particulars import MOST_LISTED_BREAKS
from truckdrone.model.sites import DRONE_ACCESS

MATRICES = ("durations", "distances", "costs")
USUAL_PROFILE, MOST_PRIORITY, MOST_SPEED = "car", 100, 5


def recognises(content: Any) -> bool:
    is_ours = not isinstance(content, dict) or content.keys() & {"format", "sites"}
    return not is_ours and bool(content.get("vehicles")) and bool(content.keys() & {"jobs", "shipments"})


def read_request(content: Any) -> Request:
    root = Fields(content)
    if not (vehicles := root.objects("vehicles")):
        raise InputError("there are no vehicles")
    size = len(vehicles[0].numbers("capacity"))
    orders = [[_job(job, size)] for job in root.objects("jobs")] + [
        _shipment(own, size) for own in root.objects("shipments")
    ]
    tasks: dict[str, Task] = {}
    for task in (task for order in orders for task in order):
        if tasks.setdefault(task.name, task) is not task:
            raise InputError(f"there is more than one {task.name}")
    if not tasks:
        raise InputError("there are no jobs and no shipments")
    waiting = dict(tasks)
    fleet = [_vehicle(fields, size, tasks, waiting) for fields in vehicles]
    request = Request(fleet, orders, _matrices(root))
    return replace(request, warnings=(*_unused(root), *_idle(request)))


def _unused(root: Fields) -> Iterator[str]:
    """Once for all the entries of a list."""
    places: dict[str, list[str]] = {}
    for place in root.unread():
        places.setdefault(re.sub(r"\[\d+\]", "", place), []).append(place)
    return (f"{listing(own, 2)} {'are' if own[1:] else 'is'} not used" for own in places.values())


def _idle(request: Request) -> Iterator[str]:
    vehicles = request.vehicles
    types = {
        "",
        *(own.type for own in vehicles),
        *(str(d.get("name", "drone")) for own in vehicles for d in own.drones),
    }
    if others := sorted({name for task in request.tasks for name in (*task.setups, *task.services)} - types):
        yield f"no vehicle has the type {listing(others)}, so the times for that are not used"
    if others := sorted(request.matrices.keys() - {own.profile for own in vehicles}):
        yield f"no vehicle has the profile {listing(others)}, so the matrices for that are not used"
    if others := [str(own.id) for own in vehicles if not own.has_time_for_breaks]:
        yield f"the breaks of vehicle {listing(others)} do not fit its time_window, so it can do nothing"
    if others := [str(own.id) for own in vehicles if own.costs.per_km and request.has_matrix(own, "costs")]:
        yield f"the per_km of vehicle {listing(others)} is not used, since a matrix gives its costs"
    if others := [str(own.id) for own in vehicles if own.max_distance is not None and not request.measures(own)]:
        yield f"the max_distance of vehicle {listing(others)} is not used, since there is no matrix of distances"


def _job(job: Fields, size: int) -> Task:
    is_old = "amount" in job and not ("delivery" in job or "pickup" in job)
    amounts = job.amounts("amount" if is_old else "delivery", size), job.amounts("pickup", size)
    return _task("job", job, job, f"job {job.id()}", *amounts)


def _shipment(shipment: Fields, size: int) -> list[Task]:
    pickup, delivery, amount = shipment.object("pickup"), shipment.object("delivery"), shipment.amounts("amount", size)
    name, nothing = f"shipment {pickup.id()}", (0,) * size
    return [
        _task("pickup", pickup, shipment, name, nothing, amount),
        _task("delivery", delivery, shipment, name, amount, nothing),
    ]


def _task(kind: str, own: Fields, shared: Fields, order: str, delivery: Amounts, pickup: Amounts) -> Task:
    if (location := own.location("location")) is None:
        raise InputError(f"{own.place} has neither a location nor a location_index")
    if (drone := shared.text("drone") or "yes") not in DRONE_ACCESS:
        raise InputError(f"{shared.at('drone')} cannot be {drone!r}; {suggestion(drone, DRONE_ACCESS)}")
    times = own.windows(), own.by_type("setup"), own.by_type("service")
    needs = frozenset(shared.numbers("skills")), shared.number("priority", most=MOST_PRIORITY)
    return Task(kind, own.id(), order, location, *times, delivery, pickup, *needs, own.text("description"), drone)


def _vehicle(own: Fields, size: int, tasks: Mapping[str, Task], waiting: dict[str, Task]) -> Vehicle:
    """`waiting` loses the tasks that its steps have."""
    start, end, costs = own.location("start"), own.location("end"), own.object("costs", {})
    if not (start or end):
        raise InputError(f"{own.place} needs a start or an end")
    if size and "capacity" not in own:
        raise InputError(f"{own.at('capacity')} is missing, and the first vehicle has one")
    if (
        not 0 < (speed := expect(own.take("speed_factor", 1), float, own.at("speed_factor"))) <= MOST_SPEED
        or speed < 1e-6
    ):
        raise InputError(f"{own.at('speed_factor')} must be above 0 and at most {MOST_SPEED}, not {speed:g}")
    breaks = _breaks(own, size)
    return Vehicle(
        id=own.id(),
        start=start,
        end=end,
        profile=own.text("profile") or USUAL_PROFILE,
        type=own.text("type"),
        capacity=own.amounts("capacity", size),
        skills=frozenset(own.numbers("skills")),
        window=own.window("time_window"),
        breaks=breaks,
        costs=Costs(*(costs.number(*usual) for usual in Costs._field_defaults.items())),
        speed=speed,
        max_tasks=own.limit("max_tasks"),
        max_travel_time=own.limit("max_travel_time"),
        max_distance=own.limit("max_distance"),
        drones=[expect(drone, dict, place) for drone, place in own.items("drones")],
        description=own.text("description"),
        steps=list(_steps(own.objects("steps"), {f"break {rest.id}": rest for rest in breaks}, tasks, waiting)),
    )


def _breaks(vehicle: Fields, size: int) -> tuple[Break, ...]:
    """In the order of their first windows."""
    breaks: dict[int, Break] = {}
    for own in vehicle.objects("breaks"):
        if own.id() in breaks:
            raise InputError(f"{vehicle.place} has more than one break {own.id()}")
        most = own.amounts("max_load", size) if "max_load" in own else None
        breaks[own.id()] = Break(own.id(), own.number("service"), own.windows(), most, own.text("description"))
    if len(breaks) > MOST_LISTED_BREAKS:
        raise InputError(f"{vehicle.at('breaks')} has {len(breaks)}; the limit is {MOST_LISTED_BREAKS}")
    return tuple(sorted(breaks.values(), key=lambda rest: rest.windows[0]))


def _steps(
    steps: Sequence[Fields], breaks: Mapping[str, Break], tasks: Mapping[str, Task], waiting: dict[str, Task]
) -> Iterator[Step]:
    for number, step in enumerate(steps):
        kind, at = step.text("type"), step.limit("service_at")
        opens, closes = step.number("service_after"), step.number("service_before", FOREVER)
        bounds = Window(opens, closes) if at is None else Window(max(opens, at), min(closes, at))
        if kind in ("start", "end") and number != (0 if kind == "start" else len(steps) - 1):
            raise InputError(f"{step.place}: the {kind} cannot come here")
        if number == 0 and kind != "start":
            yield Step(None)
        yield Step(None if kind in ("start", "end") else _named(step, breaks, tasks, waiting), bounds)
        if number == len(steps) - 1 and kind != "end":
            yield Step(None)


def _named(
    step: Fields, breaks: Mapping[str, Break], tasks: Mapping[str, Task], waiting: dict[str, Task]
) -> Task | Break:
    kinds = ("start", "job", "pickup", "delivery", "break", "end")
    if (kind := step.text("type")) not in kinds:
        raise InputError(f"{step.at('type')} cannot be {kind!r}; {suggestion(kind, kinds)}")
    if found := breaks.get(name := f"{kind} {step.id()}") or waiting.pop(name, None):
        return found
    raise InputError(
        f"{step.place}: {name} is in an earlier step too" if name in tasks else f"{step.place}: there is no {name}"
    )


def _matrices(root: Fields) -> dict[str, dict[str, NDArray[np.int_]]]:
    if "matrices" not in root:
        return {USUAL_PROFILE: {"durations": root.matrix("matrix")}} if "matrix" in root else {}
    profiles = root.object("matrices")
    found = {name: profiles.object(name) for name in profiles.cells}
    for own in found.values():
        if "distances" in own and "durations" not in own:
            raise InputError(f"{own.place} has distances, and so needs durations too")
    return {name: {key: own.matrix(key) for key in MATRICES if key in own} for name, own in found.items()}
