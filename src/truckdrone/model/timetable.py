"""What a checker finds when it plays a plan through."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Action: TypeAlias = Literal[
    "drive", "fly", "serve", "collect", "attempt", "wait", "launch", "recover", "hold", "load", "call", "break", "swap"
]
HANDLING: tuple[Action, ...] = ("serve", "collect")
AT_TASKS: tuple[Action, ...] = (*HANDLING, "attempt")
LATENESS = ("time-window", "max-ride")  # the rules that a replan breaks rather than leave an order out
ALARM = "DRONE IN DANGER,"  # begins the message of a rule that one breaks which is aloft already


@dataclass(frozen=True)
class Event:
    """One vehicle doing one thing. It moves from `origin` to `site`, or stays where both are.

    A break on the way, and the parts of the drive before and after it, each have the two ends of the whole leg.
    """

    vehicle: str
    action: Action
    start: float
    end: float
    origin: str
    site: str
    energy: float | None = None  # for a drone that is aloft: the joules used from its launch to this event's end,
    battery_left: float | None = None  # and the share of its battery that is left then
    route: str | None = None  # the id of the route that the vehicle has, or rides on
    order: str | None = None  # with a table of orders: the one that it serves or collects
    taken_from: str | None = None  # where that is collected from the vehicle of another route

    @property
    def does_task(self) -> bool:
        """Whether it is the delivery of a parcel, or its collection from its sender."""
        return self.action in HANDLING and self.taken_from is None


@dataclass(frozen=True)
class Flight:
    """What one sortie or trip draws on its drone: `used` and `limit` are of its battery, or else of its endurance."""

    vehicle: str
    customers: tuple[str, ...]
    start: float
    end: float
    used: float
    limit: float
    details: Mapping[str, float] = field(default_factory=dict)
    orders: tuple[str, ...] | None = None  # with a table of orders: the one that it handles at each of `customers`


@dataclass(frozen=True)
class Violation:
    """A broken rule: its fixed name, and what happened; and as far as it has those, on which route, where and when."""

    rule: str
    message: str
    route: str | None = field(default=None, compare=False)  # its id
    site: str | None = field(default=None, compare=False)
    time: float | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    """The objective is NaN if the plan is too broken to be played through."""

    objective: float
    violations: tuple[Violation, ...]
    timetable: tuple[Event, ...] = ()
    flights: tuple[Flight, ...] = ()
    totals: Mapping[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()  # of what breaks no rule
