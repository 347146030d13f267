"""LKH-3 searches in a child process, because its state is global and its errors exit."""

import errno
import os
import re
import subprocess
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from truckdrone.custom.code import Custom
from truckdrone.errors import InputError, SolverError
from truckdrone.formats.text import Source
from truckdrone.native.budget import Budget
from truckdrone.native.drone_file import Handover, par_text, read_tour, tour_text
from truckdrone.native.isolation import cause_of_death
from truckdrone.native.library import lkh_executable
from truckdrone.native.watch import Watch

NO_LKH = "this build of truckdrone has no LKH-3; use `solve` with --search anneal, or build with TRUCKDRONE_WITH_LKH=ON"
GRACE = 0.2  # seconds past its deadline after which LKH is killed; it has saved its best tour by then


@dataclass(frozen=True)
class SolverFiles:
    drone: Path  # the problem
    par: Path  # the search's settings
    tour: Path  # where it starts
    outtour: Path  # where `run` leaves its result

    @classmethod
    def named(cls, folder: Path, name: str) -> "SolverFiles":
        return cls(*(folder / f"{name}.{suffix}" for suffix in ("drone", "par", "tour", "outtour")))


@dataclass(frozen=True)
class LkhJob:
    """A run whose files are of no interest afterwards."""

    problem: Handover
    tour: Sequence[int]
    parameters: Mapping[str, str | int]
    custom: Custom | None = None

    def best_tour(self, budget: Budget, seed: int, watch: Watch) -> Sequence[int]:
        """A failure that no user's code can have caused is only a warning."""
        try:
            with tempfile.TemporaryDirectory(prefix="truckdrone-") as folder:
                return self._in_folder(Path(folder), budget, seed, watch)
        except OSError as error:
            _carry_on(
                watch, f"LKH-3 could not keep its files in the temporary folder: {error.strerror or error} (see TMPDIR)"
            )
        return self.tour

    def _in_folder(self, folder: Path, budget: Budget, seed: int, watch: Watch) -> Sequence[int]:
        files = SolverFiles.named(folder, "problem")
        files.drone.write_text(self.problem.text, encoding="utf-8")
        files.tour.write_text(tour_text("problem", self.tour))
        files.par.write_text(par_text("problem", self.parameters, seed, budget.seconds, budget.iterations))
        lent = [matrix.descriptor() for matrix in self.problem.matrices]
        try:
            run_lkh(files.par, folder, watch, budget.seconds, self.custom, lent)
        except (InputError, SolverError) as error:
            if self.custom:
                raise
            _carry_on(watch, str(error))
        try:
            return read_tour(Source.open(files.outtour), len(self.tour)) if files.outtour.exists() else self.tour
        except InputError:
            raise OSError(errno.ENOSPC, "its tour was cut short") from None


def _carry_on(watch: Watch, failure: str) -> None:
    watch.warnings.append(f"{failure}; the search went on from the best plan so far")


def run_lkh(
    par: Path, folder: Path, watch: Watch, seconds: float | None, custom: Custom | None, lent: Sequence[int] = ()
) -> None:
    """`lent` are open files with matrices. Raises InputError if LKH refuses its files, and SolverError if it dies."""
    executable = lkh_executable()
    if executable is None:
        raise InputError(NO_LKH)
    try:
        child = subprocess.Popen(
            [executable, par, *([str(custom.library), str(custom.patience)] if custom and custom.library else [])],
            cwd=folder,
            env=os.environ | {"TRUCKDRONE_PARENT": str(os.getpid()), "TRUCKDRONE_MATRICES": " ".join(map(str, lent))},
            pass_fds=lent,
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
        if match := re.fullmatch(r"best (\S+) (\S+) (\S+)", line):
            watch.note(*map(float, match.groups()))
        elif line and not line.startswith(("PARAMETER_FILE", "***")):
            said.append(line)
    return ": ".join(said[-2:])


def _after(seconds: float, action: Callable[[], None]) -> threading.Timer:
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), action)
    timer.daemon = True
    timer.start()
    return timer
