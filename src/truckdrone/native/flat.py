"""The flat encoding: launch and recovery points for each customer, read by penalties/tspmd.c."""

from collections.abc import Iterator, Sequence

import numpy as np

from truckdrone.checker import roster_of
from truckdrone.checker.job_order import fixed_order, misfits
from truckdrone.checker.journey import Journey
from truckdrone.errors import InputError
from truckdrone.model.plan import Job, Plan
from truckdrone.model.tandem import DEPOT, Tandem
from truckdrone.native.encoding import Encoding
from truckdrone.native.sections import problem_sections, typical_objective
from truckdrone.native.tours import joined

MOST_POINTS = 3000

Point = tuple[int, int]  # a customer, and the site that the point stands on


def flat_neighbours(tandem: Tandem, given: int | None) -> int:
    """Raises InputError if they make too many points."""
    # Several drones leave the truck fewer stops, which lie further from each customer.
    neighbours = given or (9 if tandem.rules.drones > 1 else 6)
    if (count := len(tandem.customers) * (1 + min(neighbours, len(tandem.sites)))) > MOST_POINTS:
        raise InputError(f"--encoding flat needs {count:,} points, over the limit of {MOST_POINTS:,}; use auto")
    return neighbours


def encode_flat(tandem: Tandem, start: Plan, vehicles: int, neighbours: int | None) -> Encoding:
    """The points are each customer's nearest sites, and whatever more the start needs."""
    neighbours = flat_neighbours(tandem, neighbours)
    roster = roster_of(tandem.scenario, start)
    routes = [list(_points(tandem, Journey(roster, duty, roster.ledger))) for duty in roster.duties]
    sites_of = {customer: _candidates(tandem, customer, neighbours) for customer in tandem.customers}
    for customer, site in (point for route in routes for point in route):
        if site not in sites_of[customer]:
            sites_of[customer].append(site)
    points = [(DEPOT, DEPOT), *((customer, site) for customer, sites in sites_of.items() for site in sites)]
    node_of = {point: node for node, point in enumerate(points)}

    colours = [[customer, *(node_of[customer, site] + 1 for site in sites), -1] for customer, sites in sites_of.items()]
    paper_sections = {
        "CTSP_SET_SECTION": colours,
        "DRAFT_LIMIT_SECTION": [(node, site) for node, (_, site) in enumerate(points, 1)],
    }
    customers, sites = zip(*points, strict=True)
    tours = [[node_of[point] for point in route] for route in _with_spares(routes, points[1:])]
    return Encoding(
        name="flat",
        penalty="tspmd",
        nodes=sites,
        guide=tandem.truck.time,
        typical_objective=typical_objective(tandem.scenario),
        sections=paper_sections | problem_sections(tandem.scenario),
        tour=joined(tours, len(points), vehicles),
        header={"CAPACITY": tandem.rules.drones},
        point_times=tandem.drone.time.legs(sites, customers).tolist(),
        lkh={"MOVE_TYPE": "3 SPECIAL", "MAX_CANDIDATES": 8},
        heat=0.4 * len(points) / len(tandem.sites),
    )


def _candidates(tandem: Tandem, customer: int, count: int) -> list[int]:
    if not tandem.can_fly(customer):
        return [customer]
    stops = np.array([site for site in tandem.stopping_places if site != customer])
    times = tandem.drone.time.legs(stops, customer) + tandem.drone.time.legs(customer, stops)
    return [customer, *stops[np.argsort(times, kind="stable")[:count]].tolist()]


def _points(tandem: Tandem, journey: Journey) -> Iterator[Point]:
    """The points that spell a route, in their order."""
    number, route, stops = tandem.sites.number, journey.route, journey.stops
    for job in _jobs(journey):
        if job.sortie is None:
            yield from [(stops[job.stop], stops[job.stop])] * (job.do == "serve")
            continue
        sortie = route.sorties[job.sortie]
        customers = [number[name] for name in sortie.customers]
        if not all(map(tandem.can_fly, customers)):
            continue
        if job.do == "launch":
            yield from zip(customers, [stops[sortie.launch], *customers], strict=False)
        else:
            site = stops[sortie.recover]
            yield customers[-1], customers[-1] if site == stops[sortie.launch] else site


def _jobs(journey: Journey) -> Sequence[Job]:
    route = journey.route
    if route.jobs is not None and not any(misfits(route)):
        return route.jobs
    journey.play(fixed_order(journey))
    return journey.done


def _with_spares(routes: list[list[Point]], points: list[Point]) -> list[list[Point]]:
    """Each unused point goes where it changes nothing, after its customer's last, and if it can by its own site."""
    spelt = [point for route in routes for point in route]
    settled = {customer: position for position, (customer, _) in enumerate(spelt)}
    for position, (_, site) in enumerate(spelt):  # a parcel's sortie goes on under the next parcel's colour
        if site in settled and (site, site) not in spelt[:position]:
            settled[site] = max(settled[site], position)
    last_at = {site: position for position, (_, site) in enumerate(spelt)}
    spares: dict[Point, list[Point]] = {}
    for customer, site in sorted(set(points) - set(spelt)):
        if customer in settled:
            spares.setdefault(spelt[max(settled[customer], last_at.get(site, 0))], []).append((customer, site))
    return [[point for used in route for point in (used, *spares.pop(used, ()))] for route in routes]
