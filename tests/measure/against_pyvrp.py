"""Trucks alone against PyVRP, side by side on two cores.

Both get TSPLIB's rounded distances, and both plans are priced by our checker. Needs the `compare` extra.
"""

from concurrent.futures import ProcessPoolExecutor
from statistics import fmean

import truckdrone as td

FILES = ["A-n80-k10", "B-n78-k10", "E-n101-k14", "M-n121-k7", "M-n151-k12", "M-n200-k16"]
SECONDS = 10
RULES = {"variant": "vrpd", "drones": 0, "round": 1}


def ours(path):
    result = td.solve(path, time_limit=SECONDS, workers=1, **RULES)
    assert result.feasible
    return result.objective


def theirs(path):
    import pyvrp.stop

    problem = td.read(path, **RULES)
    depot, *customers = problem.sites.ids
    best = pyvrp.solve(pyvrp.read(path, round_func="round"), pyvrp.stop.MaxRuntime(SECONDS), display=False).best
    visits = [[customers[activity.idx] for activity in route if activity.is_client()] for route in best.routes()]
    result = td.validate(problem, td.Plan(tuple(td.Route("truck", (depot, *stops, depot)) for stops in visits)))
    assert result.feasible
    return result.objective


def table(folder):
    with ProcessPoolExecutor(2) as pool:
        paths = (folder / "cvrplib" / f"{name}.vrp" for name in FILES)
        pairs = [[run.result() for run in [pool.submit(ours, path), pool.submit(theirs, path)]] for path in paths]
    pairs.append([fmean(column) for column in zip(*pairs, strict=True)])
    return ["File", "Ours", "PyVRP", "Gap"], [
        (name, f"{a:.5g}", f"{b:.5g}", f"{a / b - 1:+.2%}")
        for name, (a, b) in zip([*FILES, "mean"], pairs, strict=True)
    ]
