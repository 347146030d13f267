"""The vehicles of a VRPLIB file, in PyVRP's dialect, which has a row for each vehicle in several sections."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.papers.keywords import Keywords
from truckdrone.formats.text import Line
from truckdrone.model.sites import Sites
from truckdrone.model.vehicles import Vehicle

# Each may be a keyword for all vehicles, or a section with a row for each.
COLUMNS = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DURATION": "shift",
}


def lists_vehicles(keywords: Keywords) -> bool:
    return any(map(_is_of_fleet, (*keywords.values, *keywords.sections)))


def _is_of_fleet(key: str) -> bool:
    return key.startswith("VEHICLES_") or key == "CAPACITY_SECTION"


def read_fleet(keywords: Keywords, sites: Sites) -> tuple[Vehicle, ...]:
    """In the file's order, with a row for each run of equal vehicles."""
    listed = [key for key in keywords.sections if _is_of_fleet(key)]
    said = {key: column for key, column in {"DISTANCE": "shift", **COLUMNS}.items() if key in keywords.values}
    cells: dict[str, Any] = {}
    for key, column in said.items():
        cells |= _cells(keywords.value(key), 0, key, column, sites)
    counted = next((key for key in ("SALESMEN", "VEHICLES") if key in keywords.values), "VEHICLES")
    cells.setdefault("distance_cost", 1.0)
    first = Vehicle("truck", home=sites.ids[sites.of_kind("depot")[0]], **cells)
    if not (listed or counted in keywords.values):
        return (first,)
    fleet = [first] * keywords.value(counted).count_at(0, counted)
    # Reloads come last, since those at a vehicle's own home need no `reload_at`.
    for key in sorted(listed, key=lambda key: key == "VEHICLES_RELOAD_DEPOT_SECTION"):
        rows = keywords.sections[key]
        if len({row.words[0] for row in rows}) != len(fleet) and key != "VEHICLES_RELOAD_DEPOT_SECTION":
            raise InputError(f"{key} needs a row for each of the {len(fleet)} VEHICLES")
        for row in rows:
            if not (number := row.count_at(0, "a vehicle", len(fleet))):
                raise row.error("vehicles count from 1")
            fleet[number - 1] = _with_row(fleet[number - 1], key, row, sites)
    runs = [(vehicle, len(list(run))) for vehicle, run in groupby(fleet)]
    if len({replace(vehicle, home=None) for vehicle, _ in runs}) == 1 and len({v.home for v, _ in runs}) == len(runs):
        return tuple(replace(vehicle, count=count) for vehicle, count in runs)
    return tuple(replace(vehicle, name=f"type{k}", count=count) for k, (vehicle, count) in enumerate(runs, 1))


def _with_row(vehicle: Vehicle, key: str, row: Line, sites: Sites) -> Vehicle:
    if key == "VEHICLES_RELOAD_DEPOT_SECTION":
        depots = tuple(_depot(row, place, sites) for place in range(1, len(row.words)))
        return replace(vehicle, reload=0.0 if depots else None, reload_at=() if {*depots} == {vehicle.home} else depots)
    if key == "VEHICLES_DEPOT_SECTION":
        return replace(vehicle, home=_depot(row, 1, sites))
    return replace(vehicle, **_cells(row, 1, f"a value of {key}", COLUMNS[key.removesuffix("_SECTION")], sites))


def _depot(row: Line, position: int, sites: Sites) -> str:
    if (name := row.word(position, "a depot")) not in sites.number or sites.kinds[sites.number[name]] != "depot":
        raise row.error(f"{name[:40]} is no depot")
    return name


def _cells(line: Line, start: int, what: str, column: str, sites: Sites) -> dict[str, Any]:
    """Where the demands are pairs, so is a capacity."""
    columns = [column, *["volume"] * (column == "capacity" and "volume" in sites.extra)]
    if len(line.words) != start + len(columns):
        raise line.error(f"{what} must be " + ("two numbers, as the demands are" if columns[1:] else "one number"))
    values = line.numbers(*[what] * len(columns), start=start)
    if not all(0 <= value <= 1e15 for value in values):
        raise line.error(f"{what} must be from 0 to 1e15")
    return dict(zip(columns, values, strict=True))
