"""One worker's search: the family's phases, each starting from the best plan so far."""

import math
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from truckdrone.errors import InputError, SolverError
from truckdrone.families.protocol import Encoding, Layout, Phase
from truckdrone.formats.text import Source
from truckdrone.model.plan import Plan
from truckdrone.pipeline.anneal import anneal
from truckdrone.pipeline.budget import Budget
from truckdrone.pipeline.drone_file import drone_text, par_text, read_tour, tour_text
from truckdrone.pipeline.generate import SolverFiles
from truckdrone.pipeline.native import Model, lkh_executable
from truckdrone.pipeline.run import NO_LKH, run_lkh
from truckdrone.pipeline.watch import Watch
from truckdrone.problem import Problem
from truckdrone.result import Result, judge


def rank(result: Result) -> tuple[int, float]:
    """Lower is better."""
    return (2**31, math.inf) if math.isnan(result.objective) else (len(result.violations), result.objective)


def phases_for(problem: Problem, layout: Layout, search: str) -> Sequence[Phase]:
    phases = problem._family.phases(layout)
    if search == "lkh":
        if lkh_executable() is None:
            raise InputError(NO_LKH)
        return [Phase("lkh", 1)]
    if search == "anneal" or lkh_executable() is None:
        return [phase for phase in phases if phase.engine != "lkh"]
    return phases


@dataclass(frozen=True)
class Worker:
    problem: Problem
    layout: Layout
    phases: Sequence[Phase]
    watch: Watch
    seed: int

    def search(self, budget: Budget, best: Result | None = None) -> Result:
        whole = sum(phase.share for phase in self.phases)
        left = whole
        for number, phase in enumerate(self.phases):
            if best is not None and (self.watch.stopped or budget.seconds == 0):
                break
            allowance = Budget(budget.first(phase.share / left).deadline, budget.first(phase.share / whole).iterations)
            found = judge(self.problem, self._play(phase, allowance, best, 1000 * self.seed + number))
            # Between two failures the later has had more search, and the count of broken rules says little.
            if best is None or rank(found) < rank(best) or not (best.feasible or found.feasible):
                best = found
            self.watch.note(len(best.violations), best.objective)
            left -= phase.share
        assert best is not None
        return best

    def _play(self, phase: Phase, budget: Budget, best: Result | None, seed: int) -> Plan:
        family = self.problem._family
        # Ruin and recreate needs no tour, so the smallest encoding will do to carry the problem.
        encoding = family.encode(
            Layout("compact") if phase.engine == "plan" else self.layout, best.plan if best else None
        )
        text = drone_text(self.problem, encoding)
        with Model(text) as model:
            if phase.engine == "lkh":
                return model.spell(self._lkh(text, encoding, budget, seed), family)
            start: Plan | Sequence[int] = encoding.tour
            if phase.engine == "plan":
                start = best.plan if best and best.feasible else model.spell(encoding.tour, family)
            return anneal(model, family, start, phase, budget, seed, self.watch)

    def _lkh(self, text: str, encoding: Encoding, budget: Budget, seed: int) -> Sequence[int]:
        with tempfile.TemporaryDirectory(prefix="truckdrone-") as folder:
            files = SolverFiles.named(Path(folder), "problem")
            files.drone.write_text(text)
            files.tour.write_text(tour_text("problem", encoding.tour))
            files.par.write_text(par_text("problem", encoding, seed, budget.seconds, budget.iterations))
            try:
                run_lkh(files.par, Path(folder), self.watch, budget.seconds)
            except (InputError, SolverError) as error:
                self.watch.warnings.append(f"{error}; the search went on from the best plan so far")
            if not files.outtour.exists():
                return encoding.tour
            return read_tour(Source.open(files.outtour), len(encoding.tour))
