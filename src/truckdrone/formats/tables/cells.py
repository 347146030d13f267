"""What a cell means, if it is no amount and no time: nothing, a name, or yes and no."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from truckdrone.errors import InputError, suggestion

YES = ("yes", "y", "true", "1", "1.0", "ja", "oui", "si", "sí", "wahr", "vrai")
NO = ("no", "n", "false", "0", "0.0", "nein", "non", "falsch", "faux")
ACCESS = dict.fromkeys(YES, "yes") | dict.fromkeys(NO, "no") | {"only": "only"}  # of a drone
BLANKS = ("", "na", "n/a", "nan", "null", "-")


class Uncalculated(str):
    """A workbook's formula that has no value."""

    FAULT = "this is a formula that was never calculated; open the workbook, and save it"


def is_blank(cell: Any) -> bool:
    return cell is None or (cell.lower() in BLANKS if isinstance(cell, str) else cell != cell)


def name(cell: Any) -> str:
    """As text, although a spreadsheet may hold it as a number."""
    whole = isinstance(cell, float) and cell.is_integer()
    return unicodedata.normalize("NFC", "" if cell is None else str(int(cell) if whole else cell))


def names(cell: Any, known: Collection[str] = ()) -> tuple[str, ...]:
    """A list in a cell. A name that is `known` may have a comma in it."""
    if isinstance(cell, list | tuple | set | frozenset):
        return tuple(dict.fromkeys(map(name, cell)))
    parts = (part.strip() for part in re.split(r"[|;]", name(cell)))
    words = (word.strip() for part in parts for word in ([part] if part in known else part.split(",")))
    return tuple(dict.fromkeys(filter(None, words)))


def truth(cell: Any) -> bool | None:
    word = str(cell).lower()
    return True if word in YES else False if word in NO else None


class Percentage(float):
    """A spreadsheet's 0.2 that is shown as 20%. A header's percent sign says nothing more of it."""


def word(cell: Any, words: Mapping[str, str], offered: Sequence[str]) -> str:
    """What it stands for, in any letter case."""
    if (said := str(cell).lower()) not in words:
        raise InputError(f"{cell!r} is unknown; {suggestion(said, offered)}")
    return words[said]
