"""A tandem as the C code's tables of times, and its tours as plans."""

import math

import numpy as np

from truckdrone.model.plan import Plan, Route, Sortie
from truckdrone.model.scenario import SLACK
from truckdrone.model.sites import Floats
from truckdrone.model.tandem import DEPOT, Tandem
from truckdrone.native.prover import TandemTimes, Tour, Visit

START, END = 0, -1
GRAINS = (1, 0.5, 0.1, 0.01, 0.001)


def sites_of(tandem: Tandem) -> list[int]:
    """By place."""
    return [DEPOT, *tandem.customers, DEPOT]


def times_of(tandem: Tandem) -> TandemTimes:
    rules, sites = tandem.rules, np.array(sites_of(tandem))
    stoppable = np.array([True, *map(tandem.can_drive, tandem.customers), True])
    flyable = np.array([False, *map(tandem.can_fly, tandem.customers), False])

    drive = tandem.truck.time.table(sites) + np.where(sites == DEPOT, 0, tandem.truck.service[sites])[:, None]
    drive[START, END] = 0
    drive[~stoppable] = drive[:, ~stoppable] = drive[END] = drive[:, START] = math.inf
    np.fill_diagonal(drive, math.inf)
    air = tandem.drone.time.table(sites)
    out = np.where(flyable & stoppable[:, None], air + tandem.drone.service[sites], math.inf)
    np.fill_diagonal(out, math.inf)

    launch = np.array([tandem.launch_time(place == START) for place in range(len(sites))])
    counted = launch * (rules.endurance_kind == "sortie") + rules.recovery_time * (rules.endurance_kind != "flight")
    longest = rules.endurance * SLACK - counted
    waiting = np.full(len(sites), math.inf) if rules.endurance_kind == "flight" else longest
    allowed = rules.loops, rules.depot_to_depot, rules.depot_wait_free
    return TandemTimes(drive, out, air, launch + rules.recovery_time, longest, waiting, *allowed)


def _finite(*tables: Floats) -> Floats:
    numbers = np.concatenate([table.ravel() for table in tables])
    return np.asarray(numbers[np.isfinite(numbers)])


def grain_of(times: TandemTimes) -> float:
    """A number of which every tour's time is a multiple, or 0."""
    numbers = _finite(times.drive, times.out, times.back, times.handling)
    return next((grain for grain in GRAINS if np.allclose(numbers / grain, np.round(numbers / grain), 1e-12, 0)), 0)


def longest_time(times: TandemTimes) -> float:
    """No tour takes as long."""
    each = sum(_finite(table).max(initial=0) for table in (times.drive, times.out, times.back, times.handling))
    return float(len(times.drive) * each) or 1


def unit_of(times: TandemTimes) -> float:
    """About what one customer adds to a good tour, and never 0."""
    ways_in = _finite(np.minimum(times.drive, times.out)[:, 1:-1].min(axis=0))
    usual = 2 * ways_in.sum() / max(len(ways_in), 1) + times.handling.max() / 2
    positive = _finite(times.drive[times.drive > 0])
    return float(max(usual, np.median(positive) / len(times.drive) if len(positive) else 0)) or 1


def plan_of(tandem: Tandem, tour: Tour) -> Plan:
    names = [tandem.sites.ids[site] for site in sites_of(tandem)]
    stops, sorties, aloft = [names[START]], [], None
    for kind, place in zip(tour.kinds, tour.places, strict=True):
        if kind == Visit.FLIES:
            aloft = len(stops) - 1, (names[place],)
        if kind in (Visit.MEETS, Visit.PASSES):
            stops.append(names[place])
        if kind in (Visit.MEETS, Visit.STAYS) and aloft:
            sorties.append(Sortie(0, *aloft, len(stops) - 1))
            aloft = None
    return Plan((Route(tandem.truck.name, tuple(stops), tuple(sorties)),))
