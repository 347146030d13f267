"""`mixed-fleet`: depots with vehicles of several types, all making trips until everybody is served."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from truckdrone.errors import InputError, suggestion
from truckdrone.families.bases.family import MOST_VEHICLES, Bases
from truckdrone.families.bases.setting import Setting, Setup, VehicleType
from truckdrone.families.protocol import Example, RoadRules
from truckdrone.model.instance import Instance
from truckdrone.model.options import Option, option

DETAILS = {
    "speed": Option(float, "", dimension="speed", positive=True),
    "capacity": Option(float, "", limit=True),
    "count": Option(int, "", most=MOST_VEHICLES),
}


@dataclass(frozen=True)
class Rules(RoadRules):
    fleet: str = option(
        "truck speed=1; drone speed=2 capacity=1",
        "The vehicle types, parted by semicolons: each a name with speed=, capacity= (parcels a trip) and count= "
        "(at each depot). A type flies if its name holds `drone`.",
    )
    by_weight: bool = option(False, "A vehicle's capacity counts weight, not parcels.")


class MixedFleet(Bases[Rules]):
    RULES = Rules
    VARIANTS: ClassVar = {"mixed-fleet": {}}

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        return "mixed-fleet" if "fleet" in options else None

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        fleet = "truck speed=1 capacity=8; motorbike speed=1.6 capacity=3; drone speed=2 capacity=1"
        return Example(50, {"depot": 2}, {"fleet": fleet}, at_customers={"drone": ("yes", "yes", "yes", "no")})

    def _setting(self) -> Setting:
        sites = self.instance.sites
        counts = dict(self._vehicle_type(entry) for entry in self.rules.fleet.split(";") if entry.strip())
        if len({kind.name for kind in counts}) < len(counts):
            raise InputError("--fleet names a type twice")
        at_base = {
            kind: np.minimum(self.column(f"{kind.name}_count", count), MOST_VEHICLES + 1)
            for kind, count in counts.items()
        }
        fleets = {base: tuple(kind for kind in counts for _ in range(int(at_base[kind][base]))) for base in self.bases}
        setups = tuple(Setup(base, "depot", fleet) for base, fleet in fleets.items() if fleet)
        demand = sites.weight if self.rules.by_weight else np.ones(len(sites))
        return Setting(self.instance, "makespan", setups, demand, sites.service, np.zeros(len(sites)), chosen=False)

    def _vehicle_type(self, entry: str) -> tuple[VehicleType, int]:
        instance = self.instance
        name, *words = entry.lower().replace(",", " ").split() or [""]
        details: dict[str, float] = {"capacity": math.inf, "count": 1}
        for key, _, value in (word.partition("=") for word in words):
            if key not in DETAILS:
                raise InputError(f"--fleet: {name} cannot have {key!r}; {suggestion(key, DETAILS)}")
            details[key] = DETAILS[key].parse(f"fleet: the {key} of {name}", value, instance.units)
        if "speed" not in details or not re.fullmatch(r"[\w-]+", name):
            raise InputError(f"--fleet: {entry.strip()!r} should be a name and its speed, like `truck speed=15`")

        flies = "drone" in name
        may_serve = (np.array(instance.sites.drone) != ("no" if flies else "only")) & (self.column(name, 1) > 0)
        distance = instance.air if flies else instance.road
        time = distance.scaled(instance.units.pace(details["speed"]))
        time = instance.ground_time(details["speed"]) if name == "truck" else time
        return VehicleType(name, distance, time, distance.scaled(0), may_serve, details["capacity"]), int(
            details["count"]
        )
