"""Rows of cells, from wherever people keep them: delimited text, workbooks, GeoJSON and pandas frames."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats.columns import column_of
from truckdrone.formats.json_file import expect, member
from truckdrone.formats.text import MOST_BYTES
from truckdrone.model.sites import MOST_SITES

DELIMITERS = ",;\t|"
TITLE_ROWS = 30  # the header must be among the first so many rows
MOST_COLUMNS = 500


class Row(NamedTuple):
    place: str  # for messages
    cells: Sequence[Any]


@dataclass(frozen=True)
class Table:
    header: Row
    rows: list[Row]
    delimiter: str = ""


# How well a row would serve as the header; 0 if not at all.
Judge = Callable[[Sequence[Any]], int]


def _tidy(cell: Any) -> Any:
    return cell.strip().strip("\ufeff\u200b") if isinstance(cell, str) else cell


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for place, cells in rows:
        tidied = [_tidy(cell) for cell in cells]
        if any(cell not in (None, "") for cell in tidied):
            yield Row(place, tidied)


def _table(rows: Iterable[Row], judge: Judge, delimiter: str = "", most: int = MOST_SITES) -> Table | None:
    filled = _filled(rows)
    top = list(islice(filled, TITLE_ROWS))
    header = max(top, key=lambda row: judge(row.cells), default=None)
    if header is None or not judge(header.cells):
        return None
    body = [*top[top.index(header) + 1 :], *islice(filled, most + 1)]
    if len(body) > most:
        raise InputError(f"there are more than {most:,} rows, which is the limit")
    return Table(header, body, delimiter)


def delimited_rows(text: str, delimiter: str) -> Iterator[Row]:
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            if sum(cell.count("\n") for cell in cells) > 5 or (reader.line_num > line and cells[-1].endswith("\n")):
                raise csv.Error("a quotation mark opens here and is not closed")
            yield Row(f"line {line}", cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def from_text(text: str, judge: Judge, most: int = MOST_SITES) -> Table | None:
    """The delimiter is the one under which the best header appears."""
    top = [line for line in text[:2_000_000].split("\n") if line.strip(DELIMITERS + " ")][:TITLE_ROWS]

    def merit(delimiter: str) -> int:
        return max((judge([cell.strip().strip('"') for cell in line.split(delimiter)]) for line in top), default=0)

    delimiter = max(DELIMITERS, key=merit)
    return _table(delimited_rows(text, delimiter), judge, delimiter, most) if merit(delimiter) else None


def is_workbook(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        mark = file.read(4)
    if mark == b"\xd0\xcf\x11\xe0":
        raise InputError("this is an old or a password-protected workbook; save it as a plain .xlsx")
    return mark == b"PK\x03\x04"


def from_workbook(path: Path, sheet: str, judge: Judge) -> Table | None:
    """The named sheet, or else the one with the best header."""
    tables = workbook_tables(path, lambda names: _named_or_all(sheet, names), judge)
    best = max((judge(table.header.cells) for table in tables.values()), default=0)
    fitting = [name for name, table in tables.items() if judge(table.header.cells) == best]
    if len(fitting) > 1:
        raise InputError(f"several sheets hold sites ({listing(fitting)}); choose one with --sheet")
    return tables[fitting[0]] if fitting else None


def _named_or_all(sheet: str, names: list[str]) -> list[str]:
    if sheet and sheet not in names:
        raise InputError(f"there is no sheet {sheet!r}; {suggestion(sheet, names)}")
    return [sheet] if sheet else names


def workbook_tables(path: Path, choose: Callable[[list[str]], list[str]], judge: Judge) -> dict[str, Table]:
    """Those of the chosen sheets that have a header, by name."""
    import openpyxl

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions that do not concern us
        try:
            if sum(entry.file_size for entry in zipfile.ZipFile(file).infolist()) > MOST_BYTES:
                raise InputError(f"the workbook unpacks to more than the limit of {MOST_BYTES // 2**20} MB")
            values, formulas = (openpyxl.load_workbook(file, read_only=True, data_only=only) for only in (True, False))
            names = choose([page.title for page in values.worksheets])
            return {
                name: table for name in names if (table := _table(_sheet_rows(values[name], formulas[name]), judge))
            }
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever the ZIP and XML parsers raise
            raise InputError(f"this cannot be read as an .xlsx workbook: {error}") from None


def _sheet_rows(values: Any, formulas: Any) -> Iterator[Row]:
    for page in (values, formulas):
        page.reset_dimensions()  # writers often state them wrongly
    for number, (cells, sources) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=False), 1):
        pairs = islice(zip(cells, sources, strict=False), MOST_COLUMNS)
        yield Row(f"sheet {values.title}, row {number}", [_shown(cell, source) for cell, source in pairs])


def _shown(cell: Any, source: Any) -> Any:
    if cell.value is None and source.data_type == "f" and cell.data_type == "n":
        return f"{source.value} (a formula that was never calculated; open and save the workbook)"
    if isinstance(cell.value, int) and re.fullmatch(r"00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))  # an id with leading zeros
    return cell.value


def from_records(records: Sequence[dict[str, Any]], word: str) -> Table:
    """Records may each have other keys."""
    if len(records) > MOST_SITES:
        raise InputError(f"there are {len(records):,} {word}s; the limit is {MOST_SITES:,}")
    titles = list(dict.fromkeys(key for record in records for key in record))[:MOST_COLUMNS]
    rows = (
        Row(f"{word} {number}", [record.get(title) for title in titles]) for number, record in enumerate(records, 1)
    )
    return Table(Row(f"the {word}s", titles), list(_filled(rows)))


def from_geojson(content: Any) -> Table:
    system = str(
        member(member(content, "crs", dict, default={}), "properties", dict, "crs", default={}).get("name", "4326")
    )
    if not re.search(r"4326|CRS84", system):
        raise InputError(f"the coordinates are in {system}; save the file in WGS 84")
    records = []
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
        if "id" in feature and all(column_of(key).key != "id" for key in record):
            record["id"] = feature["id"]
        records.append(
            record
            | {
                axis: expect(value, float, f"{place}.geometry.coordinates")
                for axis, value in zip(("lon", "lat"), point, strict=False)
            }
        )
    return from_records(records, "feature")


def from_frame(frame: Any) -> Table:
    """A named index counts as a column."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    if len(frame) > MOST_SITES:
        raise InputError(f"there are {len(frame):,} rows; the limit is {MOST_SITES:,}")
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = (Row(f"row {label}", row) for label, row in zip(frame.index, cells, strict=True))
    return Table(Row("the columns", [str(title) for title in frame.columns]), list(_filled(rows)))
