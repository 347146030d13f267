"""A scenario with only some of its tasks, whose plans are the beginnings of plans for all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from truckdrone.model.scenario import Parcels, Scenario
from truckdrone.model.sites import Flags
from truckdrone.model.vehicle_type import VehicleType


def without_tasks(scenario: Scenario, dropped: Sequence[int]) -> Scenario:
    """These become mere places, so that all sites keep their numbers and their legs."""
    is_gone = np.isin(np.arange(len(scenario.sites)), dropped)
    sites = replace(scenario.sites, kinds=tuple(np.where(is_gone, "place", scenario.sites.kinds).tolist()))
    parcels = {name: np.where(is_gone, 0, column) for name, column in vars(scenario.parcels).items()}
    parcels["prize"][is_gone] = np.inf
    scenario = replace(scenario, parcels=Parcels(**parcels), types=[_barred(own, is_gone) for own in scenario.types])
    if scenario.tasks.sites is None:
        return replace(scenario, instance=replace(scenario.instance, sites=sites))
    return replace(scenario, tasks=replace(scenario.tasks.without(set(dropped)), sites=sites))


def _barred(vehicle: VehicleType, sites: Flags) -> VehicleType:
    carried = tuple(_barred(drone, sites) for drone in vehicle.carried)
    return replace(vehicle, may_serve=vehicle.may_serve & ~sites, carried=carried)
