"""Trucks with any number of drones under the fixed order, as a mixed-integer program.

Each truck has its own variables, and is told apart by the lowest-numbered customer that it serves. The program lets a
truck wait where the rules do not, and does not queue launches or recoveries; that makes it a relaxation.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations, product

import numpy as np

from truckdrone.exact.program import Program, Term, ensure_small, followed, grouped
from truckdrone.exact.proof import Proof, TooLarge
from truckdrone.model.plan import Plan, Route, Sortie
from truckdrone.model.scenario import SLACK
from truckdrone.model.tandem import DEPOT, Tandem

MOST_SITES = 120
HORIZON = 100  # times are scaled so that no route is longer


class TandemProgram(Program):
    def __init__(self, tandem: Tandem, proof: Proof) -> None:
        if len(tandem.sites) > MOST_SITES:
            raise TooLarge(f"its program can have {MOST_SITES} sites")
        super().__init__(proof)
        self.tandem, self.rules = tandem, tandem.rules
        self.tick = self._longest_route() * (1 + 1e-7) / HORIZON or 1
        self.road, self.air = tandem.truck.time.table() / self.tick, tandem.drone.time.table() / self.tick
        # Nobody gets anywhere sooner than this.
        self.soonest = np.minimum(self.road, self.air) if self.rules.drones else self.road
        for via in range(len(self.road)):
            self.soonest = np.minimum(self.soonest, self.soonest[:, [via]] + self.soonest[via])
        self.trucks: list[Truck] = []

    def _longest_route(self) -> float:
        tandem, rules = self.tandem, self.rules
        legs = [table[np.isfinite(table)].max() for table in (tandem.truck.time.table(), tandem.drone.time.table())]
        handling = tandem.launch_time(True) + rules.launch_time + rules.recovery_time
        each = 2 * max(legs) + handling + tandem.truck.service.max() + tandem.drone.service.max()
        one_by_one = float(
            tandem.sites.earliest.max() - tandem.opening + tandem.truck.loading + len(tandem.sites) * each
        )
        return min(one_by_one, tandem.latest_return, self.proof.best if rules.objective == "makespan" else math.inf)

    def truck(self, customers: list[int]) -> "Truck":
        return Truck(self, customers)

    def build(self) -> Term:
        rules, customers = self.rules, self.tandem.customers
        self.trucks = [self.truck(customers[first:]) for first in range(len(customers) if rules.trucks > 1 else 1)]
        for customer in customers:
            self.require(self.total(truck.serves[customer] for truck in self.trucks if customer in truck.serves) == 1)
        self.require(self.total(truck.used for truck in self.trucks) <= min(rules.trucks, len(customers)))
        if rules.objective == "cost":
            return self.total(truck.cost() for truck in self.trucks)
        (makespan,) = self.measure([None], HORIZON).values()
        for truck in self.trucks:
            self.require(makespan >= truck.recovered[DEPOT])
        return makespan * self.tick

    def plans(self) -> Iterator[Plan]:
        def onward(routes: tuple[Route, ...], trucks: Sequence[Truck]) -> Iterator[Plan]:
            for route in trucks[0].routes() if trucks else ():
                yield from onward((*routes, route), trucks[1:])
            if not trucks:
                yield Plan(routes)

        return onward((), [truck for truck in self.trucks if self.chosen(truck.arcs)])


class Truck:
    """Arcs and sorties are keyed by sites. The depot is the route's start where it comes first, and else its end."""

    def __init__(self, program: TandemProgram, customers: list[int]) -> None:
        self.program, self.tandem, self.rules, self.customers = program, program.tandem, program.rules, customers
        tandem, total, soonest = program.tandem, program.total, program.soonest
        self.between = [*filter(tandem.can_drive, customers), *tandem.launch_sites]
        self.stops = [DEPOT, *self.between]
        self.launch = {stop: tandem.launch_time(stop == DEPOT) / program.tick for stop in self.stops}
        self.recovery = self.rules.recovery_time / program.tick
        self.loading = tandem.truck.loading / program.tick
        self.drone_service = tandem.drone.service / program.tick

        legs = [(i, j) for i, j in product(self.stops, repeat=2) if i != j or i == DEPOT]
        self.arcs = program.choose(
            (i, j) for i, j in legs if soonest[DEPOT, i] + program.road[i, j] + soonest[j, DEPOT] <= HORIZON
        )
        self.sorties = program.choose(self._possible_sorties(legs))
        self.leaving, self.entering = grouped(self.arcs, 0), grouped(self.arcs, 1)
        self.launched, self.flown, self.landed = (grouped(self.sorties, part) for part in range(3))
        self.used = total(self.leaving[DEPOT])
        self.serves = {c: total([*self.entering[c], *self.flown[c]]) for c in customers}
        self.recovered = program.measure(self.stops, HORIZON)  # when a stop's recoveries are over
        self.begins = program.measure({*self.between, *customers}, HORIZON)  # each service

        program.tours.append(self.arcs)
        self._keep_together()
        self._keep_drones()
        self._keep_windows()
        self._keep_times()
        self._tighten()

    def _flight(self, i: int, k: int, j: int) -> float:
        return float(self.program.air[i, k] + self.drone_service[k] + self.program.air[k, j])

    def _span(self, i: int, k: int, j: int) -> float:
        """No route with this sortie is shorter."""
        soonest = self.program.soonest
        return float(soonest[DEPOT, i] + self.launch[i] + self._flight(i, k, j) + self.recovery + soonest[j, DEPOT])

    def _allowance(self, i: int) -> float:
        """The longest time from the end of a launch to the start of the recovery."""
        rules = self.rules
        handling = {"flight": 0, "airborne": self.recovery, "sortie": self.recovery + self.launch[i]}
        return rules.endurance * SLACK / self.program.tick - handling[rules.endurance_kind]

    def _possible_sorties(self, legs: list[tuple[int, int]]) -> list[tuple[int, int, int]]:
        found: list[tuple[int, int, int]] = []
        for k in filter(self.tandem.can_fly, self.customers):
            found += (
                (i, k, j)
                for i, j in legs
                if i != k != j and (i != j or self.rules.depot_to_depot)
                if self._flight(i, k, j) <= self._allowance(i) and self._span(i, k, j) <= HORIZON
            )
            ensure_small(len(self.program.choices) + len(found))
            self.program.proof.mind_the_time()
        return found

    def _keep_together(self) -> None:
        require, total = self.program.require, self.program.total
        require(self.used == self.serves[self.customers[0]])
        for stop in self.stops:
            require(total(self.entering[stop]) == total(self.leaving[stop]))
            require(total(self.entering[stop]) <= self.used)
        weight = self.tandem.sites.weight
        if weight[self.customers].sum() > (capacity := self.rules.capacity * SLACK):
            require(total(weight[c] / capacity * serves for c, serves in self.serves.items()) <= self.used)

    def _keep_drones(self) -> None:
        """Sorties go forwards between the truck's stops, and no more drones are aloft than there are."""
        program, require, total = self.program, self.program.require, self.program.total
        drones, most = min(self.rules.drones, len(self.customers)), len(self.stops)
        for part in (0, 2):
            for (stop, _), sorties in grouped(self.sorties, part, 1).items():
                require(total(sorties) <= total(self.entering[stop]))
        rank = program.measure(self.between, most)
        flights = grouped(self.sorties, 0, 2)
        for i, j in permutations(self.between, 2):
            for sign in [self.arcs.get((i, j)), *([total(flights[i, j])] if drones == 1 else flights[i, j])]:
                if sign is not None:
                    require(rank[j] >= rank[i] + 1 - (most + 1) * (1 - sign))
        aloft = program.measure(self.arcs, drones)
        for arc, driven in self.arcs.items():
            require(aloft[arc] <= drones * driven)
        onward, arriving = grouped(aloft, 0), grouped(aloft, 1)
        require(total(onward[DEPOT]) == total(self.launched[DEPOT]))
        for stop in self.between:
            require(total(arriving[stop]) >= total(self.landed[stop]))
            require(
                total(onward[stop]) == total(arriving[stop]) - total(self.landed[stop]) + total(self.launched[stop])
            )

    def _then(self, sign: Term, earlier: Term, gap: float, later: Term) -> None:
        self.program.require(later >= earlier + gap - (HORIZON + gap) * (1 - sign))

    def _keep_windows(self) -> None:
        program, sites = self.program, self.tandem.sites
        for c, serves in self.serves.items():
            opens, closes = ((at - self.tandem.opening) / program.tick for at in (sites.earliest[c], sites.latest[c]))
            program.require(self.begins[c] >= opens * serves)
            program.require(self.begins[c] <= min(closes, HORIZON) + HORIZON * (1e-9 + 1 - serves))

    def _keep_times(self) -> None:
        program, require, total, tandem = self.program, self.program.require, self.program.total, self.tandem
        road, air, sites, recovered, begins = program.road, program.air, tandem.sites, self.recovered, self.begins
        service, then = tandem.truck.service / program.tick, self._then
        arrives = program.measure(self.stops, HORIZON)
        ready = {stop: recovered[stop] for stop in self.between} | {DEPOT: total([]) + self.loading}
        all_launched = {stop: ready[stop] + self.launch[stop] * total(self.launched[stop]) for stop in self.stops}
        for stop in self.stops:
            require(recovered[stop] >= arrives[stop] + self.recovery * total(self.landed[stop]))
        for stop in self.between:
            then(total(self.entering[stop]), all_launched[stop], 0, begins[stop])
        for (i, j), driven in self.arcs.items():
            then(driven, begins[i] if i else all_launched[DEPOT], service[i] + road[i, j], arrives[j])
        for (i, k), sorties in grouped(self.sorties, 0, 1).items():
            then(total(sorties), ready[i], self.launch[i] + air[i, k], begins[k])
        for (k, j), sorties in grouped(self.sorties, 1, 2).items():
            then(total(sorties), begins[k], self.drone_service[k] + air[k, j] + self.recovery, recovered[j])
        for (i, k, j), flown in self.sorties.items() if self.rules.endurance_kind != "flight" else ():
            if (allowance := self._allowance(i)) < HORIZON:
                if j != DEPOT or not self.rules.depot_wait_free:
                    then(flown, arrives[j], -allowance, all_launched[i])
                if sites.earliest[k] > tandem.opening:
                    then(flown, begins[k], self.drone_service[k] + air[k, j] - allowance, all_launched[i])

    def _tighten(self) -> None:
        """All these follow from the times in whole numbers, but fractions would slip past."""
        require, total, recovered, road = self.program.require, self.program.total, self.recovered, self.program.road
        service = self.tandem.truck.service / self.program.tick
        handling = [(self.launch[i] + self.recovery) * flown for (i, _, _), flown in self.sorties.items()]
        driving = [(service[i] + road[i, j]) * driven for (i, j), driven in self.arcs.items()]
        require(recovered[DEPOT] >= total([self.loading * self.used, *driving, *handling]))
        flying = [self._flight(*sortie) * flown for sortie, flown in self.sorties.items()]
        require(self.rules.drones * recovered[DEPOT] >= total([*flying, *handling]))
        spans = {sortie: self._span(*sortie) * flown for sortie, flown in self.sorties.items()}
        for to_one_customer in grouped(spans, 1).values():
            require(recovered[DEPOT] >= total(to_one_customer))

    def cost(self) -> Term:
        road, air = self.tandem.price.table(), self.tandem.drone.cost.table()
        driving = [road[arc] * driven for arc, driven in self.arcs.items()]
        flying = [(air[i, k] + air[k, j]) * flown for (i, k, j), flown in self.sorties.items()]
        return self.program.total([self.rules.fixed_cost * self.used, *driving, *flying])

    def _chosen(self) -> tuple[list[int], list[tuple[int, int, int]]]:
        """The stops, and the sorties as the launch's position, the customer and the recovery's position."""
        (stops,) = followed(self.program.chosen(self.arcs))
        return stops, [(stops.index(i), k, stops.index(j, 1)) for i, k, j in self.program.chosen(self.sorties)]

    def routes(self) -> Iterator[Route]:
        """One for each order of the launches at each stop, if launching takes time."""
        ids, (stops, sorties) = self.tandem.sites.ids, self._chosen()
        at_stops = [[sortie for sortie in sorties if sortie[0] == position] for position in range(len(stops))]
        for order in product(*(permutations(s) if any(self.launch.values()) else [s] for s in at_stops)):
            back_at: dict[int, int] = {}  # by drone
            listed = []
            for launch, k, recover in (sortie for at_stop in order for sortie in at_stop):
                drone = next(d for d in range(len(sorties)) if back_at.get(d, 0) <= launch)
                back_at[drone] = recover
                listed.append(Sortie(drone, launch, (ids[k],), recover))
            yield Route(self.tandem.truck.name, tuple(ids[stop] for stop in stops), tuple(listed))
