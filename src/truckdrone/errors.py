"""The errors that truckdrone raises on purpose. Their messages are meant for users."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

OUT_OF_MEMORY = "there is not enough memory for this problem; fewer --workers need less"


class TruckdroneError(Exception):
    """The base of all errors below."""


class InputError(TruckdroneError, ValueError):
    """A file, an option or a call is wrong."""


class UnsolvableError(TruckdroneError):
    """No plan can keep the rules, and that is known without searching."""


class SolverError(TruckdroneError):
    """The search could not run, or ended without a result."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about a mistyped word."""
    known = list(known)
    lowered = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), lowered, n=1)
    return f"did you mean {lowered[nearest[0]]}?" if nearest else f"choose from {listing(known, most=40)}"


def listing(words: Sequence[str], most: int = 8) -> str:
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest
