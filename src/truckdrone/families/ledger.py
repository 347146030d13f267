"""Book-keeping that the families' checkers share."""

import math
from collections import Counter
from collections.abc import Iterable

from truckdrone.model.plan import Plan
from truckdrone.model.sites import Sites
from truckdrone.model.timetable import Action, Event, Flight, Verdict, Violation
from truckdrone.model.travel import Travel


def exceeds(amount: float, limit: float, scale: float = 0.0) -> bool:
    """Whether `amount` is over `limit` by more than the noise of floating point in numbers of that size."""
    return amount > limit + 1e-8 * max(abs(limit), scale)


class Ledger:
    """Collects events, flights, totals and broken rules while a plan is played through."""

    def __init__(self, sites: Sites) -> None:
        self.sites = sites
        self.events: list[Event] = []
        self.flights: list[Flight] = []
        self.violations: list[Violation] = []
        self.services: Counter[int] = Counter()
        self.totals: dict[str, float] = {}

    def broken(self, rule: str, message: str) -> None:
        self.violations.append(Violation(rule, message))

    def limit(self, rule: str, what: str, amount: float, limit: float) -> None:
        if exceeds(amount, limit):
            self.broken(rule, f"{what} {amount:.6g}, and the limit is {limit:.6g}")

    def add(self, total: str, amount: float) -> None:
        self.totals[total] = self.totals.get(total, 0.0) + amount

    def log(self, vehicle: str, action: Action, start: float, end: float, origin: int, site: int) -> float:
        """Enters an event, unless it is an idle one that takes no time. Returns its end."""
        if end > start or origin != site or action == "serve":
            self.events.append(Event(vehicle, action, start, end, self.sites.ids[origin], self.sites.ids[site]))
        return end

    def move(self, vehicle: str, action: Action, start: float, time: Travel, origin: int, site: int) -> float:
        duration = time.leg(origin, site)
        if math.isinf(duration):
            ids = self.sites.ids
            self.broken("missing-road", f"{vehicle} has no way from {ids[origin]} to {ids[site]}")
        return self.log(vehicle, action, start, start + duration, origin, site)

    def serve(self, vehicle: str, arrival: float, duration: float, site: int) -> float:
        """Waits for the site's window to open, and serves it."""
        self.services[site] += 1
        earliest, latest = float(self.sites.earliest[site]), float(self.sites.latest[site])
        start = self.log(vehicle, "wait", arrival, max(arrival, earliest), site, site)
        if exceeds(start, latest):
            self.broken("time-window", f"{vehicle} serves {self.sites.ids[site]} at {start:.6g}, after {latest:.6g}")
        return self.log(vehicle, "serve", start, start + duration, site, site)

    def is_playable(self, plan: Plan, vehicles: Iterable[str], with_jobs: bool = False) -> bool:
        """Enters whatever keeps a plan from being played through at all."""
        vehicles = list(vehicles)
        named = [opening.site for opening in plan.opened]
        for number, route in enumerate(plan.routes, 1):
            named += [*route.stops, *(name for sortie in route.sorties for name in sortie.customers)]
            if route.vehicle not in vehicles:
                self.broken(
                    "vehicle",
                    f"route {number} is for a {route.vehicle}; there are only: {', '.join(vehicles)}",
                )
            if not route.stops:
                self.broken("depot", f"route {number} has no stops")
            if not with_jobs and (route.jobs is not None or route.leaves is not None):
                self.broken("jobs", f"route {number} has `jobs` or `leaves`, which are for drones that ride on trucks")
            if not all(math.isfinite(time or 0) for time in (route.leaves, *(j.not_before for j in route.jobs or ()))):
                self.broken("jobs", f"route {number} has a `leaves` or `not_before` that is no finite number")
            for sortie in route.sorties:
                if not 0 <= sortie.launch <= sortie.recover < len(route.stops):
                    self.broken(
                        "sortie-order",
                        f"route {number} has stops 0 to {len(route.stops) - 1}, "
                        f"and a sortie from {sortie.launch} to {sortie.recover}",
                    )
                if not sortie.customers:
                    self.broken("empty-sortie", f"route {number} has a sortie without a customer")
        for name in dict.fromkeys(named):
            if name not in self.sites.number:
                self.broken("unknown-site", f"there is no site {name!r}")
        if self.violations:
            for customer in sorted(
                set(self.sites.of_kind("customer")) - {self.sites.number.get(name) for name in named}
            ):
                self.broken("unserved", f"nobody serves {self.sites.ids[customer]}")
        return not self.violations

    def refusal(self) -> Verdict:
        return Verdict(math.nan, tuple(self.violations))

    def verdict(self, objective: str) -> Verdict:
        """Closes the books: everybody must have been served once."""
        for site, kind in enumerate(self.sites.kinds):
            name, times = self.sites.ids[site], self.services[site]
            if kind != "customer" and times:
                self.broken("not-a-customer", f"{name} gets a parcel, but its kind is {kind}")
            elif kind == "customer" and times == 0:
                self.broken("unserved", f"nobody serves {name}")
            elif times > 1:
                self.broken("served-twice", f"{name} is served {times} times")
        # A truck or station comes where it was first seen, and its drones straight after it.
        vehicles = dict.fromkeys(event.vehicle for event in self.events)
        hosts = {
            host: rank for rank, host in enumerate(dict.fromkeys(name.partition(" drone ")[0] for name in vehicles))
        }
        ranks = {name: (hosts[name.partition(" drone ")[0]], len(name), name) for name in vehicles}
        timetable = sorted(self.events, key=lambda event: (ranks[event.vehicle], event.start))
        return Verdict(
            self.totals[objective], tuple(self.violations), tuple(timetable), tuple(self.flights), self.totals
        )
