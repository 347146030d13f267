"""What the engine over jobs is held to: a step that does not grow, holds, and rules that hardly bind."""

import time
from concurrent.futures import ProcessPoolExecutor
from statistics import fmean, median

import numpy as np

import truckdrone as td
from tests.tandem.oracle import optimum
from tests.tandem.random_problems import windowed_problem
from truckdrone.native.anneal import Slot, anneal_plan
from truckdrone.native.budget import Budget
from truckdrone.native.drone_file import drone_text
from truckdrone.native.fleet import encode_bare
from truckdrone.native.library import NativeModel
from truckdrone.native.phase import Phase
from truckdrone.native.watch import Watch
from truckdrone.problem import scenario_of

STEPS = 20  # in an iteration
SIZES = (100, 1000, 5000)


def uniform(customers, seed):
    return np.random.default_rng(seed).uniform(0, 100, (customers + 1, 2))


def step_time(problem, start):
    """The processor's time for further steps, which leaves setting up out."""
    scenario, seconds = scenario_of(problem), []
    for iterations in (500, 3000):
        with NativeModel(drone_text(problem, encode_bare(scenario))) as model:
            began = time.thread_time()
            anneal_plan(
                model, scenario, start, Phase("plan", 1, hot=0.3, cold=0.3), Budget(None, iterations), Slot(0), Watch()
            )
            seconds.append(time.thread_time() - began)
    return (seconds[1] - seconds[0]) / (2500 * STEPS)


def steps(folder):
    rows = []
    for rules, options in (("2 drones", {}), ("4 drones", {"drones": 4}), ("2 drones, endurance", {"endurance": 120})):
        problems = []
        for size in SIZES:
            scaled = {name: value / size**0.5 if name == "endurance" else value for name, value in options.items()}
            problems.append(td.Problem.from_arrays(uniform(size, 0), variant="tspmd", **scaled))
        starts = [td.solve(problem, time_limit=1 + len(problem.sites) / 1000).plan for problem in problems]
        rounds = [[step_time(*pair) for pair in zip(problems, starts, strict=True)] for _ in range(3)]
        times = [median(column) for column in zip(*rounds, strict=True)]
        rows.append((rules, *(f"{1e6 * each:.1f} µs" for each in times), f"{times[-1] / times[0]:.2f}"))
    return ["Rules", *(f"{size:,} customers" for size in SIZES), "Largest over smallest"], rows


def against_oracle(seed):
    """The default search's objective, the least that there is, and the same under the fixed order."""
    problem = windowed_problem(seed, drones=2 if seed % 10 == 9 else 1, objective=("makespan", "cost")[seed // 2 % 2])
    result = td.solve(problem, workers=1)
    return (
        result.objective if result.feasible else np.inf,
        optimum(problem),
        optimum(problem.with_options(job_order="fixed")),
    )


def holds(folder):
    with ProcessPoolExecutor(2) as pool:
        found, least, fixed = np.array(list(pool.map(against_oracle, range(100)))).T
    met, dearer = np.isclose(found, least, rtol=1e-9, atol=0).sum(), (fixed > least * (1 + 1e-9)).sum()
    return ["Cases", "Feasible", "Equal to the exhaustive solver", "Worse under the fixed order"], [
        (len(found), int(np.isfinite(least).sum()), int(met), int(dearer))
    ]


def under_loose_rule(rule, seed, drones):
    points, details = uniform(400, seed), {}
    if rule == "window":  # for the customer nearest to the depot, and open for the first half of the route
        nearest = 1 + np.linalg.norm(points[1:] - points[0], axis=1).argmin()
        details["latest"] = np.where(np.arange(401) == nearest, 400, np.inf)
    elif rule == "launch site":
        points, details["kind"] = np.vstack([points, (500, 500)]), ["depot", *["customer"] * 400, "launch"]
    result = td.solve(td.Problem.from_arrays(points, drones=drones, **details), time_limit=10, workers=1)
    assert result.feasible
    return result.objective


def loose_rules(folder):
    rows, rules = [], ("none", "window", "launch site")
    with ProcessPoolExecutor(2) as pool:
        for drones in (1, 2):
            runs = [[pool.submit(under_loose_rule, rule, seed, drones) for rule in rules] for seed in range(4)]
            plain, *ruled = (fmean(run.result() for run in column) for column in zip(*runs, strict=True))
            rows.append((drones, f"{plain:.1f}", *(f"{mean / plain - 1:+.2%}" for mean in ruled)))
    return ["Drones", "Neither", "One window", "One launch site"], rows
