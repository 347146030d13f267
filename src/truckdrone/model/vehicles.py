"""A row of the table of vehicles, and the cells of a drone's row that are options of the variants too."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from truckdrone.model.day import Span
from truckdrone.model.options import option

ANY_PLACE = "anywhere"  # as a start or an end

# By kind, for where nothing else is said. Costs are for a unit of distance.
USUAL_SPEEDS = {"truck": 1.0, "drone": 2.0}
USUAL_COSTS = {"truck": 1.0, "drone": 0.1}


def _above_zero(help: str, dimension: str = "", si: bool = False) -> Any:
    return option(None, help, float, dimension=dimension, positive=True, si=si)


@dataclass(frozen=True, kw_only=True)
class Flying:
    """A drone's battery, with its data sheet or else its multirotor model. See docs/drones.md."""

    battery: float = option(math.inf, "The energy of a full battery, in J, Wh or kWh.", dimension="energy")
    reserve: float = option(0.0, "The share of the battery that a sortie must leave, as 0.2 or 20%.", share=True)
    swap_time: float = option(0.0, "The time from a drone's recovery to its next launch.", dimension="time")
    energy_cost: float = option(0.0, "The cost of a joule that a drone draws; or write 0.30/kWh.", per="j")

    range_empty: float | None = _above_zero("From the data sheet: how far it flies without a parcel,", "distance")
    range_full: float | None = _above_zero("and with its whole payload.", "distance")
    flight_time_empty: float | None = _above_zero("Or: how long it flies without a parcel,", "time")
    flight_time_full: float | None = _above_zero("and with its whole payload.", "time")

    altitude: float | None = option(None, "The height of the cruise, in metres.", float, dimension="distance", si=True)
    drone_mass: float | None = _above_zero("For the multirotor model: the weight of frame and battery.", "weight")
    climb_speed: float | None = _above_zero("The speed of the climb, in m/s.", "speed", si=True)
    descent_speed: float | None = _above_zero("The speed of the descent, in m/s.", "speed", si=True)
    turn_time: float | None = option(None, "The seconds of a turn after the climb.", float, dimension="time", si=True)
    shortest_leg: float | None = option(
        None, "A leg of up to so many metres takes nothing.", float, dimension="distance", si=True
    )
    attack_angle: float | None = option(None, "The angle of attack, in degrees.", float, most=90)
    gravity: float | None = _above_zero("The pull of gravity, in m/s2.")
    rotor_k1: float | None = _above_zero("The factor of the induced power in the climb and the descent,")
    rotor_k2: float | None = _above_zero("and the root of the thrust over the speed of the air that it moves.")
    rotor_c1: float | None = _above_zero("The factor of the induced power in level flight.")
    rotor_c2: float | None = option(None, "The factor of the profile power.", float)
    rotor_c4: float | None = option(None, "The factor of the drag.", float)
    rotor_c5: float | None = option(None, "The factor of the body's lift.", float)
    choose_speeds: bool = option(False, "Each sortie chooses its cruise speeds, up to the drone's own.")
    speed_levels: str | None = option(None, "The speeds to choose from, in m/s, parted by spaces or +.", str)
    leg_speeds: bool | None = option(None, "The way back may have another speed than the way out. [default: yes]", bool)


@dataclass(frozen=True)
class Vehicle(Flying):
    """One type of vehicle at one home. Numbers are in the problem's units, and times of day on its clock."""

    name: str
    kind: Literal["truck", "drone"] = "truck"
    home: str | None = None  # a depot or station, or the truck type that carries this drone; None is every depot
    count: float | None = None  # None is no limit on trucks, and one drone
    speed: float | None = None
    capacity: float = math.inf  # this and the next two hold for a trip or sortie
    volume: float = math.inf
    drops: float | None = None  # None is no limit for a truck, and one parcel for a drone
    earliest: float = 0.0
    latest: float = math.inf
    shift: float = math.inf
    break_time: float = 0.0  # the column `break`
    break_earliest: float | None = None
    break_latest: float | None = None
    reload: float | None = None  # None is one trip, unless this is a drone that no truck carries
    fixed_cost: float | None = None
    distance_cost: float | None = None  # for a km, or for a unit of distance where the input has no units
    hourly_cost: float | None = None
    endurance: float = math.inf
    launch_time: float = 0.0
    recovery_time: float = 0.0
    break_after: float | None = None  # None is six hours on a day that escapes those two, where there are units
    start: str | None = field(default=None, metadata={"column": "start_at"})  # a site, or "anywhere"; None is its home
    end: str | None = field(default=None, metadata={"column": "end_at"})
    reload_at: Sequence[str] = ()  # none is its home
    has: Sequence[str] = ()
    capacities: Mapping[str, float] = field(default_factory=dict, hash=False, metadata={"prefix": "capacity_"})
    max_distance: float = math.inf  # these two hold for its day
    max_driving: float = math.inf
    overtime_after: float | None = None
    overtime_cost: float | None = None  # for each hour past that, on top of the hourly cost

    def faults_of_hours(self) -> Iterator[tuple[str, str]]:
        """Each as its column and its cause."""
        if self.overtime_cost and self.overtime_after is None:
            yield "overtime_after", "a cost of overtime needs overtime_after, the length of a day without any"
        opens, closes = self.break_earliest, self.break_latest
        given = {
            "break_time": bool(self.break_time),
            "break_earliest": opens is not None,
            "break_latest": closes is not None,
        }
        if self.break_after is not None and opens is None and closes is None:
            given = {"break_time": given["break_time"], "break_after": True}
        if any(given.values()):
            cause = "a break needs its length, and break_after or the earliest and the latest time to begin it"
            yield from ((column, cause) for column, is_given in given.items() if not is_given)
        if opens is not None and closes is not None and Span(opens, closes).is_backwards:
            yield "break_latest", "a break's latest time is before its earliest"
