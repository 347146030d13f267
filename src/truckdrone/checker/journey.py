"""One vehicle with the drones that it carries, doing one job after another:

begin(job) = max(end(previous) + drive, ready(job));   end(job) = begin(job) + duration(job)

A job is ready when its `not_before` has passed, and its window is open, its drone has arrived, or the drone that it
launches has a fresh battery.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from truckdrone.checker.ledger import Ledger
from truckdrone.checker.roster import Duty, Roster, name_of
from truckdrone.checker.speeds import Levels, levels_of
from truckdrone.model.plan import Job, Sortie
from truckdrone.model.scenario import VehicleType
from truckdrone.model.timetable import Action


@dataclass(frozen=True)
class Aloft:
    """A drone from the end of its launch to the start of its recovery."""

    type: VehicleType
    levels: Levels
    events: list[int] = field(default_factory=list)  # its places in the ledger

    def time(self, origin: int, site: int, is_last: bool) -> float:
        assert self.type.speeds is not None
        return self.type.speeds.times[self.levels.back if is_last else self.levels.out].leg(origin, site)


@dataclass(frozen=True)
class Launched:
    """A sortie between its launch and its recovery."""

    sortie: Sortie
    drone: str
    aloft: Aloft
    launch_start: float
    launch_end: float
    flying: float  # in motion or serving, without waiting
    arrival: float


@dataclass
class Trip:
    """From one loading to the next."""

    begins: float  # its loading
    jobs: list[Job] = field(default_factory=list)
    parcels: list[int] = field(default_factory=list)  # of all customers whom it serves, flies to or supplies
    served: list[int] = field(default_factory=list)  # by the vehicle itself
    last_stop: int = 0
    takes_off: float = 0.0  # these are from the start of a drone's launch to the end of its recovery
    lands: float = 0.0
    travel: float = 0.0
    cost: float = 0.0
    aloft: Aloft | None = None

    def times_aloft(self, drone: VehicleType) -> dict[str, float]:
        """By the kind of endurance that counts each."""
        flying, whole = self.travel + float(drone.service[self.served].sum()), self.lands - self.takes_off
        return {"flight": flying, "airborne": whole - drone.launch_time, "sortie": whole}


class Journey:
    def __init__(self, roster: Roster, duty: Duty, ledger: Ledger) -> None:
        self.roster, self.duty, self.ledger = roster, duty, ledger
        self.scenario, self.rules, self.sites = roster.scenario, roster.scenario.rules, roster.sites
        self.type, self.route, self.name = duty.type, duty.route, duty.name
        self.home = self.type.home.site
        self.stops = [self.sites.number[name] for name in self.route.stops]
        self.last = len(self.stops) - 1
        self.position = 0
        self.supplied = min(roster.ledger.calls.get(self.home, [0.0])) if self.type.home.needs_call else 0.0
        self.soonest = max(self.type.earliest, self.supplied, self.release_from(0))
        stated = self.route.leaves
        self.leaves = self.soonest if stated is None else max(stated, self.soonest) if duty.listed else stated
        self.clock = self.leaves
        self.trips = [Trip(self.leaves)]
        self.away: dict[int, Launched] = {}  # by the sortie's place in the route's list, in the order of launching
        self.recovered: list[tuple[Launched, float]] = []  # each with the end of its recovery
        self.back_on_board: dict[str, tuple[float, int]] = {}  # by drone: when its last recovery ended, and where
        self.rests: list[tuple[float, int]] = []  # when each begins, and where
        self.holds: list[tuple[Job, float, float]] = []  # each job that was put off, from when until when
        self.done: list[Job] = []
        self._took_off = 0  # the number of events in the ledger by then

    @property
    def here(self) -> int:
        return self.stops[self.position]

    def type_of(self, sortie: Sortie) -> VehicleType:
        drone = self.type.drone_called(sortie.type)
        assert drone is not None
        return drone

    def drone_of(self, sortie: Sortie) -> str:
        named = f"{self.type_of(sortie).name} " if len(self.type.carried) > 1 else ""
        return f"{self.name} drone {named}{sortie.drone}"

    def waits_free(self, sortie: Sortie) -> bool:
        return self.rules.depot_wait_free and sortie.recover == self.last

    def release_from(self, position: int) -> float:
        """When the parcels are there for a trip that begins at a stop, and ends when it is next home."""
        if not self.scenario.has_releases:
            return 0.0
        reloads = self.type.reload is not None
        end = next((p for p in range(position + 1, self.last) if reloads and self.stops[p] == self.home), self.last + 1)
        sites = [parcel for site in self.stops[position:end] for parcel in self.roster.supplies.get(site, [site])]
        flown = [name for sortie in self.route.sorties if position <= sortie.launch < end for name in sortie.customers]
        return float(self.scenario.parcels.release[sites + [self.sites.number[name] for name in flown]].max(initial=0))

    def play(self, jobs: Iterable[Job]) -> None:
        self._spend("load", self.type.loading)
        for job in jobs:
            self._drive_to(job.stop)
            if job.do == "launch" and job.sortie is not None:
                self._wait_for_swap(self.route.sorties[job.sortie])
            if job.not_before is not None and job.not_before > self.clock:
                self._hold(job, job.not_before)
            if job.sortie is not None:
                (self._launch if job.do == "launch" else self._recover)(job.sortie)
            else:
                {"serve": self._serve, "call": self._call, "break": self._rest, "reload": self._reload}[job.do]()
            self.done.append(job)
            self.trips[-1].jobs.append(job)
        self._drive_to(self.last)
        self.trips[-1].last_stop = self.last

    def _spend(self, action: Action, duration: float) -> None:
        self.clock = self.ledger.log(self.name, action, self.clock, self.clock + duration, self.here, self.here)

    def _drive_to(self, position: int) -> None:
        vehicle, trip = self.type, self.trips[-1]
        while self.position < position:
            origin, site = self.here, self.stops[self.position + 1]
            if vehicle.flies and origin == self.home != site:
                self._take_off(trip, site)
            time = trip.aloft.time(origin, site, site == self.home) if trip.aloft else vehicle.time.leg(origin, site)
            self.clock = self.ledger.move(self.name, vehicle, self.clock, time, origin, site)
            self.position += 1
            trip.travel += time
            trip.cost += self._count_leg(vehicle, origin, site)
            if trip.aloft and site == self.home != origin:
                trip.aloft.events.extend(range(self._took_off, len(self.ledger.events)))
                self._spend("recover", vehicle.recovery_time)
            trip.lands = self.clock

    def _take_off(self, trip: Trip, customer: int) -> None:
        trip.takes_off = self.clock
        self._spend("launch", self.type.launch_time)
        speeds = self.duty.listed[len(self.trips) - 1].speeds if self.duty.listed else None
        levels = levels_of(self.ledger, self.type, speeds, f"the sortie to {self.sites.ids[customer]}")
        trip.aloft, self._took_off = Aloft(self.type, levels), len(self.ledger.events)

    def _count_leg(self, vehicle: VehicleType, origin: int, site: int) -> float:
        """Returns its cost."""
        self.ledger.add("drone_distance" if vehicle.flies else "truck_distance", vehicle.distance.leg(origin, site))
        return vehicle.cost.leg(origin, site)

    def _hold(self, job: Job, until: float) -> None:
        if job.do == "launch" and job.sortie is not None:
            self.ledger.log(
                self.drone_of(self.route.sorties[job.sortie]), "hold", self.clock, until, self.here, self.here
            )
        self.holds.append((job, self.clock, until))
        self.clock = self.ledger.log(self.name, "hold", self.clock, until, self.here, self.here)

    def _serve(self) -> None:
        trip, service = self.trips[-1], float(self.type.service[self.here])
        trip.served.append(self.here)
        trip.parcels.append(self.here)
        trip.cost += self.type.service_cost * service
        self.clock = self.ledger.serve(self.name, self.clock, service, self.here)

    def _call(self) -> None:
        self.trips[-1].parcels += self.roster.supplies.get(self.here, [])
        self.clock = self.ledger.serve(self.name, self.clock, float(self.type.service[self.here]), self.here, "call")
        self.ledger.calls.setdefault(self.here, []).append(self.clock)

    def _rest(self) -> None:
        self.rests.append((self.clock, self.here))
        self._spend("break", self.type.rest.length if self.type.rest else 0)

    def _reload(self) -> None:
        self.trips[-1].last_stop = self.position
        self.trips.append(Trip(self.clock))
        self._spend("swap" if 0 < self.type.swap_time == self.type.reload else "load", self.type.reload or 0)

    def _wait_for_swap(self, sortie: Sortie) -> None:
        drone, swap_time = self.drone_of(sortie), self.type_of(sortie).swap_time
        if swap_time and drone in self.back_on_board:
            since, site = self.back_on_board[drone]
            ready = self.ledger.log(drone, "swap", since, since + swap_time, site, site)
            self.clock = self.ledger.log(self.name, "wait", self.clock, max(self.clock, ready), self.here, self.here)

    def _launch(self, number: int) -> None:
        ledger, sortie = self.ledger, self.route.sorties[number]
        vehicle, drone, here = self.type_of(sortie), self.drone_of(sortie), self.here
        if any(other.drone == drone for other in self.away.values()):
            ledger.broken("drone-busy", f"{drone} is still away when {name_of(sortie)} should begin")
        start = self.clock
        self._spend("launch", self.scenario.launch_time(vehicle, sortie.launch == 0))
        ledger.log(drone, "launch", start, self.clock, here, here)

        clock, flying, first_event = self.clock, 0.0, len(ledger.events)
        aloft = Aloft(vehicle, levels_of(ledger, vehicle, sortie.speeds, name_of(sortie)))
        customers = [self.sites.number[name] for name in sortie.customers]
        self.trips[-1].parcels += customers
        for count, site in enumerate([*customers, self.stops[sortie.recover]]):
            time = aloft.time(here, site, count == len(customers))
            clock = ledger.move(drone, vehicle, clock, time, here, site)
            self.trips[-1].cost += self._count_leg(vehicle, here, site)
            flying += time
            if count < len(customers):
                clock = ledger.serve(drone, clock, float(vehicle.service[site]), site)
                flying += float(vehicle.service[site])
            here = site
        aloft.events.extend(range(first_event, len(ledger.events)))
        self.away[number] = Launched(sortie, drone, aloft, start, self.clock, flying, clock)

    def _recover(self, number: int) -> None:
        airborne, here, ledger = self.away.pop(number), self.here, self.ledger
        start = max(self.clock, airborne.arrival)
        self.clock = ledger.log(self.name, "wait", self.clock, start, here, here)
        first_event = len(ledger.events)
        ledger.log(airborne.drone, "wait", airborne.arrival, start, here, here)
        if not self.waits_free(airborne.sortie):
            airborne.aloft.events.extend(range(first_event, len(ledger.events)))
        self._spend("recover", airborne.aloft.type.recovery_time)
        self.back_on_board[airborne.drone] = self.clock, here
        ledger.log(airborne.drone, "recover", start, self.clock, here, here)
        self.recovered.append((airborne, self.clock))


def name_of_trip(journey: Journey, trip: Trip) -> str:
    """Where the vehicle makes only one, its own name."""
    to = [journey.sites.ids[site] for site in trip.parcels]
    if journey.duty.listed:
        return f"the sortie to {' and '.join(to)}"
    return f"the trip of {journey.name} to {to[0]}" if to and journey.type.reload is not None else journey.name
