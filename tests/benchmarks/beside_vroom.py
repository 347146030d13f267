"""`truckdrone vroom` beside the program that it stands in for, on days that use every field."""

import time
from concurrent.futures import ProcessPoolExecutor
from statistics import fmean

from tests.vroom.days import OURS, REAL, Day, run, served, with_routes

DAYS = [(200 + number, round(100 * 5 ** (number / 19))) for number in range(20)]  # each a seed, and the number of tasks


def timed(program, request, *flags):
    began = time.monotonic()
    return run(program, request, "-t", 1, *flags), time.monotonic() - began


def side_by_side(day):
    """We get the time that VROOM's whole command has taken."""
    request = Day(*day).request
    theirs, seconds = timed(REAL, request, "-x", 5)
    ours, spent = timed(OURS, request, "-l", seconds)
    checked, cost = run(REAL, with_routes(request, ours), "-c")["summary"], ours["summary"]["cost"]
    agrees = not checked["violations"] and checked["cost"] == cost
    return day[1], seconds, spent, served(theirs), served(ours), theirs["summary"]["cost"], cost, agrees


def table(_, days=DAYS):
    with ProcessPoolExecutor(2) as pool:
        found = list(pool.map(side_by_side, days))
    rows = [
        (
            *(tasks, f"{seconds:.1f} s", f"{spent:.1f} s", f"{-theirs[1]} and {-ours[1]}"),
            "same" if ours == theirs else "more" if ours > theirs else "LESS",
            *(f"{cost / their_cost - 1:+.1%}", "yes" if agrees else "NO"),
        )
        for tasks, seconds, spent, theirs, ours, their_cost, cost, agrees in found
    ]
    gaps = [(cost / their_cost - 1, ours == theirs) for *_, theirs, ours, their_cost, cost, _ in found]
    means = {"mean": gaps, "mean, where both serve the same": [gap for gap in gaps if gap[1]]}
    rows += [(name, "", "", "", "", f"{fmean(gap for gap, _ in own):+.1%}", "") for name, own in means.items() if own]
    return ["Tasks", "VROOM", "Ours", "Unassigned: theirs and ours", "We serve", "Our cost", "Checked by VROOM"], rows
