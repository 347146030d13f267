"""When a vehicle may be away, for how long, and how far it may go."""

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds
from truckdrone.checker.roster import name_of


def check(journey: Journey) -> None:
    vehicle, ledger, name = journey.type, journey.ledger, journey.name
    ledger.limit("shift", f"{name} takes", journey.clock - journey.leaves, vehicle.shift, "time")
    ledger.limit("max-distance", f"{name} goes", journey.distance, vehicle.max_distance, "distance")
    driving = sum(trip.travel for trip in journey.trips)
    ledger.limit("max-driving", f"{name} is on its way for", driving, vehicle.max_driving, "time")
    earliest = 0.0 if journey.duty.has_begun else max(vehicle.earliest, journey.free)
    _check_hours(journey, name, journey.leaves, journey.clock, earliest, vehicle.latest)
    if exceeds(journey.supplied, journey.leaves) and not journey.duty.has_begun:
        ledger.mistimed(
            "station", f"{name} sets out", journey.leaves, journey.supplied, "the call at its station ends at"
        )
    for airborne, recovered in journey.recovered:
        drone = airborne.aloft.type
        earliest = 0.0 if airborne.is_launched else drone.earliest
        _check_hours(journey, name_of(airborne.sortie), airborne.launch_start, recovered, earliest, drone.latest)


def _check_hours(journey: Journey, name: str, start: float, end: float, earliest: float, latest: float) -> None:
    if exceeds(earliest, start):
        journey.ledger.mistimed("time-window", f"{name} sets out", start, earliest, "it may, which is from")
    if exceeds(end, latest):
        journey.ledger.mistimed("time-window", f"{name} ends", end, latest, "it must be home at")
