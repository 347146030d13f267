"""How long a sortie may take."""

from truckdrone.families.tandem.checker.journey import Journey, name_of
from truckdrone.model.timetable import Flight


def check(journey: Journey) -> None:
    rules, ledger = journey.rules, journey.ledger
    for airborne, recovered in journey.recovered:
        sortie = airborne.sortie
        waits_free = rules.depot_wait_free and sortie.recover == journey.last
        landed = airborne.arrival + rules.recovery_time if waits_free else recovered
        used = {
            "flight": airborne.flying,
            "airborne": landed - airborne.launch_end,
            "sortie": landed - airborne.launch_start,
        }[rules.endurance_kind]
        ledger.limit("endurance", f"{name_of(sortie)} takes", used, rules.endurance)
        ledger.flights.append(
            Flight(airborne.drone, sortie.customers, airborne.launch_start, recovered, used, rules.endurance)
        )
