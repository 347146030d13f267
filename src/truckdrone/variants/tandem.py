"""`fstsp`, `tspd`, `tspmd` and `vrpd`: drones ride on trucks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, TypeVar

from truckdrone.formats.tables.vehicle_faults import MOST_DRONES, MOST_DROPS
from truckdrone.model.instance import Instance
from truckdrone.model.options import option
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.model.vehicles import USUAL_COSTS, USUAL_SPEEDS, Flying, Vehicle
from truckdrone.variants.example import Example
from truckdrone.variants.options import RoadOptions
from truckdrone.variants.preset import Preset
from truckdrone.variants.terms import Terms


@dataclass(frozen=True)
class CarryingOptions(Flying, RoadOptions):
    trucks: float = option(1, "The most trucks to use, from all depots together.", least=1, limit=True)
    drones: int = option(1, "Drones a truck, or a station.", most=MOST_DRONES)
    truck_speed: float = option(USUAL_SPEEDS["truck"], "The trucks' speed.", dimension="speed", positive=True)
    drone_speed: float = option(USUAL_SPEEDS["drone"], "The drones' speed.", dimension="speed", positive=True)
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
    truck_stays: bool = option(
        False, "A truck stays where it has launched a drone, until that is back. Implies --loops."
    )
    max_wait: float = option(math.inf, "The longest that a truck and its drones wait for each other.", dimension="time")
    truck_wait_cost: float = option(0.0, "The cost of an hour that a truck waits for a drone,", per="h")
    drone_wait_cost: float = option(0.0, "and of one that a drone waits for its truck.", per="h")
    job_order: str = option(
        "free",
        "At a stop: recover, launch, serve, with nothing put off; or any order, with holds and later starts.",
        choices=("fixed", "free"),
    )
    drops: int = option(1, "The most parcels a sortie.", least=1, most=MOST_DROPS)
    payload: float = option(math.inf, "The most weight a sortie.", dimension="weight")
    capacity: float = option(math.inf, "The most weight a truck, its drones' parcels included.", dimension="weight")
    shift: float = option(math.inf, "The longest that a route may take.", dimension="time", is_long=True)
    truck_cost: float = option(USUAL_COSTS["truck"], "The cost of a unit of distance by truck.", per="distance")
    drone_cost: float = option(USUAL_COSTS["drone"], "The cost of a unit of distance by drone.", per="distance")
    fixed_cost: float = option(0.0, "The cost of each truck that is used.", per="use")

    def __post_init__(self) -> None:
        if self.truck_stays:
            object.__setattr__(self, "loops", True)


R = TypeVar("R", bound=CarryingOptions)


class Carrying(Preset[R]):
    """One type of truck at each depot, with its drones."""

    def own_types(self) -> list[VehicleType]:
        rules, builder = self.rules, self.builder
        truck = self.row(
            "truck",
            speed=rules.truck_speed,
            capacity=rules.capacity,
            shift=rules.shift,
            fixed_cost=rules.fixed_cost,
            distance_cost=rules.truck_cost,
        )
        drone = Vehicle(
            "drone",
            "drone",
            count=rules.drones,
            speed=rules.drone_speed,
            capacity=rules.payload,
            drops=rules.drops,
            distance_cost=rules.drone_cost,
            endurance=rules.endurance,
            launch_time=rules.launch_time,
            recovery_time=rules.recovery_time,
            **self.flying,
        )
        homes = [builder.home(depot, self.IS_GENERAL) for depot in self.depots]
        return [
            replace(builder.type(truck, home), carried=(builder.type(drone, home, carried=True),)) for home in homes
        ]

    @property
    def own_terms(self) -> Terms:
        return Terms(("makespan", "cost", "trucks", "truck_distance", "drone_distance", "energy_cost"))


class TrucksWithDrones(Carrying[CarryingOptions]):
    OPTIONS = CarryingOptions
    VARIANTS: ClassVar = {
        "fstsp": {},
        "tspd": {"loops": True, "revisit": True, "depot_to_depot": True},
        "tspmd": {"drones": 2},
        "vrpd": {"objective": "cost", "trucks": math.inf},
    }

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        if instance.sites.kinds.count("depot") != 1 or "station" in instance.sites.kinds:
            return None
        trucks, drones = (str(options.get(name, 1)).removesuffix(".0") for name in ("trucks", "drones"))
        if trucks != "1" or ("trucks" not in options and options.keys() & {"capacity", "shift", "fixed_cost"}):
            return "vrpd"
        return "fstsp" if drones in ("0", "1") else "tspmd"

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        if variant == "vrpd":
            options = {"capacity": 40, "payload": 3, "endurance": 25, "fixed_cost": 20}
            return Example(50, {"depot": 1}, options, at_customers={"weight": (1, 2, 3, 9)})
        return Example(50, {"depot": 1}, {"drones": 3} if variant == "tspmd" else {})
