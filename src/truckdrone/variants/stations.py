"""`tspds`, `mtspds`, `pdstsp` and `pdsvrp`: drones fly round trips from stations or from the depot."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, TypeVar

from truckdrone.errors import listing
from truckdrone.model.instance import Instance
from truckdrone.model.options import option
from truckdrone.model.scenario import PlanForm
from truckdrone.model.vehicle_type import Home, VehicleType
from truckdrone.model.vehicles import USUAL_COSTS, USUAL_SPEEDS, Flying, Vehicle
from truckdrone.variants.drones import SHEETS
from truckdrone.variants.energy import USUAL_WH_PER_KM
from truckdrone.variants.example import Example
from truckdrone.variants.options import EnergyOptions, RoadOptions
from truckdrone.variants.placement import with_stations
from truckdrone.variants.preset import Preset
from truckdrone.variants.terms import Terms

COST_A_METRE = 0.00128
TOTALS = ("makespan", "last_delivery", "cost", "trucks", "stations", "truck_distance", "drone_distance")
RULE_NAMES = {"revisit-home": "depot", "revisit": "served-twice", "sortie": "station"}


@dataclass(frozen=True)
class StationOptions(Flying, RoadOptions):
    trucks: int = option(1, "The most trucks to use.", least=1)
    drones: int = option(1, "Drones a station.", most=1000)
    truck_speed: float = option(USUAL_SPEEDS["truck"], "The trucks' speed.", dimension="speed", positive=True)
    payload: float = option(math.inf, "The most weight a sortie.", dimension="weight")
    depot_station: bool = option(False, "The depot is the only station, and open from the start.")
    max_stations: float = option(math.inf, "The most stations to open.", int)
    station_radius: float = option(math.inf, "How far a station's drones reach.", dimension="distance")
    place_stations: int = option(0, "Add so many stations, where they reach the most customers.", most=200)
    sortie_cost: float = option(0.0, "The cost of each sortie.", per="use")


@dataclass(frozen=True)
class SteadyOptions(EnergyOptions, StationOptions):
    drone_speed: float = option(USUAL_SPEEDS["drone"], "The drones' speed.", dimension="speed", positive=True)
    endurance: float = option(math.inf, "The longest that a round trip may take.", dimension="time")
    truck_cost: float = option(USUAL_COSTS["truck"], "The cost of a unit of distance by truck.", per="distance")
    drone_cost: float = option(USUAL_COSTS["drone"], "The cost of a unit of distance by drone.", per="distance")


@dataclass(frozen=True)
class PoweredOptions(StationOptions):
    drone_speed: float | None = option(None, "A fixed cruise speed.", float, dimension="speed", positive=True)
    truck_cost: float | None = option(
        None, "The cost of a unit of distance by truck; else 0.00128 a metre.", float, per="distance"
    )


@dataclass(frozen=True)
class LimitedOptions(SteadyOptions):
    trucks: int = option(1000, "The most trucks to use.", least=1)
    capacity: float = option(math.inf, "The most weight a truck.", dimension="weight")
    shift: float = option(math.inf, "The longest that a route may take.", dimension="time", is_long=True)
    drone_shift: float = option(
        math.inf, "The longest that all trips of a drone may take.", dimension="time", is_long=True
    )


R = TypeVar("R", bound=StationOptions)
S = TypeVar("S", bound=SteadyOptions)


class Stations(Preset[R]):
    @classmethod
    def prepare(cls, instance: Instance, rules: R) -> Instance:
        instance = super().prepare(instance, rules)
        return with_stations(instance, rules.place_stations, rules.station_radius) if rules.place_stations else instance

    @property
    def stations(self) -> list[int]:
        return self.depots if self.rules.depot_station else self.instance.sites.of_kind("station")

    @property
    def own_terms(self) -> Terms:
        return Terms(TOTALS, RULE_NAMES, PlanForm(lists_jobs=False))

    @abstractmethod
    def truck(self) -> Vehicle: ...

    @abstractmethod
    def drones(self, row: Vehicle, home: Home) -> VehicleType:
        """From a row that has the cells which all variants share."""

    def own_types(self) -> list[VehicleType]:
        rules = self.rules
        builder = replace(self.builder, stops=[] if rules.depot_station else self.stations)
        homes = {site: builder.home(site, priced=False) for site in (*self.depots, *self.stations)}
        row = Vehicle("drone", "drone", count=rules.drones, capacity=rules.payload, **self.flying)
        drones = [self.drones(row, homes[site]) for site in self.stations]
        return [
            *(builder.type(self.truck(), homes[depot]) for depot in self.depots),
            *(
                replace(vehicle, radius=rules.station_radius, trip_cost=rules.sortie_cost, as_sorties=True)
                for vehicle in drones
            ),
        ]

    def remarks(self) -> list[str]:
        sites, remarks = self.instance.sites, super().remarks()
        if self.rules.vehicles is None and self.rules.drones and not self.stations:
            remarks.append("there are no stations, so trucks serve everybody; see --place-stations")
        if self.rules.vehicles is None and self.rules.depot_station and (idle := sites.of_kind("station")):
            unused = listing([sites.ids[site] for site in idle])
            remarks.append(f"the depot is the only station, so {unused} is not used; see --variant mtspds")
        if timed := [sites.ids[site] for site in sites.of_kind("station") if sites.service[site]]:
            remarks.append(f"the service of {listing(timed)} is passed over; a call takes time under --variant general")
        return remarks


def _has_stations(instance: Instance, options: Mapping[str, Any]) -> bool:
    return instance.sites.kinds.count("depot") == 1 and (
        "station" in instance.sites.kinds or "place_stations" in options
    )


class PoweredStations(Stations[PoweredOptions]):
    OPTIONS = PoweredOptions
    VARIANTS: ClassVar = {
        "tspds": {"objective": "cost", "drones": 2, "truck_speed": 10, "sortie_cost": 2.69, "detour": 1.3}
        | {"battery": 500_000, "drone_mass": 1.5, "altitude": 100, "leg_speeds": True, "energy_cost": 2.3773e-7}
    }

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        powered = options.keys() & {"energy_cost", "battery", "drone_mass", "altitude", "leg_speeds"}
        has_sheet = any(name in options for pair in SHEETS for name in pair)
        return "tspds" if powered and not has_sheet and _has_stations(instance, options) else None

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        places = {"depot": 1, "station": min(max(3, customers // 6), 60)}
        return Example(16_000, places, at_customers={"weight": (0.5, 1, 1.5, 2)}, grows=True)

    def truck(self) -> Vehicle:
        rate = COST_A_METRE * self.instance.units.metres if self.rules.truck_cost is None else self.rules.truck_cost
        return self.row("truck", speed=self.rules.truck_speed, distance_cost=rate)

    def drones(self, row: Vehicle, home: Home) -> VehicleType:
        return self.builder.type(replace(row, speed=self.rules.drone_speed), home)


class Steady(Stations[S]):
    def truck(self) -> Vehicle:
        return self.row("truck", speed=self.rules.truck_speed, distance_cost=self.rules.truck_cost)

    def drones(self, row: Vehicle, home: Home) -> VehicleType:
        rules = self.rules
        row = replace(row, speed=rules.drone_speed, endurance=rules.endurance, distance_cost=rules.drone_cost)
        return self.builder.type(row, home)


class SteadyStations(Steady[SteadyOptions]):
    OPTIONS = SteadyOptions
    VARIANTS: ClassVar = {
        "mtspds": {"trucks": 2, **USUAL_WH_PER_KM},
        "pdstsp": {"depot_station": True, **USUAL_WH_PER_KM},
    }

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        return "pdstsp" if options.get("depot_station") else "mtspds" if _has_stations(instance, options) else None

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        if variant == "pdstsp":
            return Example(50, {"depot": 1}, {"drones": 2}, at_customers={"drone": ("yes", "yes", "yes", "no")})
        return Example(50, {"depot": 1, "station": 4}, {"drones": 2, "station_radius": 14, "max_stations": 3})


class DepotDrones(Steady[LimitedOptions]):
    OPTIONS = LimitedOptions
    VARIANTS: ClassVar = {"pdsvrp": {"depot_station": True, "objective": "cost", **USUAL_WH_PER_KM}}

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        return "pdsvrp" if options.get("depot_station") or "drone_shift" in options else None

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        options = {"drones": 2, "capacity": 40, "payload": 3, "shift": 150, "drone_shift": 60, "endurance": 25}
        return Example(50, {"depot": 1}, options, at_customers={"weight": (1, 2, 3, 9)})

    def truck(self) -> Vehicle:
        return replace(super().truck(), capacity=self.rules.capacity, shift=self.rules.shift)

    def drones(self, row: Vehicle, home: Home) -> VehicleType:
        return super().drones(replace(row, shift=self.rules.drone_shift), home)
