"""The search's local updates against timing from scratch, under random mixes of rules."""

import os
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import ROOT
from tests.tandem.random_problems import random_problem
from truckdrone.families.protocol import Layout
from truckdrone.pipeline.drone_file import drone_text


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    path = tmp_path_factory.mktemp("incremental") / "incremental"
    sources = ["tests/c/incremental.c", *ROOT.glob("penalties/*.c"), *ROOT.glob("src/*/*.c")]
    flags = ["-O1", "-std=c11", "-D_POSIX_C_SOURCE=200809L", "-Ipenalties", "-Isrc", "-o", path]
    subprocess.run([os.environ.get("CC", "cc"), *flags, *sources, "-lm", "-lpthread", "-ldl"], cwd=ROOT, check=True)
    return path


@settings(max_examples=200)
@given(st.integers(0, 10**6), st.integers(1, 40), st.integers(0, 4), st.booleans())
def test_each_step_leaves_the_times_that_a_full_pass_would(program, seed, customers, drones, fleet):
    problem = random_problem(seed, customers, drones=drones, fleet=fleet, extras=True)
    path = program.with_suffix(".drone")
    path.write_text(drone_text(problem, problem._family.encode(Layout("compact"), None)))
    done = subprocess.run([program, path, str(seed), "300"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "")
