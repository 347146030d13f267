"""What orders add to a .drone file (penalties/problem/order_file.c). Sections that say nothing are left out."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from truckdrone.checker.obstacles import hopeless
from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import Floats
from truckdrone.model.vehicle_type import VehicleType

LOADS, RELOADS = 1, 2
PLAIN_MARK, LANDING = 1, 2


def order_sections(scenario: Scenario) -> dict[str, Any]:
    tasks, opening, sections = scenario.tasks, scenario.opening, dict[str, Any]()
    if tasks.sites is not None:
        sections |= {"places": len(scenario.instance.sites), "place": scenario.places}
    if tasks.priority or tasks.partner or _beyond_reach(scenario):
        sections["worth"] = np.where(
            np.isin(np.arange(len(scenario.sites)), _beyond_reach(scenario)), 0, scenario.worth
        )
    if tasks.setup:
        sections["setup"] = _column(scenario, tasks.setup, 0)
    if tasks.due and scenario.rules.objective == "cost":
        sections["due"] = _column(scenario, {site: time - opening for site, (time, _) in tasks.due.items()}, math.inf)
        sections["late_cost"] = _column(scenario, {site: cost for site, (_, cost) in tasks.due.items()}, 0)
    if tasks.pauses:
        pauses = (tasks.pauses.get(site, ()) for site in range(len(scenario.sites)))
        rows = ([len(own), *(float(time - opening) for pause in own for time in pause)] for own in pauses)
        sections["pauses"] = " ".join(repr(number) for row in rows for number in row)
    if any(vehicle.has_range for vehicle in scenario.searched_types):
        sections |= distance_sections(scenario)
    return sections | _cargo_sections(scenario) if tasks.follows_loads else sections


def _beyond_reach(scenario: Scenario) -> list[int]:
    """Those count for nothing, so that a search knows when it has served all that it can. In the rest of a day each
    vehicle is a type of its own, and finding them takes too long."""
    is_worth_it = scenario.rules.allow_unserved and not any(vehicle.under_way for vehicle in scenario.types)
    return list(hopeless(scenario)) if is_worth_it else []


def distance_sections(scenario: Scenario) -> dict[str, Any]:
    distinct = {vehicle.distance.key: vehicle.distance for vehicle in scenario.searched_types}
    numbers = [list(distinct).index(vehicle.distance.key) for vehicle in scenario.searched_types]
    return {"distances": numbers} | {f"distance_{number}": legs for number, legs in enumerate(distinct.values())}


def bases_of(scenario: Scenario, vehicle: VehicleType) -> Any:
    bases = np.zeros(len(scenario.sites), dtype=int)
    bases[list(vehicle.loads_at)] += LOADS
    bases[list(vehicle.reloads_at)] += RELOADS
    return bases


def _column(scenario: Scenario, values: Mapping[int, Any], blank: float) -> Any:
    column = np.full(len(scenario.sites), float(blank))
    column[list(values)] = list(values.values())
    return column


def _cargo_sections(scenario: Scenario) -> dict[str, Any]:
    tasks = scenario.tasks
    sections = {
        "cargo": True,
        "partner": _column(scenario, tasks.partner, 0).astype(int),
        "collects": _column(scenario, dict.fromkeys(tasks.collects, 1), 0).astype(int),
    }
    if tasks.max_ride:
        sections["max_ride"] = _column(scenario, tasks.max_ride, math.inf)
    if tasks.carrier:
        sections |= _carriers(scenario)
    if loads := _further_loads(scenario):
        capacities = [limits.get(vehicle, math.inf) for vehicle in scenario.active_types for _, limits in loads]
        amounts = np.column_stack([amounts for amounts, _ in loads])
        sections |= {"loads": len(loads), "further_loads": amounts.ravel(), "further_capacities": capacities}
    if tasks.returns:
        sections["further_returns"] = np.column_stack(list(tasks.returns.values())).ravel()
    if tasks.stepwise:
        sections["stepwise"] = True
    if any(vehicle.listed_breaks for vehicle in scenario.searched_types):
        sections["listed_breaks"] = " ".join(map(repr, _listed_breaks(scenario)))
    return sections


def _listed_breaks(scenario: Scenario) -> Iterator[float]:
    for vehicle in scenario.searched_types:
        yield len(vehicle.listed_breaks)
        for length, windows, limits in vehicle.listed_breaks:
            yield from (length, len(windows), *(time - scenario.opening for window in windows for time in window))
            yield from (int(bool(limits)), *limits[: 1 + len(scenario.tasks.loads)])


def _carriers(scenario: Scenario) -> dict[str, Any]:
    tasks, types = scenario.tasks, scenario.searched_types
    numbers = {vehicle.id: number for number, vehicle in enumerate(types)}
    carriers = {site: numbers[name] for site, name in tasks.carrier.items()}
    marks = {
        s: LANDING + types[carriers[s]].drone_number(drone) if drone else PLAIN_MARK for s, drone in tasks.marks.items()
    }
    return {"carrier": 1 + _column(scenario, carriers, -1).astype(int), "mark": _column(scenario, marks, 0).astype(int)}


def _further_loads(scenario: Scenario) -> list[tuple[Floats, dict[VehicleType, float]]]:
    """Each with the types that it limits. What a truck may not take to a station is a load that it has no room for."""
    loads = []
    for name, amounts in scenario.tasks.loads.items():
        loads.append((amounts, {k: limit for k in scenario.active_types for own, limit in k.capacities if own == name}))
    for vehicle in scenario.searched_types if scenario.stations else ():
        if vehicle.is_truck and vehicle.may_carry is not None:
            loads.append((np.where(vehicle.may_carry, 0.0, 1.0), {vehicle: 0.0}))
    return loads
