"""The manifest trucks-rich beside PyVRP, one core each.

Our checker prices both plans, each by way of a .sol file, and PyVRP prices ours too. Needs the `compare` extra.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import numpy as np

import truckdrone as td
from truckdrone.bench.manifest import read_manifest

SECONDS = 30


def their_problem(case):
    """PyVRP counts in whole numbers. Also returns how many of them make one of our costs."""
    import pyvrp

    rounding, scale = ("dimacs", 10) if "round_down" in case.options else ("exact", 1000)
    return pyvrp.read(case.file, round_func=rounding), scale


def checked(case, path):
    result = td.validate(case.file, path, **case.options)
    return result.objective if result.feasible else np.inf


def ours(case, folder):
    """With PyVRP's price for the plan, and whether it finds it feasible."""
    import pyvrp

    result = td.solve(case.file, time_limit=SECONDS, workers=1, **case.options)
    td.export(result, path := Path(folder, "ours.sol"))
    data, scale = their_problem(case)
    plan = pyvrp.read_solution(path, data)
    price = plan.distance_cost() + plan.fixed_vehicle_cost() + plan.uncollected_prizes()
    return checked(case, path), price / scale, plan.is_feasible()


def theirs(case, folder):
    import pyvrp.cli
    import pyvrp.stop

    data, _ = their_problem(case)
    found = pyvrp.solve(data, pyvrp.stop.MaxRuntime(SECONDS), display=False)
    pyvrp.cli.write_solution(path := Path(folder, "theirs.sol"), data, found)
    return checked(case, path)


def table(folder):
    rows, gaps = [], []
    with ProcessPoolExecutor(2) as pool, tempfile.TemporaryDirectory() as scratch:
        for case in read_manifest(folder / "trucks-rich.csv"):
            runs = [pool.submit(solver, case, scratch) for solver in (ours, theirs)]
            (mine, priced, accepted), other = (run.result() for run in runs)
            reference, published = float(case.reference), checked(case, case.file.with_suffix(".sol"))
            gaps.append((mine / reference - 1, other / reference - 1))
            agreement = f"{abs(priced / mine - 1):.4%}" + ("" if accepted else ", infeasible")
            rows.append(
                (
                    case.file.stem,
                    *(f"{gap:.2%}" for gap in gaps[-1]),
                    agreement,
                    f"{abs(published / reference - 1):.4%}",
                )
            )
    means = (f"{fmean(column):.2%}" for column in zip(*gaps, strict=True))
    columns = [
        "File",
        "Our gap",
        "PyVRP's gap",
        "Its price of our plan is off by",
        "Our price of the best known is off by",
    ]
    return columns, [*rows, ("mean", *means, "", "")]
