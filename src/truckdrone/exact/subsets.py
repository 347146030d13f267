"""The least makespan of one truck and one drone, by dynamic programming over sets of customers.

It is for revisits, and for small problems where HiGHS is not installed; one_drone/ takes the rest.

A plan is a chain of operations, each from one place where truck and drone meet to the next (Bouman, Agatz and
Schmidt). With sets as bit masks:

    drive[T, v, w]     = min over u in T of  drive[T - u, v, u] + drive[{}, u, w]
    operation[T, v, w] = min over k in T of  launch + max(drive[T - k, v, w], flight(v, k, w)) + recovery
    reach[S, w]        = min over T in S and v of  meet[S - T, v] + operation[T, v, w]
    meet[S, w]         = reach[S - w, w]; or reach[S, w] for a revisit; or meet[S - k, w] + loop(w, k)

A drive includes the truck's service where it begins, and the operation of the empty set is a drive.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from truckdrone.checker.ledger import exceeds
from truckdrone.exact.proof import Proof, TooLarge
from truckdrone.model.plan import Plan, Route, Sortie
from truckdrone.model.scenario import SLACK
from truckdrone.model.sites import Floats
from truckdrone.model.tandem import DEPOT, Tandem

MOST_CUSTOMERS = 15  # each more triples the time and doubles the memory


class Labels:
    """By set and place: the least time, and the last step there as (set before, place before, set served, loop)."""

    def __init__(self, sets: int, places: int) -> None:
        self.time = np.full((sets, places), math.inf)
        self.step = np.zeros((sets, places, 4), dtype=np.int32)

    def improve(self, served: int, times: Floats, steps: NDArray[np.int32]) -> None:
        better = times < self.time[served]
        self.time[served, better], self.step[served, better] = times[better], steps[better]


class Subsets:
    """Places are the customers, and then the depot as the start, as a stop on the way, and as the end."""

    def __init__(self, tandem: Tandem, proof: Proof) -> None:
        self.tandem, self.rules, self.proof = tandem, tandem.rules, proof
        self.count = count = len(tandem.customers)
        if count > MOST_CUSTOMERS:
            raise TooLarge(f"with revisits it can have {MOST_CUSTOMERS} customers")
        self.sites = sites = np.array([*tandem.customers, DEPOT, DEPOT, DEPOT])
        self.start, self.end = count, count + 2  # between them is the depot as a revisit
        self.places, self.sets = np.arange(count + 3), np.arange(1 << count)
        self.bits = np.where(self.places < count, 1 << self.places, 0)
        self.stoppable = np.array([*map(tandem.can_drive, tandem.customers), True, self.rules.revisit, True])
        self.flyable = [k for k in range(count) if tandem.can_fly(tandem.customers[k])]
        self.launch = np.array([[tandem.launch_time(place == self.start)] for place in self.places])
        self.air = tandem.drone.time.table(sites)
        self.via = np.full(self.air.shape, -1)
        self.drive = self._drives(self._legs())

    def _legs(self) -> Floats:
        """If the truck may revisit, each is a shortest way, and the leg from a site to itself a shortest round."""
        legs = self.tandem.truck.time.table(self.sites)
        legs[self.sites[:, None] == self.sites] = math.inf
        legs[~self.stoppable] = legs[:, ~self.stoppable] = legs[self.end] = legs[:, self.start] = math.inf
        for via in self.places if self.rules.revisit else ():
            through = legs[:, [via]] + legs[via]
            self.via[through < legs] = via
            legs = np.minimum(legs, through)
        legs[self.start, self.end], self.via[self.start, self.end] = 0, -1
        return legs + self.tandem.truck.service[self.sites, None]

    def _drives(self, legs: Floats) -> Floats:
        drive = np.full((len(self.sets), *legs.shape), math.inf)
        drive[0] = legs
        for between in range(1, len(self.sets)):
            self.proof.mind_the_time()
            last = np.flatnonzero(self.bits & between)
            drive[between] = (drive[between ^ self.bits[last], :, last][:, :, None] + legs[last, None]).min(axis=0)
            drive[between, last] = drive[between, :, last] = math.inf
        return drive

    def _sorties(self, k: int, driving: Floats) -> Floats:
        """How long the sorties to k take, by launch and recovery, while the truck takes `driving`."""
        rules = self.rules
        flying = self.air[:, [k]] + self.tandem.drone.service[self.sites[k]] + self.air[k]
        flying[k] = flying[:, k] = math.inf
        recovered = np.maximum(driving, flying) + rules.recovery_time
        waits_free = (self.places == self.end) & rules.depot_wait_free
        airborne = np.where(waits_free, flying + rules.recovery_time, recovered)
        used = {"flight": flying, "airborne": airborne, "sortie": self.launch + airborne}[rules.endurance_kind]
        return np.where(used <= rules.endurance * SLACK, self.launch + recovered, math.inf)

    def _operations(self) -> Floats:
        operation = np.full(self.drive.shape, math.inf)
        for k in self.flyable:
            self.proof.mind_the_time()
            rest = self.sets[self.sets & self.bits[k] == 0]
            operation[rest | self.bits[k]] = np.minimum(
                operation[rest | self.bits[k]], self._sorties(k, self.drive[rest])
            )
        if not self.rules.depot_to_depot:
            operation[:, self.start, self.end] = math.inf
        operation[0] = self.drive[0]
        return operation

    def solve(self) -> None:
        operation, places, bits = self._operations(), self.places, self.bits
        loops = {k: self._sorties(k, np.zeros(self.air.shape)).diagonal() for k in self.flyable if self.rules.loops}
        reach, meet = (Labels(len(self.sets), len(places)) for _ in range(2))
        meet.time[0, self.start] = self.tandem.truck.loading
        for served in range(len(self.sets)):
            self.proof.mind_the_time()
            inside = bits & served > 0
            meet.improve(
                served, np.where(inside, reach.time[served ^ bits, places], math.inf), reach.step[served ^ bits, places]
            )
            for k in filter(lambda k: inside[k], loops):
                before = served ^ bits[k]
                meet.improve(served, meet.time[before] + loops[k], _steps(before, places, bits[k], 1))
            # Those that are met anew here may drive on with nobody served, hence the second round.
            for between in (self.sets[self.sets & ~served == 0], self.sets[:1]):
                times = (meet.time[served ^ between, :, None] + operation[between]).reshape(-1, len(places))
                row, origin = np.divmod(times.argmin(axis=0), len(places))
                reach.improve(served, times.min(axis=0), _steps(served ^ between[row], origin, between[row], 0))
                known = (bits == 0) | (inside & self.rules.revisit)
                meet.improve(served, np.where(known, reach.time[served], math.inf), reach.step[served])

        least = float(meet.time[-1, self.end])
        if math.isfinite(least) and not exceeds(least, self.tandem.latest_return):
            self.proof.offer(self._plan(meet))
            self.proof.raise_bound(least)
        else:
            self.proof.raise_bound(math.inf)

    def _plan(self, meet: Labels) -> Plan:
        chain, served, place = [], len(self.sets) - 1, self.end
        while served or place != self.start:
            served, origin, between, loop = meet.step[served, place].tolist()
            chain.append((origin, between, place, loop))
            place = origin
        stops, sorties = [self.start], []
        for origin, between, place, loop in reversed(chain):
            launch = len(stops) - 1
            times = {
                k: self._sorties(k, self.drive[between ^ self.bits[k]])[origin, place]
                for k in self.flyable
                if between & self.bits[k]
            }
            flown = min(times, key=times.__getitem__, default=None)
            if not loop:
                way = self._way(origin, between if flown is None else between ^ self.bits[flown], place)
                stops += [stop for leg in pairwise(way) for stop in self._passed(*leg)]
            if flown is not None:
                sorties.append((launch, flown, len(stops) - 1))
        names = [self.tandem.sites.ids[site] for site in self.sites]
        # A shortest way may pass a customer, who then needs no sortie.
        needed = (Sortie(0, launch, (names[k],), recover) for launch, k, recover in sorties if k not in stops)
        return Plan((Route(self.tandem.truck.name, tuple(names[stop] for stop in stops), tuple(needed)),))

    def _way(self, origin: int, between: int, place: int) -> list[int]:
        if not between:
            return [origin, place]
        members = np.flatnonzero(self.bits & between)
        last = members[
            (self.drive[between ^ self.bits[members], origin, members] + self.drive[0, members, place]).argmin()
        ]
        return [*self._way(origin, between ^ self.bits[last], last), place]

    def _passed(self, origin: int, place: int) -> Iterator[int]:
        if (via := self.via[origin, place]) < 0:
            yield place
        else:
            yield from self._passed(origin, via)
            yield from self._passed(via, place)


def _steps(*parts: int | NDArray[np.int_]) -> NDArray[np.int32]:
    return np.column_stack(np.broadcast_arrays(*parts)).astype(np.int32)
