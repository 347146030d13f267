"""The results file: a line of JSON for each solve, added as it comes."""

import json
import os
from dataclasses import asdict, fields
from pathlib import Path

from truckdrone.errors import InputError
from truckdrone.formats.text import blaming
from truckdrone.studies.tasks import Record

FORMAT, VERSION = "truckdrone-result", 1


def read_journal(path: Path) -> dict[str, Record]:
    """By key; of two for one key the later. A line that an interruption cut short is passed over."""
    records = {}
    with blaming(path):
        for number, line in enumerate(path.read_bytes().splitlines() if path.exists() else (), 1):
            try:
                entry = json.loads(line)
            except (ValueError, RecursionError):
                if b'{"format":'.startswith(line[:10]):
                    continue
                entry = None
            if not isinstance(entry, dict) or entry.get("format") != FORMAT:
                raise InputError(f"line {number}: this is no result of truckdrone's; choose another --out")
            if entry.get("version") != VERSION:
                raise InputError(f"line {number}: this release reads format version {VERSION} only; upgrade truckdrone")
            try:
                records[entry["key"]] = Record(**{column.name: entry[column.name] for column in fields(Record)})
            except KeyError as error:
                raise InputError(f"line {number}: {error} is missing") from None
    return records


def append(path: Path, record: Record) -> None:
    line = json.dumps({"format": FORMAT, "version": VERSION, **asdict(record)}).encode() + b"\n"
    with blaming(path), path.open("a+b") as file:
        if file.tell():
            file.seek(-1, os.SEEK_END)
            line = b"\n" * (file.read(1) != b"\n") + line
        file.write(line)
