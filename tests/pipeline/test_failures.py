"""What goes wrong outside the input: memory, disks, a cluster, an early interrupt."""

import gc
import json
import resource
import subprocess
import sys
import tomllib
import weakref
from pathlib import Path

import pytest

import truckdrone as td
from tests.helpers import INSTANCES, ROOT, needs_lkh, scattered
from truckdrone.native.library import lkh_executable
from truckdrone.problem import scenario_of
from truckdrone.solving import truck_alone
from truckdrone.studies import runner
from truckdrone.studies.tasks import LOST, Task

STARVED = """
import resource, numpy, psutil, truckdrone as td
from tests.helpers import loaded
from truckdrone.native.fleet import encode_bare
from truckdrone.native.drone_file import drone_text
from truckdrone.native.library import NativeModel, library
from truckdrone.problem import scenario_of

problem = td.Problem.from_arrays(numpy.random.default_rng(0).random(({size}, 2)), drones=2, round=0.001)
text, (ffi, lib) = drone_text(problem, encode_bare(scenario_of(problem))), library()
model = {opened} and NativeModel(text)
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 2**21, resource.RLIM_INFINITY))
try:
    with model or NativeModel(text) as model:
        count = ffi.new("int *", 0)
        lib.td_anneal_plan(model.handle, [], ffi.new("Schedule *", [1e99, 1, 1, 1, 1]), model.monitor, count)
        model.ensure_sound()
except td.SolverError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not keep to RLIMIT_AS")
@pytest.mark.parametrize(("size", "opened"), [(1200, False), (20_000, True)], ids=["reading", "searching"])
def test_running_out_of_memory_in_c_is_an_error(size, opened):
    script = STARVED.format(size=size, opened=opened)
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stdout[:26]) == (0, "there is not enough memory"), done.stderr


@needs_lkh
def test_a_full_temporary_folder_costs_only_lkhs_share():
    done = subprocess.run(
        [sys.executable, "-m", "truckdrone", "solve", INSTANCES / "fstsp.toml", "--iterations", "20", "-o", "-"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, json.loads(done.stdout)["feasible"]) == (0, True)
    assert "warning: LKH-3 could not keep its files in the temporary folder" in done.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no full device")
@pytest.mark.parametrize(
    ("flag", "name"), [("-o", "plan.json"), ("--sheets", "day.xlsx"), ("--report", "day.html"), ("--plot", "map.png")]
)
def test_a_full_device_keeps_nothing_else_from_being_written(cli, tmp_path, flag, name):
    (tmp_path / name).symlink_to("/dev/full")
    done = cli("solve", INSTANCES / "fstsp.toml", "--iterations", 1, flag, name, "--export", "times.csv")
    assert (done.exit_code, done.stderr) == (2, f"error: {name}: No space left on device\n")
    assert "every rule holds" in done.stdout and (tmp_path / "times.csv").stat().st_size


def test_a_dash_is_standard_output(cli, tmp_path):
    done = cli("solve", INSTANCES / "fstsp.toml", "--iterations", 1, "-o", "-")
    assert json.loads(done.stdout)["feasible"] and "every rule holds" in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("variant", ["pdstsp", "tspds", "general"])
def test_a_solved_problem_is_freed(variant):
    result = td.solve(INSTANCES / f"{variant}.toml", iterations=2)
    scenario = weakref.ref(scenario_of(result.problem))
    del result
    gc.collect()
    assert scenario() is None


def test_an_interrupt_before_the_drones_turn_still_gives_a_plan_with_drones(monkeypatch):
    def interrupted(problem, search, pool, budget, first_search=truck_alone.first_search):
        found = first_search(problem, search, pool, budget)
        pool.watch.stop()
        return found

    monkeypatch.setattr(truck_alone, "first_search", interrupted)
    result = td.solve(ROOT / "tests/cases/early_interrupt.csv", iterations=20)
    assert result.run.interrupted and result.feasible and result.saving > 0.1


def test_a_case_that_the_machine_lost_is_solved_on_resuming(tmp_path, monkeypatch):
    task = Task("a", scattered(4), {"iterations": 1})
    lost = task.failed(f"{LOST}KilledWorker()")
    with monkeypatch.context() as patch:
        patch.setattr(runner, "_on_cluster", lambda *_: (outcome for outcome in [lost]))
        assert runner.Runner(tmp_path, client="anywhere").solve([task])[0] == [lost[0]]
    assert not (tmp_path / "results.jsonl").exists()
    [record], resumed = runner.Runner(tmp_path).solve([task])
    assert (resumed, record.failure) == (0, "")


@needs_lkh
def test_the_executable_solves_a_plain_vehicle_routing_file(write, tmp_path):
    text = "NAME: a\nTYPE: CVRP\nDIMENSION: 5\nCAPACITY: 10\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    text += "1 0 0\n2 30 0\n3 30 40\n4 -30 0\n5 -30 -40\n"
    text += "DEMAND_SECTION\n1 0\n2 5\n3 5\n4 5\n5 5\nDEPOT_SECTION\n1\n-1\nEOF\n"
    write("a.vrp", text.replace("\n", "\r\n"))
    subprocess.run(
        [lkh_executable(), write("a.par", "PROBLEM_FILE = a.vrp\nTOUR_FILE = a.tour\nRUNS = 1\n")], check=True
    )
    assert "240" in (tmp_path / "a.tour").read_text().partition("TOUR_SECTION")[0]


def test_exporting_a_plane_as_geojson_gets_a_warning(cli):
    assert (
        "these are x and y" in cli("solve", INSTANCES / "fstsp.toml", "--iterations", 1, "--export", "a.geojson").stderr
    )


def test_the_package_says_its_version_and_both_licences():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert (project["version"], project["license"]) == (td.__version__, "MIT AND LicenseRef-LKH-3")
