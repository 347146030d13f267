"""One worker's turn: one phase of the search, from the best plan so far."""

import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from truckdrone.custom.code import Custom
from truckdrone.encoding import WHOLE, Encoding, Layout, encode_bare
from truckdrone.errors import InputError, SolverError
from truckdrone.formats.text import Source
from truckdrone.model.plan import Plan
from truckdrone.model.tandem import as_tandem
from truckdrone.pipeline.anneal import Seat, anneal_plan, anneal_tour, constructed
from truckdrone.pipeline.budget import Budget
from truckdrone.pipeline.close import Found, assess, find_in_search, find_in_tour
from truckdrone.pipeline.drone_file import drone_text, par_text, read_tour, tour_text
from truckdrone.pipeline.generate import SolverFiles
from truckdrone.pipeline.native import Model
from truckdrone.pipeline.polish import polished
from truckdrone.pipeline.run import run_lkh
from truckdrone.pipeline.watch import Watch
from truckdrone.problem import Problem
from truckdrone.strategy.backwards import backwards
from truckdrone.strategy.kicks import encode_for
from truckdrone.strategy.phases import Phase


@dataclass(frozen=True)
class Turn:
    """All of it can be pickled, unless the rule is a Python function."""

    problem: Problem
    layout: Layout
    phase: Phase
    budget: Budget
    seat: Seat
    custom: Custom | None
    start: Found | None

    def __call__(self, watch: Watch) -> tuple[Found, float]:
        """Also returns how long it took to get ready."""
        began, problem, scenario, phase = time.monotonic(), self.problem, self.problem._scenario, self.phase
        if phase.engine == "polish":
            assert self.start is not None
            return assess(
                problem, polished(scenario, self.start.plan, self.budget, self.seat.seed, watch), self.custom, watch
            ), 0
        encoding, plan = self._beginning()
        text = drone_text(problem, encoding, self.custom)
        with Model(text) as model:
            if self.custom:
                model.attach(self.custom, problem.sites)
            ready = time.monotonic() - began
            if phase.engine == "plan":
                plan = anneal_plan(
                    model, scenario, plan or model.spell(encoding.tour, scenario), phase, self.budget, self.seat, watch
                )
                return find_in_search(problem, plan, model, self.custom), ready
            if phase.engine == "tour":
                tour: Sequence[int] = anneal_tour(model, encoding.tour, phase, self.budget, self.seat, watch)
            else:
                # A rule in Python gets this far only if all it gives is the times of legs.
                in_python = self.custom and not self.custom.library
                tour = self._lkh(drone_text(problem, encoding) if in_python else text, encoding, watch)
            return find_in_tour(problem, tour, model, self.custom), ready

    def _beginning(self) -> tuple[Encoding, Plan | None]:
        """With the plan to go on from, where ruin and recreate needs no tour to find one."""
        scenario, phase, start = self.problem._scenario, self.phase, self.start
        plan = start.plan if start else None
        if plan and phase.turned:
            plan = replace(plan, routes=tuple(map(backwards, plan.routes)))
        needs_a_plan = start is None and as_tandem(scenario) is None  # a tandem's encodings draw up their own
        if phase.engine == "plan" and (needs_a_plan or (start and start.is_repairable)):
            return encode_bare(scenario), plan or Plan(())
        # A whole penalty's tour is handed on as it is, so its nodes must stay the same.
        if needs_a_plan or (self.layout.encoding == WHOLE and as_tandem(scenario) is None):
            plan = constructed(self.problem)
        phase = replace(phase, encoding="compact") if phase.engine == "plan" else phase
        encoding = encode_for(phase, scenario, self.layout, plan, is_ruled=self.custom is not None)
        if start and start.tour and len(start.tour) == len(encoding.tour):
            encoding = replace(encoding, tour=start.tour)
        return encoding, None

    def _lkh(self, text: str, encoding: Encoding, watch: Watch) -> Sequence[int]:
        budget = self.budget
        if budget.seconds == 0:
            return encoding.tour
        with tempfile.TemporaryDirectory(prefix="truckdrone-") as folder:
            files = SolverFiles.named(Path(folder), "problem")
            files.drone.write_text(text, encoding="utf-8")
            files.tour.write_text(tour_text("problem", encoding.tour))
            files.par.write_text(par_text("problem", encoding.lkh, self.seat.seed, budget.seconds, budget.iterations))
            try:
                run_lkh(files.par, Path(folder), watch, budget.seconds, self.custom)
            except (InputError, SolverError) as error:
                if self.custom:
                    raise
                watch.warnings.append(f"{error}; the search went on from the best plan so far")
            if not files.outtour.exists():
                return encoding.tour
            return read_tour(Source.open(files.outtour), len(encoding.tour))
