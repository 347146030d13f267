"""What a header means that is none of the known words. A guess counts only for what no other column is."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from truckdrone.formats.tables import cells
from truckdrone.formats.tables.columns import MEANINGS, WITH_REMARK, Column, key_of_words
from truckdrone.formats.tables.times_of_day import is_on_clock
from truckdrone.model.units import dimension_of

SQUEEZED = {word.replace("_", ""): meaning for word, (meaning, _) in MEANINGS.items()}
AXES = ("x", "y", "lat", "lon")

# By meaning: words of which one in a header is a hint, and words of which one says otherwise.
HINTS = {
    "service": (
        "service unload unloading handling dwell duration",
        "energy area travel drive driving flight route max shift",
    ),
    "latest": ("latest end until till", "soft preferred break shift actual"),
    "earliest": ("earliest start begin from", "soft preferred break shift actual"),
    "window": ("window slot timeslot hours zeitfenster", "soft preferred"),
    "weight": (
        "weight wt mass gewicht poids peso demand",
        "pickup pick return capacity max limit volumetric truck vehicle drone",
    ),
    "depot": ("depot warehouse", ""),
    "id": ("id no nr number name ref reference code address", "phone house zip post postal zone vehicle driver route"),
}
SERVICE = re.compile(r"(stop|visit|on_?site)_(time|duration)|time_(on|at|per)_(site|stop|customer)")
# A column with one of these words is about money or a label, whatever else its header says.
OTHER_THINGS = "id code type class level category name note notes fee charge cost price rate rating score"
# These may follow a hint, and change nothing.
FILLERS = (
    "time times duration date datetime at in of per each stop site customer order parcel package delivery is window "
    "total gross net actual est estimated planned avg average value required local utc hh mm ss hhmm"
)
# A column with one of these words, or with a unit of a load, looks as if it mattered.
MATTERS = (
    "weight mass demand load volume service duration window slot earliest latest deadline due depot warehouse pickup "
    "release capacity prize pallets"
)


class Guess(NamedTuple):
    meaning: str = ""
    unit: str = ""
    unknown: str = ""  # a word after the hint, which could be a unit


def _words(column: Column) -> list[str]:
    return key_of_words(column.title).split("_")


def _has_any(words: Sequence[str], *among: str) -> bool:
    return not set(words).isdisjoint(" ".join(among).split())


def _without_unit(words: list[str]) -> tuple[list[str], str]:
    """A single letter is a unit only at the end, and `min` is a minimum anywhere else."""
    units = [word for word in words[:-1] if dimension_of(word) and len(word) > 1 and word != "min"]
    units += words[-1:] * bool(dimension_of(words[-1]))
    return [word for word in words if word not in units], units[-1] if units else ""


def guess(column: Column) -> Guess:
    words, unit = _without_unit(_words(column))
    stem = key_of_words(remark[1]).split("_") if (remark := WITH_REMARK.fullmatch(column.title)) else words
    if meaning := SQUEEZED.get("".join(words)) or SQUEEZED.get("".join(stem)):
        return Guess(meaning, unit)
    if axes := {MEANINGS[word][0] for word in stem if word in MEANINGS and word != "long"} & set(AXES):
        return Guess(axes.pop() if len(axes) == 1 else "", unit)
    words += ["service"] * bool(SERVICE.fullmatch("_".join(words)))
    words += ["weight"] * (dimension_of(unit) == "weight" and len(unit) > 1)
    for meaning, (hints, contrary) in HINTS.items():
        if _has_any(words, hints) and not _has_any(words, contrary, OTHER_THINGS * (meaning != "id")):
            first = min(words.index(hint) for hint in hints.split() if hint in words)
            unknown = [word for word in words[first:] if not _has_any([word], FILLERS, hints)]
            return Guess(meaning, unit, "" if meaning == "id" or unit else " ".join(unknown))
    return Guess()


def bears_out(guessed: Guess, column: Column, written: Sequence[Any]) -> bool:
    """Whether a column's cells look like those of the meaning that was guessed."""
    (meaning, unit, unknown), filled = guessed, [cell for cell in written if not cells.is_blank(cell)]
    if meaning == "id":
        return len(set(map(cells.name, filled))) == len(written)
    dimension = {"weight": "weight", **dict.fromkeys(AXES, "distance")}.get(meaning, "time")
    if not filled or (unit and dimension_of(unit) != dimension) or (unknown and meaning in ("service", "depot")):
        return False
    if meaning == "window":
        return all(re.search(r"\d.*(-|\u2013|\bto\b).*\d", str(cell)) and ":" in str(cell) for cell in filled)
    if meaning == "depot":
        truths = [cells.truth(cell) for cell in filled]
        return None not in truths and 0 < sum(map(bool, truths)) < len(written)
    if meaning in ("earliest", "latest"):
        is_named = meaning in _words(column) or "".join(_words(column)) in SQUEEZED  # `start` alone may be anything
        return all(is_on_clock(cell) or (is_named and _is_amount(cell)) for cell in filled)
    return meaning in ("kind", "drone") or all(map(_is_amount, filled))


def _is_amount(cell: Any) -> bool:
    return not isinstance(cell, bool) and bool(
        re.fullmatch(r"[-+]?[\d.,' ]*\d\s*[a-z°]{0,7}", str(cell), re.IGNORECASE)
    )


def seems_to_matter(column: Column, written: Sequence[Any]) -> bool:
    """Of a column that no rule reads."""
    words, is_filled = _words(column), not all(map(cells.is_blank, written))
    has_load = any(dimension_of(word) in ("weight", "volume") for word in words if len(word) > 1)
    return is_filled and (_has_any(words, MATTERS) or has_load) and not _has_any(words, OTHER_THINGS)
