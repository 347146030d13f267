"""Seeded instances of any variant and size, as a site table and a problem file."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from truckdrone.errors import InputError, suggestion
from truckdrone.formats.problem_file import problem_text
from truckdrone.formats.saving import save_text
from truckdrone.model.sites import MOST_SITES
from truckdrone.variants import VARIANTS
from truckdrone.variants.clinics import clinics_tables
from truckdrone.variants.example import Example

EXAMPLES = (*VARIANTS, "clinics")


def write_example(variant: str, customers: int, seed: int, out: Path) -> tuple[Path, ...]:
    """Writes `out` with the suffixes .csv and .toml, and any further tables, unless that would overwrite something
    else. The problem file comes last."""
    if variant not in EXAMPLES:
        raise InputError(f"there is no variant {variant!r}; {suggestion(variant, EXAMPLES)}")
    if not 0 <= customers <= MOST_SITES * 0.9:
        raise InputError(f"an example can have from 0 to {MOST_SITES * 0.9:,.0f} customers")
    stem, rng = out.with_suffix("") if out.suffix in (".csv", ".toml") else out, np.random.default_rng(seed)
    if variant == "clinics":
        tables, options = clinics_tables(customers, rng), dict[str, Any](variant="general", margin="10%")
    else:
        example = VARIANTS[variant].example(variant, customers)
        tables = {"sites": _sites(example, customers, rng), "vehicles": [*map(dict, example.vehicles)]}
        options = {"variant": variant, **example.options}
    paths = {name: Path(f"{stem}.csv" if name == "sites" else f"{stem}_{name}.csv") for name in tables if tables[name]}
    texts = {path: _csv_text(tables[name]) for name, path in paths.items()}
    entries = {"sites": None, **options} | {name: path.name for name, path in paths.items()}
    texts[Path(f"{stem}.toml")] = problem_text(entries)
    for path, text in texts.items():
        if path.is_file() and path.read_bytes() != text.encode():
            raise InputError(f"{path} exists and would be lost; remove it, or choose another --out")
    for path, text in texts.items():
        save_text(path, text)
    return tuple(texts)


def _sites(example: Example, customers: int, rng: np.random.Generator) -> list[dict[str, Any]]:
    side = example.side * math.sqrt(max(customers, 20) / 20) if example.grows else example.side

    located = partial(example.located, side=side)
    rows: list[dict[str, Any]] = []
    for kind, places in example.places.items():
        across = math.ceil(math.sqrt(places))  # on a loose grid, so that no corner is out of reach
        for number in range(places):
            down = math.ceil(places / across)
            point = (np.array([number % across, number // across]) + rng.uniform(0.4, 0.6, 2)) * side / [across, down]
            name = kind if places == 1 else f"{kind[0]}{number + 1}"
            rows.append({"id": name, "kind": kind, **located(*point), **example.at_places})
    for number in range(1, customers + 1):
        place = located(*rng.uniform(0, side, 2))
        cells = {name: rng.choice(values) for name, values in example.at_customers.items()}
        rows.append({"id": f"c{number}", "kind": "customer", **place, **cells})
    return rows


def _csv_text(rows: Sequence[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
