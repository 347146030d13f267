"""`mixed-fleet`: depots with vehicles of several types, all making trips until everybody is served."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from truckdrone.errors import InputError, suggestion
from truckdrone.model.instance import Instance
from truckdrone.model.options import Option, option
from truckdrone.model.vehicle_type import Home, VehicleType
from truckdrone.model.vehicles import USUAL_COSTS, Flying, Vehicle
from truckdrone.variants.bases import MOST_VEHICLES, Bases
from truckdrone.variants.example import Example
from truckdrone.variants.options import RoadOptions

DETAILS = {
    "speed": Option(float, "", dimension="speed", positive=True),
    "capacity": Option(float, "", limit=True),
    "count": Option(int, "", most=MOST_VEHICLES),
}


@dataclass(frozen=True)
class MixedFleetOptions(Flying, RoadOptions):
    fleet: str = option(
        "truck speed=1; drone speed=2 capacity=1",
        "The vehicle types, parted by semicolons: each a name with speed=, capacity= (parcels a trip) and count= "
        "(at each depot). A type flies if its name holds `drone`.",
    )
    by_weight: bool = option(False, "A vehicle's capacity counts weight, not parcels.")


class MixedFleet(Bases[MixedFleetOptions]):
    OPTIONS = MixedFleetOptions
    VARIANTS: ClassVar = {"mixed-fleet": {}}

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        return "mixed-fleet" if "fleet" in options else None

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        fleet = "truck speed=1 capacity=8; motorbike speed=1.6 capacity=3; drone speed=2 capacity=1"
        return Example(50, {"depot": 2}, {"fleet": fleet}, at_customers={"drone": ("yes", "yes", "yes", "no")})

    def types_at_bases(self) -> list[VehicleType]:
        builder = replace(self.builder, names_decide=True, stops=())
        rows = [self._row(entry) for entry in self.rules.fleet.split(";") if entry.strip()]
        if len({row.name for row in rows}) < len(rows):
            raise InputError("--fleet names a type twice")
        counts = {row: builder.column(f"{row.name}_count", row.count or 0).clip(max=MOST_VEHICLES) for row in rows}
        return [
            builder.type(replace(row, count=int(counts[row][home.site])), home)
            for home in map(Home, self.bases)
            for row in rows
            if counts[row][home.site] >= 1
        ]

    def _row(self, entry: str) -> Vehicle:
        name, *words = entry.lower().replace(",", " ").split() or [""]
        details: dict[str, float] = {"capacity": math.inf, "count": 1}
        for key, _, value in (word.partition("=") for word in words):
            if key not in DETAILS:
                raise InputError(f"--fleet: {name} cannot have {key!r}; {suggestion(key, DETAILS)}")
            details[key] = DETAILS[key].parse(f"fleet: the {key} of {name}", value, self.instance.units)
        if "speed" not in details or not re.fullmatch(r"[\w-]+", name):
            raise InputError(f"--fleet: {entry.strip()!r} should be a name and its speed, like `truck speed=15`")

        flies, room = "drone" in name, details["capacity"]
        return self.row(
            name,
            kind="drone" if flies else "truck",
            count=details["count"],
            speed=details["speed"],
            capacity=room if self.rules.by_weight else math.inf,
            drops=math.inf if self.rules.by_weight else room,
            reload=0.0,
            distance_cost=USUAL_COSTS["drone" if flies else "truck"],
        )
