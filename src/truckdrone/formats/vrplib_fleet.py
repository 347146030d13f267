"""The vehicles of a VRPLIB file, in PyVRP's dialect, which has a row for each vehicle in several sections."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.keywords import Keywords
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
    return any(
        key.startswith("VEHICLES_") or key == "CAPACITY_SECTION" for key in (*keywords.values, *keywords.sections)
    )


def read_fleet(keywords: Keywords, sites: Sites) -> tuple[Vehicle, ...]:
    """In the file's order, with a row for each run of equal vehicles."""
    listed = [key for key in keywords.sections if key.startswith("VEHICLES_") or key == "CAPACITY_SECTION"]
    for key in (key for key in keywords.values if key.startswith("VEHICLES_") and key not in COLUMNS):
        raise keywords.value(key).error(f"{key} is a rule that truckdrone does not have")
    said = {key: column for key, column in {"DISTANCE": "shift", **COLUMNS}.items() if key in keywords.values}
    cells: dict[str, Any] = {column: _amount(keywords.value(key), 0, key) for key, column in said.items()}
    cells.setdefault("distance_cost", 1.0)
    first = Vehicle("truck", home=sites.ids[sites.of_kind("depot")[0]], **cells)
    if not (listed or "VEHICLES" in keywords.values):
        return (first,)
    fleet = [first] * keywords.value("VEHICLES").count_at(0, "VEHICLES")
    # Reloads come last, since they must be at the vehicle's home.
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
        if set(row.words[1:]) - {vehicle.home}:
            raise row.error(f"a vehicle can reload only at its own depot, which is {vehicle.home}")
        return replace(vehicle, reload=0.0 if row.words[1:] else None)
    if key == "VEHICLES_DEPOT_SECTION":
        if (home := row.word(1, "a depot")) not in sites.number or sites.kinds[sites.number[home]] != "depot":
            raise row.error(f"{home[:40]} is no depot")
        return replace(vehicle, home=home)
    if (column := COLUMNS.get(key.removesuffix("_SECTION"))) is None:
        raise row.error(f"{key} holds a rule that truckdrone does not have")
    return replace(vehicle, **{column: _amount(row, 1, f"a value of {key}")})  # type: ignore[arg-type]


def _amount(line: Line, position: int, what: str) -> float:
    if not 0 <= (value := line.number_at(position, what)) <= 1e15:
        raise line.error(f"{what} must be from 0 to 1e15")
    if len(line.words) > position + 1:
        raise line.error(f"{what} must be one number")
    return value
