"""A sketch of a day: about a third of its orders, each standing for a few near it, and trucks without their drones.

A long route under windows has a direction and an order of districts that no small step changes, and which trucks set
out is settled as early. A sketch has the same choices to make, and its search is so quick that it gets them right.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import Floats
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.solving.subset import without_tasks

KEPT_SHARE = 0.38  # of the orders
HOSTS = 3  # that share the work and the load of a task which is left out
DETOUR = 0.9  # what one more stop adds to a route, in legs to the nearest that was there before
LEG = 1.5  # from stop to stop, in legs to the nearest
LEGS_A_SORTIE = 1.5  # that the truck drives meanwhile
MOST_FLOWN = 0.95  # of the parcels that could be
ROWS_AT_ONCE = 200


def sketch(scenario: Scenario, caution: float, rng: np.random.Generator) -> Scenario:
    """The work that the orders which are left out would make is a guess, and is multiplied by `caution`."""
    tasks, kept = _by_need(scenario, rng)
    folding = Folding(scenario, tasks, kept)
    trucks = [replace(truck, carried=(), service=folding.service(truck, caution)) for truck in scenario.searched_types]
    return without_tasks(replace(folding.loaded(), types=trucks), folding.dropped.tolist())


def _by_need(scenario: Scenario, rng: np.random.Generator) -> tuple[NDArray[np.int_], int]:
    """All tasks, those that say most about the routes first; and how many are kept."""
    orders, trucks = np.array(scenario.orders), scenario.searched_types
    takers = sum((truck.may_serve & scenario.can_carry(truck)).astype(int) for truck in trucks)
    flyable = np.logical_or.reduce([np.zeros(len(scenario.sites), bool), *map(scenario.flyable, scenario.drone_types)])
    need = np.select([takers == 0, takers < len(trucks), ~flyable], [0, 3, 2], 1)[orders]
    ends = [scenario.tasks.ends_with(order) for order in orders[np.argsort(rng.random(len(orders)) - need)]]
    return np.concatenate(ends), sum(map(len, ends[: math.ceil(KEPT_SHARE * len(ends))]))


class Nearness(NamedTuple):
    hosts: NDArray[np.int_]  # for each task that is left out: the nearest that are kept
    to_kept: Floats  # for each that is kept: the time to the nearest other
    to_earlier: Floats  # for each that is left out: the time to the nearest that comes before it in `tasks`


@dataclass(frozen=True, eq=False)
class Folding:
    """Which tasks are left out, and who stands for them."""

    scenario: Scenario
    tasks: NDArray[np.int_]
    count: int  # of those at the front, which are kept

    @property
    def kept(self) -> NDArray[np.int_]:
        return self.tasks[: self.count]

    @property
    def dropped(self) -> NDArray[np.int_]:
        return self.tasks[self.count :]

    @cached_property
    def near(self) -> Nearness:
        parts = map(self._near_to, np.array_split(np.arange(len(self.tasks)), 1 + len(self.tasks) // ROWS_AT_ONCE))
        hosts, to_kept, to_earlier = map(np.concatenate, zip(*parts, strict=True))
        return Nearness(hosts[self.count :], to_kept[: self.count], to_earlier[self.count :])

    def _near_to(self, rows: NDArray[np.int_]) -> Nearness:
        """A task whose window is at another time of the day is farther than any other."""
        time, sites, tasks = self.scenario.searched_types[0].time, self.scenario.sites, self.tasks
        own, columns = tasks[rows, None], np.arange(len(tasks))
        way = np.minimum(time.legs(own, tasks[None]), time.legs(tasks[None], own))
        longest = way.max(where=np.isfinite(way), initial=0)
        meet = (sites.earliest[own] <= sites.latest[tasks]) & (sites.earliest[tasks] <= sites.latest[own])
        way = np.minimum(way, longest) + longest * np.where(rows[:, None] == columns, 2, ~meet)
        to_kept = way[:, : self.count]
        hosts = self.kept[np.argsort(to_kept, kind="stable")[:, :HOSTS]]
        to_earlier = way.min(axis=1, where=columns < rows[:, None], initial=2 * longest)
        return Nearness(hosts, to_kept.min(axis=1), to_earlier)

    def spread(self, amounts: Floats, hosts: NDArray[np.int_]) -> Floats:
        """By site: what it gets of the amounts of those that are left out."""
        shares = np.repeat(amounts / hosts.shape[1], hosts.shape[1])
        return np.asarray(np.bincount(hosts.ravel(), shares, len(self.scenario.sites)))

    def service(self, truck: VehicleType, caution: float) -> Floats:
        work = truck.service[self.dropped] + DETOUR * self.near.to_earlier
        for drone in truck.on_board:
            work = self._helped(work, truck, drone)
        return truck.service + caution * self.spread(work, self.near.hosts)

    def _helped(self, work: Floats, truck: VehicleType, drone: VehicleType) -> Floats:
        """Each drone flies one sortie after another for as long as the truck is out, which each of them shortens."""
        light, handling = self.scenario.flyable(drone)[self.dropped], drone.launch_time + drone.recovery_time
        saved = np.maximum(work - handling, 0) * light
        if not saved.any():
            return work
        stop = LEG * self.near.to_kept.mean() + truck.service[self.kept].mean()
        sortie = handling + drone.swap_time + LEGS_A_SORTIE * stop
        flown = (stop * self.count + work.sum()) / (sortie / drone.count + saved[light].mean())
        return np.asarray(work - min(flown / light.sum(), MOST_FLOWN) * saved)

    def loaded(self) -> Scenario:
        """With the loads and prizes of all. The loads of pairs come and go, and are not counted."""
        scenario, tasks, parcels = self.scenario, self.scenario.tasks, self.scenario.parcels

        def folded(loads: Floats) -> Floats:
            brought = (loads * scenario.from_depot)[self.dropped]
            return loads + scenario.from_depot * self.spread(brought, self.near.hosts)

        holders = np.vectorize(lambda task: tasks.ends_with(task)[-1])(self.near.hosts)
        prize = parcels.prize + self.spread(parcels.prize[self.dropped], holders)
        loads = {name: folded(getattr(parcels, name)) for name in ("weight", "volume", "pickup")}
        further = {name: folded(amounts) for name, amounts in tasks.loads.items()}
        return replace(scenario, parcels=replace(parcels, prize=prize, **loads), tasks=replace(tasks, loads=further))
