"""Seeded problems that mix all the rules."""

import numpy as np

import truckdrone as td


def random_problem(seed, customers, *, drones=1, fleet=False, extras=False):
    """`extras` adds what only the flat encoding and the annealer can use: launch sites, revisits and drops."""
    rng = np.random.default_rng(seed)

    def maybe(value, otherwise=None, chance=0.4):
        return value if rng.random() < chance else otherwise

    launch_sites = maybe(1, 0) if extras else 0
    size = 1 + customers + launch_sites
    points = rng.uniform(0, 20, (size, 2))
    straight = np.linalg.norm(points[:, None] - points[None], axis=2)
    details = {
        "kind": ["depot"] + ["customer"] * customers + ["launch"] * launch_sites,
        "truck_matrix": maybe(straight * rng.uniform(1, 1.6, straight.shape)),
        "drone_matrix": maybe(straight * rng.uniform(0.8, 1.2, straight.shape)),
        "drone": rng.choice(["yes", "no", "only"], size, p=[0.75, 0.15, 0.1] if drones else [1, 0, 0]).tolist(),
        "weight": rng.integers(1, 6, size),
        "service": maybe(rng.uniform(0, 3, size), 0),
        "drones": drones,
        "objective": maybe("cost", "makespan"),
        "drone_speed": rng.choice([0.7, 1.5, 2, 4]),
        "endurance": maybe(rng.uniform(12, 30), chance=0.6),
        "endurance_kind": rng.choice(["flight", "airborne", "sortie"]),
        "depot_wait_free": maybe(True),
        "launch_time": maybe(rng.uniform(0, 2)),
        "depot_launch_time": maybe(0),
        "recovery_time": maybe(rng.uniform(0, 2)),
        "drone_service": maybe(0.5),
        "loops": maybe(True),
        "depot_to_depot": maybe(True),
        "drone_cost": rng.choice([0.1, 0.4]),
    }
    if extras:
        details |= {"revisit": maybe(True), "drops": maybe(2), "payload": maybe(7)}
    if fleet:
        opens = rng.uniform(0, 25, size) * (rng.random(size) < 0.5) + maybe(100, 0)
        opens[0] = opens.min()
        closes = np.where(rng.random(size) < 0.5, opens + rng.uniform(15, 40, size), np.inf)
        closes[0] = opens[0] + maybe(90, np.inf)
        details |= maybe({"earliest": opens, "latest": closes}, {}, 0.6)
        details |= {
            "trucks": maybe(1, 2, 0.2),
            "capacity": maybe(2.2 * customers + 2),
            "fixed_cost": maybe(5),
        }
        details["shift"] = maybe(rng.uniform(45, 70))
    return td.Problem.from_arrays(points, job_order=maybe("fixed", "free", 0.3), **details)


def windowed_problem(seed, drones=1, objective="makespan"):
    """Five customers in a town, each with a window of an hour during the morning. Times are minutes."""
    rng = np.random.default_rng(seed)
    opens = np.array([0, *rng.uniform(0, 180, 5)])
    return td.Problem.from_arrays(
        rng.uniform(0, 20, (6, 2)),
        earliest=opens,
        latest=[np.inf, *opens[1:] + 60],
        service=3,
        drones=drones,
        objective=objective,
        endurance=25,
        launch_time=1,
        recovery_time=1,
    )
