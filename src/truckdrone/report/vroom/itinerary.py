"""One vehicle's steps with their drives and work, and when they begin. As in VROOM, times are in hundredths."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from truckdrone.formats.vroom.request import Break, Location, Request, Step, Task, Vehicle, Window
from truckdrone.model.scenario import Scenario

FINE = 100  # parts of a second
NO_WAY = 2**31 - 1


class Leg(NamedTuple):
    time: int = 0
    distance: int = 0
    cost: int = 0  # by a matrix of costs


class Stop(NamedTuple):
    """A step with all that its time depends on. A break has the leg that it lies on."""

    what: Task | Break | None
    location: Location | None
    leg: Leg
    setup: int
    service: int
    windows: Sequence[Window]  # which it should keep,
    bounds: Window  # and which it must

    @property
    def is_break(self) -> bool:
        return isinstance(self.what, Break)

    @property
    def work(self) -> int:
        return self.setup + self.service


class Timed(NamedTuple):
    leaves: int  # the stop before
    arrives: int
    begins: int


def _fine(window: Window) -> Window:
    return Window(FINE * window.opens, FINE * window.closes)


@dataclass(frozen=True)
class Ways:
    """Between a request's locations."""

    request: Request
    scenario: Scenario

    def stops(self, name: str, vehicle: Vehicle, steps: Sequence[Step]) -> list[Stop]:
        """For a vehicle of the type with that name. An open end is at the nearest task."""
        own = next(vehicle for vehicle in self.scenario.types if vehicle.name == name)
        times, distances, costs = (legs.by_place for legs in (own.time, own.distance, own.cost))

        def leg(origin: Location | None, end: Location | None) -> Leg:
            if origin is None or end is None:
                return Leg()
            sites = [self.scenario.sites.number[self.request.places[place.key]] for place in (origin, end)]
            time, distance, cost = (min(legs.leg(*sites), NO_WAY) for legs in (times, distances, costs))
            return Leg(round(FINE * time), round(distance), round(cost))

        places = [vehicle.start, *(step.what.location for step in steps if isinstance(step.what, Task)), vehicle.end]
        ways = [(origin, end, leg(origin, end)) for origin, end in pairwise(places)]
        known = list(filter(None, places))
        stops = [Stop(None, known[0], Leg(), 0, 0, [_fine(Window(vehicle.window.opens))], _fine(steps[0].bounds))]
        for what, bounds in steps[1:]:
            origin, end, way = ways[0] if isinstance(what, Break) else ways.pop(0)
            setup, service = _work(vehicle, what, has_stopped=bool(origin and end and origin.key == end.key))
            windows = list(map(_fine, what.windows if what else [Window(0, vehicle.window.closes)]))
            location = None if isinstance(what, Break) else end or known[-1]
            stops.append(Stop(what, location, way, FINE * setup, FINE * service, windows, _fine(bounds)))
        return stops


def _work(vehicle: Vehicle, what: Task | Break | None, has_stopped: bool) -> tuple[int, int]:
    if not isinstance(what, Task):
        return 0, what.service if what else 0
    setup, service = (times.get(vehicle.type, times[""]) for times in (what.setups, what.services))
    return 0 if has_stopped else setup, service


def with_arrivals(stops: Sequence[Stop], begins: Sequence[int]) -> Iterator[Timed]:
    """The vehicle drives on until a break begins."""
    leaves, driven = begins[0], 0
    for stop, time in zip(stops, begins, strict=True):
        drive = min(stop.leg.time - driven, time - leaves)
        yield Timed(leaves, leaves + drive, time)
        leaves, driven = time + stop.work, (driven + drive) * stop.is_break
