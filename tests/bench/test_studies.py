"""Resuming, sweeping, and clusters."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import truckdrone as td
from tests.helpers import INSTANCES

VARIANTS = ["fstsp", "vrpd", "mtspds", "lrp"]


@pytest.fixture
def manifest(write):
    rows = "".join(
        f"{INSTANCES / variant}.toml,--seed {seed} --iterations 150,{variant}\n"
        for seed in range(4)
        for variant in VARIANTS
    )
    return write("manifest.csv", "file,options,group\n" + rows)


def lines(path):
    return path.read_text().splitlines() if path.exists() else []


def wait_for_results(path, count):
    while len(lines(path)) < count:
        time.sleep(0.005)


def test_a_killed_bench_solves_only_what_is_missing(manifest, tmp_path):
    journal = tmp_path / "out" / "results.jsonl"
    with subprocess.Popen(
        [sys.executable, "-m", "truckdrone", "bench", manifest, "--out", journal.parent, "--jobs", "1"]
    ) as bench:
        wait_for_results(journal, 2)
        bench.kill()
    before = lines(journal)
    with journal.open("a") as file:
        file.write('{"format": "truckdrone-res')

    study = td.run_bench(manifest, out=journal.parent)
    assert 2 <= study.resumed == len(before) < 16
    assert lines(journal)[: len(before)] == before
    assert len(lines(journal)) == 16 + 1
    assert {"truckdrone", "seed", "machine", "version"} <= json.loads(before[0]).keys()
    assert td.run_bench(manifest, out=journal.parent, groups=["lrp"], iterations=2).resumed == 0


def test_tables_and_plans_are_kept(manifest, tmp_path):
    study = td.run_bench(manifest, out=tmp_path, groups=["vrpd"], keep_plans=True, iterations=3)
    assert f"| vrpd | 4 | 0 | {study.rows[0][3]} |" in (tmp_path / "table.md").read_text()
    assert f"vrpd,4,0,{study.rows[0][3]}," in (tmp_path / "table.csv").read_text()
    kept = [td.validate(INSTANCES / "vrpd.toml", path).objective for path in (tmp_path / "plans").iterdir()]
    assert sorted(kept) == sorted(record.objective for record in study.records)


def test_a_sweep_gives_a_table_and_a_chart(cli):
    done = cli(
        "sweep",
        INSTANCES / "fstsp.csv",
        "--vary",
        "drones=0,2",
        "--vary",
        "endurance=5,default",
        "--seeds",
        2,
        "--iterations",
        20,
    )
    header, *rows = (line.split() for line in done.stdout.splitlines())
    assert done.exit_code == 0
    assert [row[:2] for row in rows] == [["0", "5"], ["0", "default"], ["2", "5"], ["2", "default"]]
    means = [float(row[header.index("makespan")]) for row in rows]
    assert means[0] == means[1] >= means[2] > means[3]
    assert len(lines(Path("fstsp-results/results.jsonl"))) == 8
    assert Path("fstsp-results/chart.png").exists()


def test_a_sweep_records_a_case_that_cannot_be_solved():
    cases = {"as it is": {}, "out of reach": {"single_radius": 1, "dual_radius": 1}}
    sweep = td.run_sweep(INSTANCES / "lrphsd.toml", cases=cases, seeds=1, show=["last_delivery"], iterations=5)
    assert [row[-1] for row in sweep.rows] == ["0", "1"]
    assert "out of every site's reach" in sweep.faults[0]
    assert td.plot_sweep(sweep, ax=Figure().add_subplot()).lines[0].get_ydata()[0] == sweep.records[0].objective


def test_a_cluster_gives_the_local_results_even_if_a_worker_is_killed(manifest, tmp_path):
    def start(*words):
        (folder := tmp_path / "elsewhere").mkdir(exist_ok=True)
        dask = [
            Path(sys.executable).with_name("dask"),
            *words,
            "--scheduler-file",
            contact,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        environment = os.environ | {"TMPDIR": str(folder)}
        process = stack.enter_context(
            subprocess.Popen(
                [*dask, "--dashboard-address", "127.0.0.1:0"], cwd=folder, env=environment, stderr=subprocess.DEVNULL
            )
        )
        stack.callback(process.kill)
        return process

    from distributed import Client

    contact, killed = tmp_path / "scheduler.json", []
    with ExitStack() as stack:
        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        client = stack.enter_context(Client(scheduler_file=str(contact), timeout=60, set_as_default=False))
        client.wait_for_workers(2)

        def kill_one(done, total):
            if done == 3:
                killed.append(workers[0].kill())

        remote = td.run_bench(manifest, client=client, progress=kill_one)
        by_address = td.run_bench(manifest, client=client.scheduler.address, groups=["lrp"])
    local = td.run_bench(manifest)
    assert killed
    assert not remote.faults
    assert [record.objective for record in remote.records] == [record.objective for record in local.records]
    assert [record.objective for record in by_address.records] == [record.objective for record in local.records[3::4]]


def test_a_renamed_column_makes_another_case(write, tmp_path):
    manifest = write("manifest.csv", "file,options,group\nsites.csv,--variant general --drones 0,all\n")
    objectives = []
    for column in ("pickup", "prize"):
        write("sites.csv", f"id,x,y,{column}\ndepot,0,0,\na,5,0,3\n")
        objectives += [
            record.objective for record in td.run_bench(manifest, out=tmp_path, iterations=5, jobs=1).records
        ]
    assert objectives == [10, 3]


def test_a_changed_matrix_in_vrooms_json_is_solved_again(write, tmp_path):
    def objective(seconds):
        given = {"vehicles": [{"id": 1, "start_index": 0, "end_index": 0}], "jobs": [{"id": 1, "location_index": 1}]}
        path = write("day.json", json.dumps(given | {"matrices": {"car": {"durations": [[0, seconds], [seconds, 0]]}}}))
        return td.run_sweep(path, {"seed": [0]}, seeds=1, iterations=1, jobs=1, out=tmp_path).records[0].objective

    assert objective(200) == 2 * objective(100)


def test_seeds_count_from_that_of_the_problem_file(write):
    write("stops.csv", "id,x,y\nd,0,0\na,3,4\n")
    study = td.run_sweep(write("day.toml", 'sites = "stops.csv"\nseed = 7\n'), {"drones": [0]}, iterations=1, jobs=1)
    assert [record.seed for record in study.records] == [7, 8, 9]


def test_a_manifests_traffic_counts_from_its_folder_and_its_status_may_have_capitals(write):
    write("cases/stops.csv", "id,x,y\nd,0,0\na,3,4\n")
    write("cases/rush.csv", "from,until,factor\n0min,1000min,2\n")
    manifest = write(
        "cases/all.csv", "file,options,reference,status\nstops.csv,--drones 0 --traffic rush.csv,30,Optimal\n"
    )
    [fault] = td.run_bench(manifest, iterations=1, jobs=1).faults
    assert "20 is under the proven optimum 30" in fault
