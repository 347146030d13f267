"""`mfstsp`: Murray and Raj's truck with several drones, whose batteries follow the multirotor model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from truckdrone.errors import InputError, listing
from truckdrone.formats.papers.murray_raj import DEFAULTS
from truckdrone.model.instance import Instance
from truckdrone.model.options import option, options_of
from truckdrone.model.units import SI
from truckdrone.power import Multirotor
from truckdrone.variants.example import Example
from truckdrone.variants.tandem import Carrying, CarryingOptions

EARTH_RADIUS = 6378.1  # km

_COMMON = {**DEFAULTS, "altitude": 50, "turn_time": 0.5}
_FAST = {**_COMMON, "climb_speed": 15.6464, "drone_speed": "31.2928m/s", "descent_speed": 7.8232}
_SLOW = {**_COMMON, "climb_speed": 7.8232, "drone_speed": "15.6464m/s", "descent_speed": 3.9116}
DRONE_TYPES = {
    101: {**_FAST, "battery": 457_503},
    102: {**_FAST, "battery": 904_033},
    103: {**_SLOW, "battery": 291_094},
    104: {**_SLOW, "battery": 562_990},
}


@dataclass(frozen=True)
class MurrayRajOptions(CarryingOptions):
    drone_type: int = option(101, "Murray and Raj's drone: 101 and 102 are fast, 102 and 104 have the larger battery.")


class MurrayRaj(Carrying[MurrayRajOptions]):
    OPTIONS = MurrayRajOptions
    VARIANTS: ClassVar = {"mfstsp": {"depot_to_depot": True}}

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        return "mfstsp" if "drone_type" in options else None

    @classmethod
    def implied(cls, instance: Instance, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """The files beside the input's folder come before the published numbers."""
        declared = options_of(MurrayRajOptions)
        number = declared["drone_type"].parse("drone_type", options.get("drone_type", MurrayRajOptions.drone_type))
        known = {**DRONE_TYPES, **instance.drone_types}
        if number not in known:
            raise InputError(f"--drone-type cannot be {number}; choose from {listing([str(n) for n in sorted(known)])}")
        if isinstance(drone := known[number], str):
            raise InputError(drone)
        if not instance.units.distance:
            drone = {name: declared[name].parse(name, value, SI) for name, value in drone.items()}
        if any(options.get(name) is not None for name in ("range_empty", "flight_time_empty")):
            return {name: drone[name] for name in (*DEFAULTS, "battery", "altitude")}
        return {**drone, "rotor_c1": Multirotor.k1 / Multirotor.k2, "shortest_leg": 1}

    @classmethod
    def prepare(cls, instance: Instance, rules: MurrayRajOptions) -> Instance:
        if instance.air.metric == "sphere":
            instance = replace(instance, air=replace(instance.air, factor=EARTH_RADIUS * instance.scale))
        return super().prepare(instance, rules)

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        weights = {"weight": (0.5, 1, 1.5, 2, 2, 9)}
        return Example(12, {"depot": 1}, {"drones": 2}, at_customers=weights, centre=(42.9, -78.8))
