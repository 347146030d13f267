"""How long a sortie may take, or a trip of a drone that no truck carries; and that its battery lasts."""

import math
from collections.abc import Sequence
from dataclasses import replace

from truckdrone.checker.battery import battery_details, drawn, weight_at_launch, weights_at_take_off
from truckdrone.checker.journey import Aloft, Journey, Launched, Trip, name_of_trip
from truckdrone.checker.ledger import exceeds
from truckdrone.model.flying import RotorPower
from truckdrone.model.timetable import ALARM, Flight, Violation


def check(journey: Journey) -> None:
    _check_sorties(journey)
    for trip, weight in zip(journey.trips, weights_at_take_off(journey), strict=True):
        if trip.aloft and (trip.served or journey.roams):
            _check_trip(journey, trip, trip.aloft, weight)


def time_used(journey: Journey, airborne: Launched, recovered: float) -> float:
    """Of its endurance."""
    landed = recovered - (airborne.recovery_start - airborne.arrival) * journey.waits_free(airborne.sortie)
    since = {"airborne": airborne.launch_end, "sortie": airborne.launch_start}.get(journey.rules.endurance_kind)
    return airborne.flying if since is None else landed - since


def _check_sorties(journey: Journey) -> None:
    ledger = journey.ledger
    for airborne, recovered in journey.recovered:
        drone, called, name, sites = airborne.errand
        used = time_used(journey, airborne, recovered)
        flight = _flight(journey, called, sites, airborne.launch_start, recovered, used, drone.endurance)
        weight = weight_at_launch(journey, sites) if drone.power else 0.0
        known = len(ledger.violations)
        ledger.flights.append(_checked(journey, flight, airborne.aloft, weight, name))
        if airborne.is_launched:
            ledger.violations[known:] = _alarms(journey, airborne, ledger.violations[known:])


def _alarms(journey: Journey, airborne: Launched, faults: Sequence[Violation]) -> list[Violation]:
    """For a sortie that was launched before a replan. One that is back by then has lasted, however its times read."""
    place = journey.scenario.names[journey.stops[airborne.sortie.recover]]
    soonest = journey.scenario.words.moment(airborne.recovery_start)
    advice = f"have it land at {place} and wait; {journey.route.id} recovers it there at {soonest}"
    messages = (
        replace(own, message=f"{ALARM} {journey.id_of(airborne.sortie)}: {own.message}; {advice}") for own in faults
    )
    return [] if airborne.is_recovered else list(messages)


def _flight(journey: Journey, vehicle: str, sites: Sequence[int], *times: float) -> Flight:
    names, order = journey.scenario.names, journey.scenario.tasks.order
    orders = tuple(order.get(site, "") for site in sites) if order else None
    start, end, used, limit = times
    return Flight(vehicle, tuple(names[site] for site in sites), start, end, used, limit, orders=orders)


def _check_trip(journey: Journey, trip: Trip, aloft: Aloft, weight: float) -> None:
    vehicle = journey.type
    used = trip.times_aloft(vehicle)[journey.rules.endurance_kind]
    flight = _flight(journey, journey.name, trip.served, trip.takes_off, trip.lands, used, vehicle.endurance)
    flight = _checked(journey, flight, aloft, weight, name_of_trip(journey, trip))
    if journey.duty.listed:
        for_energy = vehicle.energy_cost and vehicle.energy_cost * flight.details.get("energy", 0)
        flight = replace(flight, details={"cost": trip.cost + for_energy + vehicle.trip_cost, **flight.details})
    journey.ledger.flights.append(flight)


def _checked(journey: Journey, flight: Flight, aloft: Aloft, weight: float, name: str) -> Flight:
    """It comes in the terms of endurance, and leaves in those of the battery if there is one."""
    ledger, drone = journey.ledger, aloft.type
    at = (journey.sites.number[flight.customers[0]] if flight.customers else journey.home, flight.start)
    ledger.limit("endurance", f"{name} takes", flight.used, flight.limit, "time", at)
    if exceeds(flight.used, flight.limit):
        ledger.overdrawn.add(len(ledger.flights))
    if drone.power is None or drone.speeds is None:
        return flight
    energy = drawn(journey, drone, aloft.events, aloft.levels, weight)
    if math.isfinite(energy) and exceeds(energy, drone.battery):  # one that has no way is named already
        used, over, usable = map(drone.power.worded, (energy, energy - drone.battery, drone.battery))
        ledger.overdrawn.add(len(ledger.flights))
        ledger.broken("battery", f"{name} uses {used}, {over} over the limit of {usable}", at)
    if ledger.is_brief:
        return flight
    details = battery_details(drone, energy)
    if isinstance(drone.power, RotorPower):
        details |= dict(zip(("speed_out", "speed_back"), drone.speeds.stated(*aloft.levels), strict=True))
    return replace(flight, used=energy, limit=drone.battery, details=details)
