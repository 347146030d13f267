"""How long a sortie may take, or a trip of a drone that no truck carries; and what that draws from its battery."""

import math

from truckdrone.checker.journey import Journey, Trip, name_of, name_of_trip
from truckdrone.model.timetable import Flight


def check(journey: Journey) -> None:
    _check_sorties(journey)
    for trip in journey.trips:
        if journey.kind.flies and trip.served:
            _check_trip(journey, trip)


def _check_sorties(journey: Journey) -> None:
    rules, ledger = journey.rules, journey.ledger
    for airborne, recovered in journey.recovered:
        sortie, drone = airborne.sortie, journey.drone_type
        waits_free = rules.depot_wait_free and sortie.recover == journey.last
        landed = airborne.arrival + drone.recovery_time if waits_free else recovered
        used = {
            "flight": airborne.flying,
            "airborne": landed - airborne.launch_end,
            "sortie": landed - airborne.launch_start,
        }[rules.endurance_kind]
        ledger.limit("endurance", f"{name_of(sortie)} takes", used, drone.endurance)
        ledger.flights.append(
            Flight(airborne.drone, sortie.customers, airborne.launch_start, recovered, used, drone.endurance)
        )


def _check_trip(journey: Journey, trip: Trip) -> None:
    kind, ledger, name = journey.kind, journey.ledger, name_of_trip(journey, trip)
    flying, whole = trip.travel + float(kind.service[trip.served].sum()), trip.lands - trip.takes_off
    used = {"flight": flying, "airborne": whole - kind.launch_time, "sortie": whole}[journey.rules.endurance_kind]
    limit = kind.endurance
    ledger.limit("endurance", f"{name} takes", used, limit)
    details = {}
    if kind.powered and trip.powered:
        waiting = (
            round(whole - kind.launch_time - kind.recovery_time - flying, 9) * journey.scenario.instance.units.seconds
        )
        hovering = waiting * float(kind.powered.drone.hover_power(journey.scenario.parcels.weight[trip.served[0]]))
        used, limit = trip.powered.energy + hovering, kind.battery
        trip.cost += kind.powered.energy_cost * used
        ledger.add("drone_energy", used)
        details = {"energy": used, "speed_out": trip.powered.speeds[0], "speed_back": trip.powered.speeds[1]}
    elif kind.drain or math.isfinite(kind.battery):
        used, limit = float(journey.scenario.parcels.energy[trip.served].sum()) + kind.drain * trip.travel, kind.battery
    if math.isfinite(kind.battery):
        ledger.limit("battery", f"{name} uses", used, limit)
    if journey.duty.listed:
        details = {"cost": trip.cost + kind.trip_cost, **details}
    customers = tuple(journey.sites.ids[site] for site in trip.served)
    ledger.flights.append(Flight(journey.name, customers, trip.takes_off, trip.lands, used, limit, details))
