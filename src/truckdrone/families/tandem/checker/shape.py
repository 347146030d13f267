"""Where a truck may stop, whom it may serve, and between which stops its sorties may fly."""

from collections import Counter

from truckdrone.families.tandem.checker.journey import Journey, name_of
from truckdrone.families.tandem.setting import DEPOT


def check(journey: Journey) -> None:
    _check_stops(journey)
    _check_sorties(journey)


def _check_stops(journey: Journey) -> None:
    sites, ledger, truck, served = journey.sites, journey.ledger, journey.truck, set(journey.served)
    if journey.stops[0] != DEPOT or journey.stops[-1] != DEPOT:
        ledger.broken("depot", f"{truck} must start and end at {sites.ids[DEPOT]}")
    for site, visits in Counter(journey.stops).items():
        if visits > (2 if site == DEPOT else 1) and not journey.rules.revisit:
            ledger.broken("revisit", f"{truck} comes back to {sites.ids[site]}")
        if sites.kinds[site] == "station":
            ledger.broken("stop", f"{sites.ids[site]} is a station, which this variant does not use")
        if site in served and sites.drone[site] == "only":
            ledger.broken("drone-only", f"{sites.ids[site]} may not be served by truck")
        if site not in served and sites.kinds[site] == "customer" and ledger.services[site]:
            ledger.broken("stop", f"{truck} stops at {sites.ids[site]}, whom another vehicle serves")


def _check_sorties(journey: Journey) -> None:
    rules, sites, ledger, stops = journey.rules, journey.sites, journey.ledger, journey.stops
    # Standing at the depot for several stops does not make a sortie any shorter.
    away = [position for position, site in enumerate(stops) if site != DEPOT]
    for sortie in journey.route.sorties:
        name = name_of(sortie)
        if not 0 <= sortie.drone < rules.drones:
            ledger.broken("drones", f"{name} needs drone {sortie.drone}, counting from 0; a truck has {rules.drones}")
        if sortie.launch < sortie.recover and (not away or (sortie.launch < away[0] and away[-1] < sortie.recover)):
            if not rules.depot_to_depot:
                ledger.broken("depot-to-depot", f"{name} lasts from the route's first stop to its last")
        elif len(set(stops[sortie.launch : sortie.recover + 1])) == 1 and not rules.loops:
            ledger.broken("loop", f"{name} returns to the stop that it left")
        ledger.limit("drops", f"the number of parcels on {name} is", len(sortie.customers), rules.drops)
        for customer in sortie.customers:
            if sites.drone[sites.number[customer]] == "no":
                ledger.broken("truck-only", f"{customer} may not be served by drone")
