"""The part of a .drone file that holds the problem (penalties/problem/problem_file.c, docs/solver-files.md)."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from truckdrone.model.scenario import Scenario, once_a_scenario
from truckdrone.model.sites import KINDS
from truckdrone.model.slowest import at_slowest
from truckdrone.model.travel import Travel
from truckdrone.native.order_sections import order_sections
from truckdrone.native.type_rows import TypeRows, lines_of

SORTIE_OPTIONS = ("loops", "revisit", "depot_to_depot", "depot_wait_free", "endurance_kind", "job_order")
LIMITS = {"capacity", "volume", "drops", "endurance", "latest", "shift", "break_after", "battery", "cycle"}
LIMITS |= {"max_distance", "max_driving", "max_tasks"}
MOST_FOR_WIDE_SOFTNESS = 250  # sites


def guide(scenario: Scenario) -> Travel:
    """What a leg by the first type adds to the objective, or else how long it takes."""
    return scenario.price(scenario.searched_types[0])


def typical_objective(scenario: Scenario) -> float:
    legs = guide(scenario).typical() * math.sqrt(len(scenario.sites))
    if scenario.rules.objective != "cost":
        return legs
    return legs + max(
        vehicle.fixed_cost + vehicle.home.cost + vehicle.hourly_cost * vehicle.time.typical()
        for vehicle in scenario.types
    )


@once_a_scenario  # each phase of a search writes the same
def problem_sections(usual: Scenario) -> dict[str, Any]:
    scenario = at_slowest(usual)
    rules, types, size = scenario.rules, scenario.searched_types, len(scenario.sites)
    used = {home for vehicle in types for home in (vehicle.home, *(vehicle.depots or ()))}
    homes = [home for home in scenario.homes if home in used]
    first, rows = types[0], TypeRows(scenario)
    sections = {
        "objective": rules.objective,
        **{name: getattr(rules, name) for name in SORTIE_OPTIONS},
        "allow_unserved": rules.allow_unserved,
        "most_trucks": int(min(rules.trucks, size)),
        "most_stations": int(min(rules.max_stations, size)),
        "horizon": 4 * first.time.typical() + float(first.service.max()),
        "only_loads_bind": scenario.only_loads_bind,
        "softness": softness(scenario),
        "sites": size,
        **_site_columns(scenario),
        **order_sections(scenario),
        **({"margin": rules.margin} if rules.margin else {}),
        **({"balance": rules.balance / scenario.instance.hour} if rules.balance and rows.by_cost else {}),
        **_rendezvous_sections(scenario),
        **_traffic_sections(scenario),
        "homes": table(
            [{"site": h.site, "needs_call": h.needs_call, "cost": h.cost, "capacity": h.capacity} for h in homes]
        ),
        "vehicles": table([{"home": homes.index(vehicle.home), **rows.vehicle(vehicle)} for vehicle in types]),
        "drones": table([rows.drone(vehicle, drone) for vehicle in types for drone in vehicle.on_board]),
        "speeds": table([row for vehicle in types for drone in vehicle.on_board for row in rows.lower_speeds(drone)]),
    }
    return {key: section for key, section in sections.items() if not isinstance(section, str) or section} | rows.shared


def table(rows: Sequence[Mapping[str, Any]]) -> str:
    """With named columns (src/core/table.h). Those after the first are left out where they say nothing."""
    plain = {name: math.inf if name in LIMITS else 0 for row in rows for name in row}
    names = [
        name for at, name in enumerate(plain) if not at or any(r.get(name, plain[name]) != plain[name] for r in rows)
    ]
    return " ".join(names) + lines_of([[row.get(name, plain[name]) for name in names] for row in rows])


def softness(scenario: Scenario) -> float:
    """Narrow where drones that fly one parcel can even a plan out finely, and wide where tours must be traded."""
    tours = sum(
        min(vehicle.count, scenario.rules.trucks if vehicle.is_truck else vehicle.count)
        for vehicle in scenario.searched_types
        if vehicle.drops > 1
    )
    size = len(scenario.sites)
    # In a large plan the soft maximum's lean to one side costs more than its smoothness gains.
    return (
        0.018 if tours > 1 else min(0.02, (1.5 if size <= MOST_FOR_WIDE_SOFTNESS or scenario.stations else 0.3) / size)
    )


def _rendezvous_sections(scenario: Scenario) -> dict[str, Any]:
    """Without those that say nothing."""
    rules, by_cost = scenario.rules, scenario.rules.objective == "cost"
    costs = {name: getattr(rules, name) / scenario.instance.hour for name in ("truck_wait_cost", "drone_wait_cost")}
    sections = {name: value for name, value in costs.items() if value and by_cost}
    sections |= {"truck_stays": True} if rules.truck_stays else {}
    return sections | ({"max_wait": rules.max_wait} if math.isfinite(rules.max_wait) else {})


def _traffic_sections(scenario: Scenario) -> dict[str, Any]:
    """The legs have the least factor in them. Periods that end before the opening are left out."""
    if (traffic := scenario.traffic) is None:
        return {}
    rows = [
        {"until": until - scenario.opening, "factor": factor / traffic.least_factor}
        for flow in traffic.flows
        for until, factor in zip((*flow.changes, math.inf), flow.factors, strict=True)
        if until > scenario.opening
    ]
    return {"traffic": table(rows)} | ({"road_classes": traffic.classes} if traffic.classes else {})


def _site_columns(scenario: Scenario) -> dict[str, Any]:
    """Without those that say nothing."""
    sites, parcels, opening = scenario.sites, scenario.parcels, scenario.opening
    visited = np.zeros(len(sites), dtype=bool)
    visited[scenario.timed_sites] = True
    visited[list(scenario.stations.keys() - {vehicle.home.site for vehicle in scenario.searched_types})] = False
    amounts = {name: getattr(parcels, name) for name in ("weight", "volume", "pickup")}
    amounts["earliest"] = np.maximum(sites.earliest - opening, 0) * visited
    amounts["release"] = np.maximum(parcels.release - opening, 0)
    limits = {"latest": np.where(visited, sites.latest - opening, np.inf), "prize": parcels.prize}
    return {
        "kind": [KINDS.index(kind) for kind in sites.kinds],
        **{name: column for name, column in amounts.items() if column.any()},
        **{name: column for name, column in limits.items() if np.isfinite(column).any()},
    }
