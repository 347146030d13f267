from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from truckdrone.native.scheduling import share_out


def span(durations, choice):
    return max(sum(d for d, chosen in zip(durations, choice, strict=True) if chosen == machine) for machine in choice)


@given(st.lists(st.integers(1, 50), min_size=1, max_size=6), st.integers(1, 3))
def test_few_jobs_are_shared_out_optimally(durations, machines):
    best = min(span(durations, choice) for choice in product(range(machines), repeat=len(durations)))
    assert span(durations, share_out(durations, machines, [0] * len(durations))) == best


@pytest.mark.parametrize("machines", [2, 5, 20])
def test_the_worst_case_of_longest_first_is_solved(machines):
    durations = [*range(machines, 2 * machines)] * 2 + [machines]
    assert span(durations, share_out(durations, machines, [0] * len(durations))) == 3 * machines


def test_a_job_stays_off_a_machine_that_it_does_not_fit():
    assert share_out([5, 5, 1], 2, [0, 0, 0], lambda job, machine: job == 2 or machine == 0) == [0, 0, 1]
