"""Waiting for a search that runs in another thread, and telling of its progress."""

import inspect
import threading
import time
from concurrent.futures import Future
from typing import Any

from truckdrone.native.budget import Budget
from truckdrone.native.watch import Watch
from truckdrone.progress import Progress


def attend(future: Future[Any], watch: Watch, budget: Budget, progress: Progress | None) -> None:
    """Waits for the search. Whatever ends the wait early tells it to stop.

    It waits on a bare lock, since an interrupt within `concurrent.futures.wait` can leave the future locked for good.
    """
    allowed = None if budget.deadline is None else budget.deadline - watch.started
    ended: list[Future[Any]] = []
    (running := threading.Lock()).acquire()
    future.add_done_callback(ended.append)
    future.add_done_callback(lambda _: running.release())
    while not ended:
        try:
            if not running.acquire(timeout=0.1) and progress:
                more = {"bound": watch.bound} if watch.bound is not None and _takes_bound(progress) else {}
                progress(time.monotonic() - watch.started, allowed, watch.best, **more)
        except KeyboardInterrupt:
            watch.stop()
        except BaseException:
            watch.stop()
            raise


def _takes_bound(progress: Progress) -> bool:
    try:
        return "bound" in inspect.signature(progress).parameters
    except ValueError:  # some that are built in have no signature
        return False
