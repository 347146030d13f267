"""Where what takes long to make is kept."""

import os
from pathlib import Path


def cache_folder(kind: str) -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "truckdrone", kind).absolute()
