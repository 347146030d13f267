"""What a rule of one's own costs.

It compares the plain search with one under a rule that always returns zero, in C and in Python.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import truckdrone as td
from tests.measure.manifests import cases

ZERO = "#include <truckdrone.h>\nTdScore td_rule(const TdProblem *a, const TdPlan *b) { return (TdScore){0, 0}; }\n"


def zero(plan):
    return 0, 0


def objective(path, penalty):
    return td.solve(path, round=0.1, time_limit=2, workers=1, penalty=penalty).objective


def thousand_iterations(path, penalty):
    """Seconds, without the set-up."""
    few, many = (td.solve(path, search="anneal", iterations=count, penalty=penalty) for count in (100, 1100))
    return many.run.seconds - few.run.seconds


def table(folder):
    paths = [case["file"] for case in cases(folder, "fstsp-poikonen", "poi-20")]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(2) as pool:
        (in_c := Path(scratch, "zero.c")).write_text(ZERO)
        rules = {"none": None, "in C": in_c, "in Python": zero}
        runs = [[pool.submit(objective, path, rule) for rule in rules.values()] for path in paths]
        means = [fmean(run.result() for run in column) for column in zip(*runs, strict=True)]
        return ["Rule", "Mean", "Against none", "1,000 iterations"], [
            (name, f"{mean:.2f}", f"{mean / means[0] - 1:+.2%}", f"{thousand_iterations(paths[0], rule):.2f} s")
            for (name, rule), mean in zip(rules.items(), means, strict=True)
        ]
