"""JSON whose faults are named by their place."""

import json
from typing import Any, TypeVar

from truckdrone.errors import InputError

T = TypeVar("T")

REQUIRED: Any = object()
NAMES = {dict: "an object", list: "a list", str: "a string", int: "a whole number", float: "a number"}


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: this is not JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds a number with too many digits") from None


def expect(value: Any, kind: type[T], place: str) -> T:
    if kind is float and type(value) is int and abs(value) < 1e300:
        value = float(value)
    if not isinstance(value, kind) or isinstance(value, bool):
        raise InputError(f"{place} should be {NAMES[kind]}, not {json.dumps(value, default=str)[:40]}")
    return value


def member(parent: Any, key: str, kind: type[T], place: str = "", default: T = REQUIRED) -> T:
    """`parent[key]`, where `place` names the parent."""
    value = expect(parent, dict, place or "the file").get(key)
    place = f"{place}.{key}" if place else key
    if value is None and default is REQUIRED:
        raise InputError(f"{place} is missing")
    return default if value is None else expect(value, kind, place)
