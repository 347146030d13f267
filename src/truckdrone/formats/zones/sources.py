"""Where no-fly zones are kept: in files, in a zip archive, or in Python."""

import io
import json
import os
import zipfile
import zlib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError, listing
from truckdrone.formats.json_file import parse_json
from truckdrone.formats.text import MOST_BYTES, Source, blaming, decode, read_bytes
from truckdrone.formats.zones.reader import Reader
from truckdrone.model.instance import Instance
from truckdrone.model.zones import Zones


def read_zones(instance: Instance, source: Any) -> tuple[Instance, Zones]:
    """`source` is a file's name, a list of such, the content, or what a plan has stored. Returns the instance with the
    files and the reader's warnings."""
    if isinstance(source, Zones):
        return instance, source
    if instance.sites.points is None:
        raise InputError(f"--no-fly needs the sites' coordinates, and {instance.name} has none")
    first = instance.files[0] if instance.files else None
    home = first and (first if first.is_dir() else first.parent).resolve()
    if isinstance(source, Mapping) and source.keys() == {"files"} and isinstance(source["files"], list):
        source = [os.path.normpath((home or Path()) / str(name)) for name in source["files"]]
    names = [source] if isinstance(source, str | PathLike) else source
    if not (isinstance(names, list | tuple) and names and all(isinstance(name, str | PathLike) for name in names)):
        return _from_content(instance, source)

    reader, paths = Reader(instance), tuple(map(Path, names))
    for path in paths:
        with blaming(path):
            texts, warnings = _texts_in(path, instance.reading.get("codepage", ""))
            reader.warnings += warnings
            reader.read(texts, str(path))
    # So a plan finds them again from any folder, and wherever it is moved to with its sites.
    stored = {"files": [os.path.relpath(path.resolve(), home) if home else str(path.resolve()) for path in paths]}
    instance = instance.with_warnings(*reader.warnings)
    return instance.with_files(*paths), reader.zones(stored, paths)


def _from_content(instance: Instance, source: Any) -> tuple[Instance, Zones]:
    reader, content = Reader(instance), getattr(source, "__geo_interface__", source)
    try:
        if not isinstance(content, Mapping):
            raise InputError("give the names of files, or GeoJSON as a dict")
        text = json.dumps(
            dict(content), default=lambda value: value.tolist() if hasattr(value, "tolist") else str(value)
        )
        reader.read({"": text}, "no_fly")
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(f"no_fly: {error}") from None
    return instance.with_warnings(*reader.warnings), reader.zones(parse_json(text), ())


def _texts_in(path: Path, codepage: str) -> tuple[dict[str, str], list[str]]:
    """By their names in the archive, if it is one. Regulators publish their file so, and KMZ is one too."""
    if not (content := read_bytes(path)).startswith(b"PK\x03\x04"):
        source = Source.open(path, codepage)
        return {"": source.text}, list(source.warnings)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names, others = _names_in(archive, path)
            if sum(archive.getinfo(name).file_size for name in names) > MOST_BYTES:
                raise InputError(f"{listing(names)} is larger than the limit of {MOST_BYTES // 2**20} MB")
            decoded = {name: decode(archive.read(name), codepage) for name in names}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(f"this zip archive cannot be read: {error}") from None
    warnings = [f"{path}: {name}: {warning}" for name, (_, said) in decoded.items() for warning in said]
    warnings += [f"{path}: {listing(others)} in this archive is not read"] * bool(others)
    return {name: text for name, (text, _) in decoded.items()}, warnings


def _names_in(archive: zipfile.ZipFile, path: Path) -> tuple[list[str], list[str]]:
    """Those to read, and others that may hold zones. One KML file may link to the rest, so all are read."""
    names = [name for name in archive.namelist() if "__MACOSX" not in name]
    jsons, kmls, kmzs = ([name for name in names if name.lower().endswith(end)] for end in ("json", ".kml", ".kmz"))
    if kmls and (not jsons or path.suffix.lower() == ".kmz"):
        return kmls, jsons + kmzs
    if len(jsons) != 1:
        raise InputError(f"this archive should hold .kml files or one .json or .geojson file, and holds {len(jsons)}")
    return jsons, kmls + kmzs
