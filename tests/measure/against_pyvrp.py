"""Trucks alone against PyVRP, side by side on two cores: `python against_pyvrp.py SECONDS FILE.vrp...`.

Both get TSPLIB's rounded distances, and both plans are priced by our checker. Needs the `compare` extra.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from statistics import fmean

import pyvrp
from pyvrp.stop import MaxRuntime

import truckdrone as td

RULES = {"variant": "vrpd", "drones": 0, "round": 1}


def ours(path, seconds):
    result = td.solve(path, time_limit=seconds, workers=1, **RULES)
    assert result.feasible
    return result.objective


def theirs(path, seconds):
    problem = td.read(path, **RULES)
    depot, *customers = problem.sites.ids
    best = pyvrp.solve(pyvrp.read(path, round_func="round"), MaxRuntime(seconds), display=False).best
    visits = [[customers[activity.idx] for activity in route if activity.is_client()] for route in best.routes()]
    result = td.validate(problem, td.Plan(tuple(td.Route("truck", (depot, *stops, depot)) for stops in visits)))
    assert result.feasible
    return result.objective


if __name__ == "__main__":
    seconds, rows = float(sys.argv[1]), []
    with ProcessPoolExecutor(2) as pool:
        for path in sys.argv[2:]:
            rows.append(
                [future.result() for future in [pool.submit(solver, path, seconds) for solver in (ours, theirs)]]
            )
            print(path, *rows[-1])
    our_mean, their_mean = map(fmean, zip(*rows, strict=True))
    print(f"mean {our_mean:.1f} against {their_mean:.1f}: {our_mean / their_mean - 1:+.2%}")
