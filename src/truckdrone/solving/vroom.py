"""The search for a request in VROOM's JSON, which may give steps to start from."""

from dataclasses import replace
from typing import Any

from truckdrone.checker import check
from truckdrone.checker.obstacles import with_reasons
from truckdrone.errors import InputError, SolverError
from truckdrone.formats.vroom.request import Request, Task, Vehicle
from truckdrone.model.plan import Job, Plan, Route
from truckdrone.model.scenario import Scenario
from truckdrone.native.anneal import bare_model
from truckdrone.problem import Problem, scenario_of, with_scenario
from truckdrone.result import Result
from truckdrone.solving.solve import solve

# Prices that only part equal plans: of a vehicle, and of a second of the day of one that may wait for its drones.
FOR_VEHICLE, FOR_SECOND = 1e-3, 1e-6


def search(request: Request, problem: Problem, **settings: Any) -> Result:
    for vehicle in (vehicle for vehicle in request.vehicles if not vehicle.has_time_for_breaks):
        raise InputError(f"the breaks of vehicle {vehicle.id} do not fit its time_window")
    scenario = scenario_of(problem)
    types = [
        replace(vehicle, fixed_cost=vehicle.fixed_cost + FOR_VEHICLE, hourly_cost=FOR_SECOND * bool(vehicle.drones))
        for vehicle in scenario.types
    ]
    result = solve(
        with_scenario(problem, replace(scenario, types=types)), initial=_given_plan(request, problem), **settings
    )
    if not result.feasible:
        raise SolverError(f"no plan was found that keeps every rule: {result.violations[0].message}")
    return result


def _given_plan(request: Request, problem: Problem) -> Plan | None:
    """Only its tasks count. Breaks go where they fit, and a route that breaks a rule is refused."""
    scenario, routes = scenario_of(problem), list[Route]()
    given = [(name, own) for name, alike in request.fleets.items() for own in alike if _tasks_of(own)]
    if not given:
        return None
    with bare_model(problem) as model:
        for name, vehicle in given:
            bare = Plan((_route(request, scenario, name, vehicle),))
            _refuse_faults(scenario, bare, vehicle, "break")
            _refuse_faults(scenario, rested := model.postponed(bare, scenario), vehicle)
            routes += (replace(route, id=None) for route in rested.routes)
    return with_reasons(scenario, Plan(tuple(routes)))


def _tasks_of(vehicle: Vehicle) -> list[Task]:
    return [step.what for step in vehicle.steps if isinstance(step.what, Task)]


def _route(request: Request, scenario: Scenario, name: str, vehicle: Vehicle) -> Route:
    tasks, ends = _tasks_of(vehicle), scenario.tasks.ends
    places = filter(None, [vehicle.start, *(task.location for task in tasks), vehicle.end])
    jobs = (
        Job(at, scenario.action_at(ends[task.order][task.type == "delivery"]), order=task.order)
        for at, task in enumerate(tasks, vehicle.start is not None)
    )
    home = scenario.stated_home(next(own for own in scenario.types if own.name == name))
    return Route(name, tuple(request.places[place.key] for place in places), jobs=tuple(jobs), home=home)


def _refuse_faults(scenario: Scenario, plan: Plan, vehicle: Vehicle, *later: str) -> None:
    """But for those of rules that are seen to later."""
    for violation in (own for own in check(scenario, plan).violations if own.rule not in ("unserved", *later)):
        cause = violation.message.replace(violation.route or "it", "it")
        raise InputError(f"the steps of vehicle {vehicle.id} cannot be a start: {cause}")
