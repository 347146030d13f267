"""Sharing jobs among machines so that the last one finishes early."""

from collections.abc import Callable, Iterator, Sequence

MOST_BRANCHES = 1500


def share_out(
    durations: Sequence[float],
    machines: int,
    given: Sequence[int],
    fits: Callable[[int, int], bool] = lambda job, machine: True,
) -> list[int]:
    """The machine of each job, where `fits(job, machine)`; never worse than `given`.

    It takes the best of `given`, longest job first and MULTIFIT (which together make COMBINE), improves that by
    exchanges, and then by a short branch and bound, which is exhaustive for about ten jobs.
    """
    if machines == 1 or len(durations) < 2:
        return list(given)
    shop = Shop(durations, machines, fits)
    longest_first = shop.longest_first()
    best = min([list(given), longest_first, *shop.multifit(shop.span(longest_first))], key=shop.span)
    return shop.branch(shop.exchange(best))


class Shop:
    def __init__(self, durations: Sequence[float], machines: int, fits: Callable[[int, int], bool]) -> None:
        self.durations, self.machines = durations, machines
        self.jobs = sorted(range(len(durations)), key=lambda job: -durations[job])
        self.options = [[m for m in range(machines) if fits(job, m)] or [0] for job in range(len(durations))]
        self.bound = max(max(durations), sum(durations) / machines)

    def loads(self, choice: Sequence[int]) -> list[float]:
        loads = [0.0] * self.machines
        for duration, machine in zip(self.durations, choice, strict=True):
            loads[machine] += duration
        return loads

    def span(self, choice: Sequence[int]) -> float:
        return max(self.loads(choice))

    def longest_first(self) -> list[int]:
        choice, loads = [0] * len(self.jobs), [0.0] * self.machines
        for job in sorted(self.jobs, key=lambda job: len(self.options[job])):
            choice[job] = min(self.options[job], key=loads.__getitem__)
            loads[choice[job]] += self.durations[job]
        return choice

    def multifit(self, high: float) -> Iterator[list[int]]:
        """Halves the interval in which first fit by falling size starts to succeed."""
        low = self.bound
        for _ in range(10):
            size, choice, loads = (low + high) / 2, [0] * len(self.jobs), [0.0] * self.machines
            for job in self.jobs:
                machine = next((m for m in self.options[job] if loads[m] + self.durations[job] <= size), None)
                if machine is None:
                    low = size
                    break
                choice[job] = machine
                loads[machine] += self.durations[job]
            else:
                high = size
                yield choice

    def exchange(self, choice: list[int]) -> list[int]:
        """Relieves the busiest machine by one move or swap at a time."""
        for _ in range(10):
            loads = self.loads(choice)
            busy = loads.index(max(loads))
            partners = [(m, None) for m in range(self.machines)] + [(m, job) for job, m in enumerate(choice)]
            best, move = loads[busy] * (1 - 1e-12), None
            for job in [job for job, machine in enumerate(choice) if machine == busy][:40]:
                for machine, other in partners:
                    shifted = self.durations[job] - (0 if other is None else self.durations[other])
                    span = max(loads[busy] - shifted, loads[machine] + shifted)
                    if span < best and machine in self.options[job] and (other is None or busy in self.options[other]):
                        best, move = span, (job, machine, other)
            if move is None:
                break
            choice[move[0]] = move[1]
            if move[2] is not None:
                choice[move[2]] = busy
        return choice

    def branch(self, best: list[int]) -> list[int]:
        choice, loads, limit, branches = list(best), [0.0] * self.machines, self.span(best) * (1 - 1e-12), 0

        def place(depth: int) -> None:
            nonlocal best, limit, branches
            if depth == len(self.jobs):
                best, limit = list(choice), max(loads) * (1 - 1e-12)
                return
            job = self.jobs[depth]
            for machine in self.options[job]:
                before = loads[machine]
                if max(self.bound, before + self.durations[job], *loads) < limit and branches < MOST_BRANCHES:
                    branches += 1
                    choice[job], loads[machine] = machine, before + self.durations[job]
                    place(depth + 1)
                    loads[machine] = before

        if len(self.jobs) <= 30:
            place(0)
        return best
