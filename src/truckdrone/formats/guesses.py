"""What a header means that is none of the known words. A guess counts only for what no other column is."""

import re
from collections.abc import Sequence
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats import cells
from truckdrone.formats.columns import MEANINGS, WITH_REMARK, Column, key_of_words, split_unit
from truckdrone.model.clock import clock_minutes
from truckdrone.model.units import dimension_of

SQUEEZED = {word.replace("_", ""): meaning for word, (meaning, _) in MEANINGS.items()}
AXES = ("x", "y", "lat", "lon")

# By meaning: words of which one in a header is a hint, and words of which one says otherwise.
HINTS = {
    "id": ("id no nr number name ref reference code address", "phone house zip post postal zone vehicle driver route"),
    "weight": (
        "weight wt mass gewicht poids peso demand",
        "pickup pick return capacity max limit volumetric truck vehicle drone",
    ),
    "window": ("window slot timeslot hours zeitfenster", "soft preferred"),
    "earliest": ("earliest", "soft preferred"),
    "latest": ("latest", "soft preferred"),
    "service": ("service unload unloading handling dwell", "cost price level type energy area"),
}
SERVICE = re.compile(r"(stop|visit|on_?site)_(time|duration)|time_(on|at|per)_(site|stop|customer)")


def guess(column: Column) -> tuple[str, str]:
    """The meaning, or nothing; and the unit."""
    remark = WITH_REMARK.fullmatch(column.title)
    stem, unit = split_unit(key_of_words(remark[1] if remark else column.title))
    unit = remark[2] if remark and dimension_of(remark[2]) else unit
    words = set(stem.split("_"))
    if meaning := SQUEEZED.get(stem.replace("_", "")):
        return meaning, unit
    if axes := {MEANINGS[word][0] for word in words - {"long"} if word in MEANINGS} & set(AXES):
        return axes.pop() if len(axes) == 1 else "", unit
    if dimension_of(unit or stem) == "weight" and len(unit or stem) > 1:
        words, unit = words | {"weight"}, unit or stem
    words |= {"service"} if SERVICE.fullmatch(stem) else set()
    for meaning, (hints, contrary) in reversed(HINTS.items()):
        if words & set(hints.split()) and not words & set(contrary.split()):
            return meaning, unit
    return "", ""


def bears_out(meaning: str, unit: str, written: Sequence[Any]) -> bool:
    """Whether a column's cells look like those of the meaning that was guessed."""
    filled = [cell for cell in written if not cells.is_blank(cell)]
    if meaning == "id":
        return len(set(map(cells.name, filled))) == len(written)
    if not filled or (
        unit and dimension_of(unit) != {"weight": "weight", **dict.fromkeys(AXES, "distance")}.get(meaning, "time")
    ):
        return False
    if meaning == "window":
        return all(re.search(r"\d.*(-|\u2013|\bto\b).*\d", str(cell)) and ":" in str(cell) for cell in filled)
    if meaning in ("kind", "drone"):
        return True
    return all(_is_amount(cell, may_be_clock=meaning in ("earliest", "latest")) for cell in filled)


def _is_amount(cell: Any, may_be_clock: bool) -> bool:
    try:
        if may_be_clock and (cells.moment(cell) or clock_minutes(cell) is not None):
            return True
    except InputError:
        return False
    return not isinstance(cell, bool) and bool(
        re.fullmatch(r"[-+]?[\d.,' ]*\d\s*[a-z°]{0,4}", str(cell), re.IGNORECASE)
    )
