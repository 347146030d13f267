"""The three stages one by one, and their files in other hands."""

import re
import shutil
import subprocess
from itertools import permutations

import lkh
import numpy as np
import pytest

import truckdrone as td
from tests.helpers import INSTANCES, ROOT, needs_lkh, scattered
from truckdrone.native.library import lkh_executable

pytestmark = needs_lkh


@pytest.mark.parametrize("encoding", ["compact", "flat"])
@pytest.mark.parametrize("variant", ["tspd", "vrpd"])
def test_the_outtour_spells_its_objective(tmp_path, variant, encoding):
    problem = scattered(10, variant=variant)
    files = td.generate(problem, tmp_path, iterations=30, encoding=encoding)
    assert td.run(files.par) == files.outtour
    result = td.validate(problem, files.outtour)
    penalty = int(re.search(r"Cost = (\d+)_\d+", files.outtour.read_text())[1])
    scale = float(re.search(r"penalty_scale: (\S+)", files.drone.read_text())[1])
    assert result.feasible
    assert penalty / scale == pytest.approx(result.objective)
    assert result.objective < td.validate(problem, files.tour).objective


def test_the_executable_needs_only_the_three_files(tmp_path):
    problem = scattered(10, name="a $b\nEOF")
    td.generate(problem, tmp_path / "here", iterations=5)
    moved = shutil.move(tmp_path / "here", tmp_path / "thé $re")
    subprocess.run([lkh_executable(), moved / "a_b_EOF.par"], env={}, check=True, capture_output=True)
    assert td.validate(problem, moved / "a_b_EOF.outtour").feasible


@pytest.mark.parametrize("setting", ["MOVE_TYPE = 5 SPECIAL", "MOVE_TYPE = 3\nMAX_SWAPS = 5", "GAIN23 = YES"])
def test_other_lkh_settings_work(tmp_path, setting):
    files = td.generate(scattered(15), tmp_path, iterations=10)
    files.par.write_text(files.par.read_text() + setting)
    assert td.validate(scattered(15), td.run(files.par)).feasible


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        ("drone", "truckdrone: 3", "truckdrone: 4", "format version"),
        ("drone", "vehicles: home count", "vehicles: home cooling", r"line \d+: vehicles has a column that .* cooling"),
        ("drone", "drones: count", "drones: crew", "drones lacks a column: count"),
        (
            "drone",
            "horizon: ",
            "horizon: soon",
            r"line \d+: horizon holds something that is not a number",
        ),
        ("drone", "sites: 11", "sites: 12", "too few values"),
        ("tour", "\n2\n", "\n3\n", "each of 1 to 11 once"),
        ("par", "SPECIAL", "SPECIOUS", "SPECIOUS"),
    ],
)
def test_damaged_files_are_named(tmp_path, suffix, old, new, message):
    files = td.generate(scattered(10), tmp_path, iterations=1)
    path = getattr(files, suffix)
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(td.InputError, match=message):
        td.run(files.par)


def test_an_outtour_for_other_sites_is_refused(tmp_path):
    outtour = td.run(td.generate(scattered(4), tmp_path).par)
    with pytest.raises(td.InputError, match="other sites"):
        td.validate(scattered(4, ids="abcde"), outtour)


@pytest.mark.parametrize(("encoding", "dimension"), [("compact", 9), ("flat", 1 + 8 * 7)])
def test_the_lkh_package_reads_our_files(tmp_path, encoding, dimension):
    files = td.generate(scattered(8, variant="tspmd"), tmp_path, iterations=5, encoding=encoding, neighbours=6)
    problem, solution = lkh.LKHProblem.load(files.drone), lkh.LKHProblem.load(td.run(files.par))
    assert (problem.dimension, problem.capacity) == (dimension, 2)
    assert sorted(solution.tours[0]) == list(range(1, dimension + 1))
    first = min(problem.get_nodes())
    length = problem.trace_tours([[node - 1 + first for node in solution.tours[0]]])[0]
    assert f"_{length}," in solution.comment


def test_the_lkh_package_drives_our_executable():
    points = np.random.default_rng(1).integers(0, 100, (8, 2))
    matrix = abs(points[:, None] - points[None]).sum(axis=2)
    rows = "\n".join(" ".join(map(str, row)) for row in matrix)
    header = "TYPE: TSP\nDIMENSION: 8\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
    problem = lkh.LKHProblem.parse(f"{header}\nEDGE_WEIGHT_SECTION\n{rows}\nEOF\n")
    [tour] = lkh.solve(str(lkh_executable()), problem=problem, runs=3, max_trials=50)

    def length(order):
        return matrix[order, np.roll(order, 1)].sum()

    assert length(np.array(tour) - 1) == min(length([0, *order]) for order in permutations(range(1, 8)))


@pytest.mark.parametrize(("drones", "neighbours"), [(1, 6), (2, 9)])
def test_several_drones_get_more_points_by_default(tmp_path, drones, neighbours):
    files = td.generate(scattered(12, drones=drones), tmp_path, encoding="flat")
    assert lkh.LKHProblem.load(files.drone).dimension == 1 + 12 * (1 + neighbours)


def test_the_trials_bound_the_calls_of_the_penalty_in_lkhs_descents(tmp_path):
    problem = scattered(60)
    files = td.generate(problem, tmp_path, iterations=8)
    text = files.drone.read_text()
    assert 100 < int(re.search(r"^trial_calls: (\d+)", text, re.MULTILINE)[1]) < 10**4

    def objective(calls):
        files.drone.write_text(re.sub(r"trial_calls: \d+", f"trial_calls: {calls}", text))
        return td.validate(problem, td.run(files.par)).objective

    assert objective(10**6) < 0.98 * objective(1)


@pytest.mark.parametrize(
    ("variant", "penalty"),
    {
        **dict.fromkeys(("fstsp", "tspd"), "fstsp"),
        **dict.fromkeys(("tspmd", "mfstsp"), "tspmd"),
        **dict.fromkeys(("tspds", "mtspds", "pdstsp", "pdsvrp"), "stations"),
        **dict.fromkeys(("lrp", "lrphsd", "mixed-fleet"), "bases"),
        "vrpd": "vrpd",
        "general": "general",
    }.items(),
)
def test_each_variant_has_the_penalty_that_the_readme_gives_it(variant, penalty, tmp_path):
    assert f"\npenalty: {penalty}\n" in td.generate(INSTANCES / f"{variant}.toml", tmp_path).drone.read_text()
    [row] = [line for line in (ROOT / "penalties/README.md").read_text().splitlines() if f"`{variant}`" in line]
    assert f"[{penalty}.c]" in row
