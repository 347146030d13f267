"""Pairs beside PyVRP and the best known, open routes, and days with pairs and drones."""

import csv
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean

import numpy as np

import truckdrone as td
from tests.benchmarks.beside_pyvrp import SECONDS, checked, percent, published
from tests.benchmarks.scale import run_solve
from truckdrone.problem import instance_of
from truckdrone.result import summary

SCALE = 1000  # PyVRP counts in whole numbers
FIXED_COST = 100_000  # of a vehicle, in the references that count those first


def their_pairs(problem):
    """Times are rounded up, so that its plans are feasible to our checker too."""
    import pyvrp

    def whole(*times):
        return [round(SCALE * time) for time in times]

    sites, options, legs = problem.sites, problem.options, SCALE * instance_of(problem).road.table()
    shipments = [
        pyvrp.Shipment(
            *(sites.number[order.origin], sites.number[order.destination]),
            *whole(*order.pickup_window[0], order.pickup_service, *order.window[0], order.service),
            [round(order.weight)],
        )
        for order in options["orders"]
    ]
    [closes] = whole(sites.latest[0])
    fleet = pyvrp.VehicleType(int(options["trucks"]), [round(options["capacity"])], tw_late=closes)
    places, depot = [pyvrp.Location(*point) for point in sites.points], pyvrp.Depot(0, tw_late=closes)
    matrices = [np.rint(legs).astype(int)], [np.ceil(legs).astype(int)]
    return pyvrp.ProblemData(places, [], [depot], [fleet], *matrices, shipments=shipments)


def theirs(case):
    import pyvrp
    import pyvrp.stop

    problem = td.read(case.file, **case.options)
    orders = problem.options["orders"]
    found = pyvrp.solve(their_pairs(problem), pyvrp.stop.MaxRuntime(SECONDS), display=False)
    ways = (
        [orders[a.idx].origin if a.is_pickup() else orders[a.idx].destination for a in route if a.is_shipment()]
        for route in found.best.routes()
    )
    return checked(problem, {}, td.Plan(tuple(td.Route("truck", ("0", *way, "0")) for way in ways)))


def solved(case, seconds):
    result = td.solve(case.file, time_limit=seconds, workers=1, **case.options)
    assert result.feasible, case.name
    return result.objective, int(result.totals["trucks"])


def cases_of(folder, *groups):
    return [case for case in published(folder, "pairs") if case.group in groups]


def distance(folder):
    rows = {}
    with ProcessPoolExecutor(2) as pool:
        for case in cases_of(folder, "distance"):
            mine, other = pool.submit(solved, case, SECONDS), pool.submit(theirs, case)
            rows[case.file.stem] = [cost / float(case.reference) - 1 for cost in (mine.result()[0], other.result())]
    rows["mean"] = list(map(fmean, zip(*rows.values(), strict=True)))
    return ["File", "Our gap", "PyVRP's gap"], [(name, *percent(*gaps)) for name, gaps in rows.items()]


def fleet(folder):
    cases, rows, counts = cases_of(folder, "fleet", "roads"), [], []
    with ProcessPoolExecutor(2) as pool:
        for case, (cost, trucks) in zip(cases, pool.map(partial(solved, seconds=60), cases), strict=True):
            best, length = divmod(float(case.reference), FIXED_COST)
            stated = checked(case.file, case.options, case.file.with_suffix(".sol")) - float(case.reference)
            gap = f"{(cost - FIXED_COST * trucks) / length - 1:+.2%}" if trucks == best else ""
            rows.append((case.file.stem, trucks, int(best), gap, f"{abs(stated):.2f}"))
            counts.append((trucks, int(best)))
    ours, best = map(sum, zip(*counts, strict=True))
    columns = ["File", "Our vehicles", "Best known", "Distance, with as many", "Our price of its .sol is off by"]
    return columns, [*rows, ("in all", f"{ours} ({ours / best - 1:+.1%})", best, "", "")]


def open_routes(folder):
    cases = published(folder, "open-routes")
    with ProcessPoolExecutor(2) as pool:
        found = zip(cases, pool.map(partial(solved, seconds=10), cases), strict=True)
        gaps = {case.file.stem: max(cost / float(case.reference) - 1, 0) for case, (cost, _) in found}
    worst = max(gaps, key=gaps.get)
    row = len(gaps), sum(gap < 1e-4 for gap in gaps.values()), *percent(fmean(gaps.values()))
    return ["Cases", "Best known met", "Mean gap", "Largest gap"], [(*row, f"{gaps[worst]:.2%} ({worst})")]


def write_courier_day(folder, pairs, seed=1):
    """In a town of 20 km by 20, each order has two places of its own, with windows of one and of two hours."""
    rng = np.random.default_rng(seed)
    starts = rng.uniform(0, 20, (pairs, 2))
    points = np.vstack([[10, 10], starts, np.clip(starts + rng.normal(0, 4, (pairs, 2)), 0, 20)])
    places = [(f"p{k}", f"{x:.3f}", f"{y:.3f}", 2, "07:00-20:00") for k, (x, y) in enumerate(points)]
    orders = [
        (
            f"o{k}",
            f"p{k}",
            f"p{pairs + k}",
            rng.choice([0.5, 1, 2, 8]),
            f"{hour}:00-{hour + 1}:00",
            f"{hour + 1}:00-{hour + 3}:00",
        )
        for k, hour in enumerate(rng.integers(8, 16, pairs), 1)
    ]
    tables = {
        "places": [("id", "x (km)", "y (km)", "service", "window"), *places],
        "orders": [("id", "from", "to", "weight", "pickup_window", "window"), *orders],
        "vehicles": [
            [
                "name",
                "home",
                "count",
                "speed",
                "capacity",
                "shift",
                "fixed_cost",
                "distance_cost",
                "hourly_cost",
                "endurance",
                "launch_time",
                "recovery_time",
            ],
            ("van", "p0", "", 30, 200, "10h", 50, 0.3, 24, "", "", ""),
            ("drone", "van", 2, 60, 2.5, "", "", 0.03, "", 25, 1, 1),
        ],
    }
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return folder / "places.csv", "--orders", folder / "orders.csv", "--vehicles", folder / "vehicles.csv"


def days(folder):
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        inputs = {
            "clinics-25": ([folder / "days" / "clinics-25.toml"], 10),
            "2,000 pairs": (write_courier_day(Path(scratch), 2000), 25),
        }
        for name, (words, seconds) in inputs.items():
            run = run_solve(words, plan := Path(scratch, "plan.json"), seconds)
            result = td.validate(words[0], plan)
            said = dict(summary(result))
            alone = "no plan" if result.saving is None else f"{result.saving:.1%} saved"
            figures = f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", f"{run.objective:,.0f}"
            rows.append((name, f"{seconds} s", *figures, said["by drone"].partition(":")[0], alone))
    return ["Day", "Time limit", "Whole command", "Memory", "Cost", "By drone", "Without drones"], rows
