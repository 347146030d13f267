"""A whole study in one TOML or JSON file: the input, the variant, the rules and the search's settings."""

import json
import math
import re
import tomllib
from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

from truckdrone.errors import InputError, suggestion
from truckdrone.formats.json_file import member
from truckdrone.formats.text import Source
from truckdrone.formats.versions import VERSION, defaults_of

FORMAT = "truckdrone-problem"
GROUPS = ("options", "rules", "search", "input")  # tables that only group keys
TABLES = ("vehicles", "orders")  # each is a file's name, or its rows


def is_toml(source: Source) -> bool:
    lines = (line.strip() for line in source.head.split("\n"))
    first = next((line for line in lines if line and not line.startswith("#")), "")
    return bool(re.match(r"""[\w"-]+\s*=\s*["'\d\[tf+-]|\[\[?\w+\]\]?$""", first)) or source.path.suffix == ".toml"


def parse_toml(source: Source) -> dict[str, Any]:
    try:
        return tomllib.loads(source.text)
    except (tomllib.TOMLDecodeError, ValueError) as error:
        raise InputError(f"this is not TOML: {error}") from None
    except RecursionError:
        raise InputError("the TOML is nested too deeply") from None


def read_defaults(content: dict[str, Any]) -> Mapping[str, Any]:
    """The options that the file's version stands for."""
    if member(content, "format", str, default=FORMAT) != FORMAT:
        raise InputError(f"this is a {content['format']} file, where a problem is needed")
    return defaults_of(member(content, "version", int, default=VERSION))


def read_entries(content: dict[str, Any], known: Collection[str]) -> dict[str, Any]:
    """The file's keys, with those of its groups, checked against the `known` option names."""
    grouped = [key for key in GROUPS if isinstance(content.get(key), dict)]
    pairs = [pair for pair in content.items() if pair[0] not in (*grouped, "format", "version")]
    entries: dict[str, Any] = {}
    for key, value in pairs + [pair for group in grouped for pair in content[group].items()]:
        name = key.replace("-", "_")
        if name in ("penalty", "check", "param", "params"):
            raise InputError(f"{key}: a file cannot name code to run; give --{name.removesuffix('s')} in the call")
        if name not in (*known, "sites", "variant"):
            raise InputError(f"{key} is no option; {suggestion(name, [*known, 'sites', 'variant'])}")
        is_list = name in (*TABLES, "no_fly") and isinstance(value, list)
        if name in entries or (isinstance(value, dict | list) and not is_list):
            raise InputError(f"{key} should be given once, as a single value")
        entries[name] = value
    member(entries, "sites", str)
    member(entries, "variant", str, default="")
    return entries


def problem_text(entries: Mapping[str, Any], as_json: bool = False) -> str:
    entries = dict[str, Any](format=FORMAT, version=VERSION) | {
        key: "inf" if v == math.inf else v for key, v in entries.items() if v is not None
    }
    if as_json:
        return json.dumps(entries, indent=2, ensure_ascii=False) + "\n"
    rows = [
        (name, row)
        for name in TABLES
        if entries.get(name) and isinstance(entries[name], list)
        for row in entries.pop(name)
    ]
    return _toml_lines(entries) + "".join(f"\n[[{name}]]\n{_toml_lines(row)}" for name, row in rows)


def _toml_lines(entries: Mapping[str, Any]) -> str:
    spelt = partial(json.dumps, ensure_ascii=False)
    keys = (key if re.fullmatch(r"[\w-]+", key, re.ASCII) else spelt(key) for key in entries)
    return "".join(f"{key} = {spelt(value)}\n" for key, value in zip(keys, entries.values(), strict=True))
