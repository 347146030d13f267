"""The tables that `bench` can measure."""

import math
import sys
from statistics import fmean

import truckdrone as td
from tests.benchmarks import guard
from tests.benchmarks.cases import pins_digest, rows_of, spread, write_manifest
from tests.helpers import ROOT
from truckdrone.studies.study import by_instance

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
}
PROVABLE = [
    *(("tspd-proofs", [f"n{nodes}"]) for nodes in (20, 30, 40, 50)),
    *(("fstsp-poikonen", [f"poi-{nodes}"]) for nodes in (10, 20, 30)),
    ("fstsp-murray", []),
    ("tspmd-poikonen", ["poi-7"]),
    ("vrpd-sacramento", ["n6"]),
    ("tspds-qiu", ["n10", "n20", "n30"]),
    ("lrphsd-liu", ["n10", "n15"]),
]
PROOF_SECONDS, WORKER_SEEDS = 120, 3
MOST_SECONDS = 150  # of a group; a larger one is sampled, unless only its mean is published
SAMPLE_CASES, SAMPLE_SECONDS = 4, 3  # of a manifest, for each search alone


def of_group(budget, group):
    return budget[group] if isinstance(budget, dict) else budget


def cases(folder, manifest, *groups):
    """A sample of each of a manifest's groups, with our seconds for each case."""
    chosen, every = [], rows_of(folder, manifest, *groups)
    for group in dict.fromkeys(row["group"] for row in every):
        seconds = of_group(BUDGETS[manifest][0], group)
        rows = [row | {"seconds": seconds} for row in every if row["group"] == group]
        chosen += rows if rows[0]["status"] == "published-group-mean" else spread(rows, int(MOST_SECONDS // seconds))
    return chosen


def bench(chosen, **options):
    """The rows of `bench`'s table by their columns, and its records. Cases solved under these pins are resumed."""
    manifest = write_manifest(ROOT / "build" / "benchmarks" / pins_digest() / "manifest.csv", chosen)
    study = td.run_bench(manifest, out=manifest.parent, **options)
    for fault in study.faults:
        print(fault, file=sys.stderr)
    return [dict(zip(study.columns, row, strict=True)) for row in study.rows], study.records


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


def objectives(chosen, seeds=1, **options):
    """By case, in the mean of the seeds; infinite where it has failed."""
    found = by_instance(bench(chosen, seeds=seeds, **options)[1], seeds)
    return [fmean(record.objective or math.inf for record in records) for records in found]


def changes(values, usual):
    return [value / other - 1 for value, other in zip(values, usual, strict=True)]


def uniform(folder):
    chosen = [
        row | {"seconds": seconds}
        for customers, seconds in UNIFORM.items()
        for row in rows_of(folder, "uniform-drones", f"n{customers}-d2", f"n{customers}-d4")
    ]
    return ["Case", "Time", "Makespan", "Saved against the truck alone"], [
        (case["group"], f"{case['seconds']} s", f"{record.objective:.1f}", f"{record.totals['saving']:.1%}")
        for case, record in zip(chosen, bench(chosen)[1], strict=True)
    ]


def searches(folder):
    samples = {
        manifest: [row | {"seconds": min(seconds, SAMPLE_SECONDS)} for row in rows_of(folder, manifest)]
        for manifest, (_, seconds) in guard.SAMPLES.items()
    }
    samples["plain tours"] = [row | {"options": "--variant fstsp --drones 0"} for row in samples["mtsp-minmax"]]
    rows = []
    for name, every in samples.items():
        sample = [case | {"reference": "", "status": ""} for case in spread(every, SAMPLE_CASES)]
        usual = objectives(sample)
        rows.append((name, *(fmean(changes(objectives(sample, search=one), usual)) for one in ("lkh", "anneal"))))
    rows.append(("mean", *(fmean(column) for column in list(zip(*rows, strict=True))[1:])))
    return ["Manifest", "LKH alone", "Annealing alone"], [(name, f"{a:+.2%}", f"{b:+.2%}") for name, a, b in rows]


def flat(folder):
    rows = []
    for group, seconds in (("poi-7", 2), ("poi-20", 10)):
        for manifest, drones in (("fstsp-poikonen", 1), ("tspmd-poikonen", 5)):
            (row,), _ = bench(cases(folder, manifest, group), time_limit=seconds, encoding="flat", search="lkh")
            rows.append((group, drones, f"{seconds} s", noting_failures(row, "mean"), row["matched"]))
    return ["Group", "Drones", "Time", "Mean", "References matched"], rows


def proofs(folder):
    rows = []
    for manifest, groups in PROVABLE:
        chosen = [case | {"group": "all", "seconds": PROOF_SECONDS} for case in rows_of(folder, manifest, *groups)]
        (row,), _ = bench(chosen, search="exact")
        rows.append((manifest, ", ".join(groups) or "all", row["proven"], row["matched"], f"{row['slowest']} s"))
    return ["Manifest", "Groups", "Proven", "Matched", "Slowest"], rows


def workers(folder):
    """Two runs of one worker go side by side, so both cores are busy either way."""
    rows = []
    for manifest in ("trucks-classic", "uniform-drones"):
        chosen = [row | {"seconds": 25} for row in spread(rows_of(folder, manifest), SAMPLE_CASES)]
        one = objectives(chosen, WORKER_SEEDS)
        gains = changes(objectives(chosen, WORKER_SEEDS, time_limit=15, workers=2, jobs=1), one)
        rows.append((manifest, f"{fmean(gains):+.2%}", f"{sum(gain <= 0 for gain in gains)} of {len(gains)}"))
    return ["Manifest", "Two workers for 15 s, against one for 25 s", "Two are no worse on"], rows
