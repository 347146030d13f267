"""Seeded problems of plain routes, with any mix of what those may have."""

import math

import numpy as np

import truckdrone as td


def random_plain(seed, customers):
    rng = np.random.default_rng(seed)

    def perhaps(value, otherwise, chance=0.4):
        return value if rng.random() < chance else otherwise

    depots = perhaps(int(rng.integers(2, 4)), 1)
    size, is_customer = depots + customers, np.arange(depots + customers) >= depots
    points = rng.integers(0, perhaps(4, 100, 0.1), (size, 2)) * 1.0
    roads = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1, 1.5, (size, size))
    weight = rng.integers(1, 10, size) * perhaps(0.1, 1) * is_customer
    has_windows, opens = rng.random() < 0.5, rng.uniform(0, 500, size) * is_customer
    closes = np.where(is_customer, opens + rng.uniform(230, 400, size), perhaps(1200, math.inf))
    columns = {"cost": rng.uniform(0, 200, size), "capacity": weight.sum() * rng.uniform(0.7, 1, size)}
    columns = {name: np.where(is_customer, np.nan, cells) for name, cells in columns.items() if rng.random() < 0.5}
    vehicles = [
        td.Vehicle(
            name,
            count=perhaps(customers // 2 + 1, None),
            capacity=perhaps(math.inf, weight.max() * rng.uniform(1.5, 5), 0.15),
            earliest=perhaps(20, 0),
            latest=perhaps(1100, math.inf),
            shift=math.inf if has_windows else perhaps(600, math.inf),
            fixed_cost=perhaps(rng.uniform(0, 80), 0),
        )
        for name in perhaps(["van", "lorry"], ["van"])
    ]
    return td.Problem.from_arrays(
        points,
        truck_matrix=perhaps(roads, None),
        kind=np.where(is_customer, "customer", "depot").tolist(),
        weight=weight,
        service=rng.uniform(0, perhaps(15, 0), size),
        columns=columns if depots > 1 else None,
        vehicles=vehicles,
        **({"earliest": opens, "latest": closes} if has_windows else {}),
    )
