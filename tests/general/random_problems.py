"""Seeded problems in which each rule of `general` is on by chance."""

from dataclasses import replace

import numpy as np

import truckdrone as td


def random_problem(seed, customers, real_drones=True, on_road=False, studied=False, **options):
    rng = np.random.default_rng(seed)
    density = rng.uniform(0.1, 0.6)

    def on(weight=1.0):
        return rng.random() < density * weight

    def maybe(cells, weight=1.0):
        return cells if on(weight) else {}

    day = 200 + 25 * customers
    depots, stations = ["D", "E"][: 1 + on()], ["S", "T"][: on() + on(0.4)]
    ids = [*depots, *stations, *["L"] * on(0.3), *map(str, range(customers))]
    kind = [{"D": "depot", "E": "depot", "S": "station", "T": "station", "L": "launch"}.get(n, "customer") for n in ids]
    size, is_customer = len(ids), np.array(kind) == "customer"
    is_home = np.isin(kind, ["depot", "station"])

    def sometimes(values, where, share=0.5, otherwise=np.nan):
        return np.where(where & (rng.random(size) < share), np.round(values, 1), otherwise)

    def of_a_route():
        start = rng.uniform(10, day / 3)
        return {
            **maybe({"earliest": rng.uniform(0, 50)}, 0.5),
            **maybe({"latest": rng.uniform(0.7, 1.2) * day}, 0.5),
            **maybe({"shift": rng.uniform(0.4, 0.9) * day}),
            **maybe({"break_time": 15, "break_earliest": start, "break_latest": start + rng.uniform(20, 80)}),
        }

    def of_any():
        return {
            **maybe({"volume": rng.uniform(4, 12)}),
            **maybe({"fixed_cost": rng.uniform(0, 40)}),
            **maybe({"hourly_cost": rng.uniform(0, 40)}),
        }

    def truck(name, home):
        cells = {"count": int(rng.integers(1, 3 + customers // 8)), "speed": rng.uniform(0.8, 1.5), **of_any()}
        cells |= maybe({"capacity": rng.uniform(6, 14 + customers)}, 2) | maybe({"reload": rng.uniform(0, 15)})
        cells |= maybe({"drops": int(rng.integers(1, 3 + customers // 2))}, 0.4)
        return td.Vehicle(name, "truck", home, distance_cost=rng.uniform(0.5, 1.5), **cells, **of_a_route())

    def drone(name, home, cells):
        cells |= {"count": int(rng.integers(1, 3)), "speed": rng.uniform(1.5, 3), **of_any()}
        cells |= (
            maybe({"capacity": rng.uniform(3, 9)}) | maybe({"drops": 2}) | maybe({"endurance": rng.uniform(25, 80)}, 2)
        )
        cells |= maybe({"launch_time": rng.uniform(0, 4), "recovery_time": rng.uniform(0, 4)})
        return td.Vehicle(name, "drone", home, distance_cost=rng.uniform(0.05, 0.6), **cells)

    vehicles = [truck("van", "D"), *([truck("van", "E")] if "E" in depots else [])]
    vehicles += [truck("bike", str(rng.choice([*depots, *stations])))] * on()
    vehicles += [drone("quad", "van", maybe({"earliest": 30, "latest": day * 0.8}, 0.3))] * on(2)
    vehicles += [drone("wing", home, of_a_route()) for home in ids if home in stations or (home in depots and on(0.7))]
    columns = {
        **maybe({"volume": sometimes(rng.uniform(1, 5, size), is_customer, 1)}),
        **maybe({"pickup": sometimes(rng.uniform(1, 7, size), is_customer)}),
        **maybe({"release": sometimes(rng.uniform(0, day / 3, size), is_customer)}),
        **maybe({"prize": sometimes(rng.uniform(5, 120, size), is_customer)}),
        **maybe({"cost": sometimes(rng.uniform(0, 50, size), is_home, 0.8)}),
        **maybe({"capacity": sometimes(rng.uniform(2, 5, size) * max(customers, 3), is_home)}, 0.6),
        **maybe({str(rng.choice([row.name for row in vehicles])): sometimes(np.zeros(size), is_customer, 0.3)}),
    }
    earliest = sometimes(rng.uniform(0, day / 2, size), is_customer & on(1.5), otherwise=0)
    earliest += sometimes(rng.uniform(0, 30, size), is_home & on(0.6), otherwise=0)
    rules = {
        "objective": str(rng.choice(["cost", "cost", "makespan", "last-delivery"])),
        **{name: True for name in ("loops", "revisit", "depot_to_depot", "allow_unserved") if on(0.5)},
        **maybe({"job_order": "fixed"}, 0.6),
        **maybe({"endurance_kind": str(rng.choice(["flight", "sortie"]))}),
        **maybe({"trucks": 1 + customers // 6}, 0.4),
        **maybe({"max_stations": 1}, 0.5),
    }
    hours = np.random.default_rng([seed, 2])
    vehicles = [
        replace(row, break_after=hours.uniform(0.15, 0.5) * day) if row.break_time and hours.random() < 0.6 else row
        for row in vehicles
    ]
    if real_drones:
        vehicles, air = _with_real_drones(np.random.default_rng([seed, 1]), vehicles, customers)
        rules |= air
    if on_road:
        vehicles, road = on_the_road(seed, vehicles, day)
        rules |= road
    if studied:
        rules |= studied_rules(seed, day, vehicles)
    return td.Problem.from_arrays(
        rng.uniform(0, 70, (size, 2)),
        variant="general",
        ids=ids,
        kind=kind,
        drone=rng.choice(["yes", "no", "only"], size, p=[0.75, 0.2, 0.05] if on() else [1, 0, 0]).tolist(),
        weight=rng.integers(1, 6, size) * is_customer,
        service=np.round(rng.uniform(0, 8, size), 1) * on(2),
        earliest=earliest,
        latest=earliest + sometimes(rng.uniform(60, 160, size), is_customer & on(1.5), 0.6, np.inf),
        columns=columns,
        vehicles=vehicles,
        **rules | options,
    )


def on_the_road(seed, vehicles, day):
    """A margin, traffic, drivers' hours and a balance, each by chance. Returns the vehicles, and further options."""
    rng = np.random.default_rng([seed, 4])

    def maybe(cells, chance):
        return cells if rng.random() < chance else {}

    def with_hours(row):
        cells = maybe({"break_time": row.break_time or 10, "break_after": rng.uniform(0.1, 0.4) * day}, 0.3)
        cells |= maybe({"overtime_after": rng.uniform(0.1, 0.5) * day, "overtime_cost": rng.uniform(5, 60)}, 0.3)
        return row if row.home in {other.name for other in vehicles} else replace(row, **cells)

    changes = np.sort(rng.choice(int(day), 6, replace=False)).reshape(3, 2)
    traffic = ",".join(f"{begins}min-{ends}min={rng.uniform(0.6, 2.5):.2f}" for begins, ends in changes)
    options = maybe({"margin": rng.uniform(0.02, 0.3)}, 0.6) | maybe({"traffic": traffic}, 0.5)
    return list(map(with_hours, vehicles)), options | maybe({"balance": rng.uniform(5, 60)}, 0.2)


def studied_rules(seed, day, vehicles):
    """Those on rendezvous, energy and the finish, each by chance."""
    rng = np.random.default_rng([seed, 5])
    rules = {
        "truck_stays": (True, 0.25),
        "max_wait": (rng.uniform(0, 25), 0.4),
        "truck_wait_cost": (rng.uniform(0, 90), 0.5),
        "drone_wait_cost": (rng.uniform(0, 90), 0.5),
        "depot_wait_free": (True, 0.2),
        "energy_cost": (rng.uniform(0, 0.002), 0.6 * any(row.kind == "drone" for row in vehicles)),
        "energy_tax": (rng.uniform(0, 2), 0.2),
        "finish_within": (rng.uniform(0.5, 1) * day, 0.2),
    }
    return {name: value for name, (value, chance) in rules.items() if rng.random() < chance}


def _with_real_drones(rng, vehicles, customers):
    """Batteries, speeds to choose, a second type on the van, wind and zones. Units are metres and seconds."""
    density = rng.uniform(0, 0.7)

    def maybe(cells, weight=1.0):
        return cells if rng.random() < density * weight else {}

    def real(row):
        flight = rng.uniform(30, 110)
        sheet = {"flight_time_empty": flight, "flight_time_full": flight * rng.uniform(0.5, 1)}
        sheet |= {"capacity": min(row.capacity, 9)} | maybe({"battery": 5000})
        rotor = {"battery": rng.uniform(15_000, 90_000), "altitude": rng.uniform(0, 15), "drone_mass": 3}
        rotor |= maybe({"turn_time": 1, "shortest_leg": 8})
        # The oracle gives each drone that no truck carries a route, which cannot say its speeds.
        if row.home == "van" or (row.drops is None and customers > 5):
            rotor |= maybe({"speed_levels": "1.3" if customers <= 5 else "0.9 1.3 2", **maybe({"leg_speeds": False})})
        power = maybe(sheet if rng.random() < 0.5 else rotor, 2)
        return replace(row, **power, **maybe({"reserve": 0.15}), **maybe({"swap_time": rng.uniform(0, 25)}))

    for quad in [row for row in vehicles if row.name == "quad"]:
        unlike = {"name": "hex", "count": 1, "speed": rng.uniform(1.5, 3), "capacity": 12, "launch_time": 2}
        vehicles = [*vehicles, replace(quad, **unlike)] if maybe(unlike) else vehicles
    air = maybe({"wind_speed": rng.uniform(0, 1.25), "wind_from": rng.uniform(0, 360)})
    air |= maybe({"no_fly": random_zones(rng, int(rng.integers(1, 6)), 70, 14)})
    return [real(row) if row.kind == "drone" else row for row in vehicles], air


def random_zones(rng, count, side, largest):
    """Circles, and stars of which some have a hole. They may overlap."""
    features = []
    for _ in range(count):
        centre, radius = rng.uniform(0, side, 2), rng.uniform(0.3, 1) * largest
        turns = (np.arange(corners := rng.integers(4, 10)) + rng.uniform(0, 0.8, corners)) * 2 * np.pi / corners
        star = np.column_stack([np.cos(turns), np.sin(turns)]) * rng.uniform(0.3, 1, (corners, 1)) * radius
        rings = [(centre + size * star[[*range(corners), 0]]).tolist() for size in [1, 0.6][: rng.integers(1, 3)]]
        polygon, point = {"type": "Polygon", "coordinates": rings}, {"type": "Point", "coordinates": centre.tolist()}
        geometry = point if rng.random() < 0.3 else polygon
        features.append({"type": "Feature", "geometry": geometry, "properties": {"radius": radius / 2}})
    return {"type": "FeatureCollection", "features": features}
