"""Seeded instances of any variant and size, as a site table and a problem file."""

import csv
import io
import math
from pathlib import Path
from typing import Any

import numpy as np

from truckdrone.errors import InputError, suggestion
from truckdrone.families import VARIANTS
from truckdrone.formats.problem_file import problem_text
from truckdrone.formats.saving import save_text
from truckdrone.model.sites import MOST_SITES


def write_example(variant: str, customers: int, seed: int, out: Path) -> tuple[Path, Path]:
    """Writes `out` with the suffixes .csv and .toml, unless that would overwrite something else."""
    if variant not in VARIANTS:
        raise InputError(f"there is no variant {variant!r}; {suggestion(variant, VARIANTS)}")
    if not 0 <= customers <= MOST_SITES * 0.9:
        raise InputError(f"an example can have from 0 to {MOST_SITES * 0.9:,.0f} customers")
    rng = np.random.default_rng(seed)
    example = VARIANTS[variant].example(variant, customers)
    side = example.side * math.sqrt(max(customers, 20) / 20) if example.grows else example.side
    rows: list[dict[str, Any]] = []
    for kind, places in example.places.items():
        across = math.ceil(math.sqrt(places))  # on a loose grid, so that no corner is out of reach
        for number in range(places):
            down = math.ceil(places / across)
            x, y = (np.array([number % across, number // across]) + rng.uniform(0.4, 0.6, 2)) * side / [across, down]
            rows.append(
                {
                    "id": kind if places == 1 else f"{kind[0]}{number + 1}",
                    "kind": kind,
                    "x": x,
                    "y": y,
                    **example.at_places,
                }
            )
    for number in range(1, customers + 1):
        x, y = rng.uniform(0, side, 2)
        rows.append(
            {
                "id": f"c{number}",
                "kind": "customer",
                "x": x,
                "y": y,
                **{name: rng.choice(values) for name, values in example.at_customers.items()},
            }
        )

    table = io.StringIO()
    writer = csv.DictWriter(table, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(row | {axis: f"{row[axis]:.2f}" for axis in "xy"} for row in rows)
    stem = out.with_suffix("") if out.suffix in (".csv", ".toml") else out
    sites, problem = Path(f"{stem}.csv"), Path(f"{stem}.toml")
    texts = {
        sites: table.getvalue(),
        problem: problem_text({"sites": sites.name, "variant": variant, **example.options}),
    }
    for path, text in texts.items():
        if path.is_file() and path.read_bytes() != text.encode():
            raise InputError(f"{path} exists and would be lost; remove it, or choose another --out")
    for path, text in texts.items():
        save_text(path, text)
    return sites, problem
