"""Large seeded examples, solved by the command as a user would run it."""

import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import psutil

import truckdrone as td
from tests.benchmarks.real_days import RULES, write_city_day
from tests.helpers import ROOT
from truckdrone.variants import VARIANTS
from truckdrone.variants.example_files import write_example


@dataclass
class Solved:
    objective: float
    seconds: float  # from the start of the process to its end
    first_plan: float  # seconds from the call
    megabytes: float  # the peak, of the command and its children together


def solved(variant, customers, *flags, seconds):
    """The variant's example; or for `city`, a day with windows of an hour and a half; or for `roads`, a matrix."""
    with tempfile.TemporaryDirectory() as folder:
        if variant == "city":
            problem = write_city_day(Path(folder, "city.csv"), customers, seed=1)
        elif variant == "roads":
            problem, flags = Path(folder, "sites.csv"), ("--roads", Path(folder, "roads.csv"), *flags)
            write_roads(problem, flags[1], customers + 1)
        else:
            *_, problem = write_example(variant, customers, 1, Path(folder, "example"))
        return run_solve([problem, *flags], Path(folder, "plan.json"), seconds)


def run_solve(words, plan, seconds):
    words = ["solve", *words, "--time-limit", str(seconds), "--workers", "1", "--output", plan]
    started, peak = time.monotonic(), 0
    command = psutil.Popen([sys.executable, "-m", "truckdrone", *words], stdout=subprocess.DEVNULL)
    while command.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in [command, *command.children()]))
        time.sleep(0.05)
    seconds, stored = time.monotonic() - started, json.loads(plan.read_text())
    assert stored["feasible"], words
    return Solved(stored["objective"], seconds, stored["run"]["progress"][0][0], peak / 1e6)


def write_roads(sites, roads, size):
    """Uniform sites in a town of 30 km by 20, and the minutes between them as a square table."""
    rng = np.random.default_rng(0)
    points, ids = rng.uniform(0, 0.3, (size, 2)), [f"s{site}" for site in range(size)]
    sites.write_text(
        "id,lat,lon\n" + "".join(f"{i},{48 + y:.6f},{11 + x:.6f}\n" for i, (y, x) in zip(ids, points, strict=True))
    )
    with roads.open("w") as file:
        print("minutes", *ids, sep=",", file=file)
        for name, point in zip(ids, points, strict=True):
            minutes = np.linalg.norm((points - point) * [111, 74], axis=1) * rng.uniform(2.6, 2.9, size)
            print(name, *minutes.round(2).tolist(), sep=",", file=file)


def deadlines(folder):
    """One at a time."""
    cases = [("general", 20_000, 10, "1"), ("roads", 2999, 20, "1"), ("roads", 2999, 20, "4")]
    rows = []
    for day, customers, seconds, workers in cases:
        run = solved(day, customers, "--workers", workers, seconds=seconds)
        rows.append((day, f"{customers:,}", workers, f"{seconds} s", f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB"))
    return ["Day", "Customers", "Workers", "Time limit", "Whole command", "Memory"], rows


def largest(folder):
    rows = []
    with ThreadPoolExecutor(2) as pool:
        for variant, flags in (("city", [*RULES.split(), "--drones", "2"]), ("general", [])):
            runs = {size: pool.submit(solved, variant, size, *flags, seconds=120) for size in (2000, 20_000)}
            for size, run in ((size, run.result()) for size, run in runs.items()):
                times = f"{run.first_plan:.2f} s", f"{run.seconds:.1f} s"
                rows.append((variant, f"{size:,}", *times, f"{run.megabytes:.0f} MB", f"{run.objective / size:.3f}"))
    return ["Day", "Customers", "First feasible plan", "Whole command", "Memory", "Cost a customer"], rows


def iterations(folder):
    """What 1,000 more take, which leaves setting up out."""
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        days = {name: td.read(write_example(name, 150, 1, Path(scratch, name))[-1]) for name in VARIANTS}
        days["city150"] = td.read(ROOT / "tests" / "cases" / "city150.csv", capacity=150)
    for name, problem in days.items():
        seconds = []
        for count in (1, 100, 1100):
            began = time.monotonic()
            td.solve(problem, iterations=count)
            seconds.append(time.monotonic() - began)
        rows.append((name, f"{seconds[2] - seconds[1]:.1f} ms"))
    return ["Problem", "An iteration"], rows
