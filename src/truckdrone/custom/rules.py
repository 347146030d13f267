"""A user's rules, whatever their language, and what they make of a checked plan."""

import math
from collections.abc import Mapping
from dataclasses import replace
from enum import IntFlag
from typing import Protocol, TypeAlias

from truckdrone.custom.parts import Parts, RouteFacts, SortieFacts, VehicleFacts, vehicle_of
from truckdrone.custom.timed_plan import TimedPlan, timed_plan
from truckdrone.errors import InputError
from truckdrone.model.leg_times import usual_times
from truckdrone.model.sites import Floats
from truckdrone.model.travel import MOST_MATRIX_SITES, Travel
from truckdrone.problem import Problem, scenario_of, with_leg_times
from truckdrone.result import Result

Fee: TypeAlias = tuple[float, float]  # a violation, and a cost


class Hook(IntFlag):
    """What a user's code defines; `Hook` in src/core/api.h."""

    PLAN, NEVER_LOWERS, LEG, SERVICE, LEG_TIME, SORTIE, TIMED_SORTIE, ROUTE, WHOLE = (1 << bit for bit in range(9))


NO_HOOKS = Hook(0)
LOCAL = Hook.LEG | Hook.SERVICE | Hook.SORTIE | Hook.TIMED_SORTIE | Hook.ROUTE
SLOW = Hook.PLAN | Hook.TIMED_SORTIE  # under these, a step of the search grows with the plan


class UserRules(Protocol):
    """Each method may be called only if `hooks` has its rule."""

    @property
    def hooks(self) -> Hook: ...

    def plan(self, plan: TimedPlan) -> Fee: ...

    def leg(self, vehicle: VehicleFacts, origin: int, site: int) -> Fee: ...

    def service(self, vehicle: VehicleFacts, customer: int) -> Fee: ...

    def sortie(self, sortie: SortieFacts, begins: float | None) -> Fee:
        """By both rules on sorties; without a time, only by the one that needs none."""

    def route(self, route: RouteFacts) -> Fee: ...

    def leg_times(self, vehicle: VehicleFacts, usual: Floats) -> Floats: ...


def fee_of(rules: UserRules, active_hooks: Hook, result: Result, params: Mapping[str, float]) -> Fee:
    """From the checker's own times."""
    if not all(math.isfinite(event.end) for event in result.timetable):  # it is infeasible, and has no times to show
        return 0.0, 0.0
    fees: list[Fee] = []
    if active_hooks & LOCAL:
        parts = Parts(scenario_of(result.problem), result.plan)
        if active_hooks & Hook.LEG:
            fees += (rules.leg(*leg) for leg in parts.legs())
        if active_hooks & Hook.SERVICE:
            fees += (rules.service(*service) for service in parts.services())
        if active_hooks & (Hook.SORTIE | Hook.TIMED_SORTIE):
            fees += (
                rules.sortie(s, begins if active_hooks & Hook.TIMED_SORTIE else None) for s, begins in parts.sorties()
            )
        if active_hooks & Hook.ROUTE:
            fees += map(rules.route, parts.routes())
    if active_hooks & Hook.PLAN:
        objective = result.objective + sum(cost for _, cost in fees)
        fees.append(rules.plan(replace(timed_plan(result, params), objective=objective)))
    return float(sum(violation for violation, _ in fees)), float(sum(cost for _, cost in fees))


def retimed(problem: Problem, rules: UserRules) -> Problem:
    """With the times that the rules give its legs. The checker and all searches then take those as the problem's."""
    if not rules.hooks & Hook.LEG_TIME:
        return problem
    problem = with_leg_times(problem, {})
    if len(problem.sites) > MOST_MATRIX_SITES:
        raise InputError(
            f"td_leg_time can be used with {MOST_MATRIX_SITES:,} sites, and there are {len(problem.sites):,}"
        )
    changed = {}
    for key, (vehicle, travel) in usual_times(scenario_of(problem).types).items():
        usual = travel.table()
        if ((times := rules.leg_times(vehicle_of(vehicle), usual)) != usual).any():
            changed[key] = Travel("matrix", times)
    return with_leg_times(problem, changed)
