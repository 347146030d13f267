"""What a plan file keeps of each site, so that a row which is later deleted can be put back for the plan's past."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats.json_file import expect
from truckdrone.formats.tables.order_cells import LOAD
from truckdrone.model.day import Span
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites, as_array
from truckdrone.model.travel import Travel

OWN = {"weight": 0.0, "service": 0.0, "earliest": 0.0, "latest": math.inf}  # with what an empty cell stands for
FURTHER = ("volume", "pickup")


def columns_of(instance: Instance) -> dict[str, Sequence[Any]]:
    """Without those that say nothing."""
    sites = instance.sites
    columns = {} if sites.points is None else dict(zip("xy", sites.points.T, strict=True))
    columns |= {name: getattr(sites, name) for name, blank in OWN.items() if (getattr(sites, name) != blank).any()}
    columns |= {name: sites.extra[name] for name in FURTHER if name in sites.extra}
    loads = {name: [cells.get(site) for site in sites.ids] for name, cells in _of_orders(instance).items()}
    several = {"pauses": [_pauses(instance, site) for site in sites.ids]} if instance.windows else {}
    return {"id": sites.ids, **{name: column.tolist() for name, column in columns.items()}, **loads, **several}


def _pauses(instance: Instance, site: str) -> list[list[float]] | None:
    """Of one with several windows: when each but the last closes, and the next opens."""
    return [[before.closes, after.opens] for before, after in pairwise(instance.windows.get(site, ()))] or None


def rows_of(instance: Instance) -> list[dict[str, Any]]:
    columns = columns_of(instance)
    rows = (zip(columns, cells, strict=True) for cells in zip(*columns.values(), strict=True))
    return [{name: cell for name, cell in row if _is_filled(cell)} for row in rows]


def _is_filled(cell: Any) -> bool:
    return cell is not None and (isinstance(cell, str | list) or math.isfinite(cell))


def _of_orders(instance: Instance) -> dict[str, Mapping[str, Any]]:
    cells = instance.order_cells.items()
    return {name: own for name, own in cells if (name == "setup" or name.startswith(LOAD)) and not isinstance(own, str)}


def has_own_legs(instance: Instance) -> bool:
    """Whether they come from a matrix, which knows nothing of a site that is put back."""
    return any(legs and legs.metric == "matrix" for legs in (instance.road, instance.air, instance.road_times))


def with_sites(instance: Instance, rows: Sequence[Mapping[str, Any]], neighbours: Sequence[int]) -> Instance:
    """Where a row has no coordinates, it stands on its neighbour; in a matrix, on the site that is nearest."""
    sites, count = instance.sites, len(instance.sites)
    points = None if sites.points is None else sites.points[list(neighbours)]
    if points is not None and sites.points is not None:
        points = np.column_stack([_cells(rows, axis, own) for axis, own in zip("xy", points.T, strict=True)])
        neighbours = [int(((sites.points - point) ** 2).sum(axis=1).argmin()) for point in points]
    names = [str(row["id"]) for row in rows]
    cells: dict[str, Any] = {name: _cells(rows, name, [blank] * len(rows)) for name, blank in OWN.items()}
    whole = sites.extended(Sites.of(names, points, kinds=["customer"] * len(rows), **cells))
    further = {n: np.r_[sites.extra[n], _cells(rows, n, [math.nan] * len(rows))] for n in FURTHER if n in sites.extra}
    loads = {
        name: {**own, **dict(zip(names, _cells(rows, name, [0] * len(rows)), strict=True))}
        for name, own in _of_orders(instance).items()
    }

    def placed(legs: Travel) -> Travel:
        is_by_points = (
            legs.metric != "matrix" and sites.points is not None and np.array_equal(legs.data[:count], sites.points)
        )
        return replace(legs, data=whole.points) if is_by_points and whole.points is not None else legs

    padded = instance.picked([*range(count), *neighbours])
    return replace(
        padded,
        sites=replace(whole, extra={**whole.extra, **further}),
        road=placed(padded.road),
        air=placed(padded.air),
        order_cells={**instance.order_cells, **loads},
        windows={**instance.windows, **{str(row["id"]): _windows(row) for row in rows if row.get("pauses")}},
        gone_sites=instance.gone_sites | {*names},
    )


def _windows(row: Mapping[str, Any]) -> list[Span]:
    given = expect(row["pauses"], list, "the pauses of the plan's own sites")
    pauses = as_array("the pauses of the plan's own sites", given, (len(given), 2))
    times = [row.get("earliest") or 0.0, *pauses.ravel().tolist(), row.get("latest") or math.inf]
    return list(map(Span, times[::2], times[1::2]))


def _cells(rows: Sequence[Mapping[str, Any]], column: str, blanks: Any) -> list[float]:
    cells = [blank if row.get(column) is None else row[column] for row, blank in zip(rows, blanks, strict=True)]
    if not all(isinstance(cell, int | float) for cell in cells):
        raise InputError(f"the plan's own sites must have numbers as their {column}")
    return cells
