"""The format version of plans, problem files and solver files, and what the earlier one stands for."""

from collections.abc import Mapping
from typing import Any

from truckdrone.errors import InputError

VERSION = 2

# The rules that held unsaid when files of each version were written, where today's defaults differ.
_DEFAULTS: dict[int, dict[str, Any]] = {1: {"job_order": "fixed", "depot_loading": False}, 2: {}}


def defaults_of(version: int) -> Mapping[str, Any]:
    if version not in _DEFAULTS:
        raise InputError(
            f"this has format version {version}, and this release reads 1 to {VERSION}; upgrade truckdrone"
        )
    return _DEFAULTS[version]
