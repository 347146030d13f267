"""Which vehicle does what. The trips that a plan lists as a station's sorties become routes like any other."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from truckdrone.checker.ledger import Ledger
from truckdrone.checker.task_routes import TaskRoute
from truckdrone.model.plan import Job, Plan, Route, Sortie, Times
from truckdrone.model.route_ids import RouteIds
from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicle_type import Home, VehicleType


@dataclass(frozen=True)
class Duty:
    """All that one vehicle does. The route leads from task to task, and has the sorties of its own drones."""

    type: VehicleType
    name: str
    route: Route
    listed: Sequence[Sortie] = ()  # its trips, if the plan has them as sorties
    drives: Mapping[int, Times] = field(default_factory=dict)  # that have happened, by the position that they lead to
    number: int | None = None  # of its route among the plan's, counting from 1

    @property
    def has_begun(self) -> bool:
        return self.route.drives is not None or any(sortie.happened for sortie in self.listed)

    @cached_property
    def done(self) -> int:
        """The number of its jobs that have happened."""
        if self.listed:
            return max(sum(1 + len(sortie.customers) for sortie in self.listed if sortie.happened) - 1, 0)
        return sum(job.happened is not None for job in self.route.jobs or ())


class Roster:
    """Vehicles that wait for a call come after the trucks that could make it."""

    def __init__(self, scenario: Scenario, plan: Plan, ledger: Ledger) -> None:
        self.scenario, self.sites, self.ledger = scenario, scenario.sites, ledger
        self.listed_homes = self._listed_homes(plan)
        self.now, self.absences = plan.now, {entry.vehicle: entry.until for entry in plan.absences or ()}
        self._at_home: dict[int, list[VehicleType]] = {}
        for vehicle in scenario.types:
            self._at_home.setdefault(vehicle.home.site, []).append(vehicle)
        self._used: Counter[tuple[int, str, str | None]] = Counter()  # by home, name and id
        stated = Counter(route.id for route in plan.routes if route.id is not None)
        for twice in (name for name, routes in stated.items() if routes > 1):
            ledger.broken("fleet", f"two routes have the id {twice!r}")
        self._ids = RouteIds(scenario, stated)
        self._trips: dict[tuple[VehicleType, int], list[Sortie]] = {}  # by type and drone
        entries = [entry for number, route in enumerate(plan.routes, 1) for entry in self._entries(number, route)]
        duties = [entry if isinstance(entry, Duty) else self._from_sorties(*entry) for entry in entries]
        self.duties = self._callers_first(duties)
        self.supplies: dict[int, list[int]] = {}  # by station: the customers whose parcels it needs
        for duty in self.duties:
            if duty.type.home.needs_call:
                parcels = filter(scenario.tasks.is_from_depot, self.customers_of(duty.route))
                self.supplies.setdefault(duty.type.home.site, []).extend(parcels)

    def customers_of(self, route: Route) -> list[int]:
        """On a replanned day, a vehicle may stop at a customer without serving it."""
        stops = route.stops
        if self.now is not None and route.jobs is not None:
            stops = tuple(stops[j.stop] for j in route.jobs if j.do == "serve" and not j.failed and j.stop < len(stops))
        flown = (name for sortie in route.sorties for name in sortie.customers if name not in (sortie.failed or ()))
        return self.sites.customers_among(dict.fromkeys([*stops, *flown]))

    def free_from(self, vehicle: str | None) -> float:
        """The time before which it does nothing that has not happened."""
        return max(self.now or 0.0, self.absences.get(vehicle or "") or 0.0)

    def is_out(self, vehicle: str | None) -> bool:
        return self.absences.get(vehicle or "", 0) is None

    def _callers_first(self, duties: Sequence[Duty]) -> list[Duty]:
        """A station's listed sorties keep their place if the call comes before it."""
        first: list[Duty] = []
        last: list[Duty] = []
        called: set[str] = set()
        for duty in duties:
            home, route = duty.type.home, duty.route
            is_ready = not home.needs_call or (bool(duty.listed) and self.sites.ids[home.site] in called)
            (first if is_ready else last).append(duty)
            if duty.type.is_truck:
                calls = None if route.jobs is None else {job.stop for job in route.jobs if job.do == "call"}
                called.update(name for stop, name in enumerate(route.stops) if calls is None or stop in calls)
        return first + last

    def _listed_homes(self, plan: Plan) -> dict[int, Home]:
        on_offer = {(home.site, home.name): home for home in self.scenario.homes}
        homes: dict[int, Home] = {}
        for opening in plan.opened:
            home = on_offer.get((self.sites.number[opening.site], opening.type))
            if home is None:
                self.ledger.broken("opened", f"{opening.site} cannot be opened as {opening.type}")
            elif home.site in homes:
                self.ledger.broken("opened", f"{opening.site} is opened twice")
            else:
                homes[home.site] = home
        return homes

    def _entries(self, number: int, route: Route) -> list[Duty | tuple[VehicleType, int]]:
        """The route's own duty if it has one, and the stationed drones that it is the first to list."""
        named = next(vehicle for vehicle in self.scenario.types if vehicle.name == route.vehicle)
        positions: Sequence[int] = range(len(route.stops))
        if placed := self.scenario.tasks.sites is not None:
            carrier = self._best_fit(route)
            by_tasks = TaskRoute(self.scenario, carrier, route, partial(self._complain, number), self.is_out(route.id))
            route, positions = by_tasks.route(), by_tasks.firsts
        else:
            carrier = next((vehicle for vehicle in self._types_at(route.stops[0]) if vehicle.name == named.name), named)
        stays = all(stop == route.stops[0] for stop in route.stops)
        known = len(self._trips)
        carried = [place for place, sortie in enumerate(route.sorties) if self._is_carried(carrier, route, sortie)]
        stationed = list(self._trips)[known:]
        if stays and not carried and not route.jobs and route.drives is None:
            return list(stationed)
        vehicle = carrier if placed else self._type_of(route, named, number)
        home = self.sites.ids[vehicle.home.site]
        self._used[vehicle.home.site, vehicle.name, vehicle.id] += 1
        if (count := self._used[vehicle.home.site, vehicle.name, vehicle.id]) > vehicle.count:
            self.ledger.broken(
                "fleet", f"{home} has {vehicle.count:g} of the type {vehicle.name}, and the plan uses more"
            )
        name = f"{home} {vehicle.name} {count}" if vehicle.numbered_by_home else f"{vehicle.name} {number}"
        route = _with_sorties(route if route.id else replace(route, id=self._ids.next_of(vehicle)), carried)
        return [
            Duty(vehicle, name, route, (), dict(zip(positions[1:], route.drives or (), strict=False)), number),
            *stationed,
        ]

    def _complain(self, number: int, fault: str) -> None:
        self.ledger.broken("jobs", f"route {number}: {fault}")

    def _best_fit(self, route: Route) -> VehicleType:
        """Of the types with its name, where a day need not begin at home."""
        names = self.scenario.names

        def fit(vehicle: VehicleType) -> tuple[bool, ...]:
            return (
                vehicle.id is not None and vehicle.id == route.id,
                route.home in (None, names[vehicle.home.site]),
                *(names[site] in ("", route.stops[at]) for site, at in zip(vehicle.ends, (0, -1), strict=True)),
                None in (vehicle.id, route.id),
                self._used[vehicle.home.site, vehicle.name, vehicle.id] < vehicle.count,
            )

        return max((vehicle for vehicle in self.scenario.types if vehicle.name == route.vehicle), key=fit)

    def _types_at(self, name: str) -> list[VehicleType]:
        return self._at_home.get(self.sites.number[name], [])

    def _type_of(self, route: Route, named: VehicleType, number: int) -> VehicleType:
        """Where the plan is wrong, one that lets it be played all the same."""
        start, site = route.stops[0], self.sites.number[route.stops[0]]
        opened = self.listed_homes.get(site)
        here = [
            vehicle for vehicle in self._types_at(start) if vehicle.home is opened or not vehicle.home.must_be_opened
        ]
        if vehicle := next((vehicle for vehicle in here if vehicle.name == route.vehicle), None):
            return vehicle
        if here:
            return replace(named, home=here[0].home, count=0)
        self.ledger.broken("depot", f"the {route.vehicle} of route {number} starts at {start}, which is no open home")
        return replace(named, home=Home(site), count=float("inf"))

    def _is_carried(self, truck: VehicleType, route: Route, sortie: Sortie) -> bool:
        """Otherwise it is entered as a trip of a drone that has its home where the sortie begins."""
        start, what = self.scenario.names[self.sites.number[route.stops[sortie.launch]]], name_of(sortie)
        stationed = [
            vehicle for vehicle in self._types_at(start) if vehicle.flies and sortie.type in (None, vehicle.name)
        ]
        if (drone := truck.drone_called(sortie.type)) and (drone.count or not stationed):
            if sortie.not_before is not None:
                self.ledger.broken("jobs", f"{what} has a not_before; a truck's launch is held back in its jobs")
            return True
        if not stationed:
            elsewhere = next((vehicle for vehicle in self.scenario.types if vehicle.as_sorties), None)
            if elsewhere is None or sortie.type not in (None, elsewhere.name):
                needed = "drone" if sortie.type is None else f"drone called {sortie.type}"
                self.ledger.broken("sortie", f"{what} needs a {needed}, and a {truck.name} at {start} has none")
                return False
            self.ledger.broken("station", f"{what} leaves from {start}, which is no station")
            stationed = [replace(elsewhere, home=Home(self.sites.number[start]))]
        if sortie.recover != sortie.launch:
            self.ledger.broken("round-trip", f"{what} must return to its station")
        if not 0 <= sortie.drone < stationed[0].count:
            self.ledger.broken(
                "drones", f"{what} needs drone {sortie.drone}, counting from 0; there are {stationed[0].count:g}"
            )
        self._trips.setdefault((stationed[0], sortie.drone), []).append(sortie)
        return False

    def _from_sorties(self, vehicle: VehicleType, drone: int) -> Duty:
        """A sortie's `not_before` is for its launch, and a route's for the loading before that."""
        home, sorties = self.sites.ids[vehicle.home.site], self._trips[vehicle, drone]
        if self._used[vehicle.home.site, vehicle.name, vehicle.id]:
            self.ledger.broken("fleet", f"the type {vehicle.name} at {home} has both sorties and routes of its own")
        stops: list[str] = []
        jobs: list[Job] = []
        for sortie in sorties:
            if stops:
                jobs.append(Job(len(stops), "reload", None, _less(sortie.not_before, vehicle.reload or 0)))
            failed = (name in (sortie.failed or ()) or None for name in sortie.customers)
            jobs += [Job(place, "serve", failed=own) for place, own in enumerate(failed, len(stops) + 1)]
            stops += [home, *sortie.customers]
        name, leaves = f"{home} {vehicle.name} {drone}", _less(sorties[0].not_before, vehicle.loading)
        return Duty(vehicle, name, Route(vehicle.name, (*stops, home), (), tuple(jobs), leaves, name), sorties)


def _less(time: float | None, duration: float) -> float | None:
    return None if time is None else time - duration


def _with_sorties(route: Route, kept: list[int]) -> Route:
    """A job for any other sortie is left naming none."""
    if len(kept) == len(route.sorties):
        return route
    places = {old: new for new, old in enumerate(kept)}
    jobs = route.jobs and tuple(
        job if job.sortie is None else replace(job, sortie=places.get(job.sortie, -1)) for job in route.jobs
    )
    return replace(route, sorties=tuple(route.sorties[place] for place in kept), jobs=jobs)


def name_of(sortie: Sortie) -> str:
    return f"the sortie to {' and '.join(sortie.customers)}"
