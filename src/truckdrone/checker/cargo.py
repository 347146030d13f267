"""What is on board, where that is more than the sum of a trip's parcels.

A pair is collected and then delivered, by one vehicle or its drones. A depot's parcel comes on board at the last
loading before it leaves the vehicle, and a return stays until the next. Each load keeps its limit on every leg.

A loading that has happened says itself which parcels were on board after it. Those stay there until they are handed
over, or else until the next loading.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Spot, exceeds
from truckdrone.checker.release import check_release
from truckdrone.model.scenario import Scenario, once_a_scenario
from truckdrone.model.sites import Floats
from truckdrone.model.vehicle_type import VehicleType


class Loading(NamedTuple):
    """Of the depot's parcels, which also takes the returns off."""

    job: int  # its place among the journey's; -1 as the day begins
    site: int
    begins: float
    ends: float
    stated: Collection[int] | None = None  # if it has happened: the tasks whose parcels were then on board


class Item(NamedTuple):
    """An order on the vehicle itself, from the end of one job to the end of another."""

    site: int  # its task
    on: int
    off: int
    amounts: Floats  # by load
    is_return: bool = False


@once_a_scenario
def amounts_of(scenario: Scenario) -> tuple[Floats, Floats]:
    """By site and load: what is put down, and what is taken on. Weight, volume and parcels come before the further."""
    parcels, sites = scenario.parcels, scenario.sites
    collects = np.isin(np.arange(len(sites)), list(scenario.tasks.collects))[:, None]
    rest = np.column_stack([parcels.volume, sites.is_customer, *scenario.tasks.loads.values()])
    off, on = np.column_stack([parcels.weight, rest * ~collects]), np.column_stack([parcels.pickup, rest * collects])
    for load, amounts in enumerate(scenario.tasks.returns.values(), 3):
        on[:, load] += amounts
    return off, on


class Cargo:
    def __init__(self, journey: Journey) -> None:
        self.journey, self.tasks = journey, journey.scenario.tasks
        self.off, self.on = amounts_of(journey.scenario)
        self.loadings = list(self._loadings())
        self.leaves: dict[int, int] = {}  # by task: the job at which its order leaves the vehicle for it,
        self.boards: dict[int, int] = {}  # and at which whatever is taken on there comes on board
        self.taken: dict[int, int] = {}  # by task: the job at which its order comes from another vehicle
        for at, job in enumerate(journey.done):
            sites = journey.handled_at(job)
            self.leaves |= dict.fromkeys(sites if job.do != "recover" else (), at)
            self.boards |= dict.fromkeys(sites if job.do in ("serve", "recover") else (), at)
            self.taken |= dict.fromkeys(journey.tasks_of([job.order] if job.taken_from and job.order else ()), at)

    def _loadings(self) -> Iterator[Loading]:
        journey, vehicle = self.journey, self.journey.type
        first = -1, journey.stops[0], journey.route.loaded
        reloads = [(at, journey.stops[j.stop], j.loaded) for at, j in enumerate(journey.done) if j.do == "reload"]
        for (at, site, loaded), trip in zip([first, *reloads], journey.trips, strict=True):
            if site in vehicle.loads_at and not (at < 0 and journey.so_far and journey.so_far.is_loaded):
                stated = None if loaded is None else dict.fromkeys(journey.tasks_of(loaded))
                yield Loading(at, site, trip.begins, trip.loaded, stated)

    def is_aboard(self, site: int) -> bool:
        """From the start of the rest of a day."""
        return site in self.tasks.carrier and self.journey.so_far is not None

    def loading_for(self, site: int) -> Loading | None:
        before = self.loadings[: bisect_left(self.loadings, self.leaves[site], key=lambda loading: loading.job)]
        past = (loading for loading in reversed(before) if loading.stated is not None)
        if kept := list(takewhile(lambda loading: site in (loading.stated or ()), past)):
            return kept[-1]
        return before[-1] if before and before[-1].stated is None else None

    def unloading_for(self, site: int) -> int | None:
        after = bisect_right(self.loadings, self.boards[site], key=lambda loading: loading.job)
        if after < len(self.loadings):
            return self.loadings[after].job
        return len(self.journey.done) if self.journey.stops[-1] in self.journey.type.loads_at else None

    def items(self) -> Iterator[Item]:
        """A pair that one sortie collects and delivers is none."""
        tasks, last = self.tasks, len(self.journey.done)
        for site, at in self.leaves.items():
            if site in self.taken or self.is_aboard(site):
                yield Item(site, self.taken.get(site, -1), at, self.off[site])
            elif tasks.is_from_depot(site):
                loading = self.loading_for(site)
                yield Item(site, loading.job if loading else -1, at, self.off[site])
            elif site not in tasks.collects and self.boards.get(tasks.partner[site], last) < at:
                yield Item(site, self.boards[tasks.partner[site]], at, self.off[site])
        for site, at in self.boards.items():
            if site not in tasks.partner and self.on[site].any():
                unloading = self.unloading_for(site)
                yield Item(site, at, last if unloading is None else unloading, self.on[site], is_return=True)
        if self.journey.roster.now is not None:
            yield from self._riders()

    def _riders(self) -> Iterator[Item]:
        """Those that are on board, and that this vehicle does not hand over."""
        tasks, last = self.tasks, len(self.journey.done)
        for loading, until in zip(self.loadings, [*(later.job for later in self.loadings[1:]), last], strict=False):
            for site in loading.stated or ():
                own = self.loading_for(site) if site in self.leaves else None
                if not (own and own.job <= loading.job < self.leaves[site]):
                    yield Item(site, loading.job, until, self.off[site])
        collected = {
            tasks.partner[s]: at for s, at in self.boards.items() if s in tasks.collects and s in tasks.partner
        }
        for site, at in (collected | self.taken).items():
            if site not in self.leaves:
                depots = (loading.job for loading in self.loadings if loading.job > at)
                yield Item(site, at, next(depots, last) if site in self.journey.scenario.gone else last, self.off[site])

    @property
    def first_mishap(self) -> int | None:
        """The job from which on it has a parcel that it was to be rid of, since that has failed or is cancelled.
        Nobody knows when that was, so a cancelled one counts from its loading."""
        journey, done = self.journey, self.journey.duty.done
        failures = (
            at for at, job in enumerate(journey.done[:done]) if journey.handled_at(job) != journey.sites_of(job)
        )
        cancelled = (min(item.on, done) for item in self.items() if item.site in journey.scenario.gone)
        return min([*failures, *cancelled], default=None)

    def on_board(self) -> Floats:
        """By load: as the vehicle sets out, and then after each job."""
        changes = np.zeros((len(self.journey.done) + 2, self.off.shape[1]))
        for item in self.items():
            changes[item.on + 1] += item.amounts
            changes[item.off + 1] -= item.amounts
        return _sums(changes)[:-1]

    def aloft(self, sites: Sequence[int]) -> Floats:
        """By load: on each leg of a sortie to these tasks."""
        partner, own = self.tasks.partner, list(sites)
        brought = [site for drop, site in enumerate(own) if partner.get(site) not in own[:drop]]
        changes = np.vstack([self.off[brought].sum(axis=0), self.on[own] - self.off[own]])
        return _sums(changes)


def _sums(changes: Floats) -> Floats:
    """Nothing is left of what rounding adds up to."""
    return np.asarray(np.maximum(changes.cumsum(axis=0).round(12), 0))


def check_cargo(journey: Journey) -> None:
    cargo, places = Cargo(journey), journey.scenario.places
    _check_ways(journey, cargo)
    legs = _before_legs(journey)
    on_board = (_beyond_mishaps(cargo) if journey.duty.has_begun else cargo.on_board())[legs]
    fullest = journey.spot_after(legs[on_board[:, 0].argmax()] - 1) if len(legs) else journey.start
    _check_loads(journey, journey.type, journey.name, "capacity", on_board, fullest)
    for airborne, _ in journey.recovered:
        sortie, (drone, _, name, sites) = airborne.sortie, airborne.errand
        way = places[[journey.stops[sortie.launch], *sites, journey.stops[sortie.recover]]]
        aloft, at = cargo.aloft(sites)[(np.diff(way) != 0) | cargo.tasks.stepwise], (sites[0], airborne.launch_start)
        _check_loads(journey, drone, name, "payload", aloft, at)


def _before_legs(journey: Journey) -> list[int]:
    """The places in `Cargo.on_board` at which loads count: mostly those after which the vehicle moves on."""
    stays = [journey.stays[stop] for stop in (0, *(job.stop for job in journey.done), journey.last)]
    return [
        place for place, (here, there) in enumerate(pairwise(stays)) if there > here or journey.scenario.tasks.stepwise
    ]


def heaviest(journey: Journey) -> float:
    """The most weight that counts against its capacity. Unless loads are followed, all that it has loaded does."""
    cargo = Cargo(journey)
    loaded = [] if journey.follows_loads else [loading.job + 1 for loading in cargo.loadings]
    return float(cargo.on_board()[[*loaded, *_before_legs(journey)], 0].max(initial=0))


def _beyond_mishaps(cargo: Cargo) -> Floats:
    """As `on_board`. A parcel that was not handed over must stay, even if it does not fit. So nothing counts from then
    on, until the vehicle takes on more than it has had, or than its drones that are aloft bring back."""
    journey, on_board, done = cargo.journey, cargo.on_board(), cargo.journey.duty.done
    if (first := cargo.first_mishap) is None:
        return on_board
    aloft = (airborne for airborne, _ in journey.recovered if airborne.is_launched and not airborne.is_recovered)
    brought = [site for airborne in aloft for site in airborne.errand.sites]
    is_given = on_board <= on_board[done] + cargo.on[brought].sum(axis=0) + 1e-9
    is_given[:done] = (np.arange(done) > first)[:, None]
    return np.where(is_given, 0, on_board)


def check_rides(journey: Journey) -> None:
    """All that time can change."""
    if journey.scenario.tasks.max_ride:
        _check_ways(journey, Cargo(journey))


def check_amounts(
    journey: Journey, vehicle: VehicleType, name: str, rule: str, most: Sequence[float], at: Spot
) -> None:
    """`most` are the greatest weight, volume and number of parcels on board."""
    limit, (weight, volume, parcels) = partial(journey.ledger.limit, at=at), most
    limit(rule, f"{name} carries", weight, vehicle.capacity, "weight")
    limit("volume", f"the volume on {name} is", volume, vehicle.volume, "volume")
    limit("drops", f"the number of parcels on {name} is", parcels, vehicle.drops)


def _check_loads(journey: Journey, vehicle: VehicleType, name: str, rule: str, on_legs: Floats, at: Spot) -> None:
    weight, volume, parcels, *further = on_legs.max(axis=0, initial=0).tolist()
    check_amounts(journey, vehicle, name, rule, (weight, volume, parcels), at)
    amounts = dict(zip(journey.scenario.tasks.loads, further, strict=True))
    for load, capacity in vehicle.capacities:
        journey.ledger.limit("load", f"the load of {load} on {name} is", amounts[load], capacity, at=at)


def _check_ways(journey: Journey, cargo: Cargo) -> None:
    """That each order has been where it comes from, gets to where it goes, and is not too long about it."""
    ledger, tasks, name = journey.ledger, cargo.tasks, journey.name
    for site in cargo.leaves:
        what, other = f"{name} has {journey.sites.ids[site]}", tasks.partner.get(site)
        broken = partial(ledger.broken, at=ledger.spot_of(site))
        if site in cargo.taken:
            if cargo.taken[site] > cargo.leaves[site]:
                broken("pair", f"{name} delivers {journey.parcel_for(site)} before it has it on board")
        elif other is not None and other not in cargo.leaves:
            if not (site in tasks.collects and cargo.leaves[site] < journey.duty.done):  # it may be stuck on board
                broken("pair", f"{what}, but not {journey.sites.ids[other]}")
        elif other is not None and other in tasks.collects:
            if _comes_after(cargo, site, other):
                _check_ride(journey, site, ledger.handled[other][1])
            else:
                broken("pair", f"{name} delivers {tasks.order[site]} before it has it on board")
        elif tasks.is_from_depot(site) and not cargo.is_aboard(site):
            _check_loading(journey, site, cargo.loading_for(site))
        is_return = other is None and site in cargo.boards and cargo.on[site].any()
        if is_return and cargo.unloading_for(site) is None and not journey.is_out:
            broken(
                "not-loaded",
                f"{name} takes something on at {journey.scenario.names[site]} for a depot, and goes to none",
            )


def _comes_after(cargo: Cargo, delivery: int, collection: int) -> bool:
    if cargo.leaves[delivery] != cargo.leaves[collection]:
        return cargo.boards[collection] < cargo.leaves[delivery]
    sites = cargo.journey.sites_of(cargo.journey.done[cargo.leaves[delivery]])
    return sites.index(collection) < sites.index(delivery)


def _check_loading(journey: Journey, site: int, loading: Loading | None) -> None:
    ledger, parcel = journey.ledger, journey.parcel_for(site)
    if loading is None:
        lack = "has not loaded" if journey.duty.has_begun else "has been to no depot for"
        ledger.broken("not-loaded", f"{journey.name} {lack} {parcel}", ledger.spot_of(site))
        return
    if loading.stated is None:
        check_release(journey, site, (loading.site, loading.begins))
    _check_ride(journey, site, loading.ends)


def _check_ride(journey: Journey, site: int, began: float) -> None:
    longest, ledger = journey.scenario.tasks.max_ride.get(site), journey.ledger
    if longest is not None and site in ledger.handled and exceeds(ledger.handled[site][0], began + longest):
        ride = journey.scenario.words.over(ledger.handled[site][0] - began, longest, "time")
        ledger.late.add(site)
        ledger.broken("max-ride", f"{journey.parcel_for(site)} rides for {ride}", ledger.spot_of(site))
