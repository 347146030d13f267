"""`truckdrone example clinics`: samples go from clinics to a lab within the hour, and medicine between hospitals."""

import math
from typing import Any

import numpy as np

from truckdrone.variants.example import Example

HOSPITALS = {"North": (0.45, 0.85), "West": (0.12, 0.35), "East": (0.85, 0.3)}  # in shares of the side
SAMPLES_A_CLINIC, SAMPLES_A_MEDICINE = 2, 5
RECIPE = Example(20, {}, centre=(47.37, 8.54))


def clinics_tables(orders: int, rng: np.random.Generator) -> dict[str, list[dict[str, Any]]]:
    """The rows of the sites, the orders and the vehicles."""
    medicines = orders // (SAMPLES_A_MEDICINE + 1)
    clinics = {
        f"Clinic {k + 1}": rng.uniform(0, 1, 2) for k in range(math.ceil((orders - medicines) / SAMPLES_A_CLINIC))
    }
    places: dict[str, Any] = {"Lab": (0.5, 0.5), **HOSPITALS, **clinics}
    sites = [
        {"id": name, **RECIPE.located(*np.multiply(point, RECIPE.side)), "service": 2, "window": "07:00-18:00"}
        for name, point in places.items()
    ]
    rows = [_sample(k, list(clinics)[k // SAMPLES_A_CLINIC], rng) for k in range(orders - medicines)]
    for number in range(1, medicines + 1):
        origin, destination = rng.choice(list(HOSPITALS), 2, replace=False)
        row = {"id": f"medicine {number}", "from": origin, "to": destination, "weight": rng.choice([1, 2, 6])}
        rows.append(row | {"window": "09:00-12:00|14:00-16:00", "needs": "cooling"})
    return {"sites": sites, "orders": rows, "vehicles": _vehicles(math.ceil(max(orders, 1) / 15))}


def _sample(number: int, clinic: str, rng: np.random.Generator) -> dict[str, Any]:
    hour, minute = rng.integers(8, 16), rng.choice(["00", "30"])
    window = f"{hour:02}:{minute}-{hour + 1:02}:{minute}"
    return {
        "id": f"sample {number + 1}",
        "from": clinic,
        "to": "Lab",
        "weight": 0.5,
        "pickup_window": window,
        "max_ride": 60,
    }


def _vehicles(count: int) -> list[dict[str, Any]]:
    van = {"name": "van", "kind": "truck", "home": "Lab", "count": count + 1, "speed": "35km/h", "capacity": "100kg"}
    van |= {"shift": "10h", "fixed_cost": 30, "distance_cost": 0.3, "hourly_cost": 28, "has": "cooling"}
    drone = {"kind": "drone", "speed": "70km/h", "capacity": "2.5kg", "drops": 2, "distance_cost": 0.1}
    drone |= {"endurance": "30min", "launch_time": "1min", "recovery_time": "1min"}
    based = {"count": count, "fixed_cost": 60, "reload": "5min", "reload_at": "|".join(["Lab", *HOSPITALS])}
    return [
        van,
        {"name": "quad", **drone, "home": "van", "count": 1},
        {"name": "wing", **drone, "home": "Lab", **based},
    ]
