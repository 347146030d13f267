"""How a truck and its drones meet: where, and how long each waits for the other.

The truck waits from when it could begin a recovery until it does, and the drone from its arrival until then. The limit
holds for each wait of a drone, and for all that the truck waits at one place. It is a rule for planning: no margin
keeps it, and no slower day breaks it.
"""

import math
from collections import defaultdict

from truckdrone.checker.journey import Journey, Launched
from truckdrone.checker.ledger import exceeds


def check(journey: Journey) -> None:
    waited = defaultdict[int, float](float)  # by the truck's stay
    for airborne, _ in journey.recovered:
        sortie, name = airborne.sortie, airborne.errand.name
        stay, place = journey.stays[sortie.recover], journey.stops[sortie.recover]
        if journey.rules.truck_stays and journey.stays[sortie.launch] != stay and not airborne.is_launched:
            journey.ledger.broken("truck-stays", f"{journey.name} drives on during {name}")
        if airborne.is_launched or math.isinf(journey.rules.max_wait):
            continue
        waited[stay] += airborne.truck_wait
        waits = {
            f"{journey.name} waits for its drones at {journey.scenario.names[place]} for": waited[stay]
            * bool(airborne.truck_wait),
            f"the drone of {name} waits for its truck for": _drone_wait(journey, airborne),
        }
        for what, wait in waits.items():
            if exceeds(wait, journey.rules.max_wait, airborne.recovery_start):
                journey.ledger.limit(
                    "max-wait", what, wait, journey.rules.max_wait, "time", (place, airborne.recovery_start)
                )


def wait_cost(journey: Journey) -> float:
    rules, hour = journey.rules, journey.scenario.instance.hour
    waits = ((airborne.truck_wait, _drone_wait(journey, airborne)) for airborne, _ in journey.recovered)
    return sum(rules.truck_wait_cost * truck + rules.drone_wait_cost * drone for truck, drone in waits) / hour


def _drone_wait(journey: Journey, airborne: Launched) -> float:
    return 0.0 if journey.waits_free(airborne.sortie) else max(airborne.recovery_start - airborne.arrival, 0)
