"""Replanning real days: how long it takes, how little it disturbs, and how near a short search comes to a long one."""

import csv
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import numpy as np

import truckdrone as td
from tests.benchmarks.road import real_days, solved
from truckdrone.problem import scenario_of
from truckdrone.variants.example_files import write_example

HOURS = range(8, 18)
SECONDS = 10  # for the morning's plan


def copied(day, scratch):
    """With its tables."""
    for path in day.parent.glob(f"{day.stem}*"):
        shutil.copy(path, scratch)
    return Path(scratch, day.name)


def edit(day, new, cancelled=(), seed=0):
    """Each new row is like an old one that is open in the afternoon, but a little way off if it has a place."""
    entries, rng = tomllib.loads(day.read_text()), np.random.default_rng(seed)
    path = day.with_name(entries.get("orders", entries["sites"]))
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    late = [row for row in rows[2:] if (row.get("pickup_window") or row.get("window") or "24")[:2] >= "12"]
    added = [late[at] | {"id": f"new {number + 1}"} for number, at in enumerate(rng.choice(len(late), new, False))]
    for row in added:
        for axis in row.keys() & {"x (km)", "y (km)", "lat", "lon"}:
            row[axis] = f"{float(row[axis]) + (0.005 if len(axis) == 3 else 0.5):.5f}"
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows([row for row in rows if row["id"] not in cancelled] + added)


def moved(result):
    return [change for change in result.changes if None is not change.old_vehicle != change.vehicle]


def eventful(day, seconds):
    """At 10:40 a van is 35 minutes late, a drone is grounded, a customer has cancelled and six orders have come in."""
    morning, folder = solved(day, seconds), day.parent
    morning.save(plan := folder / "plan.json")
    ahead = [event for event in morning.timetable if event.does_task and event.start > 700]
    out = [route for route in morning.plan.routes if route.leaves < 600]
    van = next((route for route in out if not route.sorties), out[0])
    carrier = next((route.id for route in morning.plan.routes if route.sorties), None)
    edit(day, 6, [ahead[0].site])
    words = [sys.executable, "-m", "truckdrone", "replan", day, plan, "--now", "10:40", "--late", f"{van.id}=35min"]
    words += ["--out", f"{carrier} drone 0"] * bool(carrier)
    words += ["--workers", "1", "--output", folder / "new.json", "--sheets", folder / "new.xlsx"]
    began = time.monotonic()
    assert subprocess.run(words, capture_output=True).returncode in (0, 1)
    spent, result = time.monotonic() - began, td.validate(day, folder / "new.json")
    late = sum(violation.rule == "time-window" for violation in result.violations)
    counts = sum(change.vehicle is not None for change in moved(result)), late, len(result.plan.unserved)
    others = ", ".join(sorted({own.rule for own in result.violations} - {"time-window"})) or "none"
    return len(scenario_of(morning.problem).customers), f"{spent:.1f} s", *counts, others


def command(folder):
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        large = write_example("general", 1000, 0, Path(other, "large"))[-1]
        rows = [eventful(copied(folder / "days" / "parcel-180.toml", one), SECONDS), eventful(large, 2 * SECONDS)]
    return ["Stops", "Whole command", "Change their vehicle", "Late", "Left out", "Other rules broken"], rows


def calm_row(day):
    morning, rng = solved(day, SECONDS), np.random.default_rng(0)
    again = [td.replan(day, morning, now=60 * hour, time_limit=1, workers=1) for hour in HOURS]
    most = max(result.objective / morning.objective - 1 for result in again)
    price = 2 * (morning.objective - morning.totals["lost_prizes"]) / len(scenario_of(morning.problem).orders)
    idle = sum(morning.objective - result.objective < price * len(moved(result)) for result in again if moved(result))
    served = {event.site: event.route for event in morning.timetable if event.does_task}
    others = []
    for order in map(str, rng.choice(list(served), 3, replace=False)):
        vans = [route.id for route in morning.plan.routes if route.id != served[order]] or ["plain 6"]
        result = td.replan(day, morning, move={order: vans[0]}, workers=1)
        assert [change.vehicle for change in result.changes if change.order == order] == vans[:1]
        others.append(len(moved(result)) - 1)
    return day.stem, f"{most:+.2%}", sum(len(moved(result)) for result in again), idle, max(others)


def calm(folder):
    with ProcessPoolExecutor(2) as pool:
        rows = list(pool.map(calm_row, real_days(folder)))
    return ["Day", "Cost, at the most", "Orders moved", "Replans whose moves do not pay", "Others after a --move"], rows


def short_and_long(day, long=60):
    with tempfile.TemporaryDirectory() as scratch:
        morning = solved(day := copied(day, scratch), SECONDS)
        edit(day, 5)
        news = {"now": "09:00", "change_cost": 0, "workers": 1}
        results = [td.replan(day, morning, time_limit=seconds, **news) for seconds in (3, long)]
    must_serve = not scenario_of(morning.problem).has_prizes
    outcomes = {(result.feasible, len(result.plan.unserved) * must_serve) for result in results}
    return day.stem, morning.objective, *(result.objective for result in results), len(outcomes) == 1


def quality(folder):
    with ProcessPoolExecutor(2) as pool:
        found = list(pool.map(short_and_long, [*real_days(folder), folder / "days" / "clinics-25.toml"]))
    gaps = [short / long - 1 for _, _, short, long, _ in found]
    rows = [
        (name, *(f"{cost:.1f}" for cost in costs), f"{gap:+.2%}", "yes" if is_alike else "NO")
        for (name, *costs, is_alike), gap in zip(found, gaps, strict=True)
    ]
    columns = ["Day", "In the morning", "After 3 s", "After 60 s", "Gap", "As many served, as feasibly"]
    return columns, [*rows, ("mean", "", "", "", f"{fmean(gaps):+.2%}", "")]
