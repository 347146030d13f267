from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from truckdrone.native.scheduling import share_out


def span(durations, choice):
    return max(sum(d for d, chosen in zip(durations, choice, strict=True) if chosen == machine) for machine in choice)


@given(st.lists(st.integers(1, 50), min_size=1, max_size=6), st.integers(1, 3))
def test_the_last_machine_is_within_the_bound_of_longest_first(durations, machines):
    best = min(span(durations, choice) for choice in product(range(machines), repeat=len(durations)))
    shared = share_out(durations, machines, [0] * len(durations), lambda job, machine: True)
    assert span(durations, shared) <= (4 / 3 - 1 / (3 * machines)) * best + 1e-9


def test_an_exchange_mends_what_longest_first_leaves():
    assert span([3, 3, 2, 2, 2], share_out([3, 3, 2, 2, 2], 2, [0] * 5, lambda job, machine: True)) == 6


def test_a_job_stays_off_a_machine_that_it_does_not_fit():
    assert share_out([5, 5, 1], 2, [0, 0, 0], lambda job, machine: job == 2 or machine == 0) == [0, 0, 1]
