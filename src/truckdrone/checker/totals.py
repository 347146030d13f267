"""What a plan adds up to."""

import math
from collections.abc import Sequence

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Ledger
from truckdrone.checker.rendezvous import wait_cost
from truckdrone.model.scenario import Scenario
from truckdrone.model.timetable import HANDLING
from truckdrone.model.vehicle_type import Home


def of(
    scenario: Scenario, ledger: Ledger, journeys: Sequence[Journey], opened: Sequence[Home], left_out: Sequence[int]
) -> dict[str, float]:
    trips = [(journey.type, trip) for journey in journeys for trip in journey.trips if trip.parcels or trip.travel]
    prizes = scenario.parcels.prize[left_out].tolist()
    longest_day = max((j.clock - j.leaves for j in journeys if not j.type.flies), default=0)
    rules, balance = scenario.rules, scenario.rules.balance / scenario.instance.hour
    costs = {
        "fixed_cost": sum(map(_fixed_cost, journeys))
        + sum(vehicle.trip_cost for vehicle, _ in trips)
        + sum(h.cost for h in opened),
        "travel_cost": sum(trip.cost for _, trip in trips),
        "hourly_cost": sum(map(_hourly_cost, journeys)),
        "lost_prizes": sum(filter(math.isfinite, prizes)),
    }
    if scenario.tasks.due:
        costs["late_cost"] = ledger.sums["late_cost"]
    if any(vehicle.overtime_cost for vehicle in scenario.types):
        costs["overtime_cost"] = sum(map(_overtime_cost, journeys))
    if balance:
        costs["balance_cost"] = balance * longest_day
    if any(vehicle.energy_cost for vehicle in scenario.named_types):
        costs["energy_cost"] = ledger.sums["energy_cost"]
    if rules.truck_wait_cost or rules.drone_wait_cost:
        costs["wait_cost"] = sum(map(wait_cost, journeys))
    deliveries = (event.end for event in ledger.events if event.action in HANDLING)
    known = {
        "cost": sum(costs.values()),
        **costs,
        "truck_cost": ledger.sums["driving_cost"] + sum(_own_cost(j) for j in journeys if not j.type.flies),
        "makespan": max((journey.clock for journey in journeys), default=scenario.opening) - scenario.opening,
        "last_delivery": max(deliveries, default=scenario.opening) - scenario.opening,
        **({"longest_day": longest_day} if balance else {}),
        "trucks": sum(journey.type.is_truck for journey in journeys),
        "stations": sum(home.needs_call and home.site in ledger.calls for home in opened),
        "bases": len(opened),
        "trips": sum(bool(trip.parcels or trip.aloft) or not scenario.roams(k) for k, trip in trips),
        "unserved": len(left_out),
        "change_cost": sum(map(_change_cost, journeys)),
        "truck_distance": 0,
        "drone_distance": 0,
        **ledger.sums,
    }
    return {name: float(value) for name, value in known.items()}


def _fixed_cost(journey: Journey) -> float:
    drones = {journey.drone_of(sortie): journey.type_of(sortie).fixed_cost for sortie in journey.route.sorties}
    return journey.type.fixed_cost + sum(drones.values())


def _own_cost(journey: Journey) -> float:
    """Of a road vehicle, without its driving and its drones."""
    own, paid = journey.type, _paid(journey)
    trips = sum(bool(trip.parcels or trip.travel) for trip in journey.trips)
    return own.fixed_cost + own.trip_cost * trips + own.hourly_cost * paid + _overtime_cost(journey)


def _overtime_cost(journey: Journey) -> float:
    own = journey.type
    return own.overtime_cost and own.overtime_cost * max(0, _paid(journey) - own.overtime_after)


def _change_cost(journey: Journey) -> float:
    costs = journey.type.change_costs
    return 0.0 if costs is None else float(costs[journey.roster.customers_of(journey.route)].sum())


def _paid(journey: Journey) -> float:
    """A drone is paid from its first take-off."""
    first = journey.trips[0]
    since = (first.loaded if journey.roams else first.takes_off) if journey.type.flies else journey.leaves
    return journey.clock - since


def _hourly_cost(journey: Journey) -> float:
    """A drone on a truck is paid for its sorties."""
    paid = [(journey.type.hourly_cost, _paid(journey))]
    paid += [(away.aloft.type.hourly_cost, end - away.launch_start) for away, end in journey.recovered]
    return sum(rate * time for rate, time in paid if rate)
