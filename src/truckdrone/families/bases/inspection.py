"""`lrphsd`: where to build single and dual stations, whose drones inspect targets."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from truckdrone.errors import InputError, suggestion
from truckdrone.families.bases.family import Bases
from truckdrone.families.bases.setting import Setting, Setup, VehicleType
from truckdrone.families.protocol import Example
from truckdrone.model.instance import Instance
from truckdrone.model.options import flag, option


@dataclass(frozen=True)
class Rules:
    """The defaults are in metres and minutes."""

    station_types: str = option("single+dual", "The types of station on offer: single, dual or single+dual.")
    single_drones: str = option("small", "The drones of a single station, joined by +: small, large.")
    single_cost: float = option(22.8, "The cost of a single station, without its drones.")
    single_radius: float = option(4000.0, "How far its drones reach.", dimension="distance", unit="m", limit=True)
    single_day: float = option(480.0, "How long each of its drones may work.", dimension="time", unit="min", limit=True)
    dual_drones: str = option("small+large", "The drones of a dual station.")
    dual_cost: float = option(30.4, "The cost of a dual station, without its drones.")
    dual_radius: float = option(5000.0, "How far its drones reach.", dimension="distance", unit="m", limit=True)
    dual_day: float = option(600.0, "How long each of its drones may work.", dimension="time", unit="min", limit=True)
    small_cost: float = option(5.0, "The cost of a small drone.")
    small_battery: float = option(0.81, "The energy that it has for a trip.", limit=True)
    large_cost: float = option(8.0, "The cost of a large drone.")
    large_battery: float = option(1.0, "The energy that it has for a trip.", limit=True)
    drone_speed: float = option(900.0, "The drones' speed.", dimension="speed", unit="m/min", positive=True)
    time_cost: float = option(0.5, "The cost of a unit of time flying or inspecting.")
    flight_energy: float = option(0.018, "The energy of a unit of time flying.")
    inspection_time: float | None = option(
        None, "The time at each target; its energy follows.", float, dimension="time"
    )
    inspection_energy: float = option(0.02, "The energy of a unit of time inspecting, where the input gives none.")


class Inspection(Bases[Rules]):
    RULES = Rules
    VARIANTS: ClassVar = {"lrphsd": {}}

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        return "lrphsd" if "depot" not in instance.sites.kinds or options.keys() - {"drone_speed"} else None

    @classmethod
    def example(cls, variant: str, customers: int) -> Example:
        stations = math.ceil(math.sqrt(max(customers, 20) / 5)) ** 2
        return Example(9000, {"station": stations}, at_customers={"service": (8, 10, 12)}, grows=True)

    def _setting(self) -> Setting:
        rules, instance, sites = self.rules, self.instance, self.instance.sites
        time, anywhere = instance.air_time(rules.drone_speed), np.array(sites.drone) != "no"
        cost = time.scaled(rules.time_cost)
        drones = {
            size: VehicleType(
                f"{size}-drone",
                instance.air,
                time,
                cost,
                anywhere,
                battery=battery,
                drain=rules.flight_energy,
                service_cost=rules.time_cost,
            )
            for size, battery in [("small", rules.small_battery), ("large", rules.large_battery)]
        }
        setups = []
        for base in self.bases:
            for name in dict.fromkeys(self._words("station_types", ("single", "dual"))):
                # New trips go to the first drone that fits, and have most room to grow on the largest battery.
                sizes = sorted(self._words(f"{name}_drones", ("small", "large")), key=lambda s: -drones[s].battery)
                price = sum(getattr(rules, f"{part}_cost") for part in (name, *sizes))
                radius, day = getattr(rules, f"{name}_radius"), getattr(rules, f"{name}_day")
                setups.append(Setup(base, name, tuple(drones[size] for size in sizes), price, radius=radius, day=day))

        service, energy = sites.service, self.column("energy", np.nan)
        energy = np.where(np.isnan(energy), rules.inspection_energy * service, energy)
        if rules.inspection_time is not None:
            rate = np.divide(energy, service, out=np.full(len(sites), rules.inspection_energy), where=service > 0)
            service, energy = np.full(len(sites), rules.inspection_time), rate * rules.inspection_time
        return Setting(instance, "cost", tuple(setups), np.zeros(len(sites)), service, energy)

    def _words(self, name: str, allowed: tuple[str, ...]) -> list[str]:
        words = str(getattr(self.rules, name)).replace("+", " ").replace(",", " ").split() or [""]
        for word in set(words) - set(allowed):
            raise InputError(f"{flag(name)} cannot hold {word!r}; {suggestion(word, allowed)}")
        return words
