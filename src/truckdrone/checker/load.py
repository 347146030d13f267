"""What a sortie or a trip may carry. A truck's load includes its drones' parcels, and those for its stations."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby

from truckdrone.checker.cargo import check_amounts, check_cargo
from truckdrone.checker.journey import Journey, Trip, name_of_trip
from truckdrone.checker.ledger import Spot
from truckdrone.model.plan import Job
from truckdrone.model.vehicle_type import VehicleType


def check(journey: Journey) -> None:
    if journey.follows_loads:
        check_cargo(journey)
        return
    parcels = journey.scenario.parcels
    for airborne, _ in journey.recovered:
        drone, _, name, sites = airborne.errand
        changes: Iterable[float] = (float(parcels.pickup[site] - parcels.weight[site]) for site in sites)
        at = sites[0], airborne.launch_start
        _check_load(journey, drone, name, "payload", sites, changes, at)
    rule = "payload" if journey.duty.listed else "capacity"
    for trip in journey.trips:
        changes, at = _changes_by_stop(journey, trip) if parcels.pickup.any() else (), (journey.home, trip.begins)
        _check_load(journey, journey.type, name_of_trip(journey, trip), rule, trip.parcels, changes, at)


def _check_load(
    journey: Journey,
    vehicle: VehicleType,
    name: str,
    rule: str,
    sites: Sequence[int],
    changes: Iterable[float],
    at: Spot,
) -> None:
    """`changes` are those of the weight, from each leg to the next."""
    parcels = journey.scenario.parcels
    if min(vehicle.capacity, vehicle.volume) == math.inf and len(sites) <= vehicle.drops:
        return
    heaviest = max(accumulate(changes, initial=float(parcels.weight[sites].sum())))
    check_amounts(journey, vehicle, name, rule, (heaviest, float(parcels.volume[sites].sum()), len(sites)), at)


def _changes_by_stop(journey: Journey, trip: Trip) -> Iterable[float]:
    by_stop = groupby(trip.jobs, key=lambda job: job.stop)
    return [sum(_change(journey, job) for job in jobs) for stop, jobs in by_stop if stop < trip.last_stop]


def _change(journey: Journey, job: Job) -> float:
    parcels, site = journey.scenario.parcels, journey.stops[job.stop]
    if job.sortie is not None:
        sites = journey.errands[job.sortie].sites
        return float(-parcels.weight[sites].sum() if job.do == "launch" else parcels.pickup[sites].sum())
    if job.do == "call":
        return -float(parcels.weight[journey.roster.supplies.get(site, [])].sum())
    return float(parcels.pickup[site] - parcels.weight[site]) if job.do == "serve" else 0.0
