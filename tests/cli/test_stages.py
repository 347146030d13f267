import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

import truckdrone
from tests.helpers import INSTANCES, needs_lkh

SITES = INSTANCES / "fstsp.csv"
QUICK = ("--variant", "fstsp", "--iterations", 10)


def test_solve_summarises_and_writes(cli):
    done = cli("solve", SITES, *QUICK, "--output", "new/plan.json", "--plot", "plan.svg")
    content = json.loads(Path("new/plan.json").read_text())
    assert done.exit_code == 0
    assert f"{content['objective']:.6g}" in done.stdout
    assert "the drones save" in done.stdout
    assert content["routes"][0]["sorties"][0]["customers"][0] in done.stdout
    assert "<svg" in Path("plan.svg").read_text()


@needs_lkh
def test_the_stages_one_by_one(cli):
    assert cli("generate", SITES, *QUICK, "--endurance", 30, "--out", "files").exit_code == 0
    assert cli("run", "files/fstsp.par").exit_code == 0
    assert cli("validate", SITES, "files/fstsp.outtour", "-o", "plan.json").exit_code == 0
    assert json.loads(Path("plan.json").read_text())["options"]["endurance"] == 30
    assert cli("plot", SITES, "plan.json").exit_code == 0
    assert Path("plan.png").exists()


def test_a_broken_rule_gives_status_1(cli):
    cli("solve", SITES, *QUICK, "-o", "plan.json")
    done = cli("validate", SITES, "plan.json", "--endurance", 0.1)
    assert done.exit_code == 1
    assert "INFEASIBLE" in done.stdout
    assert "endurance: the sortie to" in done.stdout


def test_a_failed_search_gives_its_best_attempt_and_status_1(cli, write):
    table = write("sites.csv", "id,x,y,weight\nd,0,0,\na,1,0,3\nb,2,0,3\nc,3,0,3\n")
    done = cli(
        "solve",
        table,
        "--variant",
        "vrpd",
        "--trucks",
        2,
        "--capacity",
        5,
        "--iterations",
        10,
        "-o",
        "plan.json",
    )
    content = json.loads(Path("plan.json").read_text())
    assert done.exit_code == 1
    assert (content["feasible"], content["violations"][0]["rule"]) == (False, "capacity")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "nowhere.csv"], "nowhere.csv: No such file"),
        (["solve", SITES, *QUICK, "--drones", "many"], "--drones cannot be 'many'"),
        (["solve", SITES, *QUICK, "--plot", "plan.bmp"], "must end in .png"),
        (["solve", SITES, *QUICK, "--output", "."], "this is a folder"),
        (["solve", SITES, *QUICK, "--output", SITES], "would be overwritten"),
        (["validate", SITES, SITES], "this is not JSON"),
        (["run", SITES], "is this a .par file"),
    ],
)
def test_wrong_input_gives_status_2(cli, words, message):
    done = cli(*words)
    assert done.exit_code == 2
    assert message in done.stderr


def test_a_terminal_gets_a_progress_bar():
    screen, terminal = pty.openpty()
    words = [
        sys.executable,
        "-m",
        "truckdrone",
        "solve",
        SITES,
        "--variant",
        "fstsp",
        "--iterations",
        "1000000000",
    ]
    with subprocess.Popen(words, stderr=terminal, stdout=subprocess.PIPE, env=os.environ | {"TERM": "xterm"}) as child:
        os.close(terminal)
        shown = b""
        while b"best so far" not in shown:
            shown += os.read(screen, 4096)
        child.terminate()
        assert b"interrupted" in child.communicate()[0]
    os.close(screen)
    assert child.returncode == 130


@pytest.mark.parametrize(("flags", "seconds"), [((), 0.3), (("--time-limit", 0.3), 0.03)])
def test_a_slow_start_up_shortens_a_given_limit_but_not_a_small_default(cli, write, monkeypatch, flags, seconds):
    limits = []

    def solve(problem, time_limit, **_):
        limits.append(time_limit)
        return real_solve(problem, iterations=1)

    real_solve = truckdrone.solve
    monkeypatch.setattr(truckdrone, "solve", solve, raising=False)
    monkeypatch.setattr("time.thread_time", lambda: 0.5)
    cli("solve", write("sites.csv", "id,x,y\n0,0,0\n1,1,0\n"), *flags)
    assert limits == [pytest.approx(seconds)]


def test_only_a_plan_may_replace_the_plan_that_was_given(cli):
    cli("solve", SITES, *QUICK, "-o", "plan.json")
    stored = Path("plan.json").read_text()
    for words in (["report", SITES, "plan.json", "-o"], ["solve", SITES, "--initial", "plan.json", "--report"]):
        done = cli(*words, "plan.json")
        assert done.exit_code == 2 and "this is an input" in done.stderr
    assert Path("plan.json").read_text() == stored
    assert cli("validate", SITES, "plan.json", "-o", "plan.json").exit_code == 0


def test_no_output_replaces_a_rule(cli):
    Path("rule.py").write_text("def check(plan):\n    return 0, 0\n")
    done = cli("solve", SITES, *QUICK, "--check", "rule.py", "-o", "rule.py")
    assert done.exit_code == 2 and "this is an input" in done.stderr


def test_an_output_that_cannot_hold_the_plan_does_not_lose_the_others(cli):
    done = cli("solve", SITES, *QUICK, "--export", "plan.sol", "--export", "times.csv")
    assert done.exit_code == 2
    assert "plan.sol" in done.stderr
    assert [path.name for path in Path().iterdir()] == ["times.csv"]
