"""Trucks alone beside PyVRP: the same file at the same time, one core each.

Our checker prices both plans, each by way of a .sol file, and PyVRP prices ours too. Needs the `compare` extra.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

import truckdrone as td
from tests.benchmarks.cases import MANIFESTS
from tests.benchmarks.generated import RECIPES, write_instance
from truckdrone.studies.manifest import read_manifest

SECONDS = 30
SMALL_FILES, SMALL_SECONDS = ["A-n80-k10", "B-n78-k10", "E-n76-k7", "M-n121-k7", "M-n151-k12", "M-n200-k16"], 10
WHOLE_NUMBERS = {"variant": "vrpd", "drones": 0, "round": 1}


class Costs(NamedTuple):
    ours: float
    theirs: float
    ours_to_them: float  # PyVRP's price for our plan; infinite if it finds that infeasible


def their_problem(file, options):
    """PyVRP counts in whole numbers. Also returns how many of them make one of our costs."""
    import pyvrp

    rounding, scale = (
        ("dimacs", 10) if "round_down" in options else ("round", 1) if "round" in options else ("exact", 1000)
    )
    return pyvrp.read(file, round_func=rounding), scale


def checked(file, options, path):
    result = td.validate(file, path, **options)
    return result.objective if result.feasible else np.inf


def ours(file, options, seconds, folder):
    import pyvrp

    td.export(td.solve(file, time_limit=seconds, workers=1, **options), path := Path(folder, "ours.sol"))
    data, scale = their_problem(file, options)
    plan = pyvrp.read_solution(path, data)
    price = plan.distance_cost() + plan.fixed_vehicle_cost() + plan.uncollected_prizes()
    return checked(file, options, path), price / scale if plan.is_feasible() else np.inf


def theirs(file, options, seconds, folder):
    import pyvrp.cli
    import pyvrp.stop

    data, _ = their_problem(file, options)
    found = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), display=False)
    pyvrp.cli.write_solution(path := Path(folder, "theirs.sol"), data, found)
    return checked(file, options, path)


def side_by_side(file, options, seconds=SECONDS):
    with ProcessPoolExecutor(2) as pool, tempfile.TemporaryDirectory() as folder:
        mine, other = [pool.submit(solver, file, options, seconds, folder) for solver in (ours, theirs)]
        return Costs(mine.result()[0], other.result(), mine.result()[1])


def published(folder, manifest):
    return [replace(case, file=folder / case.name) for case in read_manifest(MANIFESTS / f"{manifest}.csv")]


def gaps(case, costs):
    return [cost / float(case.reference) - 1 for cost in (costs.ours, costs.theirs)]


def percent(*shares):
    return [f"{share:.2%}" for share in shares]


def rich(folder):
    rows, found = [], []
    for case in published(folder, "trucks-rich")[::2]:
        found.append(gaps(case, costs := side_by_side(case.file, case.options)))
        best_known = checked(case.file, case.options, case.file.with_suffix(".sol"))
        errors = costs.ours_to_them / costs.ours - 1, best_known / float(case.reference) - 1
        rows.append((case.file.stem, *percent(*found[-1]), *(f"{abs(error):.4%}" for error in errors)))
    columns = [
        "File",
        "Our gap",
        "PyVRP's gap",
        "Its price of our plan is off by",
        "Our price of the best known is off by",
    ]
    return columns, [*rows, ("mean", *percent(*map(fmean, zip(*found, strict=True))), "", "")]


def unseen(folder):
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        files = {folder / "cvrplib" / f"{name}.vrp": SMALL_SECONDS for name in SMALL_FILES}
        files |= {write_instance(Path(scratch), name): SECONDS for name in RECIPES}
        for file, seconds in files.items():
            costs = side_by_side(file, WHOLE_NUMBERS, seconds)
            values = f"{costs.ours:,.0f}", f"{costs.theirs:,.0f}", f"{costs.ours / costs.theirs - 1:+.2%}"
            rows.append((file.stem, f"{seconds} s", *values))
    return ["Instance", "Time", "Ours", "PyVRP", "Difference"], rows
