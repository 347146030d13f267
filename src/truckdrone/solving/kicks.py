"""The encoding for a phase of LKH-3, with the sizes of its kicks and descents (lkh3_build/plan_kicks.c)."""

import math
from dataclasses import replace

from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.native.encode import encode
from truckdrone.native.encoding import Encoding, Layout
from truckdrone.native.phase import Phase
from truckdrone.native.sections import table

# A kick has a step for each node, which takes a few times as long as to write the plan as a tour and read it again.
FEWEST_STEPS = 40
DESCENT = 0.5  # the most time for a descent, in kicks
TRIAL_STEPS = 400  # the most time for the descent after a cut, on average, where iterations are counted
JUDGED = 0.4  # the share of plan kicks whose steps the penalty scores, where a split may not find their plan again


def encode_for(phase: Phase, scenario: Scenario, layout: Layout, start: Plan | None, is_ruled: bool) -> Encoding:
    """`is_ruled` says that a user's rules hold too."""
    layout = replace(layout, encoding=phase.encoding or layout.encoding, roomy=phase.plan_kicks > 0)
    encoding = encode(scenario, layout, start)
    call = _steps_a_call(scenario, encoding, start)
    encoding = replace(encoding, sections={**encoding.sections, "trial_calls": math.ceil(TRIAL_STEPS / call)})
    if not phase.plan_kicks:
        return encoding
    steps = max(len(encoding.tour), FEWEST_STEPS)
    calls = max(3, round(DESCENT * steps / call))
    judged = JUDGED * phase.plan_kicks * _order_says_too_little(scenario, is_ruled)
    row = {"free": phase.plan_kicks - judged, "judged": judged, "steps": steps, "calls": calls}
    row |= {name: getattr(phase, name) for name in ("hot", "cold", "cycle", "shaken", "shrinking")}
    return replace(encoding, sections={**encoding.sections, "kicks": table([row])})


def _order_says_too_little(scenario: Scenario, is_ruled: bool) -> bool:
    """For the splits to find every plan again. That takes limits on the times of sorties."""
    trucks = [vehicle for vehicle in scenario.searched_types if vehicle.drones]
    vehicles = (vehicle for truck in trucks for vehicle in truck.with_drones)
    limits = [scenario.rules.max_wait, *(min(own.latest, own.shift, own.endurance, own.battery) for own in vehicles)]
    return bool(trucks) and (is_ruled or not scenario.is_timeless or any(map(math.isfinite, limits)))


def _steps_a_call(scenario: Scenario, encoding: Encoding, start: Plan | None) -> float:
    """Roughly how long the penalty takes over a move, in steps of ruin and recreate."""
    size = len(encoding.tour)
    route = len(scenario.customers) / max(1, len(start.routes) if start else 1)
    carries = scenario.carries_drones
    if encoding.name == "flat":
        return size / 300
    if encoding.name == "compact":
        return 0.05 + size / 5000 if scenario.is_timeless else 0.2 + route / (1.5 if carries else 30)
    return 0.2 + size / 300 + route / (5 if carries else 30)
