"""This tree beside an install of the last release: the same cases at the same time, one core each.

The guard holds if no optimum is lost and no manifest is more than 0.15% worse. Where either fails with one seed, nine
decide: their mean, and the optima that any of them meets. A single large case can move a row by more than that.
"""

import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from tests.benchmarks.cases import rows_of, spread, write_manifest
from tests.helpers import ROOT
from truckdrone.studies.manifest import read_manifest

RELEASE = "3135920"
MOST_LOSS, DECIDING_SEEDS = 0.0015, 9

# Each manifest that the release solves: how many of its cases, and the seconds for each.
SAMPLES = {
    "fstsp-poikonen": (20, 1),
    "fstsp-murray": (18, 0.5),
    "tspd-agatz-exact": (18, 1),
    "tspd-agatz-large": (13, 3),
    "tspd-proofs": (9, 1),
    "tspmd-poikonen": (15, 2),
    "tspmd-morandi": (12, 1),
    "mfstsp-murray-raj": (10, 2),
    "vrpd-sacramento": (16, 3),
    "vrpd-sacramento-revisit": (12, 2),
    "uniform-drones": (8, 5),
    "trucks-classic": (8, 5),
    "trucks-rich": (6, 4),
    "trucks-real": (5, 4),
    "mtsp-minmax": (8, 4),
    "tspds-qiu": (8, 2),
    "pdstsp-saleu": (10, 2),
    "pdstsp-nguyen": (4, 6),
    "pdsvrp-nguyen": (6, 3),
    "lrphsd-liu": (9, 2),
    "lrp-classic": (9, 3),
    "lrp-more": (7, 4),
    "mixed-fleet-zachos": (8, 3),
    "real-days": (6, 8),
}


def installed_release():
    """Its Python, in an environment of its own that is built once, from this repository's history."""
    home = ROOT / "build" / f"release-{RELEASE}"
    python = home / "bin" / "python"
    if not (home / "bin" / "truckdrone").exists():
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        with tempfile.TemporaryDirectory() as source:
            archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
            subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
            subprocess.run([python, "-m", "pip", "install", "--quiet", source], check=True)
    return python


def sample(folder, manifest):
    count, seconds = SAMPLES[manifest]
    return [row | {"seconds": seconds} for row in spread(rows_of(folder, manifest), count)]


def side_by_side(pythons, manifest, seed):
    """The objectives that each finds, infinite where it finds no plan."""
    outs = [manifest.with_name(f"{side}-{seed}") for side in range(len(pythons))]
    words = ["-m", "truckdrone", "bench", manifest, "--jobs", "1", "--seed", str(seed)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    runs = [
        subprocess.Popen([python, *words, "--out", out], **quiet) for python, out in zip(pythons, outs, strict=True)
    ]
    for run in runs:
        run.wait()
    tables = [(out / "cases.csv").read_text(encoding="utf-8-sig").splitlines() for out in outs]
    return [[float(row["objective"] or math.inf) for row in csv.DictReader(table)] for table in tables]


def compared(cases, theirs, ours):
    """Our mean change from the release, and the proven optima that each meets."""
    change = fmean(mine / other - 1 for mine, other in zip(ours, theirs, strict=True) if math.isfinite(other))
    proven = [(number, case) for number, case in enumerate(cases) if case.status == "optimal"]
    met = [
        {number for number, case in proven if values[number] <= float(case.reference) + case.tolerance}
        for values in (theirs, ours)
    ]
    return change, *met


def row(folder, manifest, pythons):
    count, seconds = SAMPLES[manifest]
    with tempfile.TemporaryDirectory() as scratch:
        written = write_manifest(Path(scratch, "sample.csv"), sample(folder, manifest))
        cases = read_manifest(written)
        runs = [compared(cases, *side_by_side(pythons, written, 0))]
        if runs[0][0] > MOST_LOSS or runs[0][1] - runs[0][2]:
            runs += [compared(cases, *side_by_side(pythons, written, seed)) for seed in range(1, DECIDING_SEEDS)]
    changes, theirs, ours = zip(*runs, strict=True)
    optima = set().union(*theirs)
    lost = optima.difference(*ours)
    holds = fmean(changes) <= MOST_LOSS and not lost
    losses = f"{len(lost)} of {len(optima)}" if optima else ""
    return manifest, count, f"{seconds} s", len(runs), f"{fmean(changes):+.2%}", losses, "yes" if holds else "NO"


def table(folder):
    pythons = [installed_release(), sys.executable]
    columns = ["Manifest", "Cases", "Time", "Seeds", "Against the release", "Optima lost", "Holds"]
    return columns, [row(folder, manifest, pythons) for manifest in SAMPLES]
