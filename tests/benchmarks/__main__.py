"""Measures the tables of docs/benchmarks.md and writes them into it: `python -m tests.benchmarks FOLDER [TABLE...]`."""

import platform
import re
import subprocess
import sys
import textwrap
import time
from functools import partial
from pathlib import Path

from tests.benchmarks import (
    beside_pyvrp,
    beside_vroom,
    guard,
    orders,
    own_rules,
    page,
    profiles,
    published,
    qiu_speeds,
    real_days,
    real_drones,
    records,
    replanning,
    road,
    scale,
    station_savings,
    steadiness,
)
from tests.benchmarks.cases import pins_digest
from tests.helpers import ROOT
from truckdrone.formats.sheets import markdown

PAGE = ROOT / "docs" / "benchmarks.md"
SOURCE = ["src", "penalties", "lkh3_build"]

# Each takes the folder of the instances, and returns a table's columns and rows.
TABLES = {
    "guard": guard.table,
    **{name: partial(published.published, name) for name in published.BUDGETS},
    "mfstsp-murray-raj": real_drones.murray_raj,
    "air": real_drones.air,
    "uniform-drones": published.uniform,
    "qiu-speeds": qiu_speeds.table,
    "station-savings": station_savings.table,
    "records": records.table,
    "trucks-rich": beside_pyvrp.rich,
    "unseen": beside_pyvrp.unseen,
    "pairs-distance": orders.distance,
    "pairs-fleet": orders.fleet,
    "open-routes": orders.open_routes,
    "order-days": orders.days,
    "margins": road.margins,
    "simulation": road.simulation,
    "traffic-dabia": road.dabia,
    "traffic-speed": road.overheads,
    "hours": road.hours,
    "replan-command": replanning.command,
    "replan-calm": replanning.calm,
    "replan-quality": replanning.quality,
    "page": page.table,
    "vroom": beside_vroom.table,
    "real-days": steadiness.table,
    "streets": real_days.streets,
    "saving": real_days.saving,
    "searches": published.searches,
    "profiles": profiles.table,
    "flat": published.flat,
    "proofs": published.proofs,
    "iterations": scale.iterations,
    "workers": published.workers,
    "largest": scale.largest,
    "deadlines": scale.deadlines,
    "idle-rules": own_rules.idle,
}


def git(*words):
    return subprocess.check_output(["git", *words], cwd=ROOT, text=True).strip()


def processor():
    listed = Path("/proc/cpuinfo")
    named = listed.exists() and re.search(r"model name\s*: (.*)", listed.read_text())
    return named[1] if named else platform.machine()


def mark(name):
    """Opens a table's place on the page, and says under which pins it was measured."""
    return f"<!-- {name} {pins_digest()} -->"


def write(name, content):
    place = re.compile(rf"<!-- {name}( \w+)? -->\n.*?(?=<!-- end -->)", re.DOTALL)
    text, places = place.subn(lambda _: f"{mark(name)}\n\n{content}\n", PAGE.read_text())
    assert places == 1, f"the page should have one place for {name}"
    PAGE.write_text(text)


def stale():
    text = PAGE.read_text()
    return [name for name in TABLES if mark(name) not in text]


def standing():
    fresh = ", ".join(f"`{name}`" for name in TABLES if name not in stale())
    said = f"These tables are from the search as it is now: {fresh or 'none'}. The others are stale."
    return textwrap.fill(said if stale() else "No table is stale.", 120, break_on_hyphens=False) + "\n"


def main(folder="", *names):
    if not folder or not Path(folder).is_dir() or set(names) - set(TABLES):
        sys.exit(f"usage: make benchmarks BENCHMARKS=FOLDER [ONLY='TABLE...']\nThe tables are: {' '.join(TABLES)}")
    if git("status", "--porcelain", *SOURCE):
        sys.exit("commit the source first, so that each table can name the commit that it was measured on")
    origin = f"Measured on commit {git('log', '-1', '--format=%h', '--', *SOURCE)}; {processor()}."
    for name in names or stale():
        began = time.monotonic()
        table = markdown(*TABLES[name](Path(folder).resolve()))
        write(name, f"{table}\n{origin}\n")
        write("standing", standing())
        print(f"{name}, in {(time.monotonic() - began) / 60:.1f} minutes", table, sep="\n", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
