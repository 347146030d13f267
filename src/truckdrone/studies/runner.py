"""Solving many tasks, here or on a Dask cluster, and keeping what is done."""

import importlib.metadata
import queue
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError, SolverError
from truckdrone.formats.saving import ensure_writable, save_text
from truckdrone.native.drone_file import safe_name
from truckdrone.native.isolation import Isolated
from truckdrone.native.watch import Watch
from truckdrone.solving.settings import cores
from truckdrone.studies.journal import append, read_journal
from truckdrone.studies.tasks import LOST, Record, Task

Solved = tuple[Record, str]


@dataclass(frozen=True)
class Runner:
    out: Path | None = None  # the folder for results; without one nothing is kept
    jobs: int | None = None
    client: Any = None  # a Dask client, or a scheduler's address
    fresh: bool = False  # solve again what the folder holds already
    progress: Callable[[int, int], None] | None = None

    def solve(self, tasks: Sequence[Task]) -> tuple[list[Record], int]:
        """A record for each task, and how many of them were there already."""
        journal = self.out / "results.jsonl" if self.out else None
        known = read_journal(journal) if journal else {}
        if journal:
            ensure_writable(journal)
        done = (
            {}
            if self.fresh
            else {t.key: known[t.key] for t in tasks if t.key in known and self._is_complete(t, known[t.key])}
        )
        missing = list({task.key: task for task in tasks if task.key not in done}.values())
        found_done = len(done)
        outcomes = (
            _on_cluster(missing, self.client) if self.client and missing else _here(missing, self.jobs or cores())
        )
        with closing(outcomes):
            for record, plan in outcomes:
                if plan:
                    save_text(self.plan_path(record), plan)
                if journal and not record.is_lost:
                    append(journal, record)
                done[record.key] = record
                if self.progress:
                    self.progress(len(done), found_done + len(missing))
        return [done[task.key] for task in tasks], found_done

    def plan_path(self, record: Record) -> Path:
        assert self.out is not None
        return self.out / "plans" / f"{safe_name(record.name)}-{record.key[:8]}.json"

    def _is_complete(self, task: Task, record: Record) -> bool:
        return not task.keep_plan or bool(record.failure) or self.plan_path(record).exists()


def _here(tasks: Sequence[Task], jobs: int) -> Generator[Solved, None, None]:
    """Each of `jobs` threads feeds a process of its own, so that a crash costs one case and no more."""
    waiting, watch = list(reversed(tasks)), Watch()
    outcomes: queue.SimpleQueue[Solved | BaseException] = queue.SimpleQueue()

    def feed() -> None:
        try:
            while not watch.stopped:
                with Isolated() as child:
                    while not watch.stopped:
                        task = waiting.pop()
                        try:
                            outcomes.put(child.run("the search", task, watch))
                        except SolverError as error:
                            outcomes.put(task.failed(f"{LOST}{error}"))
                            break
        except IndexError:  # nothing is waiting
            pass
        except BaseException as error:
            outcomes.put(error)

    threads = [threading.Thread(target=feed) for _ in range(min(jobs, len(tasks)))]
    for thread in threads:
        thread.start()
    try:
        for _ in tasks:
            if isinstance(outcome := outcomes.get(), BaseException):
                raise outcome
            yield outcome
    finally:
        watch.stop()
        for thread in threads:
            thread.join()


def _on_cluster(tasks: Sequence[Task], client: Any) -> Generator[Solved, None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a cluster needs Dask: install truckdrone with its extra, `pip install '.[cluster]'`"
        ) from None
    dask: Any = distributed
    with ExitStack() as stack:
        if isinstance(address := client, str):
            try:
                client = stack.enter_context(dask.Client(address, timeout=15, set_as_default=False))
            except (OSError, ValueError) as error:
                raise InputError(f"--scheduler {address} cannot be reached: {error}") from None
        try:  # it unpacks the tasks too
            client.run_on_scheduler(importlib.metadata.version, "truckdrone")
        except ImportError:
            raise InputError("the scheduler needs truckdrone installed, as the workers do") from None
        # Dask hands the tasks of a worker that dies to another.
        futures = {client.submit(_perform, task, pure=False): task for task in tasks}
        stack.callback(client.cancel, list(futures))
        for future in dask.as_completed(futures, loop=client.loop):
            if future.status == "finished":
                yield future.result()
            elif future.status == "error":
                yield futures[future].failed(f"{LOST}{future.exception()!r}")
            else:
                raise SolverError("the cluster went away; start again to go on with what is missing")


def _perform(task: Task) -> Solved:
    return task()
