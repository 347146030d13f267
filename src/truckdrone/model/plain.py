"""Plain routes: trucks alone, each on one trip under one capacity and the customers' windows, at the cost of their
legs and a fixed one. They have steps of their own, in src/plain/."""

import numpy as np

from truckdrone.model.scenario import Scenario, once_a_scenario
from truckdrone.model.supported import supporting, unsupported
from truckdrone.model.vehicle_type import VehicleType

PLAIN = supporting(
    objective="cost",
    rules="trucks max_stations loops depot_to_depot depot_wait_free endurance_kind depot_launch_time job_order",
    sites="depots windows",
    parcels="weight volume",
    home="cost capacity must_be_opened",
    truck="any types capacity earliest latest shift loading reload fixed_cost trip_cost numbered_by_home",
)


@once_a_scenario
def has_plain_routes(scenario: Scenario) -> bool:
    if unsupported(scenario, PLAIN) or scenario.has_gaps:
        return False
    has_rival_homes = len({home.site for home in scenario.homes}) < len(scenario.homes)
    return not has_rival_homes and all(_is_plain(scenario, truck) for truck in scenario.searched_types)


def _is_plain(scenario: Scenario, truck: VehicleType) -> bool:
    """Under windows a shift begins when the truck chooses to set out, and so is no time to be home by."""
    first, customers = scenario.searched_types[0], scenario.customers
    is_like_first = (
        truck.cost is first.cost
        and truck.time is first.time
        and np.array_equal(truck.service[customers], first.service[customers])
    )
    makes_one_trip = truck.reload is None or scenario.is_pooled(truck)
    sets_out_at_once = np.isinf(truck.shift) or not scenario.has_windows
    return bool(is_like_first and makes_one_trip and sets_out_at_once and truck.may_serve[customers].all())
