"""The manifests of this folder, with the instances that they list in a folder that the user names."""

import csv
import hashlib
from pathlib import Path

from tests.pins.test_pins import PINS

MANIFESTS = Path(__file__).with_name("manifests")
COLUMNS = ["file", "options", "group", "reference", "status", "tolerance"]


def pins_digest():
    """Changes when the search's behaviour does."""
    return hashlib.sha256(PINS.read_bytes()).hexdigest()[:12]


def rows_of(folder, manifest, *groups):
    with (MANIFESTS / f"{manifest}.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["group"] in groups or not groups]
    return [row | {"file": folder / row["file"]} for row in rows]


def spread(rows, count):
    """So many of them. Both ends are taken, so that the stride seldom falls into step with a pattern in the rows."""
    if len(rows) <= count:
        return rows
    return [rows[round(place * (len(rows) - 1) / (count - 1))] for place in range(count)]


def write_manifest(path, rows):
    """Each row has the `seconds` that it gets."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(row | {"options": f"{row['options']} --time-limit {row['seconds']}"} for row in rows)
    return path
