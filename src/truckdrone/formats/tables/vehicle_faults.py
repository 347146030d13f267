"""What rows of vehicles cannot say, alone or together."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace

from truckdrone.errors import suggestion
from truckdrone.model.day import Span
from truckdrone.model.instance import Instance
from truckdrone.model.options import options_of
from truckdrone.model.sites import KINDS, Sites
from truckdrone.model.vehicles import ANY_PLACE, Flying, Vehicle

MOST_DROPS, MOST_DRONES = 16, 1000  # of a drone on a truck, and on one truck
MOST_DRONE_TYPES = 4  # on one truck
OF_DRONES = ("endurance", "launch_time", "recovery_time", *options_of(Flying))
OF_ROUTES = (
    *("shift", "break_time", "break_earliest", "break_latest", "break_after", "reload"),
    *("start", "end", "reload_at", "max_distance", "max_driving", "overtime_after", "overtime_cost"),
)


def with_carriers(rows: Sequence[Vehicle]) -> list[Vehicle]:
    """Where there is one type of truck, a drone without a home rides on it."""
    trucks = {row.name for row in rows if row.kind == "truck"}
    carrier = trucks.pop() if len(trucks) == 1 else None
    return [replace(row, home=carrier) if row.kind == "drone" and row.home is None else row for row in rows]


def faults(rows: Sequence[Vehicle], instance: Instance) -> Iterator[tuple[int, str, str]]:
    """Each as the number of its row, its column and its cause."""
    trucks = {row.name for row in rows if row.kind == "truck"}
    sites, kinds = instance.sites, KINDS if instance.lists_places else ("depot", "station", "place")
    homes = [sites.ids[site] for site in sites.of_kind(*kinds)]
    for number, row in enumerate(rows):
        is_carried = row.kind == "drone" and row.home in trucks
        found = [*_of_home(row, trucks, homes), *_of_cells(row, is_carried), *_beside(row, rows[:number], is_carried)]
        found += _of_places(row, sites)
        yield from ((number, column, cause) for column, cause in found)


def _of_home(row: Vehicle, trucks: set[str], homes: list[str]) -> Iterator[tuple[str, str]]:
    possible = [*homes, *(sorted(trucks) if row.kind == "drone" else ())]
    if row.home is None:
        if row.kind == "drone" and trucks:
            yield "home", "a drone needs a depot, a station, or the name of the truck that carries it"
    elif row.home not in possible:
        what = "depot, station or type of truck" if row.kind == "drone" else "depot or station"
        yield "home", f"{row.home!r} is no {what}; {suggestion(row.home, possible)}"
    elif row.kind == "drone" and row.home in trucks and row.home in homes:
        yield "home", f"{row.home!r} is both a site and a type of truck; rename one"


def _of_places(row: Vehicle, sites: Sites) -> Iterator[tuple[str, str]]:
    for column, name in [("start", row.start), ("end", row.end), *(("reload_at", name) for name in row.reload_at)]:
        further = [ANY_PLACE] * (column != "reload_at")
        if name is not None and name not in sites.number and name not in further:
            yield column, f"there is no site {name!r}; {suggestion(name, [*further, *sites.ids])}"
    home = sites.number.get(row.home or "")
    if home is not None and sites.kinds[home] == "station" and row.start not in (None, row.home):
        yield "start", "a vehicle at a station waits there for a truck's call"


def _of_cells(row: Vehicle, is_carried: bool) -> Iterator[tuple[str, str]]:
    filled = {column.name for column in fields(row) if getattr(row, column.name) != column.default}
    yield from ((column, "it must be more than 0") for column in ("speed", "drops") if getattr(row, column) == 0)
    if Span(row.earliest, row.latest).is_backwards:
        yield "latest", "it is before the earliest"
    if row.kind == "truck":
        yield from ((column, "this is for drones; for a truck see shift") for column in OF_DRONES if column in filled)
    if is_carried:
        yield from ((column, "a drone on a truck has its truck's day") for column in OF_ROUTES if column in filled)
        if (row.drops or 1) > MOST_DROPS:
            yield "drops", f"a drone on a truck can take {MOST_DROPS} parcels at the most"
        if (row.count or 1) > MOST_DRONES:
            yield "count", f"a truck can carry {MOST_DRONES} drones at the most"
    yield from row.faults_of_hours()


def _beside(row: Vehicle, above: Sequence[Vehicle], is_carried: bool) -> Iterator[tuple[str, str]]:
    for other in above:
        if other.name == row.name and other.kind != row.kind:
            yield "name", f"{row.name!r} is a {other.kind} in a row above"
        elif other.name == row.name and (other.home == row.home or None in (other.home, row.home)):
            yield "name", f"{row.name!r} has a row above for the same home; give the two different names"
    if is_carried and sum(other.kind == "drone" and other.home == row.home for other in above) >= MOST_DRONE_TYPES:
        yield "home", f"{row.home!r} carries {MOST_DRONE_TYPES} types of drone already, which is the limit"
