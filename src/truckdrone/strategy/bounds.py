"""Times that no plan can beat."""

import math
from dataclasses import replace

import numpy as np

from truckdrone.model.scenario import Flags, Scenario, VehicleType
from truckdrone.model.sites import Floats


def shortest_sorties(scenario: Scenario, truck: VehicleType, asked: Flags) -> Floats:
    """To each site that is asked for, from and to the nearest places that a sortie could have; 0 for the others."""
    assert truck.drone is not None
    drone, shortest = truck.drone, np.zeros(len(asked))
    places = truck.may_serve | (drone.may_serve & (drone.drops > 1))
    places[truck.home.site] = True
    for site in np.flatnonzero(asked) if math.isfinite(drone.endurance) else ():
        others = np.flatnonzero(places & (np.arange(len(places)) != site))
        shortest[site] = drone.time.legs(others, site).min() + drone.service[site] + drone.time.legs(site, others).min()
    return shortest


def quickest(scenario: Scenario, kind: VehicleType, outward: bool) -> Floats:
    """Between a vehicle's home and each site: shortest paths, on which each leg goes the quicker way."""
    home, every, drone = kind.home.site, np.arange(len(scenario.sites)), kind.drone if kind.drones else None
    flyable = drone.may_serve & scenario.can_carry(drone) if drone else np.zeros(len(every), dtype=bool)

    def legs(site: int) -> Floats:
        ends = (site, every) if outward else (every, site)
        by_air = np.where(flyable | flyable[site], drone.time.legs(*ends), np.inf) if drone else np.inf
        return np.minimum(kind.time.legs(*ends), by_air)

    if all(way.time.metric != "matrix" and not way.time.step for way in (kind, drone or kind)):
        # Between coordinates nothing beats a straight line at the higher speed.
        if drone is None or not flyable.any():
            return kind.time.legs(home, every)
        return replace(drone.time, factor=min(kind.time.factor, drone.time.factor)).legs(home, every)
    times, done = legs(home), every == home
    for _ in every[1:]:
        site = int(np.where(done, np.inf, times).argmin())
        done[site] = True
        times = np.minimum(times, times[site] + legs(site))
    return times
