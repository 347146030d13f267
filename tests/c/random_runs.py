"""random_runs FOLDER COUNT: gives seeded random problems of every variant to the sanitized programs in a folder.

`fuzz` runs both annealers on each, and `lkh` runs LKH-3, whose own code is not instrumented and never frees.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import truckdrone as td
from tests.general.random_problems import random_problem, random_zones
from tests.orders.random_days import random_day
from tests.plain.random_problems import random_plain
from tests.tandem.random_problems import random_problem as random_tandem
from tests.vroom import days
from truckdrone.custom.compiler import compile_penalty
from truckdrone.model.tandem import as_tandem
from truckdrone.native.drone_file import drone_text
from truckdrone.native.fleet import encode_bare
from truckdrone.problem import instance_of, scenario_of
from truckdrone.variants import VARIANTS
from truckdrone.variants.example_files import write_example

BATCH = 25
RULES = Path(__file__).parents[1] / "custom" / "assorted.c"


def of_a_variant(rng, variant, folder):
    problem = td.read(
        write_example(variant, int(rng.integers(0, 16)), int(rng.integers(10**6)), folder / "example")[-1]
    )
    for path in folder.glob("example*"):
        path.unlink()
    leg = scenario_of(problem).types[0].time.typical()
    choices = [
        {"objective": str(rng.choice(["cost", "makespan", "last-delivery"]))},
        {"allow_unserved": True},
        {"reload": leg / 5, "hourly_cost": 10},
        {"break_time": leg / 2, "break_earliest": leg, "break_latest": 3 * leg},
        {"wind_speed": 0.5, "wind_from": rng.uniform(0, 360)},
        {"swap_time": leg / 3},
        {"drones": int(rng.integers(0, 4))},
        *(
            []
            if instance_of(problem).units.distance
            else [{"no_fly": random_zones(rng, 4, problem.sites.points.max(), 9)}]
        ),
    ]
    options = {name: value for cells in choices if rng.random() < 0.25 for name, value in cells.items()}
    return problem.with_options(**{name: value for name, value in options.items() if name in problem.options})


def problem_of(seed, folder):
    """A third each: the variants, any fleet with or without orders, and the tandem's own rules."""
    rng = np.random.default_rng(seed)
    if seed % 3 == 0:
        return of_a_variant(rng, list(VARIANTS)[seed // 3 % len(VARIANTS)], folder)
    customers = int(rng.integers(1, 16))
    if seed % 15 == 1:
        return days.problem_of(days.with_drones(days.Day(seed, customers).request, seed))
    if seed % 3 == 1:
        make = random_day if seed % 9 < 6 else random_problem
        return make(seed, customers, on_road=seed % 5 < 3, studied=seed % 7 < 3, allow_unserved=bool(seed % 2))
    return random_tandem(seed, customers, drones=int(rng.integers(0, 4)), fleet=bool(seed % 2), extras=True)


def write_plain(seed, folder):
    """`fuzz` tells by its name that steps may descend."""
    problem, path = random_plain(seed, 1 + seed % 50), folder / f"{seed}-plain.drone"
    path.write_text(drone_text(problem, encode_bare(scenario_of(problem))))
    return path


def code_for(files):
    return [compile_penalty(RULES)[0], "60"] if "\nuser_hooks:" in files.drone.read_text() else []


def run_batch(programs, seeds):
    """Returns how many were searched, and what went wrong. A problem that plainly has no plan is replaced."""
    faults = []
    with tempfile.TemporaryDirectory() as name:
        written = []
        for seed in seeds:
            for attempt in range(seed, 10**9, 3 * 10**6):
                problem = problem_of(attempt, Path(name))
                encoding = ["flat", "compact", "auto", "auto"][seed % 4] if as_tandem(scenario_of(problem)) else "auto"
                options = {"encoding": encoding, "penalty": RULES if seed % 13 == 0 else None}
                try:
                    written.append(td.generate(problem, Path(name, str(attempt)), iterations=6, **options))
                    break
                except td.UnsolvableError:
                    continue
        plain = [write_plain(seed, Path(name)) for seed in seeds[::2]]
        calls = [[programs / "fuzz", "0", "8", *(files.drone for files in written), *plain]]
        calls += [[programs / "lkh", files.par, *code_for(files)] for files in written if (programs / "lkh").exists()]
        for call in calls:
            leaks = {"ASAN_OPTIONS": f"detect_leaks={int(call is calls[0])}"}
            done = subprocess.run(call, capture_output=True, text=True, timeout=300, env=os.environ | leaks)
            if done.returncode:
                faults.append(f"{call[0].name} on {call[1:][-3:]}, after {done.stdout[-200:]}\n{done.stderr[:3000]}")
    return len(written), faults


if __name__ == "__main__":
    count = int(sys.argv[2])
    batches = [range(first, min(first + BATCH, count)) for first in range(0, count, BATCH)]
    with ProcessPoolExecutor() as pool:
        counts, faults = zip(*pool.map(partial(run_batch, Path(sys.argv[1]).resolve()), batches), strict=True)
    faults = [fault for some in faults for fault in some]
    print(*faults[:5], f"{sum(counts):,} random problems, {len(faults)} faults", sep="\n")
    sys.exit(bool(faults))
