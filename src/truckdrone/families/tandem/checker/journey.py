"""One truck with its drones, doing one job after another:

begin(job) = max(end(previous) + drive, ready(job));   end(job) = begin(job) + duration(job)

A job is ready when its `not_before` has passed, and its window is open or its drone has arrived.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from truckdrone.families.ledger import Ledger
from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.model.plan import Job, Route, Sortie


@dataclass(frozen=True)
class Airborne:
    """A sortie between its launch and its recovery."""

    sortie: Sortie
    drone: str
    launch_start: float
    launch_end: float
    flying: float  # in motion or serving, without waiting
    arrival: float


class Journey:
    def __init__(self, setting: Setting, ledger: Ledger, route: Route, truck: str) -> None:
        self.setting, self.rules, self.sites = setting, setting.rules, setting.sites
        self.ledger, self.route, self.truck = ledger, route, truck
        self.stops = [self.sites.number[name] for name in route.stops]
        self.last = len(self.stops) - 1
        self.position = 0
        self.leaves = self.clock = setting.opening if route.leaves is None else route.leaves
        self.aloft: dict[int, Airborne] = {}  # by the sortie's place in the route's list, in the order of launching
        self.recovered: list[tuple[Airborne, float]] = []  # each with the end of its recovery
        self.served: list[int] = []  # by the truck itself
        self.done: list[Job] = []
        self.held = 0.0  # all the time for which jobs were put off

    @property
    def here(self) -> int:
        return self.stops[self.position]

    def play(self, jobs: Iterable[Job]) -> None:
        self.clock = self.ledger.log(self.truck, "load", self.clock, self.clock + self.setting.loading, DEPOT, DEPOT)
        for job in jobs:
            self._drive_to(job.stop)
            if job.not_before is not None and job.not_before > self.clock:
                self._hold(job, job.not_before)
            if job.sortie is None:
                self._serve()
            elif job.do == "launch":
                self._launch(job.sortie)
            else:
                self._recover(job.sortie)
            self.done.append(job)
        self._drive_to(self.last)

    def _drone(self, number: int) -> str:
        return f"{self.truck} drone {self.route.sorties[number].drone}"

    def _drive_to(self, position: int) -> None:
        while self.position < position:
            origin = self.here
            self.position += 1
            self.clock = self.ledger.move(self.truck, "drive", self.clock, self.setting.truck_time, origin, self.here)
            self.ledger.add("truck_distance", self.setting.truck_distance.leg(origin, self.here))

    def _hold(self, job: Job, until: float) -> None:
        self.ledger.log(self.truck, "hold", self.clock, until, self.here, self.here)
        if job.do == "launch" and job.sortie is not None:
            self.ledger.log(self._drone(job.sortie), "hold", self.clock, until, self.here, self.here)
        self.held += until - self.clock
        self.clock = until

    def _serve(self) -> None:
        self.served.append(self.here)
        self.clock = self.ledger.serve(self.truck, self.clock, float(self.setting.truck_service[self.here]), self.here)

    def _launch(self, number: int) -> None:
        setting, ledger, sortie = self.setting, self.ledger, self.route.sorties[number]
        drone, here = self._drone(number), self.here
        if any(other.drone == drone for other in self.aloft.values()):
            ledger.broken("drone-busy", f"{drone} is still away when {name_of(sortie)} should begin")
        start, self.clock = self.clock, self.clock + setting.launch_time(sortie.launch == 0)
        for vehicle in (self.truck, drone):
            ledger.log(vehicle, "launch", start, self.clock, here, here)

        clock, flying = self.clock, 0.0
        customers = [self.sites.number[name] for name in sortie.customers]
        for count, site in enumerate([*customers, self.stops[sortie.recover]]):
            clock = ledger.move(drone, "fly", clock, setting.drone_time, here, site)
            ledger.add("drone_distance", setting.drone_distance.leg(here, site))
            flying += setting.drone_time.leg(here, site)
            if count < len(customers):
                clock = ledger.serve(drone, clock, float(setting.drone_service[site]), site)
                flying += float(setting.drone_service[site])
            here = site
        self.aloft[number] = Airborne(sortie, drone, start, self.clock, flying, clock)

    def _recover(self, number: int) -> None:
        airborne, here, ledger = self.aloft.pop(number), self.here, self.ledger
        start = max(self.clock, airborne.arrival)
        ledger.log(self.truck, "wait", self.clock, start, here, here)
        ledger.log(airborne.drone, "wait", airborne.arrival, start, here, here)
        self.clock = start + self.rules.recovery_time
        for vehicle in (self.truck, airborne.drone):
            ledger.log(vehicle, "recover", start, self.clock, here, here)
        self.recovered.append((airborne, self.clock))


def name_of(sortie: Sortie) -> str:
    return f"the sortie to {' and '.join(sortie.customers)}"
