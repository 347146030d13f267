"""The search's local updates against timing from scratch, under random mixes of rules."""

import subprocess

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.general.random_problems import random_problem as random_fleet
from tests.tandem.random_problems import random_problem
from truckdrone.native.drone_file import drone_text
from truckdrone.native.encode import encode
from truckdrone.native.encoding import Layout
from truckdrone.problem import scenario_of


@pytest.fixture(scope="module")
def program(build):
    return build("incremental")


def assert_steps_keep_times(program, problem, seed):
    path = program.with_suffix(".drone")
    path.write_text(drone_text(problem, encode(scenario_of(problem), Layout("compact"), None)))
    done = subprocess.run([program, path, str(seed), "300"], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


@settings(max_examples=100)
@given(st.integers(0, 10**6), st.integers(1, 40), st.integers(0, 4), st.booleans())
def test_each_step_leaves_the_times_that_a_full_pass_would(program, seed, customers, drones, fleet):
    assert_steps_keep_times(program, random_problem(seed, customers, drones=drones, fleet=fleet, extras=True), seed)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 25))
@example(1011, 12)  # a launch that waited for a swap which now ends sooner
@example(1218, 19)  # a revisit to a customer whom another truck is given
@example(1047, 23)  # a drone that rests at its reload, under the fixed order
@example(1, 6)  # a break by the hours, which the route escapes its two times for by setting out late
@example(524287, 7)  # a step that leaves several out is not given up without a limit
def test_so_it_does_for_any_fleet(program, seed, customers):
    assert_steps_keep_times(program, random_fleet(seed, customers), seed)
