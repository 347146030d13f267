"""The course of one search: the truck alone, a better start where there is one, the phases, and perhaps a proof."""

import math
import time
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Self

from truckdrone.custom.code import Custom
from truckdrone.custom.rules import SLOW
from truckdrone.encoding import WHOLE, Layout, encode_bare
from truckdrone.errors import InputError
from truckdrone.model.plan import Plan
from truckdrone.model.tandem import Tandem, as_tandem
from truckdrone.model.vehicles import Vehicle
from truckdrone.pipeline import truck_alone
from truckdrone.pipeline.anneal import constructed
from truckdrone.pipeline.budget import Budget, Settings, default_seconds
from truckdrone.pipeline.close import Found, put_off
from truckdrone.pipeline.crew import CLOSING_SECONDS, Crew
from truckdrone.pipeline.drone_file import drone_text
from truckdrone.pipeline.native import Model
from truckdrone.pipeline.phases import phases_for
from truckdrone.pipeline.prove import for_proof, prove
from truckdrone.pipeline.watch import Watch
from truckdrone.problem import Problem, with_instance
from truckdrone.result import Result
from truckdrone.strategy.carriers import carriers_only
from truckdrone.strategy.giant_tour import shared_out, starts_from_a_tour
from truckdrone.strategy.grounding import second_share
from truckdrone.strategy.obstacles import obstacles
from truckdrone.strategy.outline import outlines
from truckdrone.strategy.phases import Phase, repair
from truckdrone.strategy.relaxation import (
    FEWEST_TO_RELAX,
    in_better_directions,
    is_worth_relaxing,
    only_swaps_are_in_the_way,
    without_windows,
)

# Each is a share of what is left of the budget.
TRIAL_SHARE = 0.06  # for finding out whether a relaxation helps
RELAXED_SHARE = 0.85  # for its search, before the repair
OUTLINE_SHARE = 0.015  # for the tour of an outline
FILLING_SHARE = 0.03  # for filling the other customers in
GIANT_TOUR_SHARE = 0.1
CARRIERS_SHARE = 0.3  # for the trucks with drones alone
RIVAL_SHARE = 0.1  # for the whole fleet, to set against that
RULE_TRIAL_SHARE = 0.03  # for finding out whether it helps to waive a user's rule
UNREPAIRED_SHARE = 0.96  # for the search without it, where that trial's plan has kept it for nothing
PROBE_SHARE = 0.01  # for finding out whether the rule lets anything fly
GROUNDED_SHARE, ALL_GROUNDED_SHARE = 0.6, 0.95  # for the truck alone, where a user's rule lets few fly, or none

FILLING = Phase("plan", 1, hot=0.5, cold=0.06)
FEWEST_CARRIERS = Phase("plan", 1, hot=1, cold=0.05, shrinking=0.6)
SECONDS_TO_COMPARE, ITERATIONS_TO_COMPARE = 0.01, 20  # for each site; with less, one outline must do
HASTE_SECONDS = 0.2
OUTLINE_PAYS = 0.8  # if its plan is under this share of the truck's own objective
FEW_FLY = 0.05  # of the customers
CHEAP_REPAIR = 1.03  # a relaxation helps if keeping the rule multiplies its objective by no more than this


@dataclass(frozen=True)
class Search:
    problem: Problem
    settings: Settings
    crew: Crew

    def do(self, budget: Budget, start: Plan | None) -> tuple[Found, Result | None]:
        """The best plan, and the one that savings are measured against."""
        if self.settings.search == "exact":
            return self._prove(budget, start)
        best, alone = self._search(budget, start)
        return self._finished(best, start), alone

    def _prove(self, budget: Budget, start: Plan | None) -> tuple[Found, Result | None]:
        """Under the options that let a proof close, unless they rule out all plans that can be found."""

        def heuristic(problem: Problem) -> tuple[Found, Result | None]:
            share = min(0.5, default_seconds(problem) / (budget.seconds or math.inf))
            return replace(self, problem=problem)._search(replace(budget, deadline=budget.first(share).deadline), start)

        best, alone = heuristic(narrowed := for_proof(self.problem, start))
        if (
            not best.result.feasible
            and narrowed is not self.problem
            and (wider := heuristic(self.problem))[0].result.feasible
        ):
            best, alone = wider
        proven = prove(
            best.result.problem._preset.prover(), best.result, budget, self.crew.watch, self.settings.workers
        )
        finished = self._finished(Found(proven), start).result
        bound = min(proven.bound or 0.0, finished.objective if finished.feasible else math.inf)
        return Found(replace(finished, bound=bound)), alone

    def _finished(self, best: Found, start: Plan | None) -> Found:
        """For a plan that no search has written: a start that none could beat, or that of a proof."""
        problem = best.result.problem
        if best.is_put_off or self.crew.custom or not problem._scenario.puts_off:
            return best
        with Model(drone_text(problem, encode_bare(problem._scenario))) as model:
            # Not even rounding may make it worse than an initial plan.
            return put_off(best, model, None) if start is None else put_off(best, model, None, noise=0)

    def _search(self, budget: Budget, start: Plan | None) -> tuple[Found, Result | None]:
        problem, crew, search = self.problem, self.crew, self.settings.search
        if crew.custom and crew.custom.is_whole:
            return self._under_whole_penalty(crew.custom, budget, start), None
        if crew.custom and crew.custom.heeded & SLOW:
            self._assess(constructed(problem))  # a faulty rule should fail now, and not after the searches without it
        with crew.watch.unheeding() if crew.custom else nullcontext():
            grounded = truck_alone.first_search(problem, search, self._relaxed.crew, budget)
        alone = truck_alone.to_compare_with(grounded)
        found = [crew.assess(problem, plan) for plan in (start, alone.plan if alone else None) if plan is not None]
        first = found[0] if found else None
        # No saving is stated under a user's rule, so nothing is spent on measuring it.
        whole, share = budget, second_share(grounded.result.problem._scenario) if grounded and not crew.custom else 0
        budget = replace(budget, deadline=budget.first(1 - share).deadline)
        if crew.watch.stopped and first and not (crew.custom or start):
            best = self._in_haste(first)
        elif start or search == "lkh":
            best = self._in_phases(budget, first)
        elif crew.custom:
            best = self._under_rule(crew.custom, budget, first, alone.problem if alone else None)
        else:
            best = self._from_best_start(budget, first)
        if grounded and share:
            rest = replace(whole, iterations=whole.first(share).iterations)
            alone = truck_alone.to_compare_with(truck_alone.second_search(grounded, best, search, crew, rest))
            if alone and (alone.objective < best.rank.objective or not best.result.feasible):
                found.append(self._assess(alone.plan))
        return _best(best, *found), alone

    def _of(self, problem: Problem) -> Self:
        return replace(self, problem=problem)

    def _assess(self, plan: Plan) -> Found:
        return self.crew.assess(self.problem, plan)

    def _play(self, phases: Sequence[Phase], budget: Budget, start: Found | None) -> Found:
        return self.crew.search(self.problem, Layout(), phases, budget, start)

    def _in_phases(self, budget: Budget, start: Found | None) -> Found:
        layout = self.settings.layout
        phases = phases_for(self.problem, layout, self.settings.search, self.crew.custom)
        return self.crew.search(self.problem, layout, phases, budget, start)

    # ---- Under a user's code ----

    @property
    def _relaxed(self) -> Self:
        return replace(self, crew=self.crew.under(self.crew.custom and self.crew.custom.relaxed))

    def _under_whole_penalty(self, custom: Custom, budget: Budget, start: Plan | None) -> Found:
        if start is not None:
            raise InputError(f"{custom.name} is a whole penalty, which takes no --initial")
        return replace(self, settings=replace(self.settings, encoding=WHOLE))._in_phases(budget, None)

    def _under_rule(self, custom: Custom, budget: Budget, start: Found | None, grounded: Problem | None) -> Found:
        """By way of the relaxation if its plans are cheap to repair, or of the truck alone if little can fly."""
        is_slow, is_small = custom.heeded & SLOW, len(self.problem._scenario.customers) < FEWEST_TO_RELAX
        best = start
        if is_slow:
            relaxed, rough, repaired = self._relaxed_and_repaired(budget.first(RULE_TRIAL_SHARE), RELAXED_SHARE, start)
            best = _best(repaired, start or repaired)
            if _is_cheap(repaired, relaxed) and not is_small:
                share = UNREPAIRED_SHARE if rough.rank == relaxed.rank else RELAXED_SHARE
                relaxed, _, repaired = self._relaxed_and_repaired(budget, share, start)
                return replace(_best(repaired, best), searched=relaxed.searched)
        if start and grounded and not is_small:
            best = self._play([FILLING], budget.first(FILLING_SHARE if is_slow else PROBE_SHARE), best)
            if (flown := _flown_share(best)) < FEW_FLY and start.rank.broken == 0:
                alone, share = self._of(grounded), GROUNDED_SHARE if flown else ALL_GROUNDED_SHARE
                driven = alone._under_rule(custom, budget.first(share), alone._assess(start.plan), None)
                best = self._play(repair(), _rest(budget, share), _best(self._assess(driven.plan), best))
                return replace(best, searched=driven.searched)
        found = self._in_phases(budget, best) if is_slow else self._from_best_start(budget, start)
        return replace(_best(found, best or found), searched=found.searched)

    def _relaxed_and_repaired(self, budget: Budget, share: float, start: Found | None) -> tuple[Found, Found, Found]:
        """The plan found without the slow rules, the same under them, and what the rest of the budget makes of it."""
        easier = self._relaxed
        with self.crew.watch.unheeding():
            relaxed = easier._from_best_start(budget.first(share), start and easier._assess(start.plan))
        rough = self._assess(relaxed.plan)
        return relaxed, rough, self._play(repair(), _rest(budget, share), rough)

    # ---- Better starts ----

    def _from_best_start(self, budget: Budget, first: Found | None) -> Found:
        problem, tandem = self.problem, as_tandem(self.problem._scenario)
        if tandem and is_worth_relaxing(tandem):
            return self._by_way_of(self._of(with_instance(problem, without_windows(tandem.instance))), budget, first)
        if only_swaps_are_in_the_way(problem._scenario) and hasattr(problem._preset.rules, "swap_time"):
            return self._by_way_of(self._of(problem.with_options(problem.variant, swap_time=0)), budget, first)
        if tandem and starts_from_a_tour(tandem) and hasattr(problem._preset.rules, "trucks"):
            return self._in_phases(budget, self._from_one_tour(tandem, budget))
        if carriers := carriers_only(problem._scenario, problem._preset.rules.vehicles):
            return self._in_phases(budget, self._from_carriers(carriers, budget, first))
        return self._in_phases(budget, first and self._outlined(budget, first))

    def _in_haste(self, alone: Found) -> Found:
        """For a search that was stopped before the drones had their turn."""
        phases = phases_for(self.problem, Layout(), "anneal")[:1]
        with Crew(1, self.settings.seed, None, Watch()) as crew:
            seconds = HASTE_SECONDS + 2 * CLOSING_SECONDS * len(self.problem.sites)
            return crew.search(self.problem, Layout(), phases, Budget(time.monotonic() + seconds, None), alone)

    def _from_one_tour(self, tandem: Tandem, budget: Budget) -> Found:
        one = self._of(self.problem.with_options(self.problem.variant, trucks=1))
        return self._assess(shared_out(tandem, one._in_phases(budget.first(GIANT_TOUR_SHARE), None).plan))

    def _from_carriers(self, carriers: Sequence[Vehicle], budget: Budget, start: Found | None) -> Found:
        """The better of two short trials. In one, the trucks with drones serve all they can before the rest set out."""
        few = self.problem.with_options(self.problem.variant, vehicles=carriers)
        if obstacles(few._scenario):
            few = few.with_options(few.variant, allow_unserved=True)
        with self.crew.watch.unheeding():
            most = self._of(few)._play([FEWEST_CARRIERS], budget.first(CARRIERS_SHARE), None).plan
        filled = self._play([FILLING], budget.first(FILLING_SHARE), self._assess(replace(most, unserved=())))
        return _best(filled, self._in_phases(budget.first(RIVAL_SHARE), start))

    def _outlined(self, budget: Budget, tour: Found) -> Found:
        """A start that was built round an outline, where the drones do enough for that to pay; or else the tour."""
        problem, best, tandem = self.problem, tour, as_tandem(self.problem._scenario)
        for outline in outlines(tandem, tour.plan) if tandem else ():
            few = with_instance(problem, outline).with_options(problem.variant, **problem._preset.truck_alone() or {})
            plain = Search(few, self.settings, self.crew.under(None))  # its sites have other numbers
            with self.crew.watch.unheeding():
                rough = self._assess(plain._in_phases(budget.first(OUTLINE_SHARE), None).plan)
            filled = self._play([FILLING], budget.first(FILLING_SHARE), rough)
            if filled.rank >= tour.rank._replace(objective=OUTLINE_PAYS * tour.rank.objective):
                break
            best = _best(best, filled)
            if not budget.allows(SECONDS_TO_COMPARE * len(problem.sites), ITERATIONS_TO_COMPARE * len(problem.sites)):
                break
        return best

    def _by_way_of(self, easier: Self, budget: Budget, start: Found | None) -> Found:
        """Goes on with the easier problem if a short trial shows that its plans are cheap to repair."""
        with self.crew.watch.unheeding():
            first = start and easier._outlined(budget, easier._assess(start.plan))
            trial = budget.first(TRIAL_SHARE)
            relaxed = easier._in_phases(trial.first(RELAXED_SHARE), first)
        repaired = self._repaired(relaxed, trial)
        if not _is_cheap(repaired, relaxed):
            return self._in_phases(budget, _best(repaired, start or repaired))
        with self.crew.watch.unheeding():
            relaxed = easier._in_phases(budget.first(RELAXED_SHARE), relaxed)
        return replace(_best(self._repaired(relaxed, budget), repaired), searched=relaxed.searched)

    def _repaired(self, relaxed: Found, budget: Budget) -> Found:
        """With what the relaxation has left of its budget."""
        adapted = self._assess(in_better_directions(self.problem._scenario, relaxed.plan))
        return self._play(repair(), _rest(budget, RELAXED_SHARE), adapted)


def _best(*found: Found) -> Found:
    return min(found, key=lambda candidate: candidate.rank)


def _rest(budget: Budget, spent: float) -> Budget:
    """Time runs out by itself, but iterations must be counted off."""
    return replace(budget, iterations=budget.first(1 - spent).iterations)


def _is_cheap(repaired: Found, relaxed: Found) -> bool:
    """A rule that lowers the cost a lot has as little in common with the relaxation as one that raises it."""
    before, after = relaxed.rank.objective, repaired.rank.objective
    added = abs(repaired.verdict[1] - (relaxed.verdict or (0, 0))[1]) if repaired.verdict else 0
    return repaired.rank.broken == 0 and max(after, before + added) <= CHEAP_REPAIR * before


def _flown_share(found: Found) -> float:
    flown = sum(len(flight.customers) for flight in found.result.flights)
    return flown / len(found.result.problem._scenario.customers)
