"""Which searches suit a problem."""

import math
from dataclasses import replace

from truckdrone.model.scenario import Scenario
from truckdrone.model.tandem import Tandem, as_tandem
from truckdrone.native.encode import FEW_CUSTOMERS, MOST_FLAT_CUSTOMERS, compact_suffices, usual_encoding
from truckdrone.native.encoding import WHOLE, Layout
from truckdrone.native.phase import Phase
from truckdrone.solving.polish import may_have_long_trips

SMALL, MEDIUM, LARGE = 25, 60, 250  # customers
PLAN_KICKS = 0.9  # their usual share of the time of LKH-3 alone


def usual_phases(scenario: Scenario, layout: Layout) -> list[Phase]:
    """Each engine named must be able to do the job alone."""
    tandem = as_tandem(scenario)
    return _for_tandem(tandem, layout.encoding == "flat") if tandem else _with_polish(scenario, _for_fleet(scenario))


def lkh_phases(scenario: Scenario, layout: Layout, is_slow: bool) -> list[Phase]:
    """For LKH-3 alone, perhaps under a rule that is slow to ask. The longest is the one that `generate` writes."""
    tandem, count = as_tandem(scenario), len(scenario.customers)
    encoding = usual_encoding(tandem) if tandem and layout.encoding == "auto" else layout.encoding
    if encoding in ("flat", WHOLE):
        return [Phase("lkh", 1)]
    # The kicks cool as ruin and recreate does in its longest phase.
    on_plans = (phase for phase in usual_phases(scenario, layout) if phase.engine == "plan" and not phase.turned)
    longest = max(on_plans, key=lambda phase: phase.share)
    share = PLAN_KICKS * (_need_of_plan_kicks(tandem, is_slow) if tandem and encoding == "compact" else 1)
    phase = replace(longest, engine="lkh", share=1, hot=max(longest.hot, 0.7), plan_kicks=share)
    if tandem and (layout.encoding, encoding) == ("auto", "compact") and count <= SMALL and _gains_from_flat(tandem):
        own = 0.4 if count <= FEW_CUSTOMERS else 0.6
        return [replace(phase, share=own, encoding="compact"), Phase("lkh", 1 - own, encoding="flat")]
    return [phase]


def _gains_from_flat(tandem: Tandem) -> bool:
    rules = tandem.rules
    return reorders(tandem) or (rules.drones > 0 and rules.revisit and rules.objective == "cost")


def _need_of_plan_kicks(tandem: Tandem, is_slow: bool) -> float:
    """Under the compact encoding. Without windows its split is so quick that cuts do well."""
    if not compact_suffices(tandem):  # it could not spell what they find
        return 0
    if tandem.has_windows or is_slow:
        return 1
    return 0 if tandem.rules.trucks == 1 else 0.55 if tandem.rules.drones else 1


def whole_phases(scenario: Scenario) -> list[Phase]:
    """For a user's whole penalty, which knows only tours."""
    return [Phase("lkh", 0.2), Phase("tour", 0.8, hot=1.5, cold=0.03, cycle=len(scenario.sites) ** 2)]


def insertion_phases(scenario: Scenario) -> list[Phase]:
    return [Phase("plan", 1, hot=0.7, cold=0.03, cycle=len(scenario.sites) ** 2)]


def slow_phases(scenario: Scenario, layout: Layout) -> list[Phase]:
    """Under a rule that takes as long to ask as the plan is, a large problem has time only for the best steps.

    Splitting and inserting may know nothing of the rule, but lean different ways; a flat tour leans none.
    """
    count = len(scenario.sites)
    if count > MEDIUM:
        return insertion_phases(scenario)
    phases = [
        Phase("lkh", 0.1),
        Phase("tour", 0.45, hot=1.5, cold=0.03, cycle=count * count),
        Phase("plan", 0.3, hot=0.7, cold=0.03, cycle=count * count),
    ]
    if as_tandem(scenario) and layout.encoding == "auto":
        phases.append(Phase("tour", 0.15, hot=40 / count, cold=0.05, cycle=count * count, encoding="flat"))
    return phases


def _for_fleet(scenario: Scenario) -> list[Phase]:
    count, types = max(len(scenario.customers), 10), scenario.searched_types
    by_cost = scenario.rules.objective == "cost"
    if by_cost and len(scenario.homes) > 1 and any(home.cost and not home.needs_call for home in scenario.homes):
        # Short cycles try out sets of bases; long ones then get the most out of the best set.
        trying = Phase("plan", 0.3, hot=1, cold=0.1, cycle=1.5 * count, shaken=True)
        return [trying, Phase("lkh", 0.01), Phase("plan", 0.69, hot=1.5, cold=0.04, cycle=1.5 * count * count)]
    if scenario.stations and by_cost:
        hot, cycle = (0.7, count) if count < MEDIUM else (1, 2 * count)
        shaken = Phase("plan", 0.4, hot, cold=0.03, cycle=cycle, shaken=True)
        mild = Phase("plan", 0.12, hot=0.25, cold=0.02, cycle=2 * count)
        # Which station a drone's customer has changes so little that it is settled only in the cold.
        return [shaken, Phase("lkh", 0.03), shaken, mild, Phase("plan", 0.05, hot=0.02, cold=0.001)]
    if _is_lone_truck_with_drones(scenario):
        return _both_ways(count) if count <= MEDIUM else [Phase("plan", 1, hot=0.75, cold=0.04, cycle=count * count)]
    if any(kind.as_sorties for kind in types) and not by_cost:
        if count > LARGE and not scenario.stations:
            # Only much heat changes where a long tour crosses the drones' district.
            return [*[Phase("plan", 0.16, hot=5, cold=0.25)] * 4, Phase("plan", 0.36, hot=0.8, cold=0.04)]
        shaken = Phase("plan", 0.45, hot=0.6, cold=0.05, cycle=2 * count, shaken=True)
        return [shaken, Phase("lkh", 0.01), Phase("plan", 0.54, hot=1, cold=0.03, cycle=count * count / 5)]
    # Only much heat moves the borders of districts under makespan, or begins a route that many prizes must pay for.
    hot, cold = _usual_heat(scenario) if by_cost and not scenario.has_prizes else (4, 0.05)
    return [Phase("plan", 0.99, hot, cold, cycle=4 * count * count), Phase("lkh", 0.01)]


def _usual_heat(scenario: Scenario) -> tuple[float, float]:
    """For a fleet. Routes that are full, since trucks are dear or only loads bind, take more to move about."""
    types = scenario.searched_types
    only_loads_bind = scenario.is_timeless and not any(kind.flies or kind.drones for kind in types)
    are_full = only_loads_bind or any(kind.fixed_cost and kind.is_truck for kind in types)
    return (2.5, 0.04) if scenario.rules.objective == "cost" and are_full else (1, 0.03)


def _with_polish(scenario: Scenario, phases: list[Phase]) -> list[Phase]:
    """Long trips are polished once they have their shape, so that the cold can use the room that makes, and at last."""
    if not may_have_long_trips(scenario):
        return phases
    at = max(number for number, phase in enumerate(phases) if phase.engine == "plan" and phase.share > 0.3)
    phase = phases[at]
    mild = math.sqrt(phase.hot * phase.cold)
    warm, cool = replace(phase, share=0.58 * phase.share, cold=mild), replace(phase, share=0.35 * phase.share, hot=mild)
    return [*phases[:at], warm, Phase("polish", 0.04), cool, Phase("polish", 0.02), *phases[at + 1 :]]


def _is_lone_truck_with_drones(scenario: Scenario) -> bool:
    """And one that is timed, on a day without windows."""
    truck, *others = scenario.searched_types
    is_lone = not others and min(truck.count, scenario.rules.trucks) == 1 and truck.reload is None
    return is_lone and truck.drones > 0 and scenario.is_timeless and scenario.rules.objective != "cost"


def _has_a_better_direction(tandem: Tandem) -> bool:
    """As with one-way roads, wind, or a battery, which the way out with the parcel draws more from."""
    tables = (kind.time.table() for kind in (tandem.truck, tandem.drone))
    return math.isfinite(tandem.drone.battery) or any((table != table.T).any() for table in tables)


def _both_ways(count: int) -> list[Phase]:
    """Twice over, hot cycles find a shape of plan and mild ones try the best backwards. The last polish it."""
    cycle = count * count / 3
    hot = Phase("plan", 0.25, hot=2, cold=0.1, cycle=cycle)
    turned = Phase("plan", 0.15, hot=0.7, cold=0.1, cycle=cycle, turned=True)
    return [hot, turned, hot, turned, Phase("lkh", 0.01), Phase("plan", 0.19, hot=0.45, cold=0.02, cycle=cycle)]


def reorders(tandem: Tandem) -> bool:
    """Whether plans may gain from orders of jobs and holds that the compact encoding cannot spell."""
    return tandem.rules.job_order == "free" and tandem.rules.drones > 0 and tandem.order_matters


def _for_tandem(tandem: Tandem, flat: bool) -> list[Phase]:
    rules, count = tandem.rules, len(tandem.customers)
    cycle = max(count * count, 20)
    if tandem.is_plain_tour:
        return [Phase("lkh", 0.8), Phase("plan", 0.2, hot=0.3, cold=0.03, cycle=cycle)]
    if rules.drones == 0 and rules.objective == "makespan" and rules.trucks > 1:
        return [Phase("lkh", 0.01), Phase("plan", 0.99, hot=8, cold=0.1, cycle=4 * cycle)]
    if rules.drones == 0 or tandem.has_windows:
        return [Phase("lkh", 0.03), Phase("plan", 0.97, *_usual_heat(tandem.scenario), cycle=4 * cycle)]
    is_few = count <= (MEDIUM if rules.drones > 1 else SMALL) and _is_lone_truck_with_drones(tandem.scenario)
    if is_few and not flat and reorders(tandem) and _has_a_better_direction(tandem):
        return _both_ways(max(count, 10))
    if rules.drones > 1 and count > MOST_FLAT_CUSTOMERS and not flat:
        return [Phase("plan", 1, hot=0.75, cold=0.04, cycle=cycle)]
    if rules.drones > 1 or rules.drops > 1 or flat or (count <= SMALL and not compact_suffices(tandem)):
        # Hot cycles try many shapes of plan, and mild ones work on the best.
        return [
            Phase("plan", 0.6, hot=1, cold=0.05, cycle=cycle / 3),
            Phase("lkh", 0.02),
            Phase("plan", 0.38, hot=0.4, cold=0.03, cycle=cycle / 4),
        ]
    if compact_suffices(tandem) and (count <= SMALL or not reorders(tandem)):
        return _splits(tandem)
    # The split knows neither launch sites nor other orders of jobs, but its plan is a better start than any other.
    splits = [replace(phase, share=0.75 * phase.share, encoding="compact") for phase in _splits(tandem)]
    return [*splits, Phase("plan", 0.25, hot=0.2, cold=0.03)]


def _splits(tandem: Tandem) -> list[Phase]:
    rules, count = tandem.rules, len(tandem.customers)
    cycle = max(count * count, 20)
    if count <= SMALL and rules.revisit and rules.objective == "cost":  # revisits pay often, and no split has any
        return [
            Phase("lkh", 0.05),
            Phase("tour", 0.15, hot=1.5, cold=0.05, cycle=cycle),
            Phase("plan", 0.8, hot=1, cold=0.05, cycle=4 * cycle),
        ]
    if count <= SMALL:
        return [
            Phase("lkh", 0.15),
            Phase("tour", 0.35, hot=1.5, cold=0.05, cycle=cycle),
            Phase("plan", 0.5, hot=1, cold=0.1, cycle=cycle),
        ]
    if rules.trucks > 1 or rules.objective == "cost":
        return [
            Phase("lkh", 0.01),
            Phase("tour", 0.64, hot=2, cold=0.1, cycle=10 * count),
            Phase("plan", 0.35, hot=0.4, cold=0.03),
        ]
    # One truck's plans lie in valleys far apart. Many short, hot cycles find a deep one, and LKH its bottom.
    hot, cold = (0.6, 0.04) if count <= MEDIUM else (0.9, 0.065)
    return [
        Phase("tour", 0.86, hot, cold, cycle=max(60, cycle / 100)),
        Phase("lkh", 0.09),
        Phase("plan", 0.05, hot=0.2, cold=0.03),
    ]


def repair() -> list[Phase]:
    """Mild, so that what the relaxation's search has found stays."""
    return [Phase("plan", 1, hot=0.15, cold=0.02)]
