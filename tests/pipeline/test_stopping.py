"""Interruptions and collisions. These tests wait for events; none measures time."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue

import psutil
import pytest

import truckdrone as td
from tests.helpers import INSTANCES, needs_lkh, scattered
from truckdrone.formats.saving import replacing
from truckdrone.native.budget import Budget
from truckdrone.native.watch import Watch
from truckdrone.solving.pool import WorkerPool
from truckdrone.solving.waiting import attend

ENDLESS = ["--iterations", "1000000000", "--search", "lkh"]


def until(condition):
    while not (outcome := condition()):
        time.sleep(0.02)
    return outcome


def searching(process):
    """The LKH children that have saved a tour."""
    try:
        return [child for child in process.children() if "problem.outtour" in os.listdir(child.cwd())]  # noqa: PTH208
    except (psutil.Error, OSError):
        return []


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def solving(tmp_path):
    (tmp_path / "tmp").mkdir()
    words = [
        sys.executable,
        "-m",
        "truckdrone",
        "solve",
        INSTANCES / "fstsp.toml",
        *ENDLESS,
        "-o",
        tmp_path / "plan.json",
    ]
    with subprocess.Popen(
        words,
        env=os.environ | {"TMPDIR": str(tmp_path / "tmp")},
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # the tests may run under nohup
    ) as parent:
        yield parent, until(lambda: searching(psutil.Process(parent.pid)))[0]
        parent.kill()


@needs_lkh
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_writes_the_best_plan_and_leaves_nothing(solving, tmp_path, number):
    parent, child = solving
    parent.send_signal(number)
    assert parent.wait() == 130
    assert json.loads((tmp_path / "plan.json").read_text())["feasible"]
    assert has_ended(child)
    assert not list((tmp_path / "tmp").iterdir())


@pytest.mark.parametrize("returns", range(1, 8))
def test_an_interrupt_at_any_moment_of_the_wait_lets_the_search_end(returns):
    future, watch, left = Future(), Watch(), iter(range(returns, -1, -1))
    search = threading.Thread(target=lambda: until(lambda: watch.stopped) and future.set_result(1), daemon=True)

    def interrupt(frame, event, _):
        if event == "return" and next(left, None) == 0:
            raise KeyboardInterrupt

    search.start()
    try:
        attend(future, watch, Budget(None, 1), lambda *_: sys.setprofile(interrupt))
    finally:
        sys.setprofile(None)
    search.join()
    assert future.result() == 1


@needs_lkh
def test_a_killed_parent_leaves_no_child(solving):
    parent, child = solving
    parent.kill()
    assert until(lambda: has_ended(child))


@needs_lkh
def test_if_lkh_dies_its_best_plan_is_returned_with_a_warning():
    def kill(*_):
        for child in searching(psutil.Process()):
            child.kill()

    result = td.solve(scattered(20), iterations=10**9, search="lkh", progress=kill)
    assert result.feasible
    assert "LKH-3 died" in result.warnings[0]


@pytest.mark.parametrize("variant", ["fstsp", "vrpd", "tspds", "lrp"])
def test_a_time_limit_that_is_spent_still_gives_a_plan(variant):
    result = td.solve(INSTANCES / f"{variant}.toml", time_limit=1e-9, iterations=10**9)
    assert result.totals
    assert "only a first plan" in result.warnings[-1]


def test_shares_of_a_budget_never_pass_its_deadline():
    budget = Budget(time.monotonic() + 1000, 10)
    assert budget.first(0.5).deadline < budget.first(2).deadline < budget.deadline + 1
    assert (budget.first(0.5).iterations, budget.first(0.001).iterations) == (5, 1)


def test_solves_in_threads_and_in_one_odd_folder_do_not_collide(tmp_path, monkeypatch):
    folder = tmp_path / "my $HOME's pläne"
    folder.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))

    def solve(seed):
        result = td.solve(scattered(15, seed), iterations=10)
        result.save(folder / "plan.json")
        return result.plan

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, range(4))) == [solve(seed) for seed in range(4)]
    assert [path.name for path in folder.iterdir()] == ["plan.json"]


def test_a_failed_write_leaves_the_old_file(write, tmp_path):
    path = write("plan.json", "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [entry.read_text() for entry in tmp_path.iterdir()] == ["old"]


def test_an_unwritable_path_is_reported_before_the_search(cli, write):
    write("file", "")
    done = cli("solve", INSTANCES / "fstsp.toml", "--iterations", 10**9, "--output", "file/plan.json")
    assert done.exit_code == 2
    assert "file/plan.json" in done.stderr


def test_an_interrupt_of_the_thread_that_waits_stops_the_workers(monkeypatch):
    class Interrupted(SimpleQueue):
        def get(self):
            raise KeyboardInterrupt

    monkeypatch.setattr("truckdrone.solving.pool.SimpleQueue", Interrupted)
    with pytest.raises(KeyboardInterrupt), WorkerPool(1, 0, None, watch := Watch()) as pool:
        pool.do(lambda watch: until(lambda: watch.stopped))
    assert watch.stopped
