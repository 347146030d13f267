import subprocess

import pytest


@pytest.fixture(scope="module")
def breed(build):
    program = build("breed")
    return lambda tour, best: subprocess.check_output([program, tour, best], text=True)


def test_the_good_halves_of_two_tours_add_up(breed):
    assert breed("adbecfghijklm", "abcdefgkhljim") == "abcdefghijklm"


def test_a_stretch_may_be_taken_backwards(breed):
    assert breed("adbecfghijklm", "agfedcbkhljim") == "abcdefghijklm"


def test_a_tour_that_cannot_beat_the_best_stays_as_it_is(breed):
    assert breed("adbecfghijklm", "abcdefghijklm") == "adbecfghijklm"
