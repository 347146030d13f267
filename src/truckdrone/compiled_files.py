"""Finding what the build put into the package."""

import sys
from functools import cache
from pathlib import Path

from truckdrone.errors import SolverError


@cache
def _home() -> Path:
    """An editable install keeps the built files apart from the source, so the package has two folders."""
    folders = [Path(__file__).parent, *(Path(entry, "truckdrone") for entry in sys.path)]
    for folder in folders:
        if (folder / "compiled" / "api.h").is_file():
            return (folder / "compiled").absolute()
    raise SolverError("truckdrone's C code is not built; run `make build`, or install the package with pip")


def compiled(name: str) -> Path | None:
    path = _home() / name
    return path if path.exists() else None
