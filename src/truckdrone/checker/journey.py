"""One vehicle with the drones that it carries, doing one job after another:

begin(job) = max(end(previous) + drive, ready(job));   end(job) = begin(job) + duration(job)

A job is ready when its `not_before` has passed, and its window is open or its drone has arrived.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from truckdrone.checker.ledger import Ledger
from truckdrone.checker.power import PoweredTrip, powered_trip
from truckdrone.checker.roster import Duty, Roster
from truckdrone.model.plan import Job, Sortie
from truckdrone.model.scenario import VehicleType
from truckdrone.model.timetable import Action


@dataclass(frozen=True)
class Airborne:
    """A sortie between its launch and its recovery."""

    sortie: Sortie
    drone: str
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
    powered: PoweredTrip | None = None


class Journey:
    def __init__(self, roster: Roster, duty: Duty, ledger: Ledger) -> None:
        self.roster, self.duty, self.ledger = roster, duty, ledger
        self.scenario, self.rules, self.sites = roster.scenario, roster.scenario.rules, roster.sites
        self.kind, self.route, self.name = duty.kind, duty.route, duty.name
        self.home = self.kind.home.site
        self.stops = [self.sites.number[name] for name in self.route.stops]
        self.last = len(self.stops) - 1
        self.position = 0
        self.supplied = min(roster.ledger.calls.get(self.home, [0.0])) if self.kind.home.needs_call else 0.0
        self.soonest = max(self.kind.earliest, self.supplied, self.release_from(0))
        stated = self.route.leaves
        self.leaves = self.soonest if stated is None else max(stated, self.soonest) if duty.listed else stated
        self.clock = self.leaves
        self.trips = [Trip(self.leaves)]
        self.aloft: dict[int, Airborne] = {}  # by the sortie's place in the route's list, in the order of launching
        self.recovered: list[tuple[Airborne, float]] = []  # each with the end of its recovery
        self.rests: list[tuple[float, int]] = []  # when each begins, and where
        self.holds: list[tuple[Job, float, float]] = []  # each job that was put off, from when until when
        self.done: list[Job] = []

    @property
    def here(self) -> int:
        return self.stops[self.position]

    @property
    def drone_type(self) -> VehicleType:
        assert self.kind.drone is not None
        return self.kind.drone

    def release_from(self, position: int) -> float:
        """When the parcels are there for a trip that begins at a stop, and ends when it is next home."""
        if not self.scenario.has_releases:
            return 0.0
        reloads = self.kind.reload is not None
        end = next((p for p in range(position + 1, self.last) if reloads and self.stops[p] == self.home), self.last + 1)
        sites = [parcel for site in self.stops[position:end] for parcel in self.roster.supplies.get(site, [site])]
        flown = [name for sortie in self.route.sorties if position <= sortie.launch < end for name in sortie.customers]
        return float(self.scenario.parcels.release[sites + [self.sites.number[name] for name in flown]].max(initial=0))

    def play(self, jobs: Iterable[Job]) -> None:
        self._spend("load", self.kind.loading)
        for job in jobs:
            self._drive_to(job.stop)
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

    def _drone(self, number: int) -> str:
        return f"{self.name} drone {self.route.sorties[number].drone}"

    def _drive_to(self, position: int) -> None:
        kind, trip = self.kind, self.trips[-1]
        while self.position < position:
            origin, site = self.here, self.stops[self.position + 1]
            if kind.flies and origin == self.home != site:
                self._take_off(trip, site)
            time = kind.time.leg(origin, site) if trip.powered is None else trip.powered.time_to(site == self.home)
            self.clock = self.ledger.move(self.name, "fly" if kind.flies else "drive", self.clock, time, origin, site)
            self.position += 1
            trip.travel += time
            trip.cost += self._count_leg(kind, origin, site)
            if kind.flies and site == self.home != origin:
                self._spend("recover", kind.recovery_time)
            trip.lands = self.clock

    def _take_off(self, trip: Trip, customer: int) -> None:
        trip.takes_off = self.clock
        self._spend("launch", self.kind.launch_time)
        if self.kind.powered:
            speeds = self.duty.listed[len(self.trips) - 1].speeds if self.duty.listed else None
            trip.powered = powered_trip(self.ledger, self.kind, customer, speeds)

    def _count_leg(self, kind: VehicleType, origin: int, site: int) -> float:
        """Returns its cost."""
        self.ledger.add("drone_distance" if kind.flies else "truck_distance", kind.distance.leg(origin, site))
        return kind.cost.leg(origin, site)

    def _hold(self, job: Job, until: float) -> None:
        if job.do == "launch" and job.sortie is not None:
            self.ledger.log(self._drone(job.sortie), "hold", self.clock, until, self.here, self.here)
        self.holds.append((job, self.clock, until))
        self.clock = self.ledger.log(self.name, "hold", self.clock, until, self.here, self.here)

    def _serve(self) -> None:
        trip, service = self.trips[-1], float(self.kind.service[self.here])
        trip.served.append(self.here)
        trip.parcels.append(self.here)
        trip.cost += self.kind.service_cost * service
        self.clock = self.ledger.serve(self.name, self.clock, service, self.here)

    def _call(self) -> None:
        self.trips[-1].parcels += self.roster.supplies.get(self.here, [])
        self.clock = self.ledger.serve(self.name, self.clock, float(self.kind.service[self.here]), self.here, "call")
        self.ledger.calls.setdefault(self.here, []).append(self.clock)

    def _rest(self) -> None:
        self.rests.append((self.clock, self.here))
        self._spend("break", self.kind.rest.length if self.kind.rest else 0)

    def _reload(self) -> None:
        self.trips[-1].last_stop = self.position
        self.trips.append(Trip(self.clock))
        self._spend("load", self.kind.reload or 0)

    def _launch(self, number: int) -> None:
        kind, ledger, sortie = self.drone_type, self.ledger, self.route.sorties[number]
        drone, here = self._drone(number), self.here
        if any(other.drone == drone for other in self.aloft.values()):
            ledger.broken("drone-busy", f"{drone} is still away when {name_of(sortie)} should begin")
        start = self.clock
        self._spend("launch", self.scenario.launch_time(kind, sortie.launch == 0))
        ledger.log(drone, "launch", start, self.clock, here, here)

        clock, flying = self.clock, 0.0
        customers = [self.sites.number[name] for name in sortie.customers]
        self.trips[-1].parcels += customers
        for count, site in enumerate([*customers, self.stops[sortie.recover]]):
            time = kind.time.leg(here, site)
            clock = ledger.move(drone, "fly", clock, time, here, site)
            self.trips[-1].cost += self._count_leg(kind, here, site)
            flying += time
            if count < len(customers):
                clock = ledger.serve(drone, clock, float(kind.service[site]), site)
                flying += float(kind.service[site])
            here = site
        self.aloft[number] = Airborne(sortie, drone, start, self.clock, flying, clock)

    def _recover(self, number: int) -> None:
        airborne, here, ledger = self.aloft.pop(number), self.here, self.ledger
        start = max(self.clock, airborne.arrival)
        self.clock = ledger.log(self.name, "wait", self.clock, start, here, here)
        ledger.log(airborne.drone, "wait", airborne.arrival, start, here, here)
        self._spend("recover", self.drone_type.recovery_time)
        ledger.log(airborne.drone, "recover", start, self.clock, here, here)
        self.recovered.append((airborne, self.clock))


def name_of(sortie: Sortie) -> str:
    return f"the sortie to {' and '.join(sortie.customers)}"


def name_of_trip(journey: Journey, trip: Trip) -> str:
    """Where the vehicle makes only one, its own name."""
    to = [journey.sites.ids[site] for site in trip.parcels]
    if journey.duty.listed:
        return f"the sortie to {' and '.join(to)}"
    return f"the trip of {journey.name} to {to[0]}" if to and journey.kind.reload is not None else journey.name
