"""A plan as a rule written in Python is shown it: the counterpart of TdPlan in truckdrone.h."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from truckdrone.custom.parts import Parts, VehicleFacts
from truckdrone.model.sites import Sites
from truckdrone.problem import scenario_of
from truckdrone.result import Result


class Leg(NamedTuple):
    """One vehicle going from one site to the next. Sites are numbers, which index `TimedPlan.sites`."""

    vehicle: int
    flies: bool
    origin: int
    site: int
    departs: float
    arrives: float


@dataclass(frozen=True)
class TimedPlan:
    sites: Sites  # with `ids`, `points`, `weight` and so on, and further columns in `extra`
    params: Mapping[str, float]
    objective: float  # the variant's own, with the costs of any local rules
    legs: Sequence[Leg]
    served: Sequence[float]  # by site: when its service begins; 0 if it has none
    by_drone: Sequence[bool]
    types: Sequence[VehicleFacts] = ()  # by leg: the type of its vehicle


def timed_plan(result: Result, params: Mapping[str, float]) -> TimedPlan:
    """From the checker's timetable."""
    scenario = scenario_of(result.problem)
    sites, types = scenario.sites, Parts(scenario, result.plan).types()
    vehicles: dict[str, int] = {}
    legs, served, by_drone = list[Leg](), [0.0] * len(sites), [False] * len(sites)
    for event in result.timetable:
        origin, site = (scenario.tasks.place_of(sites.number[name]) for name in (event.origin, event.site))
        if event.does_task:
            task = scenario.site_of(event.site, event.order)
            served[task], by_drone[task] = event.start, types[event.vehicle].flies
        elif origin != site and legs and legs[-1][:4] == (vehicles.get(event.vehicle), False, origin, site):
            legs[-1] = legs[-1]._replace(arrives=event.end)  # a break interrupts it
        elif origin != site:
            vehicle = vehicles.setdefault(event.vehicle, len(vehicles))
            legs.append(Leg(vehicle, event.action == "fly", origin, site, event.start, event.end))
    numbered = [types[name] for name in vehicles]
    return TimedPlan(sites, params, result.objective, legs, served, by_drone, [numbered[leg.vehicle] for leg in legs])
