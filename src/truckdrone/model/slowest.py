"""A day at the slowest pace that its margin allows, in its lightest traffic. No drive or job of it is then quicker."""

from dataclasses import replace

from truckdrone.model.scenario import Scenario, once_a_scenario
from truckdrone.model.vehicle_type import VehicleType


def at_slowest(scenario: Scenario) -> Scenario:
    """Its types stand in the same order. It is for reading times from, and not for playing plans."""
    return _at_slowest(scenario) if scenario.rules.margin or scenario.traffic else scenario


@once_a_scenario
def _at_slowest(scenario: Scenario) -> Scenario:
    pace, traffic = 1 + scenario.rules.margin, scenario.traffic
    on_roads = pace * (traffic.least_factor if traffic else 1)

    def slowed(vehicle: VehicleType, is_carried: bool = False) -> VehicleType:
        handling = pace if is_carried else 1  # taking off by itself is part of a flight
        return replace(
            vehicle,
            time=vehicle.time if vehicle.flies else vehicle.time.scaled(on_roads),
            service=vehicle.service * pace,
            setup=None if vehicle.setup is None else vehicle.setup * pace,
            loading=vehicle.loading * pace,
            reload=vehicle.reload and vehicle.reload * pace,
            launch_time=vehicle.launch_time * handling,
            recovery_time=vehicle.recovery_time * handling,
            carried=tuple(slowed(drone, is_carried=True) for drone in vehicle.carried),
        )

    tasks = replace(scenario.tasks, setup={site: time * pace for site, time in scenario.tasks.setup.items()})
    at_depot = scenario.rules.depot_launch_time
    slowest = replace(scenario, types=list(map(slowed, scenario.types)), tasks=tasks)
    return slowest.under(depot_launch_time=at_depot and at_depot * pace)
