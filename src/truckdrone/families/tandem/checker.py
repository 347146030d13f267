"""Plays a tandem plan through, stop by stop, and names every rule that it breaks."""

from collections import Counter
from dataclasses import dataclass

from truckdrone.families.ledger import Ledger, exceeds
from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.model.plan import Plan, Route, Sortie
from truckdrone.model.timetable import Flight, Verdict


def check(setting: Setting, plan: Plan) -> Verdict:
    rules, ledger = setting.rules, Ledger(setting.sites)
    if not ledger.is_playable(plan, ["truck"]):
        return ledger.refusal()
    if plan.opened:
        ledger.broken("opened", "this variant has nothing to open")
    ledger.totals = dict.fromkeys(["makespan", "cost", "trucks", "truck_distance", "drone_distance"], 0.0)
    for number, route in enumerate(plan.routes, 1):
        if route.sorties or any(stop != setting.sites.ids[DEPOT] for stop in route.stops):
            duration = Journey(setting, ledger, route, f"truck {number}").play() - setting.departure
            ledger.totals["makespan"] = max(ledger.totals["makespan"], duration)
            ledger.add("trucks", 1)
    totals = ledger.totals
    ledger.limit("trucks", "the number of trucks is", totals["trucks"], rules.trucks)
    totals["cost"] = (
        rules.fixed_cost * totals["trucks"]
        + rules.truck_cost * totals["truck_distance"]
        + rules.drone_cost * totals["drone_distance"]
    )
    return ledger.verdict(rules.objective)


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
    """One truck with its drones."""

    def __init__(self, setting: Setting, ledger: Ledger, route: Route, truck: str) -> None:
        self.setting, self.rules, self.sites = setting, setting.rules, setting.sites
        self.ledger, self.route, self.truck = ledger, route, truck
        self.stops = [self.sites.number[name] for name in route.stops]
        self.last = len(self.stops) - 1
        self.clock = setting.departure
        self.load = 0.0
        self.aloft: list[Airborne] = []

    def play(self) -> float:
        """Returns the time at which the route ends."""
        self._check_stops()
        leaving: dict[int, list[Sortie]] = {}
        for sortie in self.route.sorties:
            self._check_sortie(sortie)
            leaving.setdefault(sortie.launch, []).append(sortie)
        visited = set()
        for position, site in enumerate(self.stops):
            if position:
                self._drive(self.stops[position - 1], site)
            self._recover(position)
            sorties = leaving.get(position, [])
            self._fly_loops([sortie for sortie in sorties if sortie.recover == position])
            for sortie in sorties:
                if sortie.recover > position:
                    self._launch(sortie)
            if self.sites.kinds[site] == "customer" and site not in visited:
                self._serve(site)
            visited.add(site)
        self.ledger.limit("capacity", f"{self.truck} carries", self.load, self.rules.capacity)
        self.ledger.limit("shift", f"{self.truck} takes", self.clock - self.setting.departure, self.rules.shift)
        if exceeds(self.clock, closing := float(self.sites.latest[DEPOT])):
            self.ledger.broken(
                "time-window", f"{self.truck} ends at {self.clock:.6g}; the depot closes at {closing:.6g}"
            )
        return self.clock

    def _check_stops(self) -> None:
        if self.stops[0] != DEPOT or self.stops[-1] != DEPOT:
            self.ledger.broken("depot", f"{self.truck} must start and end at {self.sites.ids[DEPOT]}")
        for site, visits in Counter(self.stops).items():
            if visits > (2 if site == DEPOT else 1) and not self.rules.revisit:
                self.ledger.broken("revisit", f"{self.truck} comes back to {self.sites.ids[site]}")
            if self.sites.kinds[site] == "station":
                self.ledger.broken("stop", f"{self.sites.ids[site]} is a station, which this variant does not use")

    def _check_sortie(self, sortie: Sortie) -> None:
        rules, ledger, name = self.rules, self.ledger, _name(sortie)
        if not 0 <= sortie.drone < rules.drones:
            ledger.broken("drones", f"{name} needs drone {sortie.drone}, counting from 0; a truck has {rules.drones}")
        # Standing at the depot for several stops does not make a sortie any shorter.
        from_start = not any(self.stops[position] != DEPOT for position in range(sortie.launch + 1))
        to_end = not any(self.stops[position] != DEPOT for position in range(sortie.recover, self.last + 1))
        if from_start and to_end and sortie.launch < sortie.recover:
            if not rules.depot_to_depot:
                ledger.broken("depot-to-depot", f"{name} lasts from the route's first stop to its last")
        elif len(set(self.stops[sortie.launch : sortie.recover + 1])) == 1 and not rules.loops:
            ledger.broken("loop", f"{name} returns to the stop that it left")
        customers = [self.sites.number[customer] for customer in sortie.customers]
        ledger.limit("drops", f"the number of parcels on {name} is", len(customers), rules.drops)
        ledger.limit("payload", f"{name} carries", float(self.sites.weight[customers].sum()), rules.payload)
        for customer in customers:
            if self.sites.drone[customer] == "no":
                ledger.broken("truck-only", f"{self.sites.ids[customer]} may not be served by drone")

    def _drive(self, origin: int, site: int) -> None:
        self.clock = self.ledger.move(self.truck, "drive", self.clock, self.setting.truck_time, origin, site)
        self.ledger.add("truck_distance", self.setting.truck_distance.leg(origin, site))

    def _serve(self, site: int) -> None:
        if self.sites.drone[site] == "only":
            self.ledger.broken("drone-only", f"{self.sites.ids[site]} may not be served by truck")
        self.load += float(self.sites.weight[site])
        self.clock = self.ledger.serve(self.truck, self.clock, float(self.setting.truck_service[site]), site)

    def _fly_loops(self, loops: list[Sortie]) -> None:
        while loops:
            busy, later = set(), []
            for loop in loops:
                if loop.drone in busy:
                    later.append(loop)
                else:
                    busy.add(loop.drone)
                    self._launch(loop)
            self._recover(loops[0].launch)
            loops = later

    def _launch(self, sortie: Sortie) -> None:
        setting, ledger = self.setting, self.ledger
        drone, here = f"{self.truck} drone {sortie.drone}", self.stops[sortie.launch]
        if any(other.sortie.drone == sortie.drone for other in self.aloft):
            ledger.broken("drone-busy", f"{drone} is still away when {_name(sortie)} should begin")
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
                self.load += float(self.sites.weight[site])
            here = site
        self.aloft.append(Airborne(sortie, drone, start, self.clock, flying, clock))

    def _recover(self, position: int) -> None:
        here, ledger = self.stops[position], self.ledger
        due = [airborne for airborne in self.aloft if airborne.sortie.recover == position]
        self.aloft = [airborne for airborne in self.aloft if airborne.sortie.recover != position]
        for airborne in sorted(due, key=lambda airborne: airborne.arrival):
            start = max(self.clock, airborne.arrival)
            ledger.log(self.truck, "wait", self.clock, start, here, here)
            ledger.log(airborne.drone, "wait", airborne.arrival, start, here, here)
            self.clock = start + self.rules.recovery_time
            for vehicle in (self.truck, airborne.drone):
                ledger.log(vehicle, "recover", start, self.clock, here, here)
            self._account(airborne)

    def _account(self, airborne: Airborne) -> None:
        rules, sortie = self.rules, airborne.sortie
        landed = self.clock
        if rules.depot_wait_free and sortie.recover == self.last:
            landed = airborne.arrival + rules.recovery_time
        used = {
            "flight": airborne.flying,
            "airborne": landed - airborne.launch_end,
            "sortie": landed - airborne.launch_start,
        }[rules.endurance_kind]
        self.ledger.limit("endurance", f"{_name(sortie)} takes", used, rules.endurance)
        flight = Flight(airborne.drone, sortie.customers, airborne.launch_start, self.clock, used, rules.endurance)
        self.ledger.flights.append(flight)


def _name(sortie: Sortie) -> str:
    return f"the sortie to {' and '.join(sortie.customers)}"
