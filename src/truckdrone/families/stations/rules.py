"""The options of the stations family. Drones either keep one speed, or draw on a battery by the power model."""

import math
from dataclasses import dataclass

from truckdrone.families.protocol import RoadRules
from truckdrone.model.options import option


@dataclass(frozen=True)
class Rules(RoadRules):
    objective: str = option("makespan", "What to minimise.", choices=("makespan", "cost", "last-delivery"))
    trucks: int = option(1, "The most trucks to use.", least=1)
    drones: int = option(1, "Drones a station.", most=1000)
    truck_speed: float = option(1.0, "The trucks' speed.", dimension="speed", positive=True)
    payload: float = option(math.inf, "The most weight a sortie.", dimension="weight")
    depot_station: bool = option(False, "The depot is the only station, and open from the start.")
    max_stations: float = option(math.inf, "The most stations to open.", int)
    station_radius: float = option(math.inf, "How far a station's drones reach.", dimension="distance")
    place_stations: int = option(0, "Add so many stations, where they reach the most customers.", most=200)
    sortie_cost: float = option(0.0, "The cost of each sortie.")


@dataclass(frozen=True)
class SteadyRules(Rules):
    drone_speed: float = option(2.0, "The drones' speed.", dimension="speed", positive=True)
    endurance: float = option(math.inf, "The longest that a round trip may take.", dimension="time")
    truck_cost: float = option(1.0, "The cost of a unit of distance by truck.")
    drone_cost: float = option(0.1, "The cost of a unit of distance by drone.")
    truck_wh_per_km: float = option(1016.0, "The energy that a truck uses. Without units, a distance of 1 is a km.")
    drone_wh_per_km: float = option(75.0, "The energy that a drone uses.")


@dataclass(frozen=True)
class PoweredRules(Rules):
    drone_speed: float | None = option(None, "A fixed cruise speed.", float, dimension="speed", positive=True)
    leg_speeds: bool = option(True, "The way back may have another speed than the way out.")
    truck_cost: float | None = option(None, "The cost of a unit of distance by truck; else 0.00128 a metre.", float)
    energy_cost: float = option(2.3773e-7, "The cost of a joule.")
    battery: float = option(500_000.0, "The joules that a sortie may use.", limit=True)
    drone_mass: float = option(1.5, "The weight of frame and battery.", dimension="weight", positive=True)
    altitude: float = option(100.0, "The height of the cruise, in metres.")
