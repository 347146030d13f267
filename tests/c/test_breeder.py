import os
import subprocess

import pytest

from tests.helpers import ROOT


@pytest.fixture(scope="module")
def breed(tmp_path_factory):
    program = tmp_path_factory.mktemp("breed") / "breed"
    sources = ["tests/c/breed.c", "src/anneal/breeder.c", "src/core/arena.c"]
    subprocess.run([os.environ.get("CC", "cc"), "-Ipenalties", "-Isrc", *sources, "-o", program], cwd=ROOT, check=True)
    return lambda tour, best: subprocess.check_output([program, tour, best], text=True)


def test_the_good_halves_of_two_tours_add_up(breed):
    assert breed("adbecfghijklm", "abcdefgkhljim") == "abcdefghijklm"


def test_a_stretch_may_be_taken_backwards(breed):
    assert breed("adbecfghijklm", "agfedcbkhljim") == "abcdefghijklm"


def test_a_tour_that_cannot_beat_the_best_stays_as_it_is(breed):
    assert breed("adbecfghijklm", "abcdefghijklm") == "adbecfghijklm"
