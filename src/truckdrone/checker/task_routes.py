"""A plan's route from task to task. Each stop of the plan becomes one for every order, reload and call there."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from truckdrone.model.plan import Job, Route, Sortie
from truckdrone.model.scenario import Scenario
from truckdrone.model.timetable import HANDLING
from truckdrone.model.vehicle_type import VehicleType


class TaskRoute:
    """`complain` is told of the jobs that cannot be meant, which are left out."""

    def __init__(
        self, scenario: Scenario, vehicle: VehicleType, route: Route, complain: Callable[[str], None], is_out: bool
    ) -> None:
        self.scenario, self.tasks, self.vehicle, self.complain = scenario, scenario.tasks, vehicle, complain
        self.given, self.places = route, [scenario.instance.sites.number[name] for name in route.stops]
        bases = {scenario.names[site] for site in vehicle.bases}
        self.ends_early = is_out and route.stops[-1] in bases  # where it stands, and not anywhere
        self.sites: list[int] = []
        self.jobs: list[Job] = []
        self.firsts: list[int] = []  # by the plan's stop: the first position that it has become
        self.moved: dict[tuple[str, int | None, int], int] = {}  # by a job's kind, sortie and stop: its position

    def route(self) -> Route:
        given, ids = self.given, self.scenario.sites.ids
        at_stop = self._jobs_by_stop()
        start, end = self.vehicle.ends
        if not self.scenario.names[start]:
            self.sites.append(start)
        for stop, place in enumerate(self.places):
            self.firsts.append(len(self.sites))
            first = self._base(start, place) if stop == 0 else None
            last = self._base(place if self.ends_early else end, place) if stop == len(self.places) - 1 else None
            if at_stop is None:
                self._add_bare(place, first, last)
            else:
                self._add_stop(stop, at_stop[stop], first, last)
        if not (self.scenario.names[end] or self.ends_early):
            self.sites.append(end)
        jobs = None if at_stop is None else tuple(self.jobs)
        sorties = tuple(self._sortie(number, sortie) for number, sortie in enumerate(given.sorties))
        return replace(given, stops=tuple(ids[site] for site in self.sites), sorties=sorties, jobs=jobs)

    def _base(self, site: int, place: int) -> int | None:
        """The site for a day's first or last stop; None if that may be anywhere."""
        return self.tasks.twin.get(place, place) if self.scenario.names[site] else None

    def _jobs_by_stop(self) -> list[list[Job]] | None:
        if (jobs := self.given.jobs) is None:
            return None
        if any(before > after for before, after in pairwise([0, *(job.stop for job in jobs), len(self.places) - 1])):
            self.complain(f"its jobs must be in the order of their stops, which are 0 to {len(self.places) - 1}")
            return None
        at_stop: list[list[Job]] = [[] for _ in self.places]
        for job in jobs:
            at_stop[job.stop].append(job)
        return at_stop

    def _add_bare(self, place: int, *ends: int | None) -> None:
        """Without jobs, a stop on the way handles the one order that its place has."""
        own = [site for site in ends if site is not None]
        is_base = place in self.vehicle.bases
        self.sites += own or [place if is_base or place not in self.tasks.at_place else self._task(place, None)]

    def _add_stop(self, stop: int, jobs: Sequence[Job], first: int | None, last: int | None) -> None:
        """The driver's other jobs stay with the next that has a site of its own, or else with the last."""
        place = self.places[stop]
        sited = [(job, site) for job in jobs if (site := self._site_for(job, place)) != -1]
        is_on_the_way = first is None and last is None
        if (
            is_on_the_way
            and not sited
            and stop > len(self.given.drives or ())
            and self.tasks.twin.get(place, place) in self.vehicle.bases
        ):
            sited = [(Job(stop, "reload"), self.tasks.twin.get(place, place))]
        waiting: list[Job] = []
        self.sites += [] if first is None else [first]
        for job, site in sited:
            waiting.append(job)
            self.sites += [] if site is None else [site]
            if site is not None or (first is not None and len(self.sites) == self.firsts[-1] + 1):
                self._enter(waiting)
        if last is not None:
            self.sites.append(last)
        elif len(self.sites) == self.firsts[-1]:
            self.sites.append(self._visited(place))
        self._enter(waiting)

    def _enter(self, jobs: list[Job]) -> None:
        for job in jobs:
            self.moved[job.do, job.sortie, job.stop] = position = len(self.sites) - 1
            do, order = ("serve", None) if job.do in HANDLING and not job.taken_from else (job.do, job.order)
            self.jobs.append(replace(job, stop=position, do=do, order=order))
        jobs.clear()

    def _site_for(self, job: Job, place: int) -> int | None:
        """None for a job that needs none of its own, and -1 for one that is left out."""
        if job.do not in HANDLING or job.taken_from:
            return {"reload": self.tasks.twin.get(place, place), "call": place}.get(job.do)
        site, ends = self._task(place, job.order, job.do), self.tasks.ends.get(job.order or "", ())
        if site == place and (self.tasks.order or job.order):
            return -1
        if job.do != self.scenario.action_at(site):
            what = f"{job.order} at {self.scenario.names[site]}" if ends else self.scenario.names[site]
            self.complain(f"the job for {what} must be to {self.scenario.action_at(site)}, not to {job.do}")
        return site

    def _task(self, place: int, order: str | None, do: str = "") -> int:
        """Or else the place. An order's end at a depot needs no job, but may have one."""
        tasks, name = self.tasks, self.scenario.names[place]
        if order is None:
            if len(here := tasks.at_place.get(place, [place])) > 1:
                self.complain(f"{name} has {len(here)} orders, so the plan must say which it handles there")
            return here[0] if len(here) == 1 else place
        site = self.scenario.site_of(name, order, do == "collect")
        is_at_depot = do and len(tasks.ends.get(order, ())) == 1 and place in self.vehicle.loads_at
        if site == place and not is_at_depot:
            self.complain(f"{order} is neither from nor to {name}")
        return site

    def _visited(self, place: int) -> int:
        """A stop without an order comes back to a task of the route, if it has one at that place."""
        if self.scenario.sites.kinds[place] != "place":
            return place
        own = (job.order for job in self.given.jobs or () if self.places[job.stop] == place and job.order)
        return self.scenario.site_of(self.scenario.names[place], next(own, None))

    def _sortie(self, number: int, sortie: Sortie) -> Sortie:
        ids, places = self.scenario.sites.ids, self.scenario.instance.sites.number
        orders: Sequence[str | None] = sortie.orders or [None] * len(sortie.customers)
        sites = (self._task(places[name], order) for name, order in zip(sortie.customers, orders, strict=True))
        launch = self.moved.get(("launch", number, sortie.launch), self.firsts[sortie.launch])
        recover = self.moved.get(("recover", number, sortie.recover), self.firsts[sortie.recover])
        customers = tuple(ids[site] for site in sites)
        named = zip(sortie.orders or sortie.customers, customers, strict=True)
        failed = sortie.failed and tuple(task for name, task in named if name in sortie.failed)
        recover = max(launch, recover)
        return replace(sortie, launch=launch, customers=customers, recover=recover, orders=None, failed=failed)
