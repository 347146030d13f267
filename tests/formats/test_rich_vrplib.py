"""VRPLIB files with a fleet, Nguyen's files, and solutions as .sol files."""

import pytest

import truckdrone as td
from tests.formats.samples import NGUYEN, RICH
from tests.helpers import INSTANCES
from truckdrone.studies.manifest import read_manifest

BEST = 7 + 2 * (20 + 2 * 19.9) + 9


def test_every_section_acts_and_the_plan_goes_out_and_in(write, cli, tmp_path):
    path = write("rich.vrp", RICH)
    assert cli("solve", path, "--round-down", 0.1, "--iterations", 50, "--export", "rich.sol").exit_code == 0
    assert (tmp_path / "rich.sol").read_text() == f"Route #1:\nRoute #2:\nRoute #3: 2 1 3\nCost: {BEST:.12g}\n"
    result = td.validate(path, "rich.sol", round_down=0.1)
    assert (result.feasible, result.objective, len(result.plan.unserved)) == (True, pytest.approx(BEST), 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 2\nDEPOT", "3 4\nDEPOT", "4 is no depot"),
        ("2 1\n3 2\nVEHICLES_FIXED", "2 1\n3 4\nVEHICLES_FIXED", "4 is no depot"),
        ("MAX_DURATION", "MAX_DISTANCE", "line 3: VEHICLES_MAX_DISTANCE is not supported"),
        ("2 5\n3 2\n", "3 2\n", "CAPACITY_SECTION needs a row for each of the 3 VEHICLES"),
        (
            "VEHICLES_FIXED_COST",
            "VEHICLES_COLOUR",
            "VEHICLES_COLOUR_SECTION is not supported",
        ),
    ],
)
def test_faults_of_the_fleet_are_named(write, old, new, message):
    with pytest.raises(td.InputError, match=f"rich.vrp: .*{message}"):
        td.read(write("rich.vrp", RICH.replace(old, new)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Route #4: 2", "line 1: route 4 is for vehicle 4"),
        ("Route #1: 2\nRoute #1: 3", "line 2: there is a route 1 already"),
        ("Route #1: 5", "line 1: a site is 5"),
        ("Route #1: 2\n3 4", "line 2: this should be like"),
    ],
)
def test_faults_of_a_solution_are_named(write, text, message):
    with pytest.raises(td.InputError, match=f"plan.sol: {message}"):
        td.validate(write("rich.vrp", RICH), write("plan.sol", text))


def test_a_plan_with_drones_is_no_sol_file(tmp_path):
    with pytest.raises(td.InputError, match="only trucks"):
        td.export(td.solve(INSTANCES / "vrpd.toml", iterations=5), tmp_path / "plan.sol")


def test_the_published_solutions_have_their_published_values(benchmarks):
    for case in read_manifest(benchmarks / "trucks-rich.csv"):
        result = td.validate(case.file, case.file.with_suffix(".sol"), **case.options)
        assert (result.feasible, result.objective) == (True, pytest.approx(float(case.reference), rel=1e-5)), case.name


def test_nguyens_longer_header_is_a_pdsvrp(write):
    problem = td.read(write("n.txt", NGUYEN))
    # The drone has time for one of the two far customers; the other, and the heavy one, go by road.
    assert (problem.variant, td.solve(problem, iterations=30).objective) == ("pdsvrp", 10 * 0.5 + (14 + 2) * 3)
