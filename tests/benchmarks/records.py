"""Trucks alone against the best known plans, and against what AILS-II and FILO2 reach in the same time."""

from itertools import groupby
from statistics import fmean

from tests.benchmarks.cases import rows_of
from tests.benchmarks.published import objectives

SEEDS = 3
# By manifest and group: the seconds for a case.
GROUPS = {
    "trucks-classic": {"cvrp": 30, "vrptw": 30},
    "trucks-real": {"real": 30, "xxl": 60, "real-windows": 30},
}
# The search's parameters were chosen on the files whose names end so, and on generated ones.
TUNED_ON = ("n303-k21", "n513-k21", "n819-k171", "n1001-k43", "n401-k23", "n601-k19", "Antwerp2", "Brussels1")
TUNED_ON += ("R1_10_1", "RC1_10_5", "C1_10_4", "R2_10_3", "RC2_10_1", "9048af97", "396d5dbb")


def percent(gaps):
    return f"{fmean(gaps):.2%}" if gaps else ""


def gap(value, case):
    return float(value) / float(case["reference"]) - 1


def table(folder):
    cases = [
        row | {"seconds": seconds}
        for manifest, groups in GROUPS.items()
        for group, seconds in groups.items()
        for row in rows_of(folder, manifest, group)
    ]
    rows, means = [], zip(cases, objectives(cases, SEEDS), strict=True)
    for group, members in groupby(means, key=lambda pair: pair[0]["group"]):
        found = [(case, gap(mean, case)) for case, mean in members]
        others = [ours for case, ours in found if not str(case["file"]).removesuffix(".vrp").endswith(TUNED_ON)]
        theirs = [gap(case["study"], case) for case, _ in found if case["study"]]
        gaps = percent([ours for _, ours in found]), f"{percent(others)} ({len(others)})", percent(theirs)
        rows.append((group, len(found), f"{found[0][0]['seconds']} s", *gaps))
    return ["Group", "Files", "Time", "Our gap", "On files not tuned on", "AILS-II or FILO2"], rows
