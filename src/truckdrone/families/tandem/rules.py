"""The options of the tandem family, and the variants as sets of them."""

import math
from dataclasses import dataclass
from typing import Any

from truckdrone.families.protocol import RoadRules
from truckdrone.model.options import option


@dataclass(frozen=True)
class Rules(RoadRules):
    objective: str = option("makespan", "What to minimise.", choices=("makespan", "cost"))
    trucks: float = option(1, "The most trucks to use.", least=1, limit=True)
    drones: int = option(1, "Drones a truck, or a station.", most=1000)
    truck_speed: float = option(1.0, "The trucks' speed.", dimension="speed", positive=True)
    drone_speed: float = option(2.0, "The drones' speed.", dimension="speed", positive=True)
    endurance: float = option(math.inf, "The longest that a sortie may take.", dimension="time")
    endurance_kind: str = option(
        "airborne",
        "What endurance counts: flying and serving; end of launch to end of recovery; or that and the launch.",
        choices=("flight", "airborne", "sortie"),
    )
    depot_wait_free: bool = option(False, "Waiting for the truck at the final depot uses no endurance.")
    launch_time: float = option(0.0, "The time to launch a drone.", dimension="time")
    depot_launch_time: float | None = option(None, "The same at a route's first stop.", float, dimension="time")
    recovery_time: float = option(0.0, "The time to recover a drone.", dimension="time")
    truck_service: float | None = option(None, "A truck's time at each customer.", float, dimension="time")
    drone_service: float | None = option(None, "A drone's time at each customer.", float, dimension="time")
    loops: bool = option(False, "A drone may return to the stop that it left.")
    revisit: bool = option(False, "A truck may come back to a site.")
    depot_to_depot: bool = option(False, "A sortie may last from a route's first stop to its last.")
    job_order: str = option(
        "free",
        "At a stop: recover, launch, serve, with nothing put off; or any order, with holds and later starts.",
        choices=("fixed", "free"),
    )
    depot_loading: bool = option(True, "The depot's service is a loading time, with which each truck's day begins.")
    drops: int = option(1, "The most parcels a sortie.", least=1, most=16)
    payload: float = option(math.inf, "The most weight a sortie.", dimension="weight")
    capacity: float = option(math.inf, "The most weight a truck, its drones' parcels included.", dimension="weight")
    shift: float = option(math.inf, "The longest that a route may take.", dimension="time")
    truck_cost: float = option(1.0, "The cost of a unit of distance by truck.")
    drone_cost: float = option(0.1, "The cost of a unit of distance by drone.")
    fixed_cost: float = option(0.0, "The cost of each truck that is used.")
    round: float = option(0.0, "Round each leg's time and distance to a multiple of this.")


VARIANTS: dict[str, dict[str, Any]] = {
    "fstsp": {},
    "tspd": {"loops": True, "revisit": True, "depot_to_depot": True},
    "tspmd": {"drones": 2},
    "vrpd": {"objective": "cost", "trucks": math.inf},
}
