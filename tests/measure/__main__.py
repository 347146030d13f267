"""Measures the tables of docs/benchmarks.md and writes them into it: `python -m tests.measure FOLDER [TABLE...]`."""

import re
import sys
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
    "workers": manifests.workers,
    "growth": scale.growth,
    "largest": scale.largest,
    "thousand": scale.thousand,
    "idle-rules": own_rules.idle,
    "restated-rules": own_rules.restated,
    "headlines": manifests.headlines,
}


def with_table(page, name, table):
    text, places = re.subn(
        rf"(<!-- {name} -->\n).*?(<!-- end -->)", lambda at: f"{at[1]}\n{table}\n{at[2]}", page, flags=re.DOTALL
    )
    assert places == 1, f"the page should have one place for {name}"
    return text


def main(folder="", *names):
    if not folder or not Path(folder).is_dir() or set(names) - set(TABLES):
        sys.exit(f"usage: make benchmarks BENCHMARKS=FOLDER [ONLY='TABLE...']\nThe tables are: {' '.join(TABLES)}")
    for name in names or TABLES:
        table = markdown(*TABLES[name](Path(folder).resolve()))
        PAGE.write_text(with_table(PAGE.read_text(), name, table))
        print(name, table, sep="\n", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
