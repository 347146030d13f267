"""What a zone is called, and which of its properties look like limits of height."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from truckdrone.formats.tables.columns import key_of, key_of_words
from truckdrone.model.wording import printable

NAMING = ("identifier", "name", "id", "title")  # the first that a zone has
LOWER = re.compile(r"(^|_)(lower|floor|bottom|base(_|$)|min(imum)?_?(alt|height))|(alt|altitude|height)_?min")
ANY_HEIGHT = re.compile(r"(^|_)(upper|ceiling|(max_?)?alt(itude)?(_|$)|(max_?)?height|top(_|$))")
MOST_DEPTH = 4  # of properties within properties
MOST_LETTERS = 60


def name_of(properties: Mapping[str, Any]) -> str:
    """Empty if it has none."""
    given = {key_of(key): value for key, value in properties.items()}
    return next((name for key in NAMING if (name := one_line(given.get(key)))), "")


def unread_limit(properties: Mapping[str, Any]) -> str:
    """In words; empty if there is none above 0. A lower one comes first, since only that could open the zone."""
    heights = [(key, text) for key, text in _leaves(properties) if re.search("[1-9]", text)]
    for pattern, reason in (
        (LOWER, "limits are read only from the volumes of ED-269 and the layer of ED-318"),
        (ANY_HEIGHT, "no drone is taken to fly over a zone"),
    ):
        for key, text in heights:
            if pattern.search(key_of_words(key)):
                return f"its {one_line(key)} of {text} is not read, since {reason}"
    return ""


def one_line(value: Any) -> str:
    """Empty for what is no text or number. ED-318 has a list of texts, one for each language."""
    if isinstance(value, list) and value:
        value = value[0].get("text") if isinstance(value[0], dict) else value[0]
    if type(value) not in (str, int, float):
        return ""
    return " ".join(printable(str(value)).split())[:MOST_LETTERS]


def _leaves(value: Any, key: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    """A limit may be an object, as in "lowerLimit": {"value": 400, "unit": "ft"}."""
    if not isinstance(value, Mapping | list):
        yield key, one_line(value)
    elif depth < MOST_DEPTH:
        for name, inner in value.items() if isinstance(value, Mapping) else ((key, each) for each in value):
            yield from _leaves(inner, key if name == "value" else name, depth + 1)
