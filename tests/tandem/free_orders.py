"""For the exhaustive solver: every order of a route's jobs, each at the earliest times that keep all limits.

The times are longest paths in a graph of all that must lie apart, with an edge backwards for each endurance and for the
shift. That is neither the C code's way nor the checker's.
"""

import math
from dataclasses import replace
from itertools import pairwise, product

import truckdrone as td
from truckdrone.problem import scenario_of

SMALL = 1e-9


def timed_orders(problem, route, home_by=math.inf):
    """Each with its holds. Those that cannot keep the windows, or be home in time, are left out."""
    day = Day(problem, route, home_by)
    sites = problem.sites
    driven = {name for name in route.stops if sites.kinds[sites.number[name]] == "customer"}
    for served_at in product(*([at for at, stop in enumerate(route.stops) if stop == name] for name in sorted(driven))):
        jobs = [td.Job(at, "serve") for at in served_at]
        for number, sortie in enumerate(route.sorties):
            jobs += [td.Job(sortie.launch, "launch", number), td.Job(sortie.recover, "recover", number)]
        yield from day.orders((), sorted(jobs, key=lambda job: job.stop))


class Day:
    def __init__(self, problem, route, home_by):
        self.route, self.sites, self.options = route, problem.sites, problem.options
        self.road, self.air = scenario_of(problem).travel_times
        self.stops = [self.sites.number[name] for name in route.stops]
        self.driven = [0]
        for leg in pairwise(self.stops):
            self.driven.append(self.driven[-1] + self.road.leg(*leg))
        self.opening = self.sites.earliest[0]
        self.closing = min(self.sites.latest[0], self.opening + home_by)

    def orders(self, done, left):
        times = self.times(done, whole=not left)
        if times is None:
            return
        if not left:
            jobs = tuple(replace(job, not_before=times[job]) if job.do == "launch" else job for job in done)
            yield replace(self.route, jobs=jobs, leaves=times["out"])
        for job in left:
            if job.stop == left[0].stop and self.may_come_next(job, left):
                yield from self.orders((*done, job), [other for other in left if other != job])

    def may_come_next(self, job, left):
        """A drone flies its sorties in the order of their list."""
        if job.do == "serve":
            return True
        drone = self.route.sorties[job.sortie].drone
        own = [other for other in left if other.do != "serve" and self.route.sorties[other.sortie].drone == drone]
        return job == min(own, key=lambda other: (other.sortie, other.do == "recover"))

    def service(self, vehicle, site):
        for_all = self.options[f"{vehicle}_service"]
        return self.sites.service[site] if for_all is None else for_all

    def duration(self, job):
        if job.do == "serve":
            return self.service("truck", self.stops[job.stop])
        at_depot = self.options["depot_launch_time"] if job.do == "launch" and job.stop == 0 else None
        return self.options["launch_time" if job.do == "launch" else "recovery_time"] if at_depot is None else at_depot

    def graph(self, jobs):
        """Edges (earlier, gap, later), and the window of each event that has one."""
        edges, windows = [], {"out": (self.opening, math.inf), "home": (0, self.closing)}
        before, at, busy = "out", 0, self.sites.service[0] * self.options["depot_loading"]
        for job in jobs:
            edges.append((before, busy + self.driven[job.stop] - self.driven[at], job))
            before, at, busy = job, job.stop, self.duration(job)
            if job.do == "serve":
                windows[job] = self.sites.earliest[self.stops[at]], self.sites.latest[self.stops[at]]
            elif job.do == "launch":
                edges += self.flight(job, windows)
        edges.append((before, busy + self.driven[-1] - self.driven[at], "home"))
        return [*edges, ("home", -self.options["shift"], "out")], windows

    def flight(self, launch, windows):
        options, sortie = self.options, self.route.sorties[launch.sortie]
        recovery, landing = td.Job(sortie.recover, "recover", launch.sortie), ("landing", launch.sortie)
        before, here, busy = launch, self.stops[sortie.launch], self.duration(launch)
        for site in (self.sites.number[name] for name in sortie.customers):
            yield before, busy + self.air.leg(here, site), site
            windows[site] = self.sites.earliest[site], self.sites.latest[site]
            before, here, busy = site, site, self.service("drone", site)
        yield before, busy + self.air.leg(here, self.stops[sortie.recover]), landing
        yield landing, 0, recovery
        yield recovery, options["recovery_time"] + self.driven[-1] - self.driven[sortie.recover], "home"
        if options["endurance_kind"] != "flight":
            waits_free = options["depot_wait_free"] and sortie.recover == len(self.stops) - 1
            uncounted = self.duration(launch) * (options["endurance_kind"] == "airborne")
            allowance = options["endurance"] + uncounted - options["recovery_time"]
            yield landing if waits_free else recovery, -allowance, launch

    def times(self, jobs, whole):
        """When each event begins, or None. While jobs are missing, one round forwards is enough to rule orders out."""
        edges, windows = self.graph(jobs)
        times = {event: opens for event, (opens, _) in windows.items()}
        for _ in range(len(self.route.sorties) + 3):
            moved = False
            for earlier, gap, later in edges:
                if (time := times.get(earlier, 0) + gap) > times.get(later, -1) + SMALL / 100:
                    times[later], moved = time, True
            if any(times[event] > closes + SMALL for event, (_, closes) in windows.items()):
                return None
            if not (moved and whole):
                return times
        return None
