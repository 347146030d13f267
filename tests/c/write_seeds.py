"""Writes a .drone file for each variant and encoding into a folder, for fuzz.c to damage."""

import shutil
import sys
from pathlib import Path

import numpy as np

import truckdrone as td
from tests.general.random_problems import random_problem
from tests.orders.random_days import random_day
from tests.vroom.days import Day, problem_of, with_drones
from truckdrone.variants import VARIANTS
from truckdrone.variants.example_files import write_example

ROOT = Path(__file__).parents[2]
folder = Path(sys.argv[1])
for old in folder.glob("*.*"):
    old.unlink()
for variant in VARIANTS:
    td.generate(write_example(variant, 9, 0, folder / variant)[-1], folder)
for seed in range(8):
    td.generate(random_problem(seed, 7, allow_unserved=True, name=f"mix{seed}"), folder)
for seed in range(10):
    written = td.generate(random_day(seed, 5, allow_unserved=True), folder / "orders")
    written.drone.rename(folder / f"orders{seed}.drone")
for seed in range(3):
    written = td.generate(problem_of(with_drones(Day(seed, 6).request, seed)), folder / "orders")
    written.drone.rename(folder / f"vroom{seed}.drone")
for stored in (ROOT / "tests/released").glob("v*/*.drone"):
    shutil.copyfile(stored, folder / f"{stored.parent.name}-{stored.name}")

points = np.random.default_rng(0).uniform(0, 20, (9, 2))
everything = {
    "variant": "vrpd",
    "earliest": [0, 0, 30, 10, 0, 45, 20, 0, 0],
    "latest": 90,
    "service": [2, *[1] * 8],
    "loops": True,
    "revisit": True,
    "shift": 50,
    "endurance": 20,
    "truck_matrix": abs(points[:, :1] - points[:, 1]) + 1,
}
kinds = ["depot"] + ["customer"] * 7 + ["launch"]
td.generate(td.Problem.from_arrays(points, name="windows", **everything), folder, encoding="compact")
td.generate(
    td.Problem.from_arrays(points, name="fixed", drones=2, job_order="fixed", **everything), folder, neighbours=3
)
td.generate(
    td.Problem.from_arrays(points, name="flat", kind=kinds, drones=2, drops=2, **everything), folder, neighbours=3
)
td.generate(td.Problem.from_arrays(points, name="user"), folder, penalty=ROOT / "tests/custom/assorted.c")
