"""This tree beside an install of the first release: the same cases at the same time, one core each.

The guard holds if no optimum is lost and no manifest is more than 0.15% worse. Where one is, three seeds decide.
"""

import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from tests.helpers import ROOT
from truckdrone.studies.manifest import read_manifest

RELEASE = "454bfe5"
MOST_LOSS = 0.0015

# Each manifest that the release solves by the same rules: how many of its cases, and the seconds for each.
SAMPLES = {
    "fstsp-poikonen": (20, 1),
    "fstsp-murray": (18, 0.5),
    "tspd-agatz-exact": (18, 1),
    "tspd-agatz-large": (13, 3),
    "tspmd-poikonen": (25, 2),
    "vrpd-sacramento": (24, 3),
    "vrpd-sacramento-revisit": (16, 2),
    "uniform-drones": (8, 5),
    "trucks-classic": (9, 6),
    "mtsp-minmax": (8, 5),
    "tspds-qiu": (8, 2),
    "pdstsp-saleu": (10, 2),
    "pdstsp-nguyen": (4, 6),
    "lrphsd-liu": (9, 2),
    "lrp-classic": (9, 3),
    "lrp-more": (7, 4),
    "mixed-fleet-zachos": (8, 3),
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


def write_sample(folder, manifest, path):
    with (folder / f"{manifest}.csv").open(newline="") as file:
        reader = csv.DictReader(file)
        rows = [row | {"file": folder / row["file"]} for row in reader if "--round-down" not in row["options"]]
    count = SAMPLES[manifest][0]
    # The ends are both taken, so that the stride seldom falls into step with a pattern in the rows.
    chosen = [rows[round(place * (len(rows) - 1) / (count - 1))] for place in range(count)]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, reader.fieldnames)
        writer.writeheader()
        writer.writerows(chosen)


def side_by_side(pythons, sample, seconds, seed):
    """The objectives that each finds, infinite where it finds no plan."""
    outs = [sample.with_name(f"{side}-{seed}") for side in range(len(pythons))]
    words = ["-m", "truckdrone", "bench", sample, "--jobs", "1", "--time-limit", str(seconds), "--seed", str(seed)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    runs = [
        subprocess.Popen([python, *words, "--out", out], **quiet) for python, out in zip(pythons, outs, strict=True)
    ]
    for run in runs:
        run.wait()
    tables = [(out / "cases.csv").read_text(encoding="utf-8-sig").splitlines() for out in outs]
    return [[float(row["objective"] or math.inf) for row in csv.DictReader(table)] for table in tables]


def compared(cases, theirs, ours):
    """Our mean change from the release, and how many proven optima each meets."""
    change = fmean(mine / other - 1 for mine, other in zip(ours, theirs, strict=True) if math.isfinite(other))
    proven = [(number, case) for number, case in enumerate(cases) if case.status == "optimal"]
    met = [
        {number for number, case in proven if values[number] <= float(case.reference) + case.tolerance}
        for values in (theirs, ours)
    ]
    return change, len(met[0]), len(met[0] - met[1])


def row(folder, manifest, pythons):
    count, seconds = SAMPLES[manifest]
    with tempfile.TemporaryDirectory() as scratch:
        write_sample(folder, manifest, sample := Path(scratch, "sample.csv"))
        cases = read_manifest(sample)
        runs = [compared(cases, *side_by_side(pythons, sample, seconds, 0))]
        if runs[0][0] > MOST_LOSS:
            runs += [compared(cases, *side_by_side(pythons, sample, seconds, seed)) for seed in (1, 2)]
    changes, optima, lost = zip(*runs, strict=True)
    holds = fmean(changes) <= MOST_LOSS and not any(lost)
    losses = f"{sum(lost)} of {sum(optima)}" if any(optima) else ""
    return manifest, count, f"{seconds} s", len(runs), f"{fmean(changes):+.2%}", losses, "yes" if holds else "NO"


def table(folder):
    pythons = [installed_release(), sys.executable]
    columns = ["Manifest", "Cases", "Time", "Seeds", "Against the release", "Optima lost", "Holds"]
    return columns, [row(folder, manifest, pythons) for manifest in SAMPLES]
