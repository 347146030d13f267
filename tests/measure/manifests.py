"""The tables that `bench` can measure."""

import csv
import hashlib
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from statistics import fmean
from unittest.mock import patch

import truckdrone as td
from tests.helpers import ROOT
from truckdrone.solving import phases
from truckdrone.studies.manifest import _options

UNIFORM = {100: 5, 300: 10, 1000: 15, 5000: 30}  # customers: seconds
# Our seconds, and the time that the published results took; each for all groups, or by group.
BUDGETS = {
    "fstsp-poikonen": (2, "300 s or more"),
    "fstsp-murray": (1, "proof"),
    "tspd-agatz-exact": (1, "proof"),
    "tspd-agatz-large": (
        {"n50": 0.6, "n100": 1.4, "n250": 4.3, "n500": 14},
        {"n50": "best run", "n100": "1.4 s", "n250": "4.3 s", "n500": "14.2 s"},
    ),
    "tspmd-poikonen": (3, "300 s or more"),
    "tspmd-morandi": (2, "best known"),
    "mfstsp-murray-raj": ({"n8": 1, "n10": 1, "n25": 2, "n50": 4, "n100": 8}, "up to 582 s"),
    "vrpd-sacramento": (
        {"n6": 1, "n10": 1, "n12": 1, "n20": 3, "n50": 5, "n100": 10, "n150": 20, "n200": 30},
        "10 runs of 300 s",
    ),
    "vrpd-sacramento-revisit": (3, "300 s"),
    "tspds-qiu": ({f"n{n}": 2 if n <= 60 else 10 for n in (10, 20, 30, 40, 60, 80, 90, 100)}, "up to 5,000 s"),
    "pdstsp-saleu": (10, "best known"),
    "pdstsp-nguyen": (30, "best known"),
    "pdsvrp-nguyen": (10, "best known"),
    "mtsp-minmax": (15, "best known"),
    "lrphsd-liu": (5, "up to 1 h"),
    "lrp-classic": (30, "best known"),
    "lrp-more": (30, "best known"),
    "mixed-fleet-zachos": (10, "up to 1 h"),
    "trucks-classic": (30, "best known"),
    "uniform-drones": ({f"n{n}-d{drones}": seconds for n, seconds in UNIFORM.items() for drones in (2, 4)}, "the same"),
}
PROVABLE = {
    "fstsp-poikonen": ["poi-10"],
    "fstsp-murray": [],
    "tspmd-poikonen": ["poi-7"],
    "vrpd-sacramento": ["n6"],
    "tspds-qiu": ["n10", "n20", "n30"],
    "lrphsd-liu": ["n10", "n15"],
}
SAMPLE_CASES, SAMPLE_SECONDS = 10, 3
SEEDS = range(3)
# The figures of the README: manifests, each with its groups if not all.
HEADLINES = {
    "One drone, proven optima": [("fstsp-poikonen", "poi-7", "poi-10"), ("fstsp-murray",), ("tspd-agatz-exact",)],
    "One drone, 500 nodes": [("tspd-agatz-large", "n500")],
    "Five drones, 40 nodes": [("tspmd-poikonen", "poi-40")],
    "Roads and batteries, 100 customers": [("mfstsp-murray-raj", "n100")],
    "Several trucks, 200 customers": [("vrpd-sacramento", "n200")],
    "Stations": [("tspds-qiu",)],
    "Mixed fleets": [("mixed-fleet-zachos",)],
    "Trucks with capacities": [("trucks-classic", "cvrp")],
    "Trucks, 3,000 and 4,000 customers": [("trucks-classic", "xxl")],
    "Trucks with windows": [("trucks-classic", "vrptw")],
}


def of_group(budget, group):
    return budget[group] if isinstance(budget, dict) else budget


def cases(folder, manifest, *groups):
    """A manifest's rows, each with our seconds for it. Where nothing is published, the prototype is the reference."""
    with (folder / f"{manifest}.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["group"] in groups or not groups]
    ours = BUDGETS.get(manifest, [SAMPLE_SECONDS])[0]
    return [
        row
        | {"file": folder / row["file"], "reference": row["reference"] or row["study"]}
        | {"seconds": of_group(ours, row["group"])}
        for row in rows
    ]


@cache
def source_digest():
    files = [path for part in ("src", "penalties", "lkh3_build") for path in sorted((ROOT / part).rglob("*.*"))]
    code = b"".join(path.read_bytes() for path in files if path.suffix in (".py", ".c", ".h"))
    return hashlib.sha256(code).hexdigest()[:12]


def results_folder():
    """One for each state of the source, so that a run can be resumed but never answers for other code."""
    return ROOT / "build" / "benchmarks" / source_digest()


def bench(chosen, **options):
    """The rows of `bench`'s table by their columns, and its records."""
    manifest = results_folder() / "manifest.csv"
    manifest.parent.mkdir(parents=True, exist_ok=True)
    with manifest.open("w", newline="") as file:
        writer = csv.DictWriter(
            file, ["file", "options", "group", "reference", "status", "tolerance"], extrasaction="ignore"
        )
        writer.writeheader()
        writer.writerows(case | {"options": f"{case['options']} --time-limit {case['seconds']}"} for case in chosen)
    study = td.run_bench(manifest, out=manifest.parent, **options)
    for fault in study.faults:
        print(fault, file=sys.stderr)
    return [dict(zip(study.columns, row, strict=True)) for row in study.rows], study.records


def pooled(chosen, **options):
    """One row for all these cases, whose references may be for other rules."""
    (row,), _ = bench([case | {"group": "all", "status": ""} for case in chosen], **options)
    return row


def noting_failures(row, column):
    return row[column] if row["failed"] == "0" else f"{row[column]} ({row['failed']} infeasible)"


def published(manifest, folder):
    (ours, theirs), chosen = BUDGETS[manifest], cases(folder, manifest)
    open_groups = {case["group"] for case in chosen if case["status"] != "optimal"}
    columns = ["Group", "Cases", "Our time", "Our mean", "Their time", "Their mean", "Mean gap", "Worst gap", "Matched"]
    return columns, [
        (
            row["group"],
            row["cases"],
            f"{of_group(ours, row['group'])} s",
            noting_failures(row, "mean"),
            of_group(theirs, row["group"]) if row["group"] in open_groups else "proof",
            *(row[column] for column in ("reference", "mean gap", "worst gap", "matched")),
        )
        for row in bench(chosen)[0]
    ]


def uniform(folder):
    chosen = cases(folder, "uniform-drones")
    return ["Case", "Time", "Ours", "Prototype", "Gap"], [
        (row["group"], f"{case['seconds']} s", noting_failures(row, "mean"), row["reference"], row["mean gap"])
        for case, row in zip(chosen, bench(chosen)[0], strict=True)
    ]


def sample_of(folder, manifest):
    every = cases(folder, manifest)
    return [
        row | {"seconds": min(row["seconds"], SAMPLE_SECONDS)} for row in every[:: math.ceil(len(every) / SAMPLE_CASES)]
    ]


def gap_by_cuts(case):
    """Of LKH-3 without its kicks on plans; None if it finds no feasible one."""
    options = _options(case["options"])
    with patch.object(phases, "PLAN_KICKS", 0):
        result = td.solve(case["file"], **options, search="lkh", time_limit=case["seconds"], workers=1)
    return result.objective / float(case["reference"]) - 1 if result.feasible else None


def by_cuts(sample):
    with ProcessPoolExecutor(2) as pool:
        gaps = list(pool.map(gap_by_cuts, sample))
    found = [gap for gap in gaps if gap is not None]
    return noting_failures({"gap": f"{fmean(found):+.2%}", "failed": str(gaps.count(None))}, "gap")


def searches(folder):
    rows = []
    for manifest in sorted(path.stem for path in folder.glob("*.csv")):
        sample = sample_of(folder, manifest)
        gaps = [noting_failures(pooled(sample, search=search), "mean gap") for search in (None, "lkh", "anneal")]
        rows.append((manifest, len(sample), *gaps, by_cuts(sample)))
    return ["Manifest", "Cases", "auto", "LKH alone", "Annealing alone", "LKH, only cuts"], rows


def flat(folder):
    rows = []
    for group, seconds in (("poi-7", 2), ("poi-20", 20)):
        for manifest, drones in (("fstsp-poikonen", 1), ("tspmd-poikonen", 5)):
            (row,), _ = bench(cases(folder, manifest, group), time_limit=seconds, encoding="flat", search="lkh")
            rows.append((group, drones, f"{seconds} s", noting_failures(row, "mean"), row["matched"]))
    return ["Group", "Drones", "Time", "Mean", "References matched"], rows


def freedoms(folder):
    chosen, rows = cases(folder, "fstsp-poikonen", "poi-20"), []
    for drones in (1, 2, 3):
        rules = {"variant": "fstsp" if drones == 1 else "tspmd", "drones": drones}
        allowed = ({}, {"loops": True}, {"revisit": True}, {"loops": True, "revisit": True})
        rows.append((drones, *(noting_failures(pooled(chosen, **rules, **more), "mean") for more in allowed)))
    return ["Drones", "Neither", "Loops", "Revisits", "Both"], rows


def proofs(folder):
    rows = []
    for manifest, groups in PROVABLE.items():
        chosen = [case | {"group": "all"} for case in cases(folder, manifest, *groups)]
        (row,), _ = bench(chosen, search="exact", time_limit=60)
        rows.append((manifest, ", ".join(groups) or "all", row["proven"], row["matched"], f"{row['slowest']} s"))
    return ["Manifest", "Groups", "Proven", "Matched", "Slowest"], rows


def gaps(chosen, seed=0, **options):
    """By case; infinite where it has failed."""
    records = bench(chosen, **options, **({"seed": seed} if seed else {}))[1]
    return [
        (record.objective or math.inf) / float(case["reference"]) - 1
        for case, record in zip(chosen, records, strict=True)
    ]


def workers(folder):
    """Two runs of one worker go side by side, so both cores are busy either way."""
    rows = []
    for manifest, seeds in (("trucks-classic", [0]), ("uniform-drones", SEEDS)):
        one, two = (
            [gap for seed in seeds for gap in gaps(cases(folder, manifest), seed, **settings)]
            for settings in ({"time_limit": 25}, {"time_limit": 15, "workers": 2, "jobs": 1})
        )
        wins = sum(together <= alone for alone, together in zip(one, two, strict=True))
        rows.append((manifest, len(seeds), f"{fmean(one):+.2%}", f"{fmean(two):+.2%}", f"{wins} of {len(one)}"))
    return ["Manifest", "Seeds", "One worker, 25 s", "Two workers, 15 s", "Two are no worse on"], rows


def headlines(folder):
    rows = []
    for title, parts in HEADLINES.items():
        chosen = [case for manifest, *groups in parts for case in cases(folder, manifest, *groups)]
        means, matched = [], []
        for seed in SEEDS:
            means.append(fmean(gaps(chosen, seed)))
            table = bench(chosen, **({"seed": seed} if seed else {}))[0]
            matched += [sum(int(row["matched"].split("/")[0]) for row in table)] if table[0]["matched"] else []
        rows.append((title, len(chosen), *(f"{mean:+.2%}" for mean in means), ", ".join(map(str, matched))))
    return ["Benchmark", "Cases", *(f"Seed {seed}" for seed in SEEDS), "Matched"], rows
