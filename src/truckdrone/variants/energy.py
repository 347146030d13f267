"""The energy of trucks and drones together, and a tax on it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Self

from truckdrone.model.units import JOULES, Units
from truckdrone.model.vehicles import Vehicle
from truckdrone.variants.options import EnergyOptions

# Kloster et al.'s, for a diesel van and a small drone.
USUAL_WH_PER_KM = {"truck_wh_per_km": 1016.0, "drone_wh_per_km": 75.0}


@dataclass(frozen=True)
class EnergyUse:
    """The first two are kWh for a unit of distance."""

    by_truck: float
    by_drone: float
    heeds_batteries: bool  # a drone whose joules are known counts those, and not its distance
    tax: float  # for a kWh

    @classmethod
    def of(cls, rules: object, units: Units) -> Self | None:
        """None unless the options ask for it."""
        if not isinstance(rules, EnergyOptions) or all(getattr(rules, f.name) is None for f in fields(EnergyOptions)):
            return None
        rates = (usual if (own := getattr(rules, name)) is None else own for name, usual in USUAL_WH_PER_KM.items())
        by_truck, by_drone = (rate * units.kilometres / 1000 for rate in rates)
        return cls(by_truck, by_drone, rules.drone_wh_per_km is None, rules.energy_tax or 0.0)

    def total(self, totals: Mapping[str, float]) -> float:
        """In kWh, from the checker's totals."""
        joules, metered = (totals.get(name, 0) * self.heeds_batteries for name in ("drone_energy", "metered_distance"))
        by_distance = self.by_truck * totals["truck_distance"] + self.by_drone * (totals["drone_distance"] - metered)
        return by_distance + joules / JOULES["kwh"]

    def taxed(self, row: Vehicle, counts_joules: bool) -> Vehicle:
        if counts_joules and self.heeds_batteries:
            return replace(row, energy_cost=row.energy_cost + self.tax / JOULES["kwh"])
        rate = self.by_drone if row.kind == "drone" else self.by_truck
        return replace(row, distance_cost=(row.distance_cost or 0) + self.tax * rate)
