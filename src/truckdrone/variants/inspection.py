"""`lrphsd`: where to build single and dual stations, whose drones inspect targets."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from truckdrone.errors import InputError, suggestion
from truckdrone.model.flying import RotorPower, SheetPower
from truckdrone.model.instance import Instance
from truckdrone.model.options import flag, option, options_of
from truckdrone.model.scenario import Parcels
from truckdrone.model.sites import Floats
from truckdrone.model.travel import Travel
from truckdrone.model.vehicle_type import Home, VehicleType
from truckdrone.model.vehicles import Flying
from truckdrone.variants.bases import Bases
from truckdrone.variants.drones import power_of
from truckdrone.variants.example import Example
from truckdrone.variants.options import CommonOptions


@dataclass(frozen=True)
class InspectionOptions(Flying, CommonOptions):
    """The defaults are in metres and minutes."""

    station_types: str = option("single+dual", "The types of station on offer: single, dual or single+dual.")
    single_drones: str = option("small", "The drones of a single station, joined by +: small, large.")
    single_cost: float = option(22.8, "The cost of a single station, without its drones.", per="use")
    single_radius: float = option(4000.0, "How far its drones reach.", dimension="distance", unit="m", limit=True)
    single_day: float = option(480.0, "How long each of its drones may work.", dimension="time", unit="min", limit=True)
    dual_drones: str = option("small+large", "The drones of a dual station.")
    dual_cost: float = option(30.4, "The cost of a dual station, without its drones.", per="use")
    dual_radius: float = option(5000.0, "How far its drones reach.", dimension="distance", unit="m", limit=True)
    dual_day: float = option(600.0, "How long each of its drones may work.", dimension="time", unit="min", limit=True)
    small_cost: float = option(5.0, "The cost of a small drone.", per="use")
    small_battery: float = option(0.81, "The energy that it has for a trip.", limit=True)
    large_cost: float = option(8.0, "The cost of a large drone.", per="use")
    large_battery: float = option(1.0, "The energy that it has for a trip.", limit=True)
    drone_speed: float = option(900.0, "The drones' speed.", dimension="speed", unit="m/min", positive=True)
    time_cost: float = option(0.5, "The cost of a unit of time flying or inspecting.")
    flight_energy: float = option(0.018, "The energy of a unit of time flying.")
    inspection_time: float | None = option(
        None, "The time at each target; its energy follows.", float, dimension="time"
    )
    inspection_energy: float = option(0.02, "The energy of a unit of time inspecting, where the input gives none.")


class Inspection(Bases[InspectionOptions]):
    OPTIONS = InspectionOptions
    VARIANTS: ClassVar = {"lrphsd": {"objective": "cost"}}

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        own = options.keys() - {"drone_speed", *options_of(Flying)}
        return "lrphsd" if "depot" not in instance.sites.kinds or own else None

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        stations = math.ceil(math.sqrt(max(customers, 20) / 5)) ** 2
        return Example(9000, {"station": stations}, at_customers={"service": (8, 10, 12)}, grows=True)

    def types_at_bases(self) -> list[VehicleType]:
        rules, types, costs = self.rules, [], dict[Travel, Travel]()
        for base in self.bases:
            for name in dict.fromkeys(self._words("station_types", ("single", "dual"))):
                sizes = self._words(f"{name}_drones", ("small", "large"))
                home = Home(
                    base, name, sum(getattr(rules, f"{part}_cost") for part in (name, *sizes)), must_be_opened=True
                )
                cells = {
                    "kind": "drone",
                    "speed": rules.drone_speed,
                    "drops": math.inf,
                    "shift": getattr(rules, f"{name}_day"),
                }
                # New trips go to the first drone that fits, and have most room to grow on the largest battery.
                for size in sorted(dict.fromkeys(sizes), key=lambda size: -getattr(rules, f"{size}_battery")):
                    vehicle = self.builder.type(self.row(f"{size}-drone", count=sizes.count(size), **cells), home)
                    if isinstance(vehicle.power, RotorPower) and not self.instance.units.distance:
                        raise InputError(
                            "the multirotor model needs a --distance-unit here; "
                            "the variant's own batteries are --small-battery and --large-battery"
                        )
                    battery = getattr(rules, f"{size}_battery")
                    own = SheetPower(rules.flight_energy, battery=battery, reserve=rules.reserve, in_joules=False)
                    vehicle = replace(
                        vehicle,
                        cost=costs.setdefault(vehicle.time, vehicle.time.scaled(rules.time_cost)),
                        service=self._inspections[0],
                        service_cost=rules.time_cost,
                        radius=getattr(rules, f"{name}_radius"),
                        power=vehicle.power or own,
                    )
                    types.append(vehicle)
        return types

    def parcels(self) -> Parcels:
        """The variant's own energies hold unless the options describe a battery."""
        parcels = super().parcels()
        if self.rules.vehicles:
            return parcels
        is_described = power_of(self.row("drone", kind="drone", speed=self.rules.drone_speed), self.instance)
        return replace(parcels, weight=0 * parcels.weight, energy=self._inspections[1] * (not is_described))

    @cached_property
    def _inspections(self) -> tuple[Floats, Floats]:
        """The time and the energy that each takes."""
        rules, size = self.rules, len(self.instance.sites)
        service, energy = self.instance.sites.service, self.builder.column("energy", np.nan)
        energy = np.where(np.isnan(energy), rules.inspection_energy * service, energy)
        if rules.inspection_time is not None:
            rate = np.divide(energy, service, out=np.full(size, rules.inspection_energy), where=service > 0)
            service, energy = np.full(size, rules.inspection_time), rate * rules.inspection_time
        return service * self.builder.is_customer, energy * self.builder.is_customer

    def _words(self, name: str, allowed: tuple[str, ...]) -> list[str]:
        words = str(getattr(self.rules, name)).replace("+", " ").replace(",", " ").split() or [""]
        if unknown := [word for word in words if word not in allowed]:
            raise InputError(f"{flag(name)} cannot hold {unknown[0]!r}; {suggestion(unknown[0], allowed)}")
        return words
