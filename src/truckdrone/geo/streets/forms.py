"""The forms in which OpenStreetMap's data is saved, told by their content."""

import bz2
import codecs
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

PACKINGS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
UNPACKING_ERRORS = (EOFError, OSError, zlib.error, lzma.LZMAError)
HEAD = 2**20  # bytes, which leave room for comments before the root
ROOT = re.compile(r"(?>\s+|<\?.*?\?>|<!--.*?-->|<![^>]*>)*+<(\w+)", re.DOTALL)
SUFFIXES = {".osm", ".pbf"}

# Beside these, "xml" and "pbf" can be read.
UNUSABLE = {
    "json": "this is OpenStreetMap's JSON, which is not read; ask Overpass for XML, with [out:xml]",
    "change": "this is a file of changes to OpenStreetMap, and no extract; save the whole map as .osm or .osm.pbf",
    "o5m": "this extract is in the o5m format, which is not read; convert it to .osm.pbf",
    "zip": "this is a zip archive; unpack it, and name the extract in it",
    "html": "this is a web page, and no extract; the download may have failed",
}


def form_of(path: Path) -> str:
    """Empty for a file that is none of OpenStreetMap's."""
    if not path.is_file():
        return ""
    is_so_named = bool(SUFFIXES & set(map(str.lower, path.suffixes)))
    with unpacked(path) as file:
        try:
            return _form(path, file, is_so_named)
        except UNPACKING_ERRORS:
            return "xml" * is_so_named  # reading it will name the damage


def _form(path: Path, file: BinaryIO, is_so_named: bool) -> str:
    head = file.read(HEAD)
    if head[6:15] == b"OSMHeader":
        return "pbf"
    if head.startswith(b"\xff\xe0\x04o5"):
        return "o5m"
    if head.startswith(b"PK"):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            return "zip" * any(SUFFIXES & set(Path(name).suffixes) for name in archive.namelist())
    is_wide = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = head.decode("utf-16" if is_wide else "utf-8-sig", "replace")
    if root := ROOT.match(text):
        return {"osm": "xml", "osmChange": "change", "html": "html" * is_so_named}.get(root[1], "")
    if re.match(r'\s*\{[^\[]*"elements"\s*:\s*\[', text):
        # Without streets, it may well be a table of sites.
        whole = head + file.read()
        return "json" * bool(re.search(rb'"type"\s*:\s*"way"', whole) and b'"highway"' in whole)
    return ""


def unpacked(path: Path) -> BinaryIO:
    with path.open("rb") as file:
        head = file.read(6)
    opened: BinaryIO = next((opener for mark, opener in PACKINGS.items() if head.startswith(mark)), open)(path, "rb")
    return opened


def is_packed(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(6).startswith(tuple(PACKINGS))


def is_extract(path: Path) -> bool:
    return bool(form_of(path))
