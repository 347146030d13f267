"""One worker's search: the family's phases, each starting from the best plan so far."""

import math
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from truckdrone.custom.code import Custom
from truckdrone.errors import InputError, SolverError
from truckdrone.families.protocol import Encoding, Layout, Phase
from truckdrone.formats.text import Source
from truckdrone.pipeline.anneal import anneal_plan, anneal_tour
from truckdrone.pipeline.budget import Budget
from truckdrone.pipeline.close import Found, find_in_plan, find_in_tour
from truckdrone.pipeline.drone_file import drone_text, par_text, read_tour, tour_text
from truckdrone.pipeline.generate import SolverFiles
from truckdrone.pipeline.native import Model, lkh_executable
from truckdrone.pipeline.run import NO_LKH, run_lkh
from truckdrone.pipeline.watch import Watch
from truckdrone.problem import Problem

# Spelling a plan out and checking it takes about this long a site.
CLOSING_SECONDS = 60e-6


def phases_for(problem: Problem, layout: Layout, search: str, custom: Custom | None = None) -> Sequence[Phase]:
    phases = problem._family.phases(layout) if custom is None else _phases_for_any_rule(problem, layout)
    in_python = custom is not None and custom.rule is not None
    if search == "lkh":
        if lkh_executable() is None or in_python:
            raise InputError("LKH-3 cannot call a rule in Python; use --search anneal, or C" if in_python else NO_LKH)
        return [Phase("lkh", 1)]
    if search == "anneal" or lkh_executable() is None or in_python:
        return [phase for phase in phases if phase.engine != "lkh"]
    return phases


def _phases_for_any_rule(problem: Problem, layout: Layout) -> Sequence[Phase]:
    """Splitting and inserting know nothing of an added rule, but lean different ways; a flat tour leans none."""
    count = len(problem.sites)
    phases = [
        Phase("lkh", 0.1),
        Phase("tour", 0.45, 1.5, 0.03, count * count),
        Phase("plan", 0.3, 0.7, 0.03, count * count),
    ]
    if "flat" in problem._family.ENCODINGS and layout.encoding == "auto" and count <= 60:
        phases.append(Phase("tour", 0.15, 40 / count, 0.05, count * count, encoding="flat"))
    return phases


@dataclass(frozen=True)
class Worker:
    """All of it can be pickled, unless the rule is a Python function."""

    problem: Problem
    layout: Layout
    phases: Sequence[Phase]
    budget: Budget
    seed: int
    custom: Custom | None = None
    start: Found | None = None

    def __call__(self, watch: Watch) -> Found:
        best, whole = self.start, sum(phase.share for phase in self.phases)
        closing = CLOSING_SECONDS * len(self.problem.sites)
        budget, left, setting_up = self.budget.less(closing), whole, closing
        searched = False
        for number, phase in enumerate(self.phases):
            allowance = Budget(budget.first(phase.share / left).deadline, budget.first(phase.share / whole).iterations)
            left = max(left - phase.share, 1e-9)
            # On a large input with little time, a phase could be over before it has begun.
            if best is not None and (
                watch.stopped or (allowance.seconds is not None and allowance.seconds < setting_up)
            ):
                continue
            available = allowance.seconds
            found, seconds = self._play(phase, allowance, best, 1000 * self.seed + number, watch)
            setting_up = max(setting_up, seconds)
            searched |= available is None or available > seconds
            # Between two failures the later has had more search, and the count of broken rules says little.
            if (
                best is None
                or found.rank < best.rank
                or (best.rank[0] and found.rank[0] and not math.isinf(found.rank[1]))
            ):
                best = found
            watch.note(*best.rank)
        assert best is not None
        return replace(best, searched=searched)

    def _play(self, phase: Phase, budget: Budget, best: Found | None, seed: int, watch: Watch) -> tuple[Found, float]:
        """Also returns how long it took to get ready."""
        began, problem, family = time.monotonic(), self.problem, self.problem._family
        # Ruin and recreate needs no tour, so the smallest encoding will do to carry the problem.
        chosen = "compact" if phase.engine == "plan" else phase.encoding or self.layout.encoding
        encoding = family.encode(replace(self.layout, encoding=chosen), best.plan if best else None)
        if best and best.tour and len(best.tour) == len(encoding.tour):
            encoding = replace(encoding, tour=best.tour)
        text = drone_text(problem, encoding, self.custom)
        with Model(text) as model:
            if self.custom:
                model.attach(self.custom, problem.sites)
            ready = time.monotonic() - began
            if phase.engine == "plan":
                plan = best.plan if best and best.keeps_base_rules else model.spell(encoding.tour, family)
                plan = anneal_plan(model, family, plan, phase, budget, seed, watch)
                return find_in_plan(problem, plan, model, self.custom), ready
            if phase.engine == "tour":
                tour: Sequence[int] = anneal_tour(model, encoding.tour, phase, budget, seed, watch)
            else:
                tour = self._lkh(text, encoding, budget, seed, watch)
            return find_in_tour(problem, tour, model, self.custom), ready

    def _lkh(self, text: str, encoding: Encoding, budget: Budget, seed: int, watch: Watch) -> Sequence[int]:
        if budget.seconds == 0:
            return encoding.tour
        with tempfile.TemporaryDirectory(prefix="truckdrone-") as folder:
            files = SolverFiles.named(Path(folder), "problem")
            files.drone.write_text(text, encoding="utf-8")
            files.tour.write_text(tour_text("problem", encoding.tour))
            files.par.write_text(par_text("problem", encoding, seed, budget.seconds, budget.iterations))
            try:
                run_lkh(files.par, Path(folder), watch, budget.seconds, self.custom)
            except (InputError, SolverError) as error:
                if self.custom:
                    raise
                watch.warnings.append(f"{error}; the search went on from the best plan so far")
            if not files.outtour.exists():
                return encoding.tour
            return read_tour(Source.open(files.outtour), len(encoding.tour))
