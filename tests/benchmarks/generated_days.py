"""Seeded days as dispatchers bring them, in a town of 20 km by 20 with a few dense districts."""

import csv
import json
from typing import NamedTuple

import numpy as np

RUSH_HOURS = "07:30-09:30=0.65,16:00-18:00=0.7"
VEHICLE_COLUMNS = (
    "name,kind,home,count,capacity,speed,shift,break,break_earliest,break_latest,reload,"
    "fixed_cost,distance_cost,hourly_cost,endurance,launch_time,recovery_time,swap_time"
)
VANS = """\
van,truck,{0},6,400kg,32km/h,9h,30min,11:30,13:30,20min,40,0.28,25,,,,
drone van,truck,{0},3,700kg,32km/h,9h,30min,11:30,13:30,,65,0.38,25,,,,
"""
DRONES = "quad,drone,drone van,2,2.5kg,58km/h,,,,,,,0.03,,24min,1min,1min,2min\n"


class Day(NamedTuple):
    parcels: int  # from a depot
    pairs: int = 0
    depots: int = 1
    options: tuple = ()


DAYS = {
    "parcels": Day(150),
    "two depots": Day(200, depots=2),
    "margin": Day(130, options=(("margin", "10%"),)),
    "traffic": Day(140, options=(("traffic", RUSH_HOURS),)),
    "pairs": Day(0, pairs=60),
    "all at once": Day(90, pairs=20, options=(("margin", "5%"), ("traffic", RUSH_HOURS))),
}


def points_of(count, rng):
    districts = rng.uniform(3, 17, (5, 2))
    dense = districts[rng.integers(5, size=count)] + rng.normal(0, 1.5, (count, 2))
    return np.where(rng.random((count, 1)) < 0.6, dense, rng.uniform(0, 20, (count, 2))).round(3)


def window(opens, hours):
    return f"{opens}:00-{opens + hours}:00"


def parcel(rng):
    """Its weight, its service and its window. Two in five may come at any time."""
    times = window(rng.integers(8, 15), rng.choice([2, 3])) if rng.random() < 0.6 else ""
    return round(min(40, 0.1 + rng.lognormal(0.5, 1.1)), 1), rng.choice([3, 4, 6]), times


def tables_of(day, rng):
    depots = [f"depot {number + 1}" for number in range(day.depots)]
    homes = [(name, "depot", *rng.uniform(4, 16, 2).round(3), "", 15, "07:30-18:30") for name in depots]
    points = points_of(day.parcels + 2 * day.pairs, rng)
    header = ("id", "kind", "x (km)", "y (km)", "weight", "service", "window")
    if not day.pairs:
        return {"sites": [header, *homes, *((f"s{k}", "customer", *at, *parcel(rng)) for k, at in enumerate(points))]}
    orders = [("id", "from", "to", "weight", "service", "window", "pickup_window")]
    orders += [(f"o{k}", "", f"s{k}", *parcel(rng), "") for k in range(day.parcels)]
    for k in range(day.parcels, len(points), 2):
        opens = rng.integers(8, 14)
        orders.append((f"o{k}", f"s{k}", f"s{k + 1}", *parcel(rng)[:2], window(opens + 1, 3), window(opens, 2)))
    places = ((f"s{k}", "place", *at, "", 3, "") for k, at in enumerate(points))
    return {"sites": [header, *homes, *places], "orders": orders}


def write_day(folder, name, seed):
    """Returns its problem file."""
    day, stem = DAYS[name], name.replace(" ", "-")
    tables = tables_of(day, np.random.default_rng([seed, list(DAYS).index(name)]))
    vans = "".join(VANS.format(f"depot {number + 1}") for number in range(day.depots))
    tables["vehicles"] = list(csv.reader([VEHICLE_COLUMNS, *(vans + DRONES).splitlines()]))
    for table, rows in tables.items():
        with (folder / f"{stem}_{table}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    entries = {"format": "truckdrone-problem", "version": 2, **{table: f"{stem}_{table}.csv" for table in tables}}
    lines = (f"{key} = {json.dumps(value)}\n" for key, value in (*entries.items(), *day.options))
    (path := folder / f"{stem}.toml").write_text("".join(lines))
    return path
