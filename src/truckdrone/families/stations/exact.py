"""The stations family as a mixed-integer program: arcs for the trucks, and for each drone its customers."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise, permutations

import numpy as np

from truckdrone.exact.program import Program, Term, ensure_small, followed, grouped, highspy
from truckdrone.exact.proof import Proof, Prover, refuse, shortest_ways_in
from truckdrone.families.stations.encoding import finish
from truckdrone.families.stations.setting import DEPOT, Setting
from truckdrone.model.plan import Plan, Route, Sortie

HORIZON = 100  # times are scaled so that no plan worth having takes longer


def prover(setting: Setting) -> Prover:
    gaps = setting.truck_time.metric == "matrix" and np.isinf(setting.truck_time.data).any()
    refuse(
        {"missing roads together with --objective last-delivery": gaps and setting.rules.objective == "last-delivery"}
    )
    highspy()
    return partial(_prove, setting)


def _prove(setting: Setting, proof: Proof) -> None:
    rules, customers, choices = setting.rules, setting.customers, setting.choices
    by_cost = rules.objective == "cost"
    by_truck = shortest_ways_in(setting.truck_price, customers, proof)
    by_drone = (choices.cost if by_cost else choices.final)[:, customers].min(axis=0, initial=math.inf)
    vehicles = 1 if by_cost else rules.trucks + rules.drones * len(setting.stations)
    proof.raise_bound(float(np.minimum(by_truck, by_drone).sum()) / vehicles)
    if not proof.closed:
        StationsProgram(setting, proof).solve()


class StationsProgram(Program):
    """Sorties are keyed by the station's row in the setting's choices, the drone, and the customer."""

    def __init__(self, setting: Setting, proof: Proof) -> None:
        super().__init__(proof)
        self.setting, self.rules = setting, setting.rules
        drivable = [customer for customer in setting.customers if setting.sites.drone[customer] != "only"]
        self.stops = sorted({DEPOT, *drivable, *setting.stations})
        ensure_small(len(self.stops) ** 2)
        self.road = {arc: setting.truck_time.leg(*arc) for arc in permutations(self.stops, 2)}
        self.arcs = self.choose(arc for arc, time in self.road.items() if math.isfinite(time))
        self.drones = 1 if self.rules.objective == "cost" else min(self.rules.drones, len(setting.customers))
        reached = np.argwhere(np.isfinite(setting.choices.trip)).tolist()
        self.sorties = self.choose((row, drone, site) for row, site in reached for drone in range(self.drones))

    def build(self) -> Term:
        setting, rules, require, total = self.setting, self.rules, self.require, self.total
        leaving, entering, flown = grouped(self.arcs, 0), grouped(self.arcs, 1), grouped(self.sorties, 2)
        self.tours.append(self.arcs)
        for stop in self.stops:
            require(total(entering[stop]) == total(leaving[stop]))
            require(total(entering[stop]) <= (rules.trucks if stop == DEPOT else 1))
            require(total(entering[stop]) <= total(leaving[DEPOT]))
        for customer in setting.customers:
            require(total([*entering[customer], *flown[customer]]) == 1)
        if not rules.depot_station:
            calls = [arc for station in setting.stations for arc in entering[station]]
            require(total(calls) <= min(rules.max_stations, len(setting.stations)))
            for (row, _), sorties in grouped(self.sorties, 0, 2).items():
                require(total(sorties) <= total(entering[setting.stations[row]]))
        if rules.objective != "cost":
            return self._finishing_time()
        driving = [setting.truck_price.leg(*arc) * driven for arc, driven in self.arcs.items()]
        return total([*driving, *(setting.choices.cost[row, site] * z for (row, _, site), z in self.sorties.items())])

    def _finishing_time(self) -> Term:
        """An arc's clock is the time at which a truck comes to its end, or 0 if none takes it."""
        setting, require, total, choices = self.setting, self.require, self.total, self.setting.choices
        service = np.where(np.array(setting.sites.kinds) == "customer", setting.sites.service, 0)
        homeward = self.rules.objective == "makespan"
        times = {(i, j): service[i] + self.road[i, j] * (homeward or j != DEPOT) for i, j in self.arcs}
        longest = max([0, *times.values(), *choices.trip[np.isfinite(choices.trip)]])
        tick = min(self.proof.best, len(setting.sites) * longest) * (1 + 1e-7) / HORIZON or 1
        (finish,) = self.measure([None], HORIZON).values()
        clock = self.measure(self.arcs, HORIZON)
        steps = {arc: times[arc] / tick * driven for arc, driven in self.arcs.items()}
        onward, arriving, stepping = grouped(clock, 0), grouped(clock, 1), grouped(steps, 0)
        for (i, j), driven in self.arcs.items():
            require(clock[i, j] <= HORIZON * driven)
            require(clock[i, j] == steps[i, j] if i == DEPOT else clock[i, j] >= steps[i, j])
        for stop in self.stops[1:]:
            require(total(onward[stop]) == total([*arriving[stop], *stepping[stop]]))
            require(finish >= total(onward[stop]))
        require(self.rules.trucks * finish >= total(arriving[DEPOT]))

        # Under `last-delivery` a drone's last trip counts for less, and the program takes the one that saves most.
        last = self.measure([] if homeward else self.sorties, 1)
        work = {key: choices.trip[key[0], key[2]] / tick * flown for key, flown in self.sorties.items()}
        for (row, drone, site), share in last.items():
            require(share <= self.sorties[row, drone, site])
            work[row, drone, site] -= (choices.trip[row, site] - choices.final[row, site]) / tick * share
        for shares in grouped(last, 0, 1).values():
            require(total(shares) <= 1)
        loads = grouped(work, 0, 1)
        for row, station in enumerate(setting.stations):
            opens = [] if station == DEPOT else arriving[station]
            require(finish >= total([*opens, *loads[row, 0]]))
            for busier, other in pairwise(range(self.drones)):
                require(total(loads[row, busier]) >= total(loads[row, other]))
        return finish * tick

    def plans(self) -> Iterator[Plan]:
        setting, ids, sorties = self.setting, self.setting.sites.ids, self.chosen(self.sorties)
        routes = []
        for number, stops in enumerate(followed(self.chosen(self.arcs)) or [[DEPOT, DEPOT]]):
            pads = {stop: position for position, stop in enumerate(stops[:-1]) if position or number == 0}
            flights = [
                Sortie(drone, pad, (ids[site],), pad)
                for row, drone, site in sorties
                if (pad := pads.get(setting.stations[row])) is not None
            ]
            routes.append(Route("truck", tuple(ids[stop] for stop in stops), tuple(flights)))
        yield finish(setting, Plan(tuple(routes)), tidy=True)
