"""Margins, traffic and drivers' hours, on real days and beside the published optima."""

import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean

import truckdrone as td
from tests.benchmarks.beside_pyvrp import checked, percent, published
from tests.road.line import spells
from truckdrone.result import delay_text

SECONDS = 20
STEPS = 20  # in an iteration


def real_days(folder):
    return [case.file for case in published(folder, "real-days")]


def solved(day, seconds=SECONDS, **options):
    return td.solve(day, time_limit=seconds, workers=1, **options)


def vans_of(result):
    return sorted(route.vehicle for route in result.plan.routes)


def margin_row(day):
    """The row, and what the margin costs if the same vans do."""
    start = solved(day).plan
    tight, safe = (solved(day, initial=start, margin=margin) for margin in (0, 0.1))
    holds = safe.feasible and all(td.validate(day, safe, slower=share).feasible for share in (0, 0.05, 0.1))
    before, after = (td.simulate(day, result, spread=0.1, day_spread=0.03) for result in (tight, safe))
    more, vans = safe.objective / tight.objective - 1, [len(vans_of(result)) for result in (tight, safe)]
    row = day.stem, f"{tight.objective:.1f}", delay_text(tight), f"{before.clean:.0%}", f"{more:+.1%}"
    row += "{} to {}".format(*vans), "yes" if holds else "NO", f"{after.clean:.0%}"
    return (*row, f"{min(after.on_time.values()):.1%}"), more if vans[1] <= vans[0] else None


def margins(folder):
    with ProcessPoolExecutor(2) as pool:
        rows, costs = zip(*pool.map(margin_row, real_days(folder)), strict=True)
    mean = f"{fmean(cost for cost in costs if cost is not None):+.1%}"
    columns = ["Day", "Cost", "Tolerates", "Clean runs", "A margin of 10% costs", "Vans", "Holds", "Clean with it"]
    return [*columns, "Least on time"], [*rows, ("mean, with as many vans", "", "", "", mean, "", "", "", "")]


def hours_row(day):
    result = solved(day, break_after="4.5h")
    longest = max(max(spells(result, route.id)) for route in result.plan.routes)
    breaks = sum(event.action == "break" for event in result.timetable)
    return day.stem, "yes" if result.feasible else "NO", len(result.plan.routes), breaks, f"{longest:.1f} min"


def hours(folder):
    with ProcessPoolExecutor(2) as pool:
        return ["Day", "Feasible", "Vans", "Breaks", "Longest work"], list(pool.map(hours_row, real_days(folder)))


def traffic_row(day, start, traffic):
    problem, iterations = td.read(day, traffic=traffic), 3000
    result = td.solve(problem, initial=start, iterations=iterations, search="anneal")
    return result.objective, STEPS * iterations / result.run.seconds


def overheads(folder):
    """Each is timed alone."""
    day = folder / "days" / "parcel-300.toml"
    start, rows = solved(day), []
    tables = {"no traffic": 1, "factors of 1": "07:00-09:00=1,16:00-18:30=1"}
    tables["factors of 0.999"] = tables["factors of 1"].replace("=1", "=0.999")
    found = {name: traffic_row(day, start.plan, traffic) for name, traffic in tables.items()}
    for name, (cost, speed) in found.items():
        rows.append((name, f"{cost:.1f}", f"{speed:,.0f}", f"{speed / found['no traffic'][1]:.0%}"))
    return ["parcel-300 with", "Cost", "Steps a second", "Share"], rows


def simulation(folder):
    day = folder / "days" / "parcel-300.toml"
    with tempfile.TemporaryDirectory() as scratch:
        (result := solved(day)).save(plan := Path(scratch, "plan.json"))
        began = time.monotonic()
        words = [sys.executable, "-m", "truckdrone", "simulate", day, plan, "--output", "-"]
        runs = json.loads(subprocess.run(words, check=True, capture_output=True).stdout)["runs"]
    row = day.stem, len(result.flights), f"{runs:,}", f"{time.monotonic() - began:.1f} s"
    return ["Day", "Sorties", "Runs", "Whole command"], [row]


def gap_of(case, seconds):
    result = solved(case.file, seconds, **case.options)
    assert result.feasible, case.name
    return result.objective / float(case.reference) - 1


def dabia(folder):
    cases = published(folder, "traffic-dabia")
    with ProcessPoolExecutor(2) as pool:
        gaps = list(pool.map(partial(gap_of, seconds=10), cases))
    optimal = [gap for gap, case in zip(gaps, cases, strict=True) if case.status == "optimal"]
    stated = (checked(c.file, c.options, c.file.with_suffix(".plan.json")) - float(c.reference) for c in cases)
    row = len(cases), *percent(fmean(max(gap, 0) for gap in gaps), max(gaps)), sum(gap < -1e-5 for gap in optimal)
    columns = ["Cases", "Mean gap", "Largest gap", "Optima undercut", "Our price of a published plan is off by"]
    return columns, [(*row, f"{max(map(abs, stated)):.3f} at most")]
