"""Real days under five seeds: how good the plans are, and how far they and the stated savings scatter."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import truckdrone as td
from tests.benchmarks import generated_days
from tests.benchmarks.cases import rows_of

SEEDS = range(5)
UNSEEN = 2  # the seed of the generated days; the search was tuned on those of seed 1


def outcome(day, seed):
    result = td.solve(day, seed=seed, workers=1)
    assert result.feasible, day
    return result.objective, result.saving


def row(name, study, runs):
    costs, savings = zip(*(run.result() for run in runs), strict=True)
    against = (study, f"{fmean(costs) / float(study) - 1:+.1%}") if study else ("", "")
    saved = ("", "") if None in savings else (f"{fmean(savings):.1%}", f"{100 * (max(savings) - min(savings)):.1f}")
    return name, f"{fmean(costs):.1f}", *against, f"{max(costs) / min(costs) - 1:.1%}", *saved


def table(folder):
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(2) as pool:
        days = [(case["group"], case["file"], case["study"]) for case in rows_of(folder, "real-days")]
        days.append(("clinics-25", folder / "days" / "clinics-25.toml", ""))
        days += [(name, generated_days.write_day(Path(scratch), name, UNSEEN), "") for name in generated_days.DAYS]
        runs = [(name, study, [pool.submit(outcome, day, seed) for seed in SEEDS]) for name, day, study in days]
        rows = [row(*run) for run in runs]
    return ["Day", "Mean cost", "To beat", "Against that", "The seeds span", "Mean saving", "Its span, in points"], rows
