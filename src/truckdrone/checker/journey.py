"""One vehicle with the drones that it carries, doing one job after another:

begin(job) = max(end(previous) + drive, ready(job));   end(job) = begin(job) + duration(job)

A job is ready when its `not_before` has passed, and its window is open, its drone has arrived, or the drone that it
launches has a fresh battery. On a replanned day, what has happened keeps its times, and all else waits for `now`.
"""

import math
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple, Self

from truckdrone.checker.ledger import Ledger, Spot, exceeds
from truckdrone.checker.roster import Duty, Roster, name_of
from truckdrone.checker.speeds import Levels, levels_of
from truckdrone.model.plan import Job, Sortie, Times
from truckdrone.model.timetable import Action
from truckdrone.model.traffic import Flow
from truckdrone.model.travel import Travel
from truckdrone.model.vehicle_type import VehicleType, handover_time


@dataclass
class Aloft:
    """A drone from the end of its launch to the start of its recovery."""

    type: VehicleType
    levels: Levels
    events: list[int] = field(default_factory=list)  # its places in the ledger

    def times(self, is_last: bool) -> Travel:
        assert self.type.speeds is not None
        return self.type.speeds.times[self.levels.back if is_last else self.levels.out]


class Errand(NamedTuple):
    """What is the same of a sortie on every day."""

    type: VehicleType
    drone: str
    name: str
    sites: list[int]


@dataclass
class Launched:
    """A sortie between its launch and its recovery."""

    sortie: Sortie
    errand: Errand
    aloft: Aloft
    launch_start: float
    launch_end: float
    flying: float  # in motion or serving, without waiting
    arrival: float
    recovery_start: float = math.inf  # once that is known,
    truck_wait: float = 0.0  # and for how long the truck has been ready by then
    is_launched: bool = False  # already, at the time of a replan
    is_recovered: bool = False


@dataclass
class Trip:
    """From one loading to the next."""

    begins: float  # its loading,
    loaded: float  # and the end of that
    jobs: list[Job] = field(default_factory=list)
    parcels: list[int] = field(default_factory=list)  # of all customers whom it serves, flies to or supplies
    served: list[int] = field(default_factory=list)  # by the vehicle itself
    last_stop: int = 0
    jobs_before: int = 0  # of the whole journey, as a drone takes off
    takes_off: float = 0.0  # these are from the start of a drone's launch to the end of its recovery
    lands: float = 0.0
    travel: float = 0.0
    working: float = 0.0  # in services between those two
    cost: float = 0.0
    aloft: Aloft | None = None

    def times_aloft(self, drone: VehicleType) -> dict[str, float]:
        """By the kind of endurance that counts each."""
        flying, whole = self.travel + self.working, self.lands - self.takes_off
        return {"flight": flying, "airborne": whole - drone.launch_time, "sortie": whole}


@dataclass
class Leg:
    """The one that a road vehicle is on."""

    left: float  # of its time, before traffic
    flow: Flow | None
    driven: float = 0.0


def _measures(vehicle: VehicleType, origin: int, site: int) -> tuple[float, float, float]:
    return vehicle.time.leg(origin, site), vehicle.distance.leg(origin, site), vehicle.cost.leg(origin, site)


class Journey:
    def __init__(self, roster: Roster, duty: Duty, ledger: Ledger) -> None:
        self.roster, self.duty = roster, duty
        self.scenario, self.rules, self.sites = roster.scenario, roster.scenario.rules, roster.sites
        self.type, self.route, self.name = duty.type, duty.route, duty.name
        self.home, self.so_far = self.type.home.site, self.type.under_way
        self.stops = [self.sites.number[name] for name in self.route.stops]
        self.last = len(self.stops) - 1
        self.roams = self.scenario.roams(self.type)
        self.follows_loads = self.scenario.tasks.follows_loads or roster.now is not None
        self.is_out = roster.is_out(self.route.id)
        self.stays = self._stays()  # by position; those in a row at one place share a number
        self.reloads = self._reloads()  # the positions at which a further trip may begin
        self._grounds = {self.stays[position] for position in (0, *self.reloads, self.last)}
        self._may_unload = self.roams or (duty.has_begun and self.type.is_truck)
        self._depots_work = frozenset(self._work_for_depots() if self._may_unload else ())
        self.free = roster.free_from(self.route.id)
        self._ready = max(self.type.earliest, self.release_from(0), 0 if duty.has_begun else self.free)
        self._measures, self.leg = cache(_measures), cache(Travel.leg)  # a day may be played a thousand times
        self.errands = list(map(self._errand, self.route.sorties))
        self._begin(ledger, roster.ledger)

    def again(self, ledger: Ledger) -> Self:
        """The same vehicle in the morning of another day."""
        journey = copy(self)
        journey._begin(ledger, ledger)
        return journey

    def _begin(self, ledger: Ledger, calling: Ledger) -> None:
        """`calling` has the call at its station. On any but the usual day, it waits for that whatever the plan says."""
        self.ledger, self.position, self.here = ledger, 0, self.stops[0]
        ledger.metered.update(
            [self.name] * bool(self.type.power), (own.drone for own in self.errands if own.type.power)
        )
        self._for_depots = set(self._depots_work)  # that is still to be done
        self._is_loaded = self.stops[0] in self.type.loads_at or bool(self.so_far and self.so_far.is_loaded)
        self._last_served = (
            0 if self.type.loading or self.type.is_preloaded else -1
        )  # the last stay that has had its setup
        self._leg: Leg | None = None  # while it rests on the way
        self.distance = 0.0  # of the vehicle itself
        self.supplied = min(calling.calls.get(self.home, [0.0])) if self.type.home.needs_call else 0.0
        self.soonest, stated = max(self._ready, self.supplied), self.route.leaves
        if stated is None or self.duty.listed:
            self.leaves = ledger.later(max(stated or 0, self._ready), self.supplied)
        else:
            self.leaves = stated if ledger.is_usual else ledger.later(stated, self.supplied)
        self.clock = self.leaves
        self.trips = [Trip(self.leaves, self.leaves + self.type.loading)]
        self.away: dict[int, Launched] = {}  # by the sortie's place in the route's list, in the order of launching
        self.recovered: list[tuple[Launched, float]] = []  # each with the end of its recovery
        self.back_on_board: dict[str, tuple[float, int]] = {}  # by drone: when its last recovery ended, and where
        self.rests: list[tuple[float, int]] = []  # when each begins, and at which position
        self.holds: list[tuple[Job, float, float]] = []  # each job that was put off, from when until when
        self.done: list[Job] = []
        self.times: list[Times] = []  # of each of those
        self.drives: dict[int, Times] = {}  # by the position that each leads to
        self._came = self._began = self.clock  # to the job in hand, and that job,
        self._stated: Times | None = None  # and its times if it has happened
        self._is_past = self.duty.has_begun
        self._took_off = 0  # the number of events in the ledger by then

    @property
    def start(self) -> Spot:
        return self.stops[0], self.leaves

    @property
    def finish(self) -> Spot:
        return self.stops[-1], self.clock

    def spot_after(self, job: int) -> Spot:
        """By its place among those that are done; -1 is setting out."""
        return (self.stops[self.done[job].stop], self.times[job][1]) if job >= 0 else self.start

    def type_of(self, sortie: Sortie) -> VehicleType:
        drone = self.type.drone_called(sortie.type)
        assert drone is not None
        return drone

    def drone_of(self, sortie: Sortie) -> str:
        return self.type.drone_id(self.name, sortie.type, sortie.drone)

    def _errand(self, sortie: Sortie) -> Errand:
        sites = [self.sites.number[name] for name in sortie.customers]
        return Errand(self.type_of(sortie), self.drone_of(sortie), name_of(sortie), sites)

    def id_of(self, sortie: Sortie) -> str:
        """Of its drone, in a plan's absences."""
        return self.type.drone_id(self.route.id, sortie.type, sortie.drone)

    def sites_of(self, job: Job) -> list[int]:
        """The tasks that a job does, flies to or supplies."""
        if job.sortie is not None:
            return self.errands[job.sortie].sites
        site = self.stops[job.stop]
        if job.do != "call":
            return [site] * (job.do == "serve")
        return self.roster.supplies.get(site, []) if job.loaded is None else self.tasks_of(job.loaded)

    def handled_at(self, job: Job) -> list[int]:
        """Those, without any that it has tried in vain."""
        failed = () if job.sortie is None else self.route.sorties[job.sortie].failed or ()
        return [] if job.failed else [site for site in self.sites_of(job) if self.sites.ids[site] not in failed]

    def tasks_of(self, orders: Iterable[str]) -> list[int]:
        return [self.scenario.last_tasks[name] for name in orders]

    def parcel_for(self, site: int) -> str:
        return self.scenario.tasks.order.get(site) or f"the parcel for {self.sites.ids[site]}"

    def _stays(self) -> list[int]:
        places = self.scenario.places[self.stops].tolist()
        return list(accumulate((left != reached for left, reached in pairwise(places)), initial=0))

    def _reloads(self) -> list[int]:
        if self.roams and self.route.jobs is not None:
            return [job.stop for job in self.route.jobs if job.do == "reload"]
        bases = self.type.bases if self.roams else self.type.reloads_at
        return [position for position in range(1, self.last) if self.stops[position] in bases]

    def _work_for_depots(self) -> set[tuple[bool, int]]:
        """The tasks with a parcel from a depot, and after `True` those with a return."""
        tasks, pickup = self.scenario.tasks, self.scenario.parcels.pickup
        supplied = (site for stop in self.stops if self.type.is_truck for site in self.roster.supplies.get(stop, ()))
        own = [site for site in self.roster.customers_of(self.route) if site not in tasks.partner]
        returns = {(True, site) for site in own if site in tasks.collects or pickup[site]}
        taken = self.tasks_of(job.order for job in self.route.jobs or () if job.taken_from and job.order)
        return returns | {(False, site) for site in {*own, *supplied}.difference(tasks.collects, tasks.marks, taken)}

    def is_aground(self, position: int) -> bool:
        """Of a drone with a route of its own: for all of a stay in which a trip begins or ends."""
        return self.stays[position] in self._grounds if self.roams else self.stops[position] == self.home

    def is_first(self, position: int) -> bool:
        """Whether it belongs to the route's first stop."""
        if self.so_far and self.so_far.has_left:
            return False
        return position == 0 or (self.scenario.tasks.sites is not None and self.stays[position] == 0)

    def is_last(self, position: int) -> bool:
        is_placed = self.scenario.tasks.sites is not None
        return position == self.last or (is_placed and self.stays[position] == self.stays[-1])

    def waits_free(self, sortie: Sortie) -> bool:
        return self.rules.depot_wait_free and self.is_last(sortie.recover)

    def release_from(self, position: int) -> float:
        """When the parcels are there that are loaded at a stop, and last until the next loading."""
        if not self.scenario.has_releases or (self.roams and self.stops[position] not in self.type.loads_at):
            return 0.0
        loadings = (later for later in self.reloads if later > position and self.stops[later] in self.type.loads_at)
        end = next(loadings, self.last + 1)
        sites = [parcel for site in self.stops[position:end] for parcel in self.roster.supplies.get(site, [site])]
        flown = [name for sortie in self.route.sorties if position <= sortie.launch < end for name in sortie.customers]
        return float(self.scenario.parcels.release[sites + [self.sites.number[name] for name in flown]].max(initial=0))

    def play(self, jobs: Iterable[Job]) -> None:
        self.ledger.attend(self.route.id, self.name)
        own = {"serve": self._serve, "collect": self._take_over, "call": self._call, "reload": self._reload}
        self._work("load", self.type.loading)
        self.trips[0].loaded = self.clock
        for job in jobs:
            self._is_past = len(self.done) < self.duty.done
            self._drive_to(job.stop, job if job.do == "break" and job.on_the_way is not None else None)
            self._came = self.clock
            self._get_ready(job)
            if job.sortie is not None:
                (self._launch if job.do == "launch" else self._recover)(job.sortie)
            else:
                own.get(job.do, self._rest)(job)
            if self._for_depots:
                ways = {"launch": [False], "recover": [True]}.get(job.do, [False, True])
                self._for_depots -= {(way, site) for way in ways for site in self.handled_at(job)}
            self._stated = None
            self.done.append(job)
            self.times.append((self._began, self.clock))
            self.trips[-1].jobs.append(job)
        self._is_past = False
        self._drive_to(self.last)
        self.trips[-1].last_stop = self.last

    def _get_ready(self, job: Job) -> None:
        """As far as every kind of job must."""
        by = job.happened[0] if job.happened else math.inf
        if self.free and not self._is_past:
            sortie = None if job.sortie is None else self.route.sorties[job.sortie]
            self._idle_until(max(self.free, self.roster.free_from(self.id_of(sortie)) if sortie else 0))
        if job.do == "launch" and job.sortie is not None:
            self._wait_for_swap(self.errands[job.sortie], by)
        if job.not_before is not None and self.ledger.later(self.clock, min(job.not_before, by)) > self.clock:
            self._hold(job, min(job.not_before, by))
        if job.happened:
            self._idle_until(by)
            self.clock, self._stated = by, job.happened

    def _idle_until(self, time: float) -> None:
        if time > self.clock:
            self.clock = self.ledger.idle(self.name, self.clock, time, self.here)

    def _pace(self) -> float:
        return 1.0 if self._is_past else self.ledger.pace()

    def _spend(self, action: Action, duration: float) -> None:
        ahead, self._began = self.stops[self.position + bool(self._leg)], self.clock
        end = self._stated[1] if self._stated else self.clock + duration
        self.clock = self.ledger.log(self.name, action, self.clock, end, self.here, ahead)

    def _work(self, action: Action, duration: float) -> None:
        self._spend(action, duration * self._pace())

    def _drive_to(self, position: int, rest: Job | None = None) -> None:
        """Or on the last leg, only as far as a break on the way."""
        vehicle, trip = self.type, self.trips[-1]
        while self.position < position:
            origin, site, stated = self.here, self.stops[self.position + 1], self.duty.drives.get(self.position + 1)
            moves = self._moves_on() if self.roams else origin != site
            lands = vehicle.flies and moves and self.is_aground(self.position + 1)
            takes_off = vehicle.flies and moves and self.is_aground(self.position)
            if self.free and not self._leg:
                self._wait_to_leave(stated, takes_off)
            if takes_off:
                self._take_off(trip, site)
            left, ahead = self.drives[self.position + 1][0] if self._leg else self.clock, self.position + 1
            if stated:
                time = self._time_taken(stated, rest if ahead == position else None)
            elif vehicle.flies:
                time = self.leg(trip.aloft.times(lands) if trip.aloft else vehicle.time, origin, site)
            else:
                time = self._time_on_road(origin, site, rest.on_the_way if rest and ahead == position else None)
            self.clock = self.ledger.move(self.name, vehicle, self.clock, time, origin, site)
            self.drives[ahead] = left, self.clock
            trip.travel += time
            if self._leg:
                return
            self.position, self.here = ahead, site
            self.distance += self._count_leg(vehicle, origin, site)
            if trip.aloft and lands:
                trip.aloft.events.extend(range(self._took_off, len(self.ledger.events)))
                self._spend("recover", vehicle.recovery_time)
            if moves:
                trip.lands = self.clock

    def _moves_on(self) -> bool:
        """To the next stop. A drone needs no flight to begin or end its day where it stands."""
        ends = self.position, self.position + 1
        is_open = self.type.flies and not all(self.scenario.names[self.stops[end]] for end in ends)
        return self.stays[ends[0]] != self.stays[ends[1]] and not (is_open and all(map(self.is_aground, ends)))

    def _wait_to_leave(self, stated: Times | None, takes_off: bool) -> None:
        """On a replanned day."""
        here, there = (self.scenario.names[site] for site in self.stops[self.position : self.position + 2])
        if stated:
            self._idle_until(stated[0] - takes_off * self.type.launch_time)
        elif here and there and here != there and not (self._is_past or (self.duty.listed and self.duty.has_begun)):
            self._idle_until(self.free)

    def _time_taken(self, stated: Times, rest: Job | None) -> float:
        """Of a leg that has happened, or up to a break on it."""
        ends = min(rest.happened[0], stated[1]) if rest and rest.happened else stated[1]
        self._leg = Leg(0, None) if ends < stated[1] else None
        return max(ends - self.clock, 0)

    def _time_on_road(self, origin: int, site: int, on_the_way: float | None) -> float:
        """Until it arrives or, if that comes first, has driven the leg for so long. It is then left on the leg."""
        ledger, clock = self.ledger, self.clock
        usual = 0.0 if self._leg else self._measures(self.type, origin, site)[0] * ledger.pace()
        if on_the_way is None and not (self._leg or self.scenario.traffic):
            return usual
        leg = self._leg or Leg(usual, self.scenario.flow(origin, site))
        time, self._leg = leg.flow.drive(clock, leg.left) if leg.flow else leg.left, None
        if ledger.turns is not None and leg.flow:
            ledger.turns += (moment - change for moment in (clock, clock + time) for change in leg.flow.changes)
        part = max(0, on_the_way - leg.driven) if on_the_way is not None else None
        if part is None or ledger.later(time, part) == part or math.isinf(time):
            return time
        usual = leg.flow.usual_between(clock, clock + part) if leg.flow else part
        self._leg = Leg(leg.left - usual, leg.flow, leg.driven + part)
        return part

    def _take_off(self, trip: Trip, customer: int) -> None:
        trip.takes_off, trip.jobs_before = self.clock, len(self.done)
        self._spend("launch", self.type.launch_time)
        speeds = self.duty.listed[len(self.trips) - 1].speeds if self.duty.listed else None
        levels = levels_of(self.ledger, self.type, speeds, f"the sortie to {self.sites.ids[customer]}")
        trip.aloft, self._took_off = Aloft(self.type, levels), len(self.ledger.events)

    def _count_leg(self, vehicle: VehicleType, origin: int, site: int) -> float:
        """Returns its distance."""
        _, distance, cost = self._measures(vehicle, origin, site)
        self.ledger.sums["drone_distance" if vehicle.flies else "truck_distance"] += distance
        if not vehicle.flies:
            self.ledger.sums["driving_cost"] += cost
        elif vehicle.counts_joules:
            self.ledger.sums["metered_distance"] += distance
        self.trips[-1].cost += cost
        return distance

    def _hold(self, job: Job, until: float) -> None:
        if job.do == "launch" and job.sortie is not None:
            self.ledger.log(self.errands[job.sortie].drone, "hold", self.clock, until, self.here, self.here)
        self.holds.append((job, self.clock, until))
        self._spend("hold", until - self.clock)
        self.clock = until

    def _service(self, vehicle: VehicleType, site: int, has_stopped: bool) -> float:
        usual: float = vehicle.service.item(site)
        if has_stopped:
            usual -= self.scenario.tasks.setup.get(site, 0.0) if vehicle.setup is None else vehicle.setup.item(site)
        return usual * self._pace()

    def _serve(self, job: Job) -> None:
        trip, stay, stated = self.trips[-1], self.stays[self.position], self._stated
        service = stated[1] - stated[0] if stated else self._service(self.type, self.here, self._last_served == stay)
        self._last_served = self._last_served if self.here in self.scenario.tasks.marks else stay
        trip.served.append(self.here)
        trip.parcels.append(self.here)
        trip.cost += self.type.service_cost * service
        trip.working += service if self.type.flies and not self.is_aground(self.position) else 0
        handle = self.ledger.attempt if job.failed else self.ledger.serve
        self.clock = handle(self.name, self.clock, service, self.here, stated is not None)
        self._began = stated[0] if stated else self.clock - service

    def _take_over(self, job: Job) -> None:
        self._began, self._last_served = self.clock, self.stays[self.position]
        end = (
            self._stated[1] if self._stated else self.clock + handover_time(self.scenario.instance.units) * self._pace()
        )
        self.clock = self.ledger.take_over(self.name, self.clock, end, self.here, job)

    def _call(self, job: Job) -> None:
        self.trips[-1].parcels += self.sites_of(job)
        self.clock = self.ledger.wait(self.name, self.clock, self.here, "serves", self._stated is not None)
        self._work("call", float(self.type.service[self.here]))
        self.ledger.calls.setdefault(self.here, []).append(self.clock)

    def _rest(self, _: Job) -> None:
        length, listed = self.type.rest.length if self.type.rest else 0, self.type.listed_breaks
        if len(self.rests) < len(listed):
            length, windows, _limits = listed[len(self.rests)]
            opens = next((own for own in windows if not exceeds(self.clock, own.closes)), windows[-1]).opens
            self._spend("wait", self.ledger.later(self.clock, opens) - self.clock)
        self.rests.append((self.clock, self.position))
        self._spend("break", length)

    def _reload(self, _: Job) -> None:
        """A day's first loading takes the depot's own time, and its last unloading none. Neither begins a further
        trip, so any vehicle may go to its depot for them. A drone always gets a fresh battery."""
        vehicle, here, duration = self.type, self.here, self.type.reload or 0.0
        is_depot = self._may_unload and here in vehicle.loads_at
        if is_depot and not (self._is_loaded and self._for_depots):
            loading = self.scenario.tasks.setup.get(here, 0.0) if self._for_depots else 0.0
            duration = max(loading, duration * vehicle.flies)
        elif here not in vehicle.reloads_at and not self._stated:
            allowed = " or ".join(self.scenario.names[site] for site in vehicle.reload_at or ()) or "home"
            where = "makes only one trip" if vehicle.reload is None else f"reloads only at {allowed}"
            self.ledger.broken(
                "reload", f"{self.name} reloads at {self.scenario.names[here]}, but {where}", (here, self.clock)
            )
        self._is_loaded |= is_depot
        if self.roams:
            self.clock = self.ledger.wait(self.name, self.clock, here, "reloads at", self._stated is not None)
        self.trips[-1].last_stop = self.position
        duration = self._stated[1] - self.clock if self._stated else duration * self._pace()
        self.trips.append(Trip(self.clock, self.clock + duration))
        is_swap = 0 < vehicle.swap_time == vehicle.reload or (self.roams and vehicle.flies and not is_depot)
        self._spend("swap" if is_swap else "load", duration)

    def _wait_for_swap(self, errand: Errand, by: float) -> None:
        drone, swap_time = errand.drone, errand.type.swap_time
        if swap_time and drone in self.back_on_board:
            since, site = self.back_on_board[drone]
            ready = self.ledger.log(drone, "swap", since, min(since + swap_time, by), site, site)
            ready = self.ledger.later(self.clock, ready)
            self.clock = self.ledger.log(self.name, "wait", self.clock, ready, self.here, self.here)

    def _launch(self, number: int) -> None:
        ledger, sortie, place_of = self.ledger, self.route.sorties[number], self.scenario.tasks.place_of
        (vehicle, drone, name, customers), here = self.errands[number], self.here
        if self.away and any(other.errand.drone == drone for other in self.away.values()):
            ledger.broken("drone-busy", f"{drone} is still away when {name} should begin", (here, self.clock))
        start = self.clock
        self._work("launch", self.scenario.launch_time(vehicle, self.is_first(sortie.launch)))
        ledger.log(drone, "launch", start, self.clock, here, here)

        clock, flying, first_event = self.clock, 0.0, len(ledger.events)
        aloft = Aloft(vehicle, levels_of(ledger, vehicle, sortie.speeds, name))
        self.trips[-1].parcels += customers
        for count, site in enumerate([*customers, self.stops[sortie.recover]]):
            time = self.leg(aloft.times(count == len(customers)), here, site)
            clock = ledger.move(drone, vehicle, clock, time, here, site)
            self._count_leg(vehicle, here, site)
            flying += time
            if count < len(customers):
                service = self._service(vehicle, site, count > 0 and place_of(here) == place_of(site))
                is_in_vain = sortie.customers[count] in (sortie.failed or ())
                clock = (ledger.attempt if is_in_vain else ledger.serve)(drone, clock, service, site)
                flying += service
            here = site
        aloft.events.extend(range(first_event, len(ledger.events)))
        times = start, self.clock, flying, clock
        self.away[number] = Launched(sortie, self.errands[number], aloft, *times, is_launched=self._is_past)

    def _recover(self, number: int) -> None:
        airborne, here, ledger = self.away.pop(number), self.here, self.ledger
        start = self.clock if self._stated else ledger.later(self.clock, airborne.arrival)
        if start < airborne.arrival:
            ledger.hasten(airborne.aloft.events, airborne.launch_end, airborne.arrival, start)
        self.clock = ledger.log(self.name, "wait", self.clock, start, here, here)
        first_event = len(ledger.events)
        ledger.log(airborne.errand.drone, "wait", airborne.arrival, start, here, here)
        if not self.waits_free(airborne.sortie):
            airborne.aloft.events.extend(range(first_event, len(ledger.events)))
        self._work("recover", airborne.aloft.type.recovery_time)
        self.back_on_board[airborne.errand.drone] = self.clock, here
        ledger.log(airborne.errand.drone, "recover", start, self.clock, here, here)
        airborne.recovery_start, airborne.is_recovered = start, self._is_past
        airborne.truck_wait = max(start - self._came, 0)
        self.recovered.append((airborne, self.clock))


def name_of_trip(journey: Journey, trip: Trip) -> str:
    """Where the vehicle makes only one, its own name."""
    to = [journey.scenario.names[site] for site in trip.parcels]
    if journey.duty.listed:
        return f"the sortie to {' and '.join(to)}"
    return f"the trip of {journey.name} to {to[0]}" if to and journey.type.reload is not None else journey.name
