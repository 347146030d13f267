"""The second stage: LKH-3 searches, in a child process, because its state is global and its errors exit."""

import os
import re
import subprocess
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

from truckdrone.custom.code import Custom
from truckdrone.errors import InputError, SolverError
from truckdrone.formats.text import Source, blaming
from truckdrone.pipeline.isolation import cause_of_death
from truckdrone.pipeline.native import lkh_executable
from truckdrone.pipeline.watch import Watch
from truckdrone.problem import FileName

NO_LKH = "this build of truckdrone has no LKH-3; use `solve` with --search anneal, or build with TRUCKDRONE_WITH_LKH=ON"
GRACE = 0.2  # seconds past its deadline after which LKH is killed; it has saved its best tour by then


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


def run_lkh(par: Path, folder: Path, watch: Watch, seconds: float | None, custom: Custom | None) -> None:
    """Raises InputError if LKH refuses its files, and SolverError if it dies."""
    executable = lkh_executable()
    if executable is None:
        raise InputError(NO_LKH)
    try:
        child = subprocess.Popen(
            [executable, par, *([str(custom.library), str(custom.patience)] if custom and custom.library else [])],
            cwd=folder,
            env=os.environ | {"TRUCKDRONE_PARENT": str(os.getpid())},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise SolverError(f"LKH-3 could not be started: {error}") from None

    overdue = threading.Event()

    def kill() -> None:
        overdue.set()
        child.kill()

    def brake() -> None:
        child.terminate()
        timers.append(_after(GRACE, kill))

    timers = [] if seconds is None else [_after(seconds + GRACE, kill)]
    with child, watch.stopping_by(brake):
        try:
            said = _listen(child, watch)
        except BaseException:
            brake()
            child.wait()
            raise
        finally:
            for timer in timers:
                timer.cancel()
    if child.returncode == 1:
        raise InputError(said or "LKH-3 refused its input")
    if child.returncode and custom and not (overdue.is_set() or watch.stopped):
        raise SolverError(f"{custom.name} failed: {cause_of_death(child.returncode, said)}")
    if child.returncode and not (overdue.is_set() or watch.stopped):
        raise SolverError(f"LKH-3 died with status {child.returncode}" + (f": {said}" if said else ""))


def _listen(child: "subprocess.Popen[str]", watch: Watch) -> str:
    """Passes on LKH's progress until it ends, and returns its other last words."""
    assert child.stdout is not None
    said = []
    for line in map(str.strip, child.stdout):
        if match := re.fullmatch(r"best (\S+) (\S+)", line):
            watch.note(float(match[1]), float(match[2]))
        elif line and not line.startswith(("PARAMETER_FILE", "***")):
            said.append(line)
    return ": ".join(said[-2:])


def _after(seconds: float, action: Callable[[], None]) -> threading.Timer:
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), action)
    timer.daemon = True
    timer.start()
    return timer
