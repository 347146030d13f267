"""Which rules a scenario has, and whether a method that takes only some of them may be used.

A rule is in force where a field of the model departs from its default, and is called after that field: `truck.rest`,
`carried.swap_time`, `parcels.pickup`. A method lists those that it supports. So a field that is added to the model
keeps every such method away, until its list has that field too.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import MISSING, fields
from typing import Any

import numpy as np

from truckdrone.model.options import flag
from truckdrone.model.scenario import RENDEZVOUS, Scenario, once_a_scenario
from truckdrone.model.vehicle_type import VehicleType

# The fields that have no default, and that every method reads.
BASIS = {
    *("instance", "rules", "types", "parcels", "form", "_kept", "site"),
    *("name", "home", "count", "flies", "time", "distance", "cost", "service", "may_serve"),
}
# How a message names a rule: by its whole name, or by what follows the dot. Any other goes by its field.
WORDS = {
    "objective.last-delivery": "--objective last-delivery",
    "rules.allow_unserved": "--allow-unserved",
    "rules.revisit": "--revisit",
    "rules.trucks": "--trucks",
    "rules.margin": "--margin",
    "rules.balance": "--balance",
    **{f"rules.{name}": flag(name) for name in RENDEZVOUS},
    "roads.traffic": "traffic by the time of day",
    "sites.depots": "several depots",
    "sites.windows": "time windows",
    "sites.launch": "launch sites",
    "parcels.pickup": "pickups",
    "parcels.release": "release times",
    "parcels.prize": "prizes",
    **dict.fromkeys(("tasks.sites", "tasks.place", "tasks.twin", "tasks.follows_loads"), ""),  # these have a cause
    **dict.fromkeys(("tasks.order", "tasks.collects", "tasks.partner"), "--orders"),
    "tasks.loads": "further loads",
    "tasks.setup": "a time to stop",
    "tasks.pauses": "several windows",
    "tasks.due": "late_cost",
    "tasks.max_ride": "max_ride",
    "tasks.priority": "priorities",
    "home.cost": "a depot's cost or capacity",
    "home.capacity": "a depot's cost or capacity",
    "home.needs_call": "stations",
    "home.must_be_opened": "a choice of bases",
    "truck.types": "several types of truck",
    "truck.capacity": "a truck's capacity",
    "truck.drops": "a truck's drops",
    "carried.any": "drones on trucks",
    "carried.types": "several types of drone",
    "carried.speeds": "chosen speeds on a truck",
    "carried.fixed_cost": "a drone's fixed cost",
    "based.any": "drones at stations or bases",
    "based.as_sorties": "drones at stations",
    "drops": "--drops",
    "earliest": "a vehicle's own hours",
    "latest": "a latest return or --finish-within",
    "shift": "a shift",
    "rest": "breaks",
    "reload": "reloads",
    "reload_time": "reloads that take time",
    "fixed_cost": "fixed costs",
    "hourly_cost": "hourly costs",
    **dict.fromkeys(("overtime_after", "overtime_cost"), "overtime"),
    "power": "a battery",
    "swap_time": "--swap-time",
    "energy_cost": "--energy-cost or --energy-tax",
    "start": "a vehicle's start",
    "end": "a vehicle's end",
    "reload_at": "reload_at",
    "depots": "reload_at",
    "may_carry": "needs",
    "capacities": "further loads",
    "max_distance": "max_distance",
    "max_driving": "max_driving",
    **dict.fromkeys(("tasks.returns", "tasks.stepwise", "setup", "is_preloaded"), "VROOM's JSON"),
    "max_tasks": "max_tasks",
    "listed_breaks": "breaks",
    "id": "an order's vehicle",
}


def supporting(**parts: str) -> frozenset[str]:
    """`supporting(truck="shift rest")` has `truck.shift` and `truck.rest`."""
    return frozenset(f"{part}.{rule}" for part, rules in parts.items() for rule in rules.split())


def unsupported(scenario: Scenario, supported: Collection[str]) -> list[str]:
    """In a user's words. What a method lacks altogether, such as stations' drones, is named without its details."""
    lacking = [rule for rule in rules_in_force(scenario) if rule not in supported]
    parts = (rule.partition(".") for rule in lacking)
    told = ((part, field) for part, _, field in parts if field == "any" or f"{part}.any" not in lacking)
    words = dict.fromkeys(WORDS.get(f"{p}.{f}", WORDS.get(f, f.replace("_", " "))) for p, f in told)
    return [word for word in words if word] or ["--orders"] * bool(words)


@once_a_scenario
def rules_in_force(scenario: Scenario) -> list[str]:
    """A `truck` is any vehicle on roads. A drone is `carried` by one, or is `based` at a depot or station."""
    types, sites = scenario.searched_types, scenario.sites
    amounts = {field.name: np.any(getattr(scenario.parcels, field.name)) for field in fields(scenario.parcels)}
    idle = dict.fromkeys(() if scenario.carries_drones else RENDEZVOUS, False)
    found = [
        *_departures("scenario", scenario, tasks=False),
        *_departures("tasks", **scenario.tasks.in_use),
        f"objective.{scenario.rules.objective}",
        *_departures("rules", scenario.rules, objective=False, **idle),
        *_departures(
            "sites",
            depots={vehicle.home.site for vehicle in types if not vehicle.home.needs_call} != {0},
            windows=scenario.has_windows,
            launch=any(vehicle.may_serve[sites.of_kind("launch")].any() for vehicle in types),
            stations=any(vehicle.may_serve[sites.of_kind("station")].any() for vehicle in types),
        ),
        *_departures("parcels", **amounts | {"release": scenario.has_releases, "prize": scenario.has_prizes}),
        *_departures("roads", traffic=scenario.traffic is not None),
        *_departures("truck", types=len({vehicle.name for vehicle in types if not vehicle.flies}) > 1),
        *_departures("carried", types=any(len(vehicle.on_board) > 1 for vehicle in types)),
    ]
    for vehicle in types:
        found += _departures("home", vehicle.home, name=False)
        found += _of_vehicle(scenario, "based" if vehicle.flies else "truck", vehicle)
        found += (rule for drone in vehicle.on_board for rule in _of_vehicle(scenario, "carried", drone))
    return list(dict.fromkeys(found))


def _of_vehicle(scenario: Scenario, part: str, vehicle: VehicleType) -> Iterator[str]:
    return _departures(
        part,
        vehicle,
        any=True,
        carried=False,
        has=False,
        altitude=False,  # it has had its say in the zones that are closed
        drops=vehicle.drops > 1 if vehicle.flies else math.isfinite(vehicle.drops),
        earliest=vehicle.earliest > scenario.opening,
        reload_time=vehicle.reload,
        speeds=vehicle.chooses_speeds,
        power=math.isfinite(vehicle.battery),
    )


def _departures(part: str, data: Any = None, **decided: Any) -> Iterator[str]:
    """The fields that are not at their defaults. Those that are `decided` here need no comparing."""
    own = (field for field in (fields(data) if data else ()) if field.name not in decided)
    departs = {
        field.name: field.name not in BASIS if field.default is MISSING else getattr(data, field.name) != field.default
        for field in own
    }
    return (f"{part}.{name}" for name, is_in_force in (departs | decided).items() if np.any(is_in_force))
