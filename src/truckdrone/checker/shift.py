"""When a vehicle may be away, for how long, how far it may go, and how much its driver may do."""

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Ledger, Spot, exceeds


def check(journey: Journey) -> None:
    vehicle, ledger, name, finish = journey.type, journey.ledger, journey.name, journey.finish
    ledger.limit("shift", f"{name} takes", journey.clock - journey.leaves, vehicle.shift, "time", finish)
    ledger.limit("max-distance", f"{name} goes", journey.distance, vehicle.max_distance, "distance", finish)
    driving = sum(trip.travel for trip in journey.trips)
    ledger.limit("max-driving", f"{name} is on its way for", driving, vehicle.max_driving, "time", finish)
    tasks = sum(len(trip.served) for trip in journey.trips)
    ledger.limit("max-tasks", f"the tasks that {name} does are", tasks, vehicle.max_tasks, at=finish)
    earliest = 0.0 if journey.duty.has_begun else max(vehicle.earliest, journey.free)
    _check_hours(ledger, name, journey.start, finish, earliest, vehicle.latest)
    if exceeds(journey.supplied, journey.leaves) and not journey.duty.has_begun:
        ledger.mistimed(
            "station", f"{name} sets out", journey.start, journey.supplied, "the call at its station ends at"
        )
    for airborne, recovered in journey.recovered:
        drone, sortie = airborne.errand.type, airborne.sortie
        ends = (journey.stops[sortie.launch], airborne.launch_start), (journey.stops[sortie.recover], recovered)
        _check_hours(ledger, airborne.errand.name, *ends, 0.0 if airborne.is_launched else drone.earliest, drone.latest)


def _check_hours(ledger: Ledger, name: str, start: Spot, end: Spot, earliest: float, latest: float) -> None:
    if exceeds(earliest, start[1]):
        ledger.mistimed("time-window", f"{name} sets out", start, earliest, "it may, which is from")
    if exceeds(end[1], latest):
        ledger.mistimed("time-window", f"{name} ends", end, latest, "it must be home at")
