"""Saving a problem's roads as a table that `--roads` reads."""

from pathlib import Path

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats.saving import ensure_writable
from truckdrone.formats.sheets import save_csv
from truckdrone.model.instance import Instance


def ensure_road_file(instance: Instance, path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(f"{path}: roads are saved as .csv")
    if not instance.reading.get("roads"):
        raise InputError(f"{path}: there are no roads to save without --roads")
    ensure_writable(path)


def save_road_file(instance: Instance, path: Path) -> None:
    """A row for each pair, before traffic. The cells of a missing road are empty."""
    ensure_road_file(instance, path)
    times, road = instance.road_times, instance.road
    travels = {"time": times, "distance": None if instance.roads_are_times else road}
    tables = {f"{what} {instance.units.of(what)}".strip(): travel.table() for what, travel in travels.items() if travel}
    values, ids = np.stack(list(tables.values()), axis=-1), instance.sites.ids
    classes = instance.road_classes
    rows = (
        [ids[origin], ids[end], *(f"{value:.12g}" if value < np.inf else "" for value in cells)]
        + ([classes.names[int(classes.numbers.leg(origin, end))]] if classes else [])
        for origin in range(len(ids))
        for end, cells in enumerate(values[origin].tolist())
        if end != origin
    )
    save_csv(path, ["from", "to", *(title.replace(" ", "_") for title in tables), *["class"] * bool(classes)], rows)
