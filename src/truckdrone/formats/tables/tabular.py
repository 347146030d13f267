"""Rows of cells, from wherever people keep them: delimited text, records, GeoJSON and pandas frames."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from truckdrone.errors import InputError
from truckdrone.formats.json_file import expect, member
from truckdrone.formats.tables.cells import Uncalculated
from truckdrone.formats.tables.columns import column_of
from truckdrone.model.sites import MOST_SITES

DELIMITERS = ",;\t|"
TITLE_ROWS = 30  # the header must be among the first so many rows
MOST_COLUMNS = 500
MEMBERS = ("type", "id", "geometry", "properties", "bbox")  # of a GeoJSON feature


class Row(NamedTuple):
    place: str  # for messages
    cells: Sequence[Any]


@dataclass(frozen=True)
class Table:
    header: Row
    rows: list[Row]
    delimiter: str = ""
    warnings: tuple[str, ...] = ()


# How well a row would serve as the header; 0 if not at all.
HeaderMerit = Callable[[Sequence[Any]], int]


def _tidy(cell: Any) -> Any:
    return cell.strip().strip("\ufeff\u200b") if isinstance(cell, str) and not isinstance(cell, Uncalculated) else cell


class LongRow(Sequence[str]):
    """The cells of a line of a large matrix, in a tenth of the room that a list of them takes."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.joined, self._length = "\0".join(cells), len(cells)

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[str]:
        return map(_tidy, self.joined.split("\0"))

    def __getitem__(self, at: Any) -> Any:
        return _tidy(self.joined.partition("\0")[0]) if at == 0 else list(self)[at]


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for place, cells in rows:
        if isinstance(cells, LongRow):
            yield from [Row(place, cells)] * any(cells)
            continue
        tidied = [_tidy(cell) for cell in cells]
        if any(cell not in (None, "") for cell in tidied):
            yield Row(place, tidied)


def table_of(rows: Iterable[Row], merit: HeaderMerit, delimiter: str = "", most: int = MOST_SITES) -> Table | None:
    filled = _filled(rows)
    top = [Row(place, list(cells)) for place, cells in islice(filled, TITLE_ROWS)]
    header = max(top, key=lambda row: merit(row.cells), default=None)
    if header is None or not merit(header.cells):
        return None
    body = [*top[top.index(header) + 1 :], *islice(filled, most + 1)]
    if len(body) > most:
        raise InputError(f"there are more than {most:,} rows, which is the limit")
    return Table(header, body, delimiter)


def lines_of(text: str) -> Iterator[str]:
    """With their ends, and without a copy of the whole."""
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def delimited_rows(text: str, delimiter: str) -> Iterator[Row]:
    reader, line = csv.reader(lines_of(text), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num > line + 5 or (reader.line_num > line and cells[-1].endswith("\n")):
                raise csv.Error("a quotation mark opens here and is not closed")
            yield Row(f"line {line}", LongRow(cells) if len(cells) > MOST_COLUMNS else cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def _cells_in(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return []


def from_text(text: str, merit: HeaderMerit, most: int = MOST_SITES) -> Table | None:
    """The delimiter is the one under which the best header appears."""
    top = [line for line in text[:2_000_000].split("\n") if line.strip(DELIMITERS + " ")][:TITLE_ROWS]

    def best_merit(delimiter: str) -> int:
        return max((merit(_cells_in(line, delimiter)) for line in top), default=0)

    delimiter = max(DELIMITERS, key=best_merit)
    return table_of(delimited_rows(text, delimiter), merit, delimiter, most) if best_merit(delimiter) else None


def from_records(records: Sequence[dict[str, Any]], word: str) -> Table:
    """Records may each have other keys."""
    if len(records) > MOST_SITES:
        raise InputError(f"there are {len(records):,} {word}s; the limit is {MOST_SITES:,}")
    titles = list(dict.fromkeys(key for record in records for key in record))[:MOST_COLUMNS]
    rows = (
        Row(f"{word} {number}", [record.get(title) for title in titles]) for number, record in enumerate(records, 1)
    )
    return Table(Row(f"the {word}s", titles), list(_filled(rows)))


def from_json(content: Any) -> Table:
    """A list of objects, alone or as the only list of another. An object within one lends it its keys."""
    warnings = []
    if isinstance(content, dict):
        [name] = lists_of_records(content)
        warnings = [f"the key {key!r} is not used" for key in content if key != name]
        content = content[name]
    records = []
    for number, record in enumerate(content):
        flat: dict[str, Any] = {}
        for key, value in expect(record, dict, f"[{number}]").items():
            flat |= (
                {f"{key} {inner}": cell for inner, cell in value.items()} if isinstance(value, dict) else {key: value}
            )
        records.append(flat)
    return replace(from_records(records, "record"), warnings=tuple(warnings))


def lists_of_records(content: dict[str, Any]) -> list[str]:
    return [key for key, value in content.items() if isinstance(value, list) and value and isinstance(value[0], dict)]


def from_geojson(content: Any) -> Table:
    system = str(
        member(member(content, "crs", dict, default={}), "properties", dict, "crs", default={}).get("name", "4326")
    )
    if not re.search(r"4326|CRS84", system):
        raise InputError(f"the coordinates are in {system}; save the file in WGS 84")
    records, unused = [], dict.fromkeys(content.keys() - {"type", "features", "crs", "bbox", "name"})
    for number, feature in enumerate(member(content, "features", list)):
        place = f"features[{number}]"
        geometry = member(feature, "geometry", dict, place)
        point = member(geometry, "coordinates", list, f"{place}.geometry")
        if geometry.get("type") != "Point" or len(point) < 2:
            raise InputError(f"{place} is a {geometry.get('type')}; each site must be a Point")
        record = {
            key: value
            for key, value in member(feature, "properties", dict, place, default={}).items()
            if column_of(key).meaning not in ("x", "y", "lat", "lon")
        }
        unused |= dict.fromkeys((feature.keys() | (feature.get("properties") or {}).keys()) - {*record, *MEMBERS})
        if "id" in feature and all(column_of(key).key != "id" for key in record):
            record["id"] = feature["id"]
        records.append(
            record
            | {
                axis: expect(value, float, f"{place}.geometry.coordinates")
                for axis, value in zip(("lon", "lat"), point, strict=False)
            }
        )
    warnings = tuple(f"the key {key!r} is not used" for key in sorted(unused))
    return replace(from_records(records, "feature"), warnings=warnings)


def is_frame(source: Any) -> bool:
    """Of pandas, which is not imported to find out."""
    return hasattr(source, "columns") and hasattr(source, "to_numpy")


def from_frame(frame: Any) -> Table:
    """A named index counts as a column."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    if len(frame) > MOST_SITES:
        raise InputError(f"there are {len(frame):,} rows; the limit is {MOST_SITES:,}")
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = (Row(f"row {label}", row) for label, row in zip(frame.index, cells, strict=True))
    return Table(Row("the columns", [str(title) for title in frame.columns]), list(_filled(rows)))
