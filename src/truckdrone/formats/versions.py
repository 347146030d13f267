"""The format versions of stored files, and what the earlier ones stand for."""

from collections.abc import Mapping
from typing import Any

from truckdrone.errors import InputError

VERSION = 3  # of plans and problem files
SOLVER_VERSION = 3  # of .drone, .par, .tour and .outtour


def defaults_of(version: int, latest: int = VERSION) -> Mapping[str, Any]:
    """The rules that held unsaid when files of that version were written, where today's defaults differ."""
    if not 1 <= version <= latest:
        raise InputError(f"this has format version {version}, and this release reads 1 to {latest}; upgrade truckdrone")
    first = {"job_order": "fixed", "depot_loading": False} if version == 1 else {}
    return first | ({"order_columns": False} if version <= 2 else {})
