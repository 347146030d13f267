"""Where a vehicle may stop, whom it may serve, and between which stops its sorties may fly."""

import math
from collections import Counter
from itertools import pairwise

from truckdrone.checker.journey import Journey
from truckdrone.checker.roster import name_of
from truckdrone.model.plan import Sortie
from truckdrone.model.vehicle_type import VehicleType


def check(journey: Journey) -> None:
    _check_stops(journey)
    _check_jobs(journey)
    _check_sorties(journey)
    if any(vehicle.may_carry is not None for vehicle in (journey.type, *journey.type.carried)):
        _check_needs(journey)


def _is_equipped(vehicle: VehicleType, site: int) -> bool:
    return vehicle.may_carry is None or bool(vehicle.may_carry[site])


def _check_needs(journey: Journey) -> None:
    for job in journey.done[journey.duty.done :]:
        drone = [journey.type_of(journey.route.sorties[job.sortie])] if job.sortie is not None else []
        for vehicle in (journey.type, *drone) if job.do != "recover" else ():
            for site in (site for site in journey.sites_of(job) if not _is_equipped(vehicle, site)):
                journey.ledger.broken(
                    "needs",
                    f"{journey.parcel_for(site)} needs what a {vehicle.name} does not have",
                    journey.ledger.spot_of(site),
                )


def _check_stops(journey: Journey) -> None:
    sites, ledger, name, vehicle, home = journey.sites, journey.ledger, journey.name, journey.type, journey.home
    served = {site for trip in journey.trips for site in trip.served}
    names, (start, end) = journey.scenario.names, vehicle.ends
    if (journey.stops[-1] != end and not journey.is_out) or (
        journey.stops[0] != start and journey.scenario.tasks.sites is not None
    ):
        where = (
            f"start and end at {names[end]}"
            if start == end
            else f"start {_at(names[start])}, and end {_at(names[end])}"
        )
        ledger.broken("depot", f"{name} must {where}", journey.finish)
    own = {start, end, *(vehicle.bases if journey.roams else [home])}
    due = Counter([start, end, *(journey.stops[position] for position in journey.reloads)])
    due.update({journey.stops[job.stop] for job in journey.done if job.do == "call"})
    given = _given_stays(journey)
    for job in (
        job for job in journey.done[journey.duty.done :] if job.do == "serve" and journey.stays[job.stop] in given
    ):
        _check_access(journey, vehicle, name, journey.stops[job.stop])
    chosen = (site for site, stay in zip(journey.stops, journey.stays, strict=True) if stay not in given)
    for site, visits in Counter(chosen).items():
        may_come_back = journey.rules.revisit and (site in own or not vehicle.flies)
        if visits > max(1, due[site]) and not may_come_back:
            ledger.broken("revisit-home" if site == home else "revisit", f"{name} comes back to {names[site]}")
        if sites.kinds[site] != "customer" or site == home:
            if site not in own and not vehicle.may_serve[site] and site not in served:
                ledger.broken("stop", f"{sites.ids[site]} is a {sites.kinds[site]}, where {name} has nothing to do")
        elif site in served:
            _check_access(journey, vehicle, name, site)
        elif (
            ledger.services[site]
            or journey.scenario.rules.allow_unserved
            or journey.scenario.parcels.prize[site] < math.inf
        ):
            ledger.broken("stop", f"{name} stops at {sites.ids[site]}, and does not serve it")


def _given_stays(journey: Journey) -> set[int]:
    """On a replanned day: where it has been or was going, meets a drone that was aloft, or takes parcels over."""
    positions = [job.stop for job in journey.done if job.happened or job.taken_from]
    first = 0 if journey.scenario.names[journey.stops[0]] else 1  # where a day that may begin anywhere did
    positions += [0, first, *journey.duty.drives] * journey.duty.has_begun
    positions += [airborne.sortie.recover for airborne, _ in journey.recovered if airborne.is_launched]
    return {journey.stays[position] for position in positions}


def _at(name: str) -> str:
    return f"at {name}" if name else "anywhere"


def _check_access(journey: Journey, vehicle: VehicleType, name: str, site: int) -> None:
    sites, ledger = journey.sites, journey.ledger
    if sites.drone[site] == ("no" if vehicle.flies else "only"):
        rule, way = ("truck-only", "drone") if vehicle.flies else ("drone-only", "truck")
        ledger.broken(rule, f"{sites.ids[site]} may not be served by {way}", ledger.spot_of(site))
    elif sites.kinds[site] == "customer" and not vehicle.may_serve[site] and _is_equipped(vehicle, site):
        ledger.broken("access", f"{sites.ids[site]} may not be served by a {vehicle.name}", ledger.spot_of(site))
    if vehicle.radius < math.inf:
        distance = vehicle.distance.leg(vehicle.home.site, site)
        ledger.limit(
            "radius",
            f"{name} serves {sites.ids[site]} at a distance of",
            distance,
            vehicle.radius,
            "distance",
            ledger.spot_of(site),
        )


def _check_jobs(journey: Journey) -> None:
    vehicle, ledger, name = journey.type, journey.ledger, journey.name
    for job in journey.done:
        site = journey.stops[job.stop]
        if job.do == "call" and not (site in journey.scenario.stations and vehicle.is_truck):
            ledger.broken("station", f"{name} calls at {journey.sites.ids[site]}, and has no station to supply there")
        elif job.do == "break" and not (vehicle.rest or vehicle.listed_breaks):
            ledger.broken("break", f"{name} takes a break, and its type has none")
        elif job.on_the_way is not None and vehicle.flies:
            ledger.broken("break", f"{name} takes a break on the way, which a drone cannot")
    landings = sum(site == journey.home != before for before, site in pairwise(journey.stops))
    if vehicle.flies and not journey.roams and landings > len(journey.trips):
        ledger.broken("reload", f"{name} lands between two trips, and its jobs have no reload there")


def _check_sorties(journey: Journey) -> None:
    scenario, ledger = journey.scenario, journey.ledger
    launched = [airborne.sortie for airborne, _ in journey.recovered if airborne.is_launched]
    for sortie in (sortie for sortie in journey.route.sorties if sortie not in launched):
        name, drone = name_of(sortie), journey.type_of(sortie)
        if not 0 <= sortie.drone < drone.count:
            ledger.broken("drones", f"{name} needs drone {sortie.drone}, counting from 0; a truck has {drone.count:g}")
        _check_span(journey, sortie, name)
        sites = [journey.sites.number[customer] for customer in sortie.customers]
        is_at_door = scenario.tasks.sites and len({*scenario.places[[*sites, journey.stops[sortie.launch]]]}) == 1
        if is_at_door and journey.type.may_serve[sites].all():
            ledger.broken("sortie", f"{name} goes nowhere: the driver is at that place, and can do its work")
        for site in sites:
            _check_access(journey, drone, name, site)


def _check_span(journey: Journey, sortie: Sortie, name: str) -> None:
    """Standing at a place for several stops does not make a sortie any shorter."""
    rules, first, last = journey.rules, journey.stays[sortie.launch], journey.stays[sortie.recover]
    is_loop, is_whole = first == last, first == 0 and journey.is_first(0) and last == journey.stays[-1]
    if is_loop and is_whole and journey.scenario.tasks.sites is None:  # of a truck that never leaves
        is_loop, is_whole = sortie.launch == sortie.recover, sortie.launch < sortie.recover
    if (is_loop and rules.loops) or (is_whole and rules.depot_to_depot):
        return
    if is_whole:
        journey.ledger.broken("depot-to-depot", f"{name} lasts from the route's first stop to its last")
    elif is_loop:
        journey.ledger.broken("loop", f"{name} returns to the stop that it left")
