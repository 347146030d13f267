"""Trucks and stations as a mixed-integer program: arcs for the trucks, and for each drone its customers."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise, permutations

import numpy as np

from truckdrone.exact.program import Program, Term, ensure_small, followed, grouped, highspy
from truckdrone.exact.proof import Proof, Prover, shortest_ways_in, those_that_hold
from truckdrone.model.plan import Plan, Route
from truckdrone.model.round_trips import able, round_trips
from truckdrone.model.scenario import Scenario
from truckdrone.model.supported import supporting
from truckdrone.model.tandem import DEPOT
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.native.complete import complete

HORIZON = 100  # times are scaled so that no plan worth having takes longer

SUPPORTED = supporting(
    objective="cost makespan last-delivery",
    rules="trucks max_stations loops depot_to_depot depot_wait_free endurance_kind depot_launch_time job_order",
    sites="stations",
    parcels="weight",
    home="needs_call",
    truck="any volume loading fixed_cost",
    based="any capacity volume endurance radius loading reload air power speeds as_sorties "
    "fixed_cost trip_cost energy_cost",
)


def prover(scenario: Scenario) -> Prover:
    highspy()
    return partial(_prove, StationTrips(scenario))


def _types(scenario: Scenario) -> list[VehicleType]:
    """A station without vehicles stays, since the way by it may be the shorter one."""
    return [vehicle for vehicle in scenario.types if vehicle.count or vehicle.home.needs_call]


def misfits(scenario: Scenario) -> list[str]:
    types, objective = _types(scenario), scenario.rules.objective
    trucks, drones = (
        [vehicle for vehicle in types if not vehicle.flies],
        [vehicle for vehicle in types if vehicle.flies],
    )
    conditions = {
        "drones without a truck": not trucks,
        "ground vehicles at stations": any(vehicle.home.needs_call for vehicle in trucks),
        "a call that takes time": any(vehicle.service[list(scenario.stations)].any() for vehicle in trucks),
        "fixed costs beside stations": objective == "cost" and any(vehicle.fixed_cost for vehicle in types),
        "several types of drone at one home": len({vehicle.home.site for vehicle in drones}) < len(drones),
        "unequal numbers of drones": len({vehicle.count for vehicle in drones} - {0}) > 1,
        "missing roads together with --objective last-delivery": scenario.has_gaps and objective == "last-delivery",
    }
    return those_that_hold(conditions)


class StationTrips:
    """The round trips, by home and site; infinite where no drone can go. `final` counts if it is a drone's last."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.sites, self.customers = scenario, scenario.sites, scenario.customers
        self.truck, *self.drones = sorted(_types(scenario), key=lambda vehicle: vehicle.flies)
        self.trucks = min(scenario.rules.trucks, self.truck.count, max(len(self.sites), 1))
        self.homes = [vehicle.home.site for vehicle in self.drones]
        self.price = self.truck.cost if scenario.rules.objective == "cost" else self.truck.time
        self.trip, self.final, self.cost = np.full((3, len(self.drones), len(self.sites)), np.inf)
        for row, vehicle in enumerate(self.drones):
            trips, can = round_trips(scenario, vehicle), able(scenario, vehicle) & (vehicle.count > 0)
            self.trip[row, can] = self.final[row, can] = (trips.out + vehicle.service + trips.back)[can]
            self.cost[row, can] = vehicle.trip_cost + trips.cost[can]
            if scenario.rules.objective == "last-delivery":
                self.final[row, can] = (trips.last_out + vehicle.service)[can]


def _prove(model: StationTrips, proof: Proof) -> None:
    rules, customers = model.scenario.rules, model.customers
    by_cost = rules.objective == "cost"
    by_truck = shortest_ways_in(model.price, customers, proof)
    by_drone = (model.cost if by_cost else model.final)[:, customers].min(axis=0, initial=math.inf)
    vehicles = 1 if by_cost else model.trucks + sum(vehicle.count for vehicle in model.drones)
    proof.raise_bound(float(np.minimum(by_truck, by_drone).sum()) / vehicles)
    if not proof.closed:
        StationsProgram(model, proof).solve()


class StationsProgram(Program):
    """Sorties are keyed by the home's row in the model's tables, the drone, and the customer."""

    def __init__(self, model: StationTrips, proof: Proof) -> None:
        super().__init__(proof)
        self.model, self.rules = model, model.scenario.rules
        drivable = [customer for customer in model.customers if model.truck.may_serve[customer]]
        self.stops = sorted({DEPOT, *drivable, *model.homes})
        ensure_small(len(self.stops) ** 2)
        self.road = {arc: model.truck.time.leg(*arc) for arc in permutations(self.stops, 2)}
        self.arcs = self.choose(arc for arc, time in self.road.items() if math.isfinite(time))
        most = int(min(max((vehicle.count for vehicle in model.drones), default=0), len(model.customers)))
        self.drones = 1 if self.rules.objective == "cost" else most
        reached = np.argwhere(np.isfinite(model.trip)).tolist()
        self.sorties = self.choose((row, drone, site) for row, site in reached for drone in range(self.drones))

    def build(self) -> Term:
        model, rules, require, total = self.model, self.rules, self.require, self.total
        leaving, entering, flown = grouped(self.arcs, 0), grouped(self.arcs, 1), grouped(self.sorties, 2)
        self.tours.append(self.arcs)
        for stop in self.stops:
            require(total(entering[stop]) == total(leaving[stop]))
            require(total(entering[stop]) <= (model.trucks if stop == DEPOT else 1))
            require(total(entering[stop]) <= total(leaving[DEPOT]))
        for customer in model.customers:
            require(total([*entering[customer], *flown[customer]]) == 1)
        if stations := model.scenario.stations:
            require(
                total([arc for site in stations for arc in entering[site]]) <= min(rules.max_stations, len(stations))
            )
        for (row, _), sorties in grouped(self.sorties, 0, 2).items():
            if model.homes[row] in stations:  # the depot's drones need no truck
                require(total(sorties) <= total(entering[model.homes[row]]))
        if rules.objective != "cost":
            return self._finishing_time()
        driving = [model.price.leg(*arc) * driven for arc, driven in self.arcs.items()]
        return total([*driving, *(model.cost[row, site] * z for (row, _, site), z in self.sorties.items())])

    def _finishing_time(self) -> Term:
        """An arc's clock is the time at which a truck comes to its end, or 0 if none takes it."""
        model, require, total = self.model, self.require, self.total
        service = model.truck.service
        homeward = self.rules.objective == "makespan"
        times = {(i, j): service[i] + self.road[i, j] * (homeward or j != DEPOT) for i, j in self.arcs}
        longest = max([0, *times.values(), *model.trip[np.isfinite(model.trip)]])
        tick = min(self.proof.best, len(model.sites) * longest) * (1 + 1e-7) / HORIZON or 1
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
        require(model.trucks * finish >= total(arriving[DEPOT]))

        # Under `last-delivery` a drone's last trip counts for less, and the program takes the one that saves most.
        last = self.measure([] if homeward else self.sorties, 1)
        work = {key: model.trip[key[0], key[2]] / tick * flown for key, flown in self.sorties.items()}
        for (row, drone, site), share in last.items():
            require(share <= self.sorties[row, drone, site])
            work[row, drone, site] -= (model.trip[row, site] - model.final[row, site]) / tick * share
        for shares in grouped(last, 0, 1).values():
            require(total(shares) <= 1)
        loads = grouped(work, 0, 1)
        for row, home in enumerate(model.homes):
            opens = [] if home == DEPOT else arriving[home]
            require(finish >= total([*opens, *loads[row, 0]]))
            for busier, other in pairwise(range(self.drones)):
                require(total(loads[row, busier]) >= total(loads[row, other]))
        return finish * tick + model.truck.loading

    def plans(self) -> Iterator[Plan]:
        model, ids = self.model, self.model.sites.ids
        stops = [(model.truck, way) for way in followed(self.chosen(self.arcs))]
        flown: dict[tuple[int, int], list[int]] = {}
        for row, drone, site in self.chosen(self.sorties):
            flown.setdefault((row, drone), []).append(site)
        for (row, _), sites in flown.items():
            home = model.homes[row]
            most_saving_last = np.array(sites)[np.argsort(model.trip[row, sites] - model.final[row, sites])]
            stops.append((model.drones[row], [home, *(stop for site in most_saving_last for stop in (site, home))]))
        driven = [(vehicle, Route(vehicle.name, tuple(ids[stop] for stop in way))) for vehicle, way in stops]
        yield complete(model.scenario, driven, tidy=True)
