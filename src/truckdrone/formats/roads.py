"""The trucks' times or distances from a router: a square CSV, from/to rows, or a saved OSRM table reply."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats import cells, tables
from truckdrone.formats.columns import key_of, split_unit
from truckdrone.formats.json_file import expect, member, parse_json
from truckdrone.formats.reading import Reading
from truckdrone.formats.text import Source, blaming
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats, Sites
from truckdrone.model.travel import MISSING_ROAD, MOST_MATRIX_SITES, Travel
from truckdrone.model.units import dimension_of

ORIGINS = ("from", "origin", "source", "from_id", "origin_id", "source_id", "start")
ENDS = ("to", "destination", "target", "to_id", "destination_id", "target_id", "end")
DIMENSIONS = dict.fromkeys(("time", "duration", "travel_time"), "time") | dict.fromkeys(
    ("distance", "length"), "distance"
)

# A matrix with its dimension and unit, either of which may be unknown.
Matrix = tuple[Floats, str, str]


def with_roads(instance: Instance, reading: Reading) -> Instance:
    path, sites = Path(reading.roads), instance.sites
    with blaming(path):
        if len(sites) > MOST_MATRIX_SITES:
            raise InputError(f"a road matrix can have {MOST_MATRIX_SITES:,} sites, and there are {len(sites):,}")
        source = Source.open(path, reading.codepage)
        matrices = (
            _osrm(parse_json(source.text), instance) if source.head.startswith("{") else _csv(source, sites, reading)
        )
        found: dict[str, Travel] = {}
        for values, dimension, unit in matrices:
            unit = unit or reading.roads_unit
            dimension = dimension or dimension_of(unit) or "time"
            if instance.units.of(dimension) and not unit:
                raise InputError("the file does not say what its numbers are; add --roads-unit: s, min, h, m, km or mi")
            factor = instance.units.factor(unit, dimension) if instance.units.of(dimension) else 1.0
            found.setdefault(dimension, Travel.from_matrix(f"the {dimension}", values, sites.ids).scaled(factor))
    missing = np.logical_or.reduce([np.isinf(travel.data) for travel in found.values()])
    gaps = int(missing.sum())
    distance, times = found.get("distance") or instance.air, found.get("time")
    return replace(
        instance,
        road=Travel("matrix", np.where(missing, np.inf, distance.table())),
        road_times=times and Travel("matrix", np.where(missing, np.inf, times.table())),
        straight_roads="distance" not in found,
        warnings=instance.warnings
        + ((f"{path}: {gaps} of the roads are missing, and are not driven",) if gaps else ()),
    )


def _osrm(reply: Any, instance: Instance) -> list[Matrix]:
    count, matrices = len(instance.sites), []
    if member(reply, "code", str, default="Ok") != "Ok":
        raise InputError(f"OSRM answered {reply['code']}: {reply.get('message', '')}")
    for key, dimension, unit in [("durations", "time", "s"), ("distances", "distance", "m")]:
        if rows := member(reply, key, list, default=[]):
            if len(rows) != count or any(len(expect(row, list, key)) != count for row in rows):
                raise InputError(f"{key} should have {count} rows of {count}, in the order of the site table")
            values = [
                [math.inf if v is None else expect(v, float, f"{key}[{i}]") for v in row] for i, row in enumerate(rows)
            ]
            matrices.append((np.array(values), dimension, unit))
    if not matrices:
        raise InputError("this is no OSRM table reply: it has neither durations nor distances")
    points, sources = instance.sites.points, member(reply, "sources", list, default=[])
    for site, source in enumerate(sources if instance.air.metric == "sphere" and len(sources) == count else []):
        place = [
            expect(value, float, "a location")
            for value in member(source, "location", list, f"sources[{site}]", default=[])
        ]
        if (
            points is not None
            and len(place) == 2
            and replace(instance.air, data=np.array([place, points[site]])).leg(0, 1) > 2
        ):
            raise InputError(
                f"sources[{site}] is over 2 km from site {instance.sites.ids[site]}; the order must be the site table's"
            )
    return matrices


def _csv(source: Source, sites: Sites, reading: Reading) -> list[Matrix]:
    def merit(row: Sequence[Any]) -> int:
        keys = {key_of(str(cell)) for cell in row[:9]}
        if keys & set(ORIGINS) and keys & set(ENDS):
            return len(sites) + 2
        names = {_name(cell) for cell in row} & sites.number.keys()
        return (
            len(names)
            if 2 * len(names) > len(sites) and (len(names) == len(sites) or not all(map(str.isdigit, names)))
            else 0
        )

    table = tables.from_text(source.text, merit, most=len(sites) ** 2 + len(sites))
    if table is None:
        first = source.head.partition("\n")[0]
        delimiter = next((mark for mark in ";\t," if mark in first), " ")
        rows = [row for row in tables.delimited_rows(source.text, delimiter) if any(row.cells)]
        if len(rows) != len(sites):
            raise InputError(
                f"there are {len(rows)} rows for {len(sites)} sites, and no header with their ids or with from and to"
            )
        return [(_numbers(rows, range(len(sites)), reading, delimiter, len(sites)), "", "")]
    return _pairs(table, sites, reading) if merit(table.header.cells) > len(sites) else [_square(table, sites, reading)]


def _name(cell: Any) -> str:
    return unicodedata.normalize("NFC", str(cell))


def _numbers(
    rows: Sequence[tables.Row], positions: Sequence[int], reading: Reading, delimiter: str, width: int = 0
) -> Floats:
    sampled = set(positions[:100])
    marks = cells.decimal_marks(cell for row in rows[:300] for i, cell in enumerate(row.cells) if i in sampled)
    mark = reading.decimal or max(marks, default="point" if delimiter in ", " else "")
    values = np.full((len(rows), len(positions)), np.inf)
    for number, (place, row) in enumerate(rows):
        if width and (len(row) < width or any(row[width:])):
            raise InputError(f"{place}: there are {len(row)} cells, where {width} are needed")
        for column, cell in enumerate(row[position].strip() if position < len(row) else "" for position in positions):
            try:
                plain = cell.isascii() and cell.replace(".", "", mark == "point").isdigit()
                value, unit = (
                    (float(cell), "") if plain else (math.inf, "") if cells.is_blank(cell) else cells.number(cell, mark)
                )
                if unit or (value < 0 and not width):
                    raise InputError(f"{cell} must be a plain number, 0 or more")
            except InputError as error:
                raise InputError(f"{place}, cell {positions[column] + 1}: {error}") from None
            values[number, column] = math.inf if value == MISSING_ROAD else value
    return values


def _quantity(title: Any) -> tuple[str, str]:
    stem, unit = split_unit(key_of(str(title)))
    return dimension_of(unit) or DIMENSIONS.get(stem, ""), unit


def _square(table: tables.Table, sites: Sites, reading: Reading) -> Matrix:
    header = [_name(cell) for cell in table.header.cells]
    while not header[-1]:
        header.pop()
    # Rows are named in their first cell, or else come in the header's order.
    if (
        header[0] in sites.number
        and table.rows
        and len(table.rows[0].cells) == len(header) + 1
        and table.rows[0].cells[-1] != ""
    ):
        header.insert(0, "")
    labelled = header[0] not in sites.number
    rows = {_name(row.cells[0]): row for row in table.rows} if labelled else dict(zip(header, table.rows, strict=False))
    if len(rows) < len(table.rows) or len(set(header)) < len(header):
        raise InputError("a site has two rows or two columns")
    for name in sites.ids:
        if name not in header or name not in rows:
            raise InputError(f"there is no {'row' if name in header else 'column'} for site {name}")
    values = _numbers(
        [rows[name] for name in sites.ids],
        [header.index(name) for name in sites.ids],
        reading,
        table.delimiter,
        len(header),
    )
    return (values, *(_quantity(header[0]) if labelled else ("", "")))


def _pairs(table: tables.Table, sites: Sites, reading: Reading) -> list[Matrix]:
    keys = [key_of(str(title)) for title in table.header.cells]
    ends = [next(i for i, key in enumerate(keys) if key in words) for words in (ORIGINS, ENDS)]
    others = [i for i, key in enumerate(keys) if key and i not in ends]
    positions = [i for i in others if _quantity(keys[i])[0]] or (others if len(others) == 1 else [])
    if not positions:
        raise InputError(
            f"{table.header.place}: beside from and to there should be a column such as time_s or distance_km"
        )
    values, count = _numbers(table.rows, positions, reading, table.delimiter), len(sites)
    matrices = np.full((len(positions), count, count), np.nan)
    stranger = ""
    for (place, row), numbers in zip(table.rows, values, strict=True):
        origin, end = (sites.number.get(_name(row[i])) if i < len(row) else None for i in ends)
        if origin is None or end is None:
            stranger = stranger or f"{place}: {' to '.join(repr(row[i]) for i in ends if i < len(row))}"
        else:
            if not np.isnan(matrices[0, origin, end]) and (matrices[:, origin, end] != numbers).any():
                raise InputError(
                    f"{place}: the way from {sites.ids[origin]} to {sites.ids[end]} has another value above"
                )
            matrices[:, origin, end] = numbers
    listed = ~np.isnan(matrices[0]) & ~np.eye(count, dtype=bool)
    for site in np.flatnonzero(~(listed.any(axis=0) | listed.any(axis=1))) if count > 1 else ():
        raise InputError(f"no row is about site {sites.ids[site]}")
    # Rows about other sites do no harm, unless one of them was meant for a road that is now missing.
    if stranger and listed.sum() < count * (count - 1):
        raise InputError(f"{stranger} names a site that is not in the table")
    if count > 2 and not (listed & listed.T).any() and listed.sum() == count * (count - 1) // 2:
        raise InputError("each pair of sites is listed one way only; add the ways back")
    return [(matrix, *_quantity(keys[position])) for matrix, position in zip(matrices, positions, strict=True)]
