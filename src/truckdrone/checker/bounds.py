"""Times and energies that no plan can beat."""

import math

import numpy as np

from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import Flags, Floats
from truckdrone.model.tasks import ANYWHERE
from truckdrone.model.travel import Travel
from truckdrone.model.vehicle_type import VehicleType


def least_sorties(scenario: Scenario, truck: VehicleType, drone: VehicleType, asked: Flags) -> tuple[Floats, Floats]:
    """The time and the energy to each site that is asked for, from and to the nearest places that a sortie could have;
    0 for the others."""
    assert drone.speeds is not None
    times, energies = np.zeros((2, len(asked)))
    places = truck.may_serve | (drone.may_serve & (drone.drops > 1 or scenario.tasks.follows_loads))
    places[[site for site in (*truck.ends, *truck.bases) if scenario.names[site]]] = True
    is_limited = math.isfinite(min(drone.endurance, drone.battery)) or drone.goes_round
    for site in np.flatnonzero(asked) if is_limited else ():
        others = np.flatnonzero(places & (np.arange(len(places)) != site))
        out = np.array([time.legs(others, site).min() for time in drone.speeds.times])
        back = np.array([time.legs(site, others).min() for time in drone.speeds.times])
        times[site] = out[0] + drone.service[site] + back[0]
        if drone.power and math.isfinite(times[site]):
            legs = (scenario.parcels.weight[site], out), (scenario.parcels.pickup[site], back)
            energies[site] = sum(drone.power.of_leg(*leg, np.array(drone.speeds.levels)).min() for leg in legs)
    return times, energies


def quickest(scenario: Scenario, vehicle: VehicleType, home: int, outward: bool) -> Floats:
    """Between one site and each: shortest paths, on which each leg goes the quickest way."""
    every = np.arange(len(scenario.sites))
    drones = [(drone.time, flyable) for drone in vehicle.on_board if (flyable := scenario.flyable(drone)).any()]

    def legs(site: int) -> Floats:
        ends = (site, every) if outward else (every, site)
        by_air = (np.where(flyable | flyable[site], time.legs(*ends), np.inf) for time, flyable in drones)
        return np.asarray(np.min([vehicle.time.legs(*ends), *by_air], axis=0))

    ways = [*(time for time, _ in drones), vehicle.time]
    if all(way.metric != "matrix" and not (way.step or way.least) for way in ways):
        if not drones:
            return legs(home)
        # Between coordinates nothing beats a straight line at the highest speed, with the wind behind.
        pace = min(way.factor / (1 + math.hypot(*way.wind)) for way in ways)
        return Travel(ways[0].metric, ways[0].data, pace, at=ways[0].at).legs(home, every)
    times, done = legs(home), (every == home) | (scenario.places == ANYWHERE)
    for _ in every[~done]:
        site = int(np.where(done, np.inf, times).argmin())
        done[site] = True
        times = np.minimum(times, times[site] + legs(site))
    return times
