"""The second stage: LKH-3 searches."""

import re
import tempfile
from pathlib import Path

from truckdrone.custom.code import Custom
from truckdrone.errors import InputError
from truckdrone.formats.text import Source, blaming
from truckdrone.native.lkh import run_lkh
from truckdrone.native.watch import Watch
from truckdrone.problem import FileName


def run(par: FileName, *, penalty: FileName | None = None) -> Path:
    """Runs LKH-3 on a .par file, and returns the path of the tour that it wrote."""
    path, custom = Path(par), Custom.of(penalty, None, None)
    if custom and custom.library is None:
        raise InputError("LKH-3 cannot call a rule in Python; use `solve`, or write it in C")
    settings = dict(re.findall(r"^\s*(\w+)\s*=\s*(.*?)\s*$", Source.open(path).text, re.MULTILINE))
    settings = {key.upper(): value for key, value in settings.items()}
    output = settings.get("OUTPUT_TOUR_FILE") or settings.get("TOUR_FILE")
    with blaming(path):
        if not output or "PROBLEM_FILE" not in settings:
            raise InputError("PROBLEM_FILE or OUTPUT_TOUR_FILE is missing; is this a .par file from `generate`?")
        if not (problem := path.parent / settings["PROBLEM_FILE"]).is_file():
            raise InputError(f"its PROBLEM_FILE, {problem}, does not exist")
        with tempfile.TemporaryDirectory(prefix="truckdrone-") as folder:
            run_lkh(path.absolute(), Path(folder), Watch(), None, custom)
    return path.parent / str(output)
