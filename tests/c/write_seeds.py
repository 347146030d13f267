"""Writes a .drone file for each variant and encoding into a folder, for fuzz.c to damage."""

import sys
from pathlib import Path

import numpy as np

import truckdrone as td
from truckdrone.examples import write_example
from truckdrone.families import VARIANTS

ROOT = Path(__file__).parents[2]
folder = Path(sys.argv[1])
for old in folder.glob("*.*"):
    old.unlink()
for variant in VARIANTS:
    td.generate(write_example(variant, 9, 0, folder / variant)[1], folder)

points = np.random.default_rng(0).uniform(0, 20, (9, 2))
everything = {
    "variant": "vrpd",
    "latest": 60,
    "loops": True,
    "revisit": True,
    "shift": 70,
    "endurance": 20,
    "truck_matrix": abs(points[:, :1] - points[:, 1]) + 1,
}
kinds = ["depot"] + ["customer"] * 7 + ["launch"]
td.generate(td.Problem.from_arrays(points, name="windows", **everything), folder)
td.generate(
    td.Problem.from_arrays(points, name="flat", kind=kinds, drones=2, drops=2, **everything), folder, neighbours=3
)
td.generate(
    td.Problem.from_arrays(points, name="user"), folder, penalty=ROOT / "penalties/examples/no_fly.c", params={"x": 1}
)
