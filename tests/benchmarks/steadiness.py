"""Real days under five seeds: how good the plans are, how far they and the savings scatter, and what time buys."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import truckdrone as td
from tests.benchmarks import generated_days
from tests.benchmarks.cases import rows_of
from truckdrone.solving.settings import default_seconds

SEEDS = range(5)
LONGER = 10  # times the default, for one seed
UNSEEN = 2  # the seed of the generated days; the search was tuned on those of seed 1


def outcome(day, seed, times=1):
    result = td.solve(day, seed=seed, workers=1, time_limit=times * default_seconds(td.read(day)))
    assert result.feasible, day
    return result.objective, result.saving


def row(name, longer, runs):
    costs, savings = zip(*(run.result() for run in runs), strict=True)
    saved = ("", "") if None in savings else (f"{fmean(savings):.1%}", f"{100 * (max(savings) - min(savings)):.1f}")
    gain = f"{longer.result()[0] / fmean(costs) - 1:+.1%}"
    return name, f"{fmean(costs):.1f}", f"{max(costs) / min(costs) - 1:.1%}", *saved, gain


def table(folder):
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(2) as pool:
        days = [(case["group"], case["file"]) for case in rows_of(folder, "real-days")]
        days.append(("clinics-25", folder / "days" / "clinics-25.toml"))
        days += [(name, generated_days.write_day(Path(scratch), name, UNSEEN)) for name in generated_days.DAYS]
        longer = [pool.submit(outcome, day, 0, LONGER) for _, day in days]
        runs = [[pool.submit(outcome, day, seed) for seed in SEEDS] for _, day in days]
        rows = [row(name, *own) for (name, _), *own in zip(days, longer, runs, strict=True)]
    return ["Day", "Mean cost", "The seeds span", "Mean saving", "Its span, in points", "Ten times the time"], rows
