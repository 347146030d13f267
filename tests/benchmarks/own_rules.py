"""What a rule of one's own costs: the same search with it and without, side by side."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean, stdev

import truckdrone as td
from tests.helpers import scattered

VARIANTS = {
    "fstsp": {},
    "tspmd": {"drones": 2},
    "vrpd": {"weight": 1, "capacity": 50},
}
SIGNATURES = {
    "a leg": "TdScore td_leg_rule(const TdProblem *p, const TdVehicle *v, int a, int b)",
    "a service": "TdScore td_service_rule(const TdProblem *p, const TdVehicle *v, int a)",
    "a sortie": "TdScore td_sortie_rule(const TdProblem *p, const TdSortie *s)",
    "a timed sortie": "TdScore td_timed_sortie_rule(const TdProblem *p, const TdSortie *s, double t)",
    "a route": "TdScore td_route_rule(const TdProblem *p, const TdRoute *r)",
    "the whole plan": "TdScore td_rule(const TdProblem *p, const TdPlan *plan)",
}
IDLE = {name: f"{signature} {{ return (TdScore){{0}}; }}" for name, signature in SIGNATURES.items()} | {
    "a leg's time": "double td_leg_time(const TdProblem *p, const TdVehicle *v, int a, int b, double t) { return t; }"
}
IDLE_INSTANCES = 3


def objective(variant, customers, seconds, seed, options):
    problem = scattered(customers, seed, variant=variant, **VARIANTS[variant])
    result = td.solve(problem, time_limit=seconds, workers=1, seed=seed, **options)
    return result.objective if result.feasible else float("inf")


def with_error(changes):
    return f"{fmean(changes):+.2%} ± {100 * stdev(changes) / len(changes) ** 0.5:.2f}"


def against_first(customers, seconds, seeds, *settings):
    """For each of the other settings, its mean change in each variant. A seed is of an instance, and of its search."""
    with ProcessPoolExecutor(2) as pool:
        runs = {
            (variant, seed): [pool.submit(objective, variant, customers, seconds, seed, each) for each in settings]
            for variant in VARIANTS
            for seed in seeds
        }
        values = {key: [run.result() for run in row] for key, row in runs.items()}
    return [
        [with_error([values[v, seed][number] / values[v, seed][0] - 1 for seed in seeds]) for v in VARIANTS]
        for number in range(1, len(settings))
    ]


def written(folder, name, code):
    (path := Path(folder, f"{name}.c")).write_text(f"#include <truckdrone.h>\n{code}\n")
    return {"penalty": path}


def idle(folder):
    with tempfile.TemporaryDirectory() as scratch:
        rows = against_first(
            500, 10, range(IDLE_INSTANCES), {}, *(written(scratch, n, code) for n, code in enumerate(IDLE.values()))
        )
    return [f"A rule on (mean of {IDLE_INSTANCES} ± standard error)", *VARIANTS], [
        (name, *row) for name, row in zip(IDLE, rows, strict=True)
    ]
