import subprocess

import numpy as np
import pytest

import truckdrone as td
from truckdrone.native.drone_file import drone_text
from truckdrone.native.fleet import encode_bare
from truckdrone.problem import scenario_of

POINTS = np.random.default_rng(0).uniform(0, 100, (301, 2))


@pytest.fixture(scope="module")
def neighbours(build):
    program = build("neighbours")

    def of(**windows):
        problem = td.Problem.from_arrays(POINTS, variant="vrpd", **windows)
        text = drone_text(problem, encode_bare(scenario_of(problem)))
        return np.loadtxt(subprocess.check_output([program], input=text, text=True).splitlines(), dtype=int)

    return of


def test_without_windows_they_are_the_nearest(neighbours):
    distances = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
    assert (neighbours() == distances.argsort(axis=1)[:, 1:49]).all()


def test_under_windows_they_are_those_of_the_same_half_of_the_day(neighbours):
    is_late = np.arange(301) % 2
    opens, closes = 5000.0 * is_late, 5000.0 * is_late + 500
    closes[0] = np.inf
    for site, others in enumerate(neighbours(earliest=opens, latest=closes)[1:], 1):
        assert len(set(others) - {site}) == 48
        assert set(is_late[others[others > 0]]) == {is_late[site]}
