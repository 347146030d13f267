"""Who goes where, in which order. A plan says only what is put off on purpose, and what has happened: the checker works
out all other times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, TypeAlias

Times: TypeAlias = tuple[float, float]  # when something begins and ends
Rows: TypeAlias = Mapping[str, Sequence[Mapping[str, Any]]]  # of "sites" and of "orders", as a plan file has them

JOBS = ("serve", "collect", "launch", "recover", "call", "break", "reload")

# A plan is optimal if no other can be better by more than this share. Floating-point solvers can promise no less.
OPTIMAL_WITHIN = 1e-5


@dataclass(frozen=True)
class Sortie:
    """One flight. `launch` and `recover` are positions in the route's stops, equal for a round trip."""

    drone: int
    launch: int
    customers: tuple[str, ...]
    recover: int
    speeds: tuple[float, float] | None = None  # out and back in m/s, where a variant lets a sortie choose
    type: str | None = None  # the drone's name in the table of vehicles; None where only one can be meant
    not_before: float | None = None  # for a station's drone, whose launches are no jobs of the driver
    orders: tuple[str, ...] | None = None  # with a table of orders: the one that it handles at each of `customers`
    # After a replan:
    failed: tuple[str, ...] | None = None  # the customers or orders that it has tried in vain
    happened: bool | None = None  # for a station's drone


@dataclass(frozen=True)
class Job:
    """One thing that a driver does. `stop` is a position in the route's stops, and `sortie` one in its sorties."""

    stop: int
    do: str  # one of JOBS
    sortie: int | None = None
    not_before: float | None = None  # on the problem's clock
    order: str | None = None  # with a table of orders: the one that it serves or collects
    on_the_way: float | None = None  # of a break: the time driven towards its stop before it
    # After a replan:
    happened: Times | None = None
    failed: bool | None = None  # it was tried in vain
    loaded: tuple[str, ...] | None = None  # if it has happened: as for a route after a reload, or what a call has left
    taken_from: str | None = None  # the route, now ended, on whose vehicle the `order` lies that this collects


@dataclass(frozen=True)
class Route:
    """All that one vehicle does, with the sorties that begin at its stops."""

    vehicle: str
    stops: tuple[str, ...]
    sorties: tuple[Sortie, ...] = ()
    jobs: tuple[Job, ...] | None = None  # None stands for the fixed order
    leaves: float | None = None  # when the vehicle's day begins, on the problem's clock; None as soon as it may
    id: str | None = field(default=None, compare=False)  # None is the next that its type has free
    home: str | None = field(default=None, compare=False)  # of its type, where its day need not begin there
    # After a replan, if it had set out by then:
    drives: tuple[Times, ...] | None = None  # those that it had begun, each to the next of its stops
    loaded: tuple[str, ...] | None = None  # the customers or orders whose parcels from a depot it set out with

    @property
    def trips(self) -> list[tuple[str, ...]]:
        """The stops from each departure from home to the next return, or to the route's end."""
        ends = [at for at, name in enumerate(self.stops) if name == self.stops[0] or at == len(self.stops) - 1]
        trips = (self.stops[start : end + 1] for start, end in pairwise(ends))
        return [trip for trip in trips if len(set(trip)) > 1]


@dataclass(frozen=True)
class Opening:
    """A station or base that the plan uses."""

    site: str
    type: str


@dataclass(frozen=True)
class Unserved:
    """A customer or an order that the plan leaves out, and why."""

    site: str
    reason: str
    order: str | None = None

    @property
    def name(self) -> str:
        return self.site if self.order is None else self.order


@dataclass(frozen=True)
class Absence:
    """A vehicle that does nothing further until a time, or without one is out of service."""

    vehicle: str  # a route's id; for a carried drone, that and what its driver calls it
    until: float | None = None


@dataclass(frozen=True)
class Change:
    """An order that a replan has given another vehicle or time. It has neither where it is not served."""

    order: str  # or customer
    vehicle: str | None
    time: float | None
    old_vehicle: str | None
    old_time: float | None
    why: str


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...]
    opened: tuple[Opening, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    # After a replan:
    now: float | None = None
    changes: tuple[Change, ...] | None = None
    new_sheets: tuple[str, ...] | None = None  # the routes whose drivers must be told
    absences: tuple[Absence, ...] | None = None
    gone: Rows | None = field(default=None, hash=False)  # what the day's tables have lost, and its past still needs

    @property
    def served_by_drone(self) -> tuple[str, ...]:
        """The customers of all sorties."""
        return tuple(name for route in self.routes for sortie in route.sorties for name in sortie.customers)


@dataclass(frozen=True)
class Run:
    """How a plan was found."""

    searches: tuple[str, ...]  # the engines that took part
    seed: int
    workers: int
    seconds: float
    interrupted: bool = False
    progress: tuple[tuple[float, float], ...] = ()  # (seconds, objective) as the search itself reckoned them
