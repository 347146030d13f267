"""A round trip by the power model, at the speeds that the plan gives."""

from dataclasses import dataclass

import numpy as np

from truckdrone.checker.ledger import Ledger
from truckdrone.model.scenario import VehicleType


@dataclass(frozen=True)
class PoweredTrip:
    out: float
    back: float
    energy: float  # of the two legs
    speeds: tuple[float, float]

    def time_to(self, home: bool) -> float:
        return self.back if home else self.out


def powered_trip(ledger: Ledger, kind: VehicleType, customer: int, speeds: tuple[float, float] | None) -> PoweredTrip:
    assert kind.powered is not None
    allowed, name, parcels = kind.powered.speeds, f"the sortie to {ledger.sites.ids[customer]}", ledger.scenario.parcels
    if speeds is None:
        if len(allowed) > 1:
            ledger.broken("speed", f"{name} has no speeds")
        speeds = float(allowed[-1, 0]), float(allowed[-1, 1])
    elif not np.isclose(allowed, speeds, rtol=1e-6).all(axis=1).any():
        ledger.broken("speed", f"{name} flies at {speeds[0]:g} and {speeds[1]:g} m/s, which is not on offer")
    trip = kind.powered.trips(kind.home.site, [customer], np.array([speeds]), (parcels.weight, parcels.pickup))
    return PoweredTrip(float(trip.out[0, 0]), float(trip.back[0, 0]), float(trip.energy[0, 0]), speeds)
