"""What a rule of one's own costs: `python own_rules.py FILE...`, with Poikonen's files.

It compares the plain search with one under a rule that always returns zero, and then that rule in C and in Python.
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import truckdrone as td

ZERO = "#include <truckdrone.h>\nTdScore td_rule(const TdProblem *a, const TdPlan *b) { return (TdScore){0, 0}; }\n"


def objective(path, penalty):
    return td.solve(path, round=0.1, time_limit=2, workers=1, penalty=penalty).objective


def seconds(penalty, iterations):
    return td.solve(sys.argv[1], search="anneal", iterations=iterations, penalty=penalty).run.seconds


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(2) as pool:
        (in_c := Path(folder, "zero.c")).write_text(ZERO)
        pairs = [[pool.submit(objective, path, penalty) for penalty in (None, in_c)] for path in sys.argv[1:]]
        plain, ruled = (fmean(future.result() for future in column) for column in zip(*pairs, strict=True))
        print(f"mean {plain:.2f} plain, {ruled:.2f} under the rule: {ruled / plain - 1:+.2%}")
        c, python = (seconds(rule, 1100) - seconds(rule, 100) for rule in (in_c, lambda plan: (0, 0)))
        print(f"1,000 iterations take {c:.2f} s in C and {python:.2f} s in Python: {python / c:.0f} times as long")
