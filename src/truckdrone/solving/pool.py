"""The workers of one search. They play each phase side by side, and all go on from the best plan of any."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from copy import copy
from dataclasses import replace
from functools import partial
from queue import SimpleQueue
from typing import Self, TypeVar

from truckdrone.custom.code import Custom
from truckdrone.model.plan import Plan
from truckdrone.native.anneal import Slot
from truckdrone.native.budget import Budget
from truckdrone.native.encoding import Layout
from truckdrone.native.isolation import Isolated
from truckdrone.native.phase import Phase
from truckdrone.native.watch import Unwatched, Watch
from truckdrone.problem import Problem, scenario_of
from truckdrone.solving.candidate import Candidate
from truckdrone.solving.turn import Turn
from truckdrone.solving.with_code import assess, prepared

T = TypeVar("T")

# Spelling a plan out and checking it takes about this long a site.
CLOSING_SECONDS = 60e-6
# Seeds lie so far apart, so that no task or worker has the random choices of another, or of a neighbouring --seed.
TASK_SEEDS, WORKER_SEEDS = 10_007, 1_000_000_000_039


def closing_seconds(problem: Problem) -> float:
    return CLOSING_SECONDS * len(scenario_of(problem).sites)


class WorkerPool(ExitStack):
    """Each worker is a thread; or a process, where a user's C code steers."""

    def __init__(self, size: int, seed: int, custom: Custom | None, watch: Watch) -> None:
        super().__init__()
        self.size, self.seed, self.custom, self.watch = size, seed, custom and custom.steering, watch
        self.searches: list[str] = []  # of the phases played so far

    def __enter__(self) -> Self:
        isolated = self.custom is not None and self.custom.library is not None
        self._children = [self.enter_context(Isolated()) for _ in range(self.size * isolated)]
        self._threads: ThreadPoolExecutor | None = self.enter_context(ThreadPoolExecutor(self.size))
        return self

    def under(self, custom: Custom | None) -> Self:
        """The same workers, steered by another state of the same code, or by none."""
        pool = copy(self)
        pool.custom = custom and custom.steering
        return pool

    def prepared(self, problem: Problem, custom: Custom) -> tuple[Problem, Custom]:
        """Each process is asked, so that all have started before the search does."""
        job = partial(prepared, problem, custom)
        return self.do(*[Unwatched(job)] * self.size)[0] if self._children else job()

    def assess(self, problem: Problem, plan: Plan) -> Candidate:
        return self.do(Unwatched(partial(assess, plan, problem, self.custom)))[0]

    def do(self, *jobs: Callable[[Watch], T]) -> list[T]:
        """One job a worker. The first to fail stops the others."""

        def perform(number: int) -> T:
            if self.custom and self._children:
                return self._children[number].run(self.custom.name, jobs[number], self.watch)
            return jobs[number](self.watch)

        return self._side_by_side(perform, len(jobs))

    def share_out(self, tasks: Sequence[Callable[[Self, Budget], T]], budget: Budget, earlier: int = 0) -> list[T]:
        """Each task gets one worker to itself, an equal part of the budget, and a seed that no `earlier` task had."""

        def perform(worker: int) -> list[T]:
            own, done = range(worker, len(tasks), self.size), []
            for number, share in zip(own, budget.parts(len(own)), strict=True):
                done.append(tasks[number](self._only(worker, self.seed + TASK_SEEDS * (1 + earlier + number)), share))
                if self.watch.stopped:
                    break
            return done

        return [result for done in self._side_by_side(perform, min(self.size, len(tasks))) for result in done]

    def _only(self, worker: int, seed: int) -> Self:
        pool = copy(self)
        pool.size, pool.seed, pool._threads, pool._children = 1, seed, None, self._children[worker : worker + 1]
        return pool

    def _side_by_side(self, perform: Callable[[int], T], count: int) -> list[T]:
        if self._threads is None:  # this is one of the workers
            return [perform(0)]
        futures = [self._threads.submit(perform, number) for number in range(count)]
        ended: SimpleQueue[Future[T]] = SimpleQueue()  # unlike `wait`, it is safe from interrupts
        try:
            for future in futures:
                future.add_done_callback(ended.put)
            for _ in futures:
                ended.get().result()
        except BaseException:  # or an interrupt, if this is the main thread
            self.watch.stop()
            raise
        return [future.result() for future in futures]

    def search(
        self, problem: Problem, layout: Layout, phases: Sequence[Phase], budget: Budget, start: Candidate | None
    ) -> Candidate:
        best, watch, whole = start, self.watch, sum(phase.share for phase in phases)
        closing = closing_seconds(problem)
        kept = budget.can_spare(closing * self.size)
        budget, left, setting_up = budget.less(kept), whole, closing
        searched, played, longest = False, False, max(phases, key=lambda phase: phase.share)
        for number, phase in enumerate(phases):
            allowance = Budget(budget.first(phase.share / left).deadline, budget.first(phase.share / whole).iterations)
            left, seconds = max(left - phase.share, 1e-9), allowance.seconds
            # On a large input with little time, a phase could be over before it has begun.
            is_needed = phase is longest and not played and (best is None or best.rank.broken > 0 or budget.is_prelude)
            hopeless = seconds is not None and seconds < setting_up and not is_needed
            if hopeless or (watch.stopped and not _lacks_plan(best)):
                continue
            slots = self._slots(number, kept if phase is phases[-1] else 0)
            turns = self.do(*(Turn(problem, layout, phase, allowance, slot, self.custom, best) for slot in slots))
            self.searches.append(phase.search)
            found, ready = min(((found, ready) for found, ready in turns if found), key=lambda turn: turn[0].rank)
            setting_up, played = max(setting_up, ready), True
            searched |= seconds is None or seconds > ready
            if best is None or _replaces(found, best):
                best = found
            watch.note(*best.rank)
        assert best is not None
        return replace(best, searched=searched)

    def _slots(self, phase: int, closing: float) -> list[Slot]:
        seeds = (1000 * self.seed + phase + WORKER_SEEDS * worker for worker in range(self.size))
        return [Slot(seed, worker, self.size, closing=closing / self.size) for worker, seed in enumerate(seeds)]


def _lacks_plan(best: Candidate | None) -> bool:
    return best is None or not (best.plan.routes or best.result.feasible)


def _replaces(later: Candidate, earlier: Candidate) -> bool:
    """Between two failures the later has had more search, and the count of broken rules says little."""
    both_fail = earlier.rank.broken > 0 and later.rank.broken > 0
    return later.rank < earlier.rank or (both_fail and not math.isinf(later.rank.objective))
