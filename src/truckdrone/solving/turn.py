"""One worker's turn: one phase of the search, from the best plan so far."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from truckdrone.custom.code import Custom
from truckdrone.model.plan import Plan
from truckdrone.model.tandem import as_tandem
from truckdrone.native.anneal import Slot, anneal_plan, anneal_tour, constructed
from truckdrone.native.budget import Budget
from truckdrone.native.drone_file import Handover, handover
from truckdrone.native.encode import draws_up_its_own
from truckdrone.native.encoding import WHOLE, Encoding, Layout
from truckdrone.native.fleet import encode_bare
from truckdrone.native.library import NativeModel
from truckdrone.native.lkh import LkhJob
from truckdrone.native.phase import Phase
from truckdrone.native.watch import Watch
from truckdrone.problem import Problem, scenario_of
from truckdrone.solving.backwards import backwards
from truckdrone.solving.candidate import Candidate, find_in_search, find_in_tour
from truckdrone.solving.kicks import encode_for


@dataclass(frozen=True)
class Turn:
    """All of it can be pickled, unless the rule is a Python function."""

    problem: Problem
    layout: Layout
    phase: Phase
    budget: Budget
    slot: Slot
    custom: Custom | None
    start: Candidate | None

    def __call__(self, watch: Watch) -> tuple[Candidate | None, float]:
        """Its plan, unless it has left the search to the first worker; and how long it took to get ready."""
        began, problem, scenario, phase = time.monotonic(), self.problem, scenario_of(self.problem), self.phase
        encoding, plan = self._beginning()
        handed = handover(problem, encoding, self.custom)
        with NativeModel(handed) as model:
            if self.custom:
                model.attach(self.custom, scenario)
            ready = time.monotonic() - began
            if phase.engine == "plan":
                plan = anneal_plan(
                    model, scenario, plan or model.spell(encoding.tour, scenario), phase, self.budget, self.slot, watch
                )
                is_idle = self.slot.worker > 0 and math.isinf(model.monitor.violation)
                if is_idle:
                    return None, ready
                return replace(find_in_search(problem, plan, model, self.custom), strain=model.monitor.strain), ready
            if phase.engine == "tour":
                tour: Sequence[int] = anneal_tour(model, encoding.tour, phase, self.budget, self.slot, watch)
            else:
                # A rule in Python gets this far only if all it gives is the times of legs.
                in_python = self.custom and not self.custom.library
                tour = self._lkh(handover(problem, encoding) if in_python else handed, encoding, watch)
            return find_in_tour(problem, tour, model, self.custom), ready

    def _beginning(self) -> tuple[Encoding, Plan | None]:
        """With the plan to go on from, where ruin and recreate needs no tour to find one."""
        scenario, phase, start = scenario_of(self.problem), self.phase, self.start
        plan = start.plan if start else None
        if plan and phase.turned:
            plan = replace(plan, routes=tuple(map(backwards, plan.routes)))
        needs_a_plan = start is None and not draws_up_its_own(scenario)
        if phase.engine == "plan" and (needs_a_plan or (start and start.is_repairable)):
            bare = encode_bare(scenario)
            sections = {**bare.sections, "best_attempt": 1} if phase.best_attempt else bare.sections
            return replace(bare, sections=sections), plan or Plan(())
        # A whole penalty's tour is handed on as it is, so its nodes must stay the same.
        if needs_a_plan or (self.layout.encoding == WHOLE and as_tandem(scenario) is None):
            plan = constructed(self.problem)
        phase = replace(phase, encoding="compact") if phase.engine == "plan" else phase
        encoding = encode_for(phase, scenario, self.layout, plan, is_ruled=self.custom is not None)
        if start and start.tour and len(start.tour) == len(encoding.tour):
            encoding = replace(encoding, tour=start.tour)
        return encoding, None

    def _lkh(self, handed: Handover, encoding: Encoding, watch: Watch) -> Sequence[int]:
        if self.budget.seconds == 0:
            return encoding.tour
        return LkhJob(handed, encoding.tour, encoding.lkh, self.custom).best_tour(self.budget, self.slot.seed, watch)
