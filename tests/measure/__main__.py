"""Measures the tables of docs/benchmarks.md and writes them into it: `python -m tests.measure FOLDER [TABLE...]`."""

import re
import sys
import textwrap
from functools import partial
from pathlib import Path

from tests.helpers import ROOT
from tests.measure import (
    beside_pyvrp,
    guard,
    jobs,
    manifests,
    own_rules,
    penalty_calls,
    real_days,
    real_drones,
    scale,
    set_partitioning,
    station_savings,
)
from truckdrone.formats.sheets import markdown

PAGE = ROOT / "docs" / "benchmarks.md"

# Each takes the folder of the manifests, and returns a table's columns and rows.
TABLES = {
    "guard": guard.table,
    **{name: partial(manifests.published, name) for name in manifests.BUDGETS},
    "mfstsp-murray-raj": real_drones.murray_raj,
    "air": real_drones.air,
    "uniform-drones": manifests.uniform,
    "steps": jobs.steps,
    "holds": jobs.holds,
    "loose-rules": jobs.loose_rules,
    "station-savings": station_savings.table,
    "trucks-classic": beside_pyvrp.classic,
    "trucks-rich": beside_pyvrp.rich,
    "unseen": beside_pyvrp.unseen,
    "day": scale.day,
    "streets": real_days.streets,
    "saving": real_days.saving,
    "searches": manifests.searches,
    "flat": manifests.flat,
    "freedoms": manifests.freedoms,
    "set-partitioning": set_partitioning.table,
    "proofs": manifests.proofs,
    "penalty-calls": penalty_calls.table,
    "iterations": scale.iterations,
    "workers": manifests.workers,
    "growth": scale.growth,
    "largest": scale.largest,
    "deadlines": scale.deadlines,
    "thousand": scale.thousand,
    "idle-rules": own_rules.idle,
    "restated-rules": own_rules.restated,
    "headlines": manifests.headlines,
}


def opening(name):
    """A table's mark on the page says which source it was measured on."""
    return f"<!-- {name} {manifests.source_digest()} -->"


def write(name, content):
    place = re.compile(rf"<!-- {name}( \w+)? -->\n.*?(?=<!-- end -->)", re.DOTALL)
    page, places = place.subn(lambda _: f"{opening(name)}\n\n{content}\n", PAGE.read_text())
    assert places == 1, f"the page should have one place for {name}"
    PAGE.write_text(page)


def outdated():
    page = PAGE.read_text()
    return [name for name in TABLES if opening(name) not in page]


def standing():
    if not (names := outdated()):
        return "All tables are from the same source.\n"
    listed = ", ".join(f"`{name}`" for name in names)
    return (
        textwrap.fill(f"These tables are from earlier source than the rest: {listed}.", 120, break_on_hyphens=False)
        + "\n"
    )


def main(folder="", *names):
    if not folder or not Path(folder).is_dir() or set(names) - set(TABLES):
        sys.exit(f"usage: make benchmarks BENCHMARKS=FOLDER [ONLY='TABLE...']\nThe tables are: {' '.join(TABLES)}")
    for name in names or outdated():
        table = markdown(*TABLES[name](Path(folder).resolve()))
        write(name, table)
        write("standing", standing())
        print(name, table, sep="\n", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
