"""The course of one search: the truck alone, a better start where there is one, the phases, and perhaps a proof."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from truckdrone.custom.code import Custom
from truckdrone.encoding import Layout, encode, encode_bare
from truckdrone.errors import InputError
from truckdrone.model.plan import Plan
from truckdrone.model.tandem import Tandem, as_tandem
from truckdrone.model.vehicles import Vehicle
from truckdrone.pipeline import truck_alone
from truckdrone.pipeline.budget import Budget, Settings, default_seconds
from truckdrone.pipeline.close import Found, assess, put_off
from truckdrone.pipeline.crew import CLOSING_SECONDS, Crew
from truckdrone.pipeline.drone_file import drone_text
from truckdrone.pipeline.native import Model
from truckdrone.pipeline.phases import phases_for
from truckdrone.pipeline.prove import for_proof, prove
from truckdrone.pipeline.watch import Watch
from truckdrone.problem import Problem, with_instance
from truckdrone.result import Result, judge
from truckdrone.strategy.carriers import carriers_only
from truckdrone.strategy.giant_tour import shared_out, starts_from_a_tour
from truckdrone.strategy.grounding import second_share
from truckdrone.strategy.obstacles import obstacles
from truckdrone.strategy.outline import outlines
from truckdrone.strategy.phases import Phase, repair
from truckdrone.strategy.relaxation import (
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

FILLING = Phase("plan", 1, hot=0.5, cold=0.06)
FEWEST_CARRIERS = Phase("plan", 1, hot=1, cold=0.05, shrinking=0.6)
SECONDS_TO_COMPARE, ITERATIONS_TO_COMPARE = 0.01, 20  # for each site; with less, one outline must do
HASTE_SECONDS = 0.2
OUTLINE_PAYS = 0.8  # if its plan is under this share of the truck's own objective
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
        problem, layout, custom = self.problem, self.settings.layout, self.crew.custom
        phases = phases_for(problem, layout, self.settings.search, custom)
        tandem = as_tandem(problem._scenario)
        if custom and custom.library and self.crew.do(partial(_is_whole, problem, custom))[0]:
            if start is not None or tandem is None:
                raise InputError(
                    f"{custom.name} is a whole penalty, which takes no --initial and needs drones on trucks "
                    "of one type, from one depot"
                )
            layout = Layout("compact")
            phases = [p for p in phases_for(problem, layout, self.settings.search, custom) if p.engine != "plan"]
        grounded = None if custom else truck_alone.first_search(problem, self.settings.search, self.crew, budget)
        alone = truck_alone.to_compare_with(grounded)
        starts = [plan for plan in (start, alone.plan if alone else None) if plan is not None]
        found = [self.crew.do(partial(assess, problem, plan, custom))[0] for plan in starts]
        first = found[0] if found else None
        whole, share = budget, second_share(grounded.result.problem._scenario) if grounded else 0
        budget = replace(budget, deadline=budget.first(1 - share).deadline)
        if self.crew.watch.stopped and first and not (custom or start):
            best = self._in_haste(first)
        elif custom or start or self.settings.search == "lkh":
            best = self.crew.search(problem, layout, phases, budget, first)
        elif tandem and is_worth_relaxing(tandem):
            best = self._by_way_of(with_instance(problem, without_windows(tandem.instance)), budget, first)
        elif only_swaps_are_in_the_way(problem._scenario) and hasattr(problem._preset.rules, "swap_time"):
            best = self._by_way_of(problem.with_options(problem.variant, swap_time=0), budget, first)
        elif tandem and starts_from_a_tour(tandem) and hasattr(problem._preset.rules, "trucks"):
            best = self._in_phases(problem, budget, self._from_one_tour(tandem, budget))
        elif carriers := carriers_only(problem._scenario, problem._preset.rules.vehicles):
            best = self._in_phases(problem, budget, self._from_carriers(carriers, budget, first))
        else:
            best = self._in_phases(problem, budget, first and self._outlined(problem, budget, first))
        if grounded and share:
            rest = replace(whole, iterations=whole.first(share).iterations)
            alone = truck_alone.to_compare_with(
                truck_alone.second_search(grounded, best, self.settings.search, self.crew, rest)
            )
            if alone and (alone.objective < best.rank.objective or not best.result.feasible):
                found.append(Found(judge(problem, alone.plan)))
        return _best(best, *found), alone

    def _in_haste(self, alone: Found) -> Found:
        """For a search that was stopped before the drones had their turn."""
        phases = phases_for(self.problem, Layout(), "anneal")[:1]
        with Crew(1, self.settings.seed, None, Watch()) as crew:
            seconds = HASTE_SECONDS + 2 * CLOSING_SECONDS * len(self.problem.sites)
            return crew.search(self.problem, Layout(), phases, Budget(time.monotonic() + seconds, None), alone)

    def _in_phases(self, problem: Problem, budget: Budget, start: Found | None) -> Found:
        layout = self.settings.layout
        return self.crew.search(problem, layout, phases_for(problem, layout, self.settings.search), budget, start)

    def _from_one_tour(self, tandem: Tandem, budget: Budget) -> Found:
        one = self.problem.with_options(self.problem.variant, trucks=1)
        tour = self._in_phases(one, budget.first(GIANT_TOUR_SHARE), None)
        return Found(judge(self.problem, shared_out(tandem, tour.plan)))

    def _from_carriers(self, carriers: Sequence[Vehicle], budget: Budget, start: Found | None) -> Found:
        """The better of two short trials. In one, the trucks with drones serve all they can before the rest set out."""
        problem = self.problem
        few = problem.with_options(problem.variant, vehicles=carriers)
        if obstacles(few._scenario):
            few = few.with_options(few.variant, allow_unserved=True)
        with self.crew.watch.unheeding():
            most = self.crew.search(few, Layout(), [FEWEST_CARRIERS], budget.first(CARRIERS_SHARE), None).plan
        rough = Found(judge(problem, replace(most, unserved=())))
        filled = self.crew.search(problem, Layout(), [FILLING], budget.first(FILLING_SHARE), rough)
        return _best(filled, self._in_phases(problem, budget.first(RIVAL_SHARE), start))

    def _outlined(self, problem: Problem, budget: Budget, tour: Found) -> Found:
        """A start that was built round an outline, where the drones do enough for that to pay; or else the tour."""
        best, tandem = tour, as_tandem(problem._scenario)
        for outline in outlines(tandem, tour.plan) if tandem else ():
            few = with_instance(problem, outline).with_options(problem.variant, **problem._preset.truck_alone() or {})
            with self.crew.watch.unheeding():
                rough = Found(judge(problem, self._in_phases(few, budget.first(OUTLINE_SHARE), None).plan))
            filled = self.crew.search(problem, Layout(), [FILLING], budget.first(FILLING_SHARE), rough)
            if filled.rank >= tour.rank._replace(objective=OUTLINE_PAYS * tour.rank.objective):
                break
            best = _best(best, filled)
            if not budget.allows(SECONDS_TO_COMPARE * len(problem.sites), ITERATIONS_TO_COMPARE * len(problem.sites)):
                break
        return best

    def _by_way_of(self, easier: Problem, budget: Budget, start: Found | None) -> Found:
        """Goes on with the easier problem if a short trial shows that its plans are cheap to repair."""
        with self.crew.watch.unheeding():
            first = start and self._outlined(easier, budget, Found(judge(easier, start.plan)))
            trial = budget.first(TRIAL_SHARE)
            relaxed = self._in_phases(easier, trial.first(RELAXED_SHARE), first)
        repaired = self._repaired(relaxed, trial)
        if not (repaired.result.feasible and repaired.rank.objective <= CHEAP_REPAIR * relaxed.rank.objective):
            return self._in_phases(self.problem, budget, _best(repaired, start or repaired))
        with self.crew.watch.unheeding():
            relaxed = self._in_phases(easier, budget.first(RELAXED_SHARE), relaxed)
        return replace(_best(self._repaired(relaxed, budget), repaired), searched=relaxed.searched)

    def _repaired(self, relaxed: Found, budget: Budget) -> Found:
        """With what the relaxation has left of its budget."""
        adapted = Found(judge(self.problem, in_better_directions(self.problem._scenario, relaxed.plan)))
        rest = replace(budget, iterations=budget.first(1 - RELAXED_SHARE).iterations)
        return self.crew.search(self.problem, Layout(), repair(), rest, adapted)


def _best(*found: Found) -> Found:
    return min(found, key=lambda candidate: candidate.rank)


def _is_whole(problem: Problem, custom: Custom, watch: Watch) -> bool:
    with Model(drone_text(problem, encode(problem._scenario, Layout("compact"), None), custom)) as model:
        model.attach(custom, problem.sites)
        return model.is_whole
