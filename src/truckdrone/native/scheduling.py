"""Sharing jobs among machines so that the last one finishes early."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

MOST_EXCHANGES, MOST_TRIED = 10, 40  # the latter of the busiest machine's jobs


def share_out(
    durations: Sequence[float], machines: int, given: Sequence[int], fits: Callable[[int, int], bool]
) -> list[int]:
    """The machine of each job, where `fits(job, machine)`; never worse than `given`.

    It takes the better of that and longest job first, and then relieves the busiest machine by moves and swaps.
    """
    if machines == 1 or len(durations) < 2:
        return list(given)
    options = [[m for m in range(machines) if fits(job, m)] or [0] for job in range(len(durations))]
    choice = min(
        list(given), _longest_first(durations, machines, options), key=lambda c: np.bincount(c, durations).max()
    )
    for _ in range(MOST_EXCHANGES):
        loads = np.bincount(choice, durations, machines).tolist()
        busy = loads.index(max(loads))
        partners = [(m, None) for m in range(machines)] + [(m, job) for job, m in enumerate(choice)]
        best, move = loads[busy] * (1 - 1e-12), None
        for job, (machine, other) in product([j for j, m in enumerate(choice) if m == busy][:MOST_TRIED], partners):
            shifted = durations[job] - (0 if other is None else durations[other])
            span = max(loads[busy] - shifted, loads[machine] + shifted)
            if span < best and machine in options[job] and (other is None or busy in options[other]):
                best, move = span, (job, machine, other)
        if move is None:
            break
        choice[move[0]] = move[1]
        if move[2] is not None:
            choice[move[2]] = busy
    return choice


def _longest_first(durations: Sequence[float], machines: int, options: Sequence[Sequence[int]]) -> list[int]:
    choice, loads = [0] * len(durations), [0.0] * machines
    for job in sorted(range(len(durations)), key=lambda job: (len(options[job]), -durations[job])):
        choice[job] = min(options[job], key=loads.__getitem__)
        loads[choice[job]] += durations[job]
    return choice
