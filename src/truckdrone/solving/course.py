"""The course of one search: the truck alone, a better start where there is one, the phases, and perhaps a proof."""

import math
import time
from contextlib import nullcontext
from dataclasses import replace

from truckdrone.errors import InputError
from truckdrone.exact.methods import prover_for
from truckdrone.model.plan import Plan
from truckdrone.native.anneal import constructed
from truckdrone.native.budget import Budget
from truckdrone.native.encoding import WHOLE, Layout
from truckdrone.native.watch import Watch
from truckdrone.problem import Problem, scenario_of
from truckdrone.result import Result
from truckdrone.solving import truck_alone
from truckdrone.solving.candidate import ROUNDING, Candidate
from truckdrone.solving.context import Context, best_of
from truckdrone.solving.fleet_race import is_hurried
from truckdrone.solving.last_resort import last_resort
from truckdrone.solving.phases import phases_for
from truckdrone.solving.pool import WorkerPool, closing_seconds
from truckdrone.solving.prove import for_proof, prove
from truckdrone.solving.safest import safest
from truckdrone.solving.settings import default_seconds
from truckdrone.solving.starts import from_best_start, from_initial
from truckdrone.solving.truck_alone import second_share
from truckdrone.solving.under_rule import is_slowed, relaxation, under_rule

HASTE_SECONDS = 0.2


class Search(Context):
    def do(self, budget: Budget, start: Plan | None) -> tuple[Candidate, Result | None]:
        """The best plan, and the best without drones, which may be infeasible."""
        if self.settings.search == "exact":
            return self._prove(budget, start)
        best, alone = self._search(budget, start)
        return self._finished(best, start), alone

    def _prove(self, budget: Budget, start: Plan | None) -> tuple[Candidate, Result | None]:
        """Under the options that let a proof close, unless they rule out all plans that can be found."""

        def heuristic(problem: Problem) -> tuple[Candidate, Result | None]:
            share = min(0.5, default_seconds(problem) / (budget.seconds or math.inf))
            return self.of(problem)._search(replace(budget, deadline=budget.first(share).deadline), start)

        best, alone = heuristic(narrowed := for_proof(self.problem, start))
        if (
            not best.result.feasible
            and narrowed is not self.problem
            and (wider := heuristic(self.problem))[0].result.feasible
        ):
            best, alone = wider
        proven = prove(
            prover_for(scenario_of(best.result.problem)), best.result, budget, self.pool.watch, self.settings.workers
        )
        finished = self._finished(Candidate(proven), start).result
        bound = min(proven.bound or 0.0, finished.objective if finished.feasible else math.inf)
        return Candidate(replace(finished, bound=bound)), alone

    def _finished(self, best: Candidate, start: Plan | None) -> Candidate:
        # Not even rounding may make it worse than an initial plan.
        noise = ROUNDING if start is None else 0
        return safest(self, self.timed(best, noise), noise)

    def _search(self, budget: Budget, start: Plan | None) -> tuple[Candidate, Result | None]:
        pool = self.pool
        if pool.custom and pool.custom.is_whole:
            if start is not None:
                raise InputError(f"{pool.custom.name} is a whole penalty, which takes no --initial")
            return replace(self, settings=replace(self.settings, encoding=WHOLE)).in_phases(budget, None), None
        if is_slowed(self):
            self.assess(constructed(self.problem))  # a faulty rule should fail now, and not after searches without it
        with pool.watch.muted() if pool.custom else nullcontext():
            grounded = truck_alone.first_search(self.problem, self.settings.search, relaxation(self).pool, budget)
        alone = truck_alone.to_compare_with(grounded)
        known = [self.assess(plan) for plan in (start, alone.plan if alone else None) if plan is not None]

        # No saving is stated under a user's rule, so nothing is spent on measuring it.
        share = second_share(scenario_of(grounded.result.problem)) if grounded and not pool.custom else 0
        main = replace(budget, deadline=budget.first(1 - share).deadline)
        is_unsettled = not start and is_hurried(scenario_of(self.problem), main)
        best = self._with_drones(main, known[0] if known else None, start is not None, alone)
        if (least_broken := best_of(best, *known)).rank.broken:
            best = replace(last_resort(self, least_broken, budget), searched=best.searched)
            if best.rank.broken:
                return best, None

        if grounded and share:
            rest = replace(budget, iterations=budget.first(share).iterations)
            grounded = truck_alone.second_search(grounded, best, self.settings.search, pool, rest)
            alone = truck_alone.to_compare_with(grounded)
            if alone and (alone.objective < best.rank.objective or not best.result.feasible):
                known.append(self.assess(alone.plan))
            if alone and is_unsettled:
                pool.watch.warnings.append(truck_alone.UNDERSTATED)
        return best_of(best, *known), grounded.result if grounded and grounded.searched else None

    def _with_drones(self, budget: Budget, first: Candidate | None, is_given: bool, alone: Result | None) -> Candidate:
        """The main search. The `first` plan `is_given` by the user, or else is that of the truck alone."""
        pool, may_hurry = self.pool, not (self.pool.custom or is_given)
        if pool.watch.stopped and may_hurry and first:
            best = first
        elif self.settings.search == "lkh":
            best = self.in_phases(budget, first)
        elif first and is_given:
            best = from_initial(self, budget, first)
        elif pool.custom:
            best = under_rule(self, budget, first, alone.problem if alone else None)
        else:
            best = from_best_start(self, budget, first)
        is_unfinished = best.is_repairable if best.rank.broken else first and best.rank >= first.rank
        return self._in_haste(best) if pool.watch.stopped and may_hurry and is_unfinished else best

    def _in_haste(self, start: Candidate) -> Candidate:
        """For a search that was stopped before the drones had their turn, or before its plan kept the rules."""
        phases = phases_for(self.problem, Layout(), "anneal")[:1]
        with WorkerPool(1, self.settings.seed, None, Watch()) as pool:
            seconds = HASTE_SECONDS + 2 * closing_seconds(self.problem)
            return pool.search(self.problem, Layout(), phases, Budget(time.monotonic() + seconds, None), start)
