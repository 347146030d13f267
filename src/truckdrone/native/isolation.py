"""Running jobs in a process of their own, which can crash or hang without harming the caller."""

import gc
import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, Self, TypeVar

from truckdrone.errors import SolverError, TruckdroneError
from truckdrone.native.watch import Watch

T = TypeVar("T")

# Not multiprocessing's own start, which would import the user's main script again.
START = "import sys; sys.path[:] = sys.argv[2:]; import truckdrone.native.isolation as it; it.serve(int(sys.argv[1]))"


class Isolated:
    """A child process for one job after another. It and all that it started end with the `with` block."""

    def __init__(self) -> None:
        try:
            self._folder = tempfile.TemporaryDirectory(prefix="truckdrone-")
            self._said = tempfile.TemporaryFile()  # noqa: SIM115
        except OSError as error:
            raise SolverError(
                f"a rule in C needs room in the temporary folder: {error.strerror} (see TMPDIR)"
            ) from None
        self._pipe, theirs = Pipe()
        with theirs:
            self._child = subprocess.Popen(
                [sys.executable, "-c", START, str(theirs.fileno()), *sys.path],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stderr=self._said,
                env=os.environ | {"TMPDIR": self._folder.name},  # so that nothing is left behind if it dies
                start_new_session=True,
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._child.pid, signal.SIGKILL)
        self._child.wait()
        self._pipe.close()
        self._said.close()
        self._folder.cleanup()

    def run(self, name: str, job: Callable[[Watch], T], watch: Watch) -> T:
        """`job(watch)`, with progress and stopping passed through. `name` is what to blame for a crash."""
        try:
            self._pipe.send(job)
            with watch.stopping_by(lambda: _tell(self._pipe, "stop")):
                while (message := self._pipe.recv())[0] == "progress":
                    watch.note(0, *message[1:])
        except (EOFError, ConnectionError):
            status = self._child.wait()
            raise SolverError(f"{name} failed: {cause_of_death(status, self._last_words())}") from None
        if message[0] == "error":
            raise message[1]
        said = self._last_words()
        watch.warnings += [*message[2], *([f"{name} wrote: {said}"] if said else [])]
        outcome: T = message[1]
        return outcome

    def _last_words(self) -> str:
        self._said.seek(max(0, self._said.seek(0, os.SEEK_END) - 2000))
        said = self._said.read().decode(errors="replace").strip()
        self._said.truncate(self._said.seek(0))
        return said


def cause_of_death(status: int, last_words: str) -> str:
    if status < 0:
        return f"it crashed ({signal.strsignal(-status)})" + (f": {last_words}" if last_words else "")
    return last_words or f"it ended the process, with status {status}"


def _tell(connection: Connection, message: Any) -> None:
    with suppress(OSError):
        connection.send(message)


def serve(descriptor: int) -> None:
    """The child's side. A second thread does all the talking, so that it is heard while a job runs."""
    gc.set_threshold(100_000)  # as the command does
    parent, lock = Connection(descriptor), threading.Lock()
    jobs: queue.Queue[tuple[Callable[[Watch], Any], Watch]] = queue.Queue()

    def attend() -> None:
        watch, reported = Watch(), None
        try:
            while True:
                if not parent.poll(0.05):
                    if watch.best is not None and watch.best != reported:
                        with lock:
                            parent.send(("progress", watch.missed, reported := watch.best))
                elif (message := parent.recv()) == "stop":
                    watch.stop()
                else:
                    jobs.put((message, watch := Watch()))
        finally:  # the parent is gone
            watch.stop()
            time.sleep(0.5)
            os.killpg(0, signal.SIGKILL)

    threading.Thread(target=attend, daemon=True).start()
    while True:
        job, watch = jobs.get()
        try:
            answer: tuple[Any, ...] = ("done", job(watch), watch.warnings)
        except TruckdroneError as error:
            answer = ("error", error)
        with lock:
            _tell(parent, answer)
