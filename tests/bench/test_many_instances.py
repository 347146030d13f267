"""Means over instances and seeds, and the totals that the papers' tables have."""

from pathlib import Path

import pytest
from matplotlib.figure import Figure

import truckdrone as td
from tests.helpers import INSTANCES
from truckdrone.studies.measures import measures_of

MANIFEST = "file,options,group\n2.csv,,small\n4.csv,,small\n8.csv,--truck-speed 2,large\n"


@pytest.fixture
def trips(write):
    """Each is there and back, and is named for its length."""
    return [write(f"{length}.csv", f"id,x,y\ndepot,0,0\na,{length / 2},0\n") for length in (2, 4, 8)]


def table_of(done):
    assert done.exit_code == 0, done.output
    return [line.split() for line in done.stdout.splitlines()]


def test_a_sweep_of_several_files_gives_their_means(cli, trips):
    header, *rows = table_of(cli("sweep", *trips[:2], "--vary", "truck-speed=1,2", "--drones", 0, "--iterations", 2))
    assert header[:4] == ["truck_speed", "makespan", "best", "worst"]
    assert [row[:4] for row in rows] == [["1", "3", "3", "3"], ["2", "1.5", "1.5", "1.5"]]


def test_a_sweep_of_a_manifest_has_a_row_for_each_group_under_its_own_options(cli, write, trips):
    words = (
        "sweep",
        write("all.csv", MANIFEST),
        "--vary",
        "drones=0,1",
        "--drone-speed",
        4,
        "--variant",
        "tspd",
        "--iterations",
        9,
    )
    _, *rows = table_of(cli(*words, "--seeds", 1, "--show", "by-drone"))
    assert [(*row[:3], row[-2]) for row in rows] == [
        ("small", "0", "3", "0"),
        ("small", "1", "0.75", "1"),
        ("large", "0", "4", "0"),
        ("large", "1", "2", "1"),
    ]
    assert Path("all-results/chart-by_drone.png").exists()
    assert len(table_of(cli(*words, "--seeds", 1, "--group", "large"))) == 1 + 2


def test_several_instances_are_drawn_as_boxes(trips):
    sweep = td.run_sweep(trips, {"truck_speed": [1, 2]}, seeds=2, drones=0, iterations=2, jobs=1)
    boxes = td.plot_sweep(sweep, ax=Figure().add_subplot()).patches
    assert [sorted({*box.get_path().vertices[:-1, 1]}) for box in boxes] == [[3, 6], [1.5, 3]]


def test_a_site_table_with_a_column_file_is_no_manifest(write):
    sites = write("sites.csv", "id,x,y,file,group\ndepot,0,0,1,1\na,3,0,2,1\n")
    assert td.run_sweep(sites, {"drones": [0]}, seeds=1, iterations=2).rows[0][1] == "6"


def test_a_bench_takes_seeds_and_lists_more_totals(cli, write, trips):
    words = "--seeds", 2, "--seed", 5, "--show", "truck_distance", "--drones", 0, "--iterations", 2
    header, small, _ = table_of(cli("bench", write("all.csv", MANIFEST), *words))
    assert (header[-2:], small[:4], small[-2:]) == (["best", "truck_distance"], ["small", "2", "0", "3"], ["3", "3"])
    lines = Path("all-results/cases.csv").read_text().splitlines()
    assert [line.split(",")[-2] for line in lines] == ["seed", *"565656"]


def test_a_total_that_there_is_not_is_named(write, trips):
    with pytest.raises(td.InputError, match=r"--show mean_radios is no total.*mean_radius"):
        td.run_bench(write("all.csv", MANIFEST), show=["mean_radios"], iterations=2, jobs=1)


def test_the_measures_of_a_plan_that_is_worked_out_by_hand():
    fleet = [
        td.Vehicle("van", home="0", speed=1, distance_cost=1, fixed_cost=10),
        td.Vehicle("quad", "drone", home="van", count=2, speed=2, distance_cost=0.5, fixed_cost=2),
    ]
    problem = td.Problem.from_arrays([(0, 0), (8, 0), (4, 3), (8, 6)], vehicles=fleet)
    sorties = td.Sortie(0, 0, ("2",), 1, type="quad"), td.Sortie(1, 1, ("3",), 2, type="quad")
    result = td.validate(problem, td.Plan((td.Route("van", ("0", "1", "0"), sorties),)))
    assert result.feasible and result.objective == 26 + 4 + 13
    expected = {"by_drone": 2, "drones_used": 2, "mean_radius": 5.5, "max_radius": 6, "truck_cost_share": 26 / 43}
    assert measures_of(result) == pytest.approx(expected | {"cost": 43, "makespan": 16, "latest_finish": 16})


def test_the_energy_of_a_sortie_and_the_time_to_the_best_plan():
    result = td.solve(INSTANCES / "tspds.toml", iterations=20)
    found = measures_of(result)
    assert found["sortie_energy"] * found["by_drone"] == pytest.approx(result.totals["drone_energy"])
    assert 0 < found["found_after"] <= result.run.seconds
