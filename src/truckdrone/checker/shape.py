"""Where a vehicle may stop, whom it may serve, and between which stops its sorties may fly."""

import math
from collections import Counter
from itertools import pairwise

from truckdrone.checker.journey import Journey
from truckdrone.checker.roster import name_of
from truckdrone.model.scenario import VehicleType


def check(journey: Journey) -> None:
    _check_stops(journey)
    _check_jobs(journey)
    _check_sorties(journey)


def _check_stops(journey: Journey) -> None:
    sites, ledger, name, vehicle, home = journey.sites, journey.ledger, journey.name, journey.type, journey.home
    served = {site for trip in journey.trips for site in trip.served}
    if journey.stops[-1] != home:
        ledger.broken("depot", f"{name} must start and end at {sites.ids[home]}")
    for site, visits in Counter(journey.stops).items():
        may_come_back = vehicle.reload is not None if site == home else journey.rules.revisit and not vehicle.flies
        if visits > 1 + (site == home) and not (may_come_back or (site == home and journey.rules.revisit)):
            ledger.broken("revisit-home" if site == home else "revisit", f"{name} comes back to {sites.ids[site]}")
        if sites.kinds[site] != "customer" or site == home:
            if site != home and not vehicle.may_serve[site] and site not in served:
                ledger.broken("stop", f"{sites.ids[site]} is a {sites.kinds[site]}, where {name} has nothing to do")
        elif site in served:
            _check_access(journey, vehicle, name, site)
        elif (
            ledger.services[site]
            or journey.scenario.rules.allow_unserved
            or journey.scenario.parcels.prize[site] < math.inf
        ):
            ledger.broken("stop", f"{name} stops at {sites.ids[site]}, and does not serve it")


def _check_access(journey: Journey, vehicle: VehicleType, name: str, site: int) -> None:
    sites, ledger = journey.sites, journey.ledger
    if sites.drone[site] == ("no" if vehicle.flies else "only"):
        rule, way = ("truck-only", "drone") if vehicle.flies else ("drone-only", "truck")
        ledger.broken(rule, f"{sites.ids[site]} may not be served by {way}")
    elif sites.kinds[site] == "customer" and not vehicle.may_serve[site]:
        ledger.broken("access", f"{sites.ids[site]} may not be served by a {vehicle.name}")
    if vehicle.radius < math.inf:
        distance = vehicle.distance.leg(vehicle.home.site, site)
        ledger.limit(
            "radius", f"{name} serves {sites.ids[site]} at a distance of", distance, vehicle.radius, "distance"
        )


def _check_jobs(journey: Journey) -> None:
    vehicle, ledger, name = journey.type, journey.ledger, journey.name
    for job in journey.done:
        site = journey.stops[job.stop]
        if job.do == "reload" and (site != journey.home or vehicle.reload is None):
            where = "makes only one trip" if vehicle.reload is None else "reloads only at home"
            ledger.broken("reload", f"{name} reloads at {journey.sites.ids[site]}, but {where}")
        elif job.do == "call" and not (site in journey.scenario.stations and vehicle.is_truck):
            ledger.broken("station", f"{name} calls at {journey.sites.ids[site]}, and has no station to supply there")
        elif job.do == "break" and vehicle.rest is None:
            ledger.broken("break", f"{name} takes a break, and its type has none")
    landings = sum(site == journey.home != before for before, site in pairwise(journey.stops))
    if vehicle.flies and landings > len(journey.trips):
        ledger.broken("reload", f"{name} lands between two trips, and its jobs have no reload there")


def _check_sorties(journey: Journey) -> None:
    rules, ledger, stops = journey.rules, journey.ledger, journey.stops
    # Standing at the depot for several stops does not make a sortie any shorter.
    away = [position for position, site in enumerate(stops) if site != journey.home]
    for sortie in journey.route.sorties:
        name, drones = name_of(sortie), int(journey.type_of(sortie).count)
        if not 0 <= sortie.drone < drones:
            ledger.broken("drones", f"{name} needs drone {sortie.drone}, counting from 0; a truck has {drones}")
        if sortie.launch < sortie.recover and (not away or (sortie.launch < away[0] and away[-1] < sortie.recover)):
            if not rules.depot_to_depot:
                ledger.broken("depot-to-depot", f"{name} lasts from the route's first stop to its last")
        elif len(set(stops[sortie.launch : sortie.recover + 1])) == 1 and not rules.loops:
            ledger.broken("loop", f"{name} returns to the stop that it left")
        for customer in sortie.customers:
            _check_access(journey, journey.type_of(sortie), name, journey.sites.number[customer])
