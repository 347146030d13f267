"""Murray and Raj's problem beside their results, and what wind and zones cost in time."""

import time
from statistics import fmean, median

import numpy as np

import truckdrone as td
from tests.benchmarks.published import BUDGETS, bench, cases, noting_failures
from truckdrone.native.anneal import Slot, anneal_plan
from truckdrone.native.budget import Budget
from truckdrone.native.drone_file import drone_text
from truckdrone.native.fleet import encode_bare
from truckdrone.native.library import NativeModel
from truckdrone.native.phase import Phase
from truckdrone.native.watch import Watch
from truckdrone.problem import scenario_of

MANIFEST = "mfstsp-murray-raj"
CUSTOMERS, ZONES = 1000, 200
CORNER, SIDE = np.array([11.45, 48.05]), np.array([0.27, 0.18])  # 20 km square, in degrees


def murray_raj(folder):
    chosen, rows = cases(folder, MANIFEST), []
    table, records = bench(chosen)
    for row in table:
        own = [(case, record.objective or np.inf) for case, record in zip(chosen, records, strict=True)]
        own = [(case, found) for case, found in own if case["group"] == row["group"]]
        optima = [found / float(case["reference"]) - 1 for case, found in own if case["status"] == "optimal"]
        rows.append(
            (
                row["group"],
                row["cases"],
                f"{BUDGETS[MANIFEST][0][row['group']]} s",
                noting_failures(row | {"mean": f"{fmean(round(found, 3) for _, found in own):.3f}"}, "mean"),
                f"{fmean(float(case['reference']) for case, _ in own):.3f}",
                row["mean gap"],
                f"{row['matched']}; the lowest is {min(optima):+.3%}" if optima else "",
            )
        )
    return ["Group", "Cases", "Our time", "Our mean", "Published", "Mean gap", "Optima met"], rows


def zones(rng, corners, metres):
    """Regular polygons, or circles if they have no corners."""
    features = []
    for centre in CORNER + SIDE * rng.random((ZONES, 2)):
        radius = metres * rng.uniform(0.5, 1.5)
        turns = rng.random() + np.linspace(0, 2 * np.pi, corners + 1)
        ring = centre + np.column_stack([np.cos(turns), np.sin(turns)]) * radius * SIDE / 20_000
        shape = ("Polygon", [ring.tolist()]) if corners else ("Point", centre.tolist())
        geometry = dict(zip(("type", "coordinates"), shape, strict=True))
        features.append({"type": "Feature", "geometry": geometry, "properties": {"radius": radius}})
    return {"type": "FeatureCollection", "features": features}


def step_time(problem, start):
    """The processor's time for a further iteration, which leaves setting up out."""
    scenario, seconds = scenario_of(problem), []
    for iterations in (500, 3000):
        with NativeModel(drone_text(problem, encode_bare(scenario))) as model:
            began = time.thread_time()
            anneal_plan(
                model, scenario, start, Phase("plan", 1, hot=0.3, cold=0.3), Budget(None, iterations), Slot(0), Watch()
            )
            seconds.append(time.thread_time() - began)
    return (seconds[1] - seconds[0]) / 2500


def air(folder):
    import pandas

    rng = np.random.default_rng(0)
    lon, lat = (CORNER + SIDE * rng.random((CUSTOMERS + 1, 2))).T
    sites = pandas.DataFrame({"id": range(CUSTOMERS + 1), "lat": lat, "lon": lon})
    wind = {"wind_speed": "20km/h", "wind_from": 250}
    skies = {
        "still, no zones": {},
        "wind": wind,
        "hexagons of 250 m": {"no_fly": zones(rng, 6, 250)},
        "circles of 250 m": {"no_fly": zones(rng, 0, 250)},
        "circles of 80 m": {"no_fly": zones(rng, 0, 80)},
        "64 corners each, 250 m": {"no_fly": zones(rng, 64, 250)},
        "hexagons and wind": {"no_fly": zones(rng, 6, 250), **wind},
    }
    rows, still = [], {}
    for name, options in skies.items():
        began = time.perf_counter()
        problem = td.read(sites, "tspmd", **options)
        row = [name, f"{time.perf_counter() - began:.1f} s"]
        for drones in (1, 2):
            fleet = problem.with_options(drones=drones)
            pair = fleet, td.solve(fleet, time_limit=4, workers=1).plan
            still.setdefault(drones, pair)
            row.append(f"{median(step_time(*still[drones]) / step_time(*pair) for _ in range(3)):.0%}")
        rows.append(row)
    return ["Sky", "Reading, with the ways", "Steps a second, one drone", "Two drones"], rows
