"""What a sortie or a trip draws from its battery. It begins with a full one, and must leave the reserve.

A leg takes what the power model says for the weight on board. A drone that waits aloft hovers, unless endurance counts
only the flight, which lets it land to wait.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from truckdrone.checker.cargo import Cargo
from truckdrone.checker.journey import Journey
from truckdrone.checker.speeds import Levels
from truckdrone.model.timetable import AT_TASKS
from truckdrone.model.vehicle_type import VehicleType


def weight_at_launch(journey: Journey, sites: Sequence[int]) -> float:
    """What a sortie delivers, and has not collected itself."""
    partner, weight = journey.scenario.tasks.partner, journey.scenario.parcels.weight
    return float(sum(weight.item(site) for site in sites if partner.get(site) not in sites))


def weights_at_take_off(journey: Journey) -> list[float]:
    """By trip, for a vehicle that draws on a battery."""
    if journey.type.power is None:
        return [0.0] * len(journey.trips)
    if not journey.roams:
        return [weight_at_launch(journey, trip.served) for trip in journey.trips]
    weights = Cargo(journey).on_board()[:, 0]
    return [float(weights[trip.jobs_before]) for trip in journey.trips]


def drawn(journey: Journey, drone: VehicleType, events: Sequence[int], levels: Levels, weight: float) -> float:
    """`events` are its places in the ledger while it is aloft. Each is given the energy so far."""
    power, ledger, parcels = drone.power, journey.ledger, journey.scenario.parcels
    assert power is not None and drone.speeds is not None
    ahead, energy = sum(ledger.events[place].action in AT_TASKS for place in events), 0.0
    for place in events:
        event, (origin, site) = ledger.events[place], ledger.where[place]
        if event.action == "fly":
            level = levels.out if ahead else levels.back
            time = journey.leg(drone.speeds.times[level], origin, site)
            energy += float(power.of_leg(weight, time, drone.speeds.levels[level]))
        elif event.action in AT_TASKS:
            change = (parcels.pickup.item(site) - parcels.weight.item(site)) * event.does_task
            weight, ahead = max(weight + change, 0), ahead - 1
            energy += parcels.energy.item(site)
        elif journey.rules.endurance_kind != "flight":
            energy += float(power.hovering(weight)) * (event.end - event.start)
        if not ledger.is_brief:
            read = battery_details(drone, energy)
            ledger.events[place] = replace(event, energy=read.get("energy"), battery_left=read.get("battery_left"))
    if power.in_joules:
        ledger.add("drone_energy", energy)
    if drone.energy_cost:
        ledger.add("energy_cost", drone.energy_cost * energy)
    return energy


def battery_details(drone: VehicleType, energy: float) -> dict[str, float]:
    """Joules where they are known, and shares of the battery where it has a size."""
    assert drone.power is not None
    battery, in_joules = drone.power.battery, drone.power.in_joules
    found = {"energy": energy} if in_joules else {}
    if 0 < battery < math.inf:
        found |= {"energy_left": battery - energy} if in_joules else {}
        found |= {"battery_left": 1 - energy / battery}
    return found
