"""What an input says beyond the tables' columns, put into the scenario."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from truckdrone.errors import InputError, listing
from truckdrone.model.instance import Instance
from truckdrone.model.particulars import OfVehicle, Particulars, load_name
from truckdrone.model.scenario import Scenario
from truckdrone.model.travel import Travel
from truckdrone.model.vehicle_type import VehicleType, with_carried


def legs_of(own: OfVehicle, instance: Instance, speed: float, distance_cost: float) -> tuple[Travel, Travel, Travel]:
    """Its times, distances and costs. Those of the roads are cut to whole numbers, as its own are."""
    times, distances, costs = (legs and legs.scaled(instance.scale) for legs in vars(own.profile).values())
    times = (times.scaled(instance.traffic) if times else instance.ground_time(speed).rounded(1)).scaled(own.slowness)
    distances = distances or instance.road.rounded(1)
    if costs is None and own.driving_cost and distance_cost:
        costs = Travel("matrix", own.driving_cost * times.table() + distance_cost * distances.table())
    return (
        times,
        distances,
        costs or (distances.scaled(distance_cost) if distance_cost else times.scaled(own.driving_cost)),
    )


def with_own_rules(vehicle: VehicleType, own: OfVehicle) -> VehicleType:
    return replace(
        vehicle, service_cost=own.working_cost, max_tasks=own.max_tasks, listed_breaks=own.breaks, is_preloaded=True
    )


def with_particulars(scenario: Scenario) -> Scenario:
    """For one that has its tasks."""
    if (given := scenario.instance.particulars) is None:
        return scenario
    if clashes := list(_clashes(scenario)):
        raise InputError(f"{listing(clashes)} cannot be planned for together with the input's own breaks")
    types = [_with_work(scenario, given, vehicle) for vehicle in scenario.types]
    setups = np.max([own.setup for own in with_carried(types) if own.setup is not None], axis=0)
    tasks, amounts = scenario.tasks, np.zeros((1 + len(scenario.tasks.loads), len(scenario.sites)))
    for order in given.returns.keys() & tasks.ends.keys():
        amounts[:, tasks.ends[order][0]] = given.returns[order][: len(amounts)]
    is_plain = not (
        amounts.any() or any(vehicle.listed_breaks or math.isfinite(vehicle.max_tasks) for vehicle in types)
    )
    follows_loads = tasks.follows_loads or not is_plain
    tasks = replace(
        tasks,
        setup={site: float(setups[site]) for site in np.flatnonzero(setups).tolist()},
        returns={load_name(at): own for at, own in enumerate(amounts) if at and amounts[1:].any()},
        follows_loads=follows_loads,
        stepwise=follows_loads,
    )
    parcels = replace(scenario.parcels, pickup=scenario.parcels.pickup + amounts[0])
    return replace(scenario, types=types, tasks=tasks, parcels=parcels)


def _with_work(scenario: Scenario, given: Particulars, vehicle: VehicleType) -> VehicleType:
    """A drone's category is its name. Where a flag gives all tasks one time, that stays."""
    category = given.vehicles[vehicle.name].category if vehicle.name in given.vehicles else vehicle.name
    setup, service = np.zeros(len(scenario.sites)), vehicle.service.copy()
    for order, sites in scenario.tasks.ends.items():
        for site, by_category in zip(sites, given.work.get(order, ()), strict=False):
            work = by_category.get(category, by_category[""])
            setup[site] = work.setup
            service[site] = work.setup + (work.service if service[site] == by_category[""].service else service[site])
    carried = tuple(_with_work(scenario, given, drone) for drone in vehicle.carried)
    return replace(vehicle, setup=setup, service=service, carried=carried)


def _clashes(scenario: Scenario) -> Iterator[str]:
    """The search asks only whether listed breaks fit, and not how long they make the day."""
    rules, types = scenario.rules, [vehicle for vehicle in scenario.types if vehicle.listed_breaks]
    in_force = {
        "--margin": rules.margin,
        "--balance": rules.balance,
        "--objective": rules.objective != "cost",
        "--job-order fixed": rules.job_order == "fixed",
        "traffic by the time of day": scenario.traffic,
        "--shift": any(math.isfinite(vehicle.shift) for vehicle in types),
        "a cost by the hour": any(vehicle.hourly_cost or vehicle.overtime_cost for vehicle in types),
        "--break": any(vehicle.rest for vehicle in types),
        "--max-wait": math.isfinite(rules.max_wait),
        "a cost of waiting": rules.truck_wait_cost or rules.drone_wait_cost,
        "a cost of energy": any(drone.energy_cost for vehicle in types for drone in vehicle.on_board),
        "--reload": any(vehicle.reload is not None for vehicle in types),
    }
    return (name for name, is_so in in_force.items() if is_so and types)
