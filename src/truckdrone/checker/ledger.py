"""What happens while a plan is played through, and what it breaks."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Self, TypeAlias

from truckdrone.errors import listing
from truckdrone.model.plan import Job, Plan
from truckdrone.model.scenario import Scenario, VehicleType, once_a_scenario
from truckdrone.model.timetable import AT_TASKS, Action, Event, Flight, Verdict, Violation

Spot: TypeAlias = tuple[int, float]  # a site and a time

NOISE = 1e-8  # the share by which a limit may be passed


def exceeds(amount: float, limit: float, scale: float = 0.0) -> bool:
    """Whether `amount` is over `limit` by more than the noise of floating point in numbers of that size."""
    return amount > limit + NOISE * max(abs(limit), scale)


@once_a_scenario
def windows_of(scenario: Scenario) -> list[tuple[float, float]]:
    """By site. Lists are much quicker to look into than arrays."""
    return list(zip(scenario.sites.earliest.tolist(), scenario.sites.latest.tolist(), strict=True))


class Ledger:
    """Collects events, flights, totals and broken rules while a plan is played through."""

    def __init__(self, scenario: Scenario, keeps_instants: bool = False, paces: Iterator[float] | None = None) -> None:
        """`paces` has a factor for each drive and each piece of work in turn, on a day that is not the usual one."""
        self.scenario, self.sites, self.names = scenario, scenario.sites, scenario.names
        self.keeps_instants = keeps_instants  # jobs that take no time, which a driver must be told of all the same
        self.is_usual, self.pace = paces is None, (paces or repeat(1.0)).__next__
        self.is_brief = False  # it keeps no events but those that draw on the battery of a vehicle,
        self.metered: set[str] = set()  # which these have
        self.windows = windows_of(scenario)
        self.turns: list[float] | None = None  # if wanted: by how much each choice of the recurrence was decided
        self.route: str | None = None  # the id of the one that is being played or checked,
        self.vehicle = ""  # and its name in the timetable
        self.events: list[Event] = []
        self.where: list[tuple[int, int]] = []  # by event: the sites that its two names stand for
        self.handled: dict[int, tuple[float, float]] = {}  # by task: when it begins and ends
        self.flights: list[Flight] = []
        self.late: set[int] = set()  # the tasks that begin after their time, or end a ride that is too long
        self.overdrawn: set[int] = set()  # the places of those flights that pass an endurance or a battery
        self.violations: list[Violation] = []
        self.warnings: list[str] = []
        self.long_work: list[str] = []  # the drivers who work too long at a stretch
        self.services: Counter[int] = Counter()
        self.calls: dict[int, list[float]] = {}  # by station: when each call ends
        self.open_wait: tuple[int, str] | None = None  # the place and vehicle of one that any further wait prolongs
        self.sums: defaultdict[str, float] = defaultdict(float)

    @classmethod
    def brief(cls, scenario: Scenario, paces: Iterator[float]) -> Self:
        """For a day of which nobody wants the timetable."""
        ledger = cls(scenario, paces=paces)
        ledger.is_brief = True
        return ledger

    def attend(self, route: str | None, vehicle: str = "") -> None:
        self.route, self.vehicle = route, vehicle

    def broken(self, rule: str, message: str, at: Spot | None = None) -> None:
        """The timetable counts vehicles by their routes' places in the plan. A dispatcher knows them by their ids."""
        if (route := self.route) and (self.vehicle not in (route, f"{route} 1") or route[-1].isdigit()):
            message = re.sub(rf"(?<!\w){re.escape(self.vehicle)}(?!\w)", lambda _: route, message)
        site, time = (self.names[at[0]] or None, at[1]) if at and math.isfinite(at[1]) else (None, None)
        self.violations.append(Violation(rule, message, route, site, time))

    def limit(
        self, rule: str, what: str, amount: float, limit: float, dimension: str = "", at: Spot | None = None
    ) -> None:
        if exceeds(amount, limit):
            self.broken(rule, f"{what} {self.scenario.words.over(amount, limit, dimension)}", at)

    def mistimed(self, rule: str, what: str, at: Spot, limit: float, event: str) -> None:
        """`what` happens at a time that is on the wrong side of the `event`, which is at the `limit`."""
        words = self.scenario.words
        self.broken(rule, f"{what} {words.beside(at[1], limit)} {event} {words.moment(limit)}", at)

    def spot_of(self, task: int) -> Spot | None:
        return (task, self.handled[task][0]) if task in self.handled else None

    def add(self, total: str, amount: float) -> None:
        self.sums[total] += amount

    def later(self, time: float, other: float) -> float:
        if self.turns is not None:
            self.turns.append(time - other)
        return other if other > time else time

    def note_passing(self, time: float, limit: float) -> None:
        """A choice that changes only once the limit counts as passed."""
        self.later(time, limit * (1 + 10 * NOISE))

    def log(self, vehicle: str, action: Action, start: float, end: float, origin: int, site: int) -> float:
        """Enters an event, unless it is an idle one that takes no time. Returns its end."""
        if self.is_brief and (vehicle not in self.metered or action in ("launch", "recover", "swap")):
            return end
        if action in ("wait", "hold"):
            is_due = end > start + 1e-12 * abs(start)
            if is_due and self.open_wait and self._prolonged(self.open_wait, vehicle, action, start, end):
                return end
        else:
            is_due = end > start or self.keeps_instants or action in AT_TASKS or self.names[origin] != self.names[site]
        if is_due and (left := self.names[origin]) and (reached := self.names[site]):
            order = self.scenario.tasks.order.get(site) if action in AT_TASKS else None
            self.events.append(Event(vehicle, action, start, end, left, reached, None, None, self.route, order))
            self.where.append((origin, site))
        return end

    def _prolonged(self, wait: tuple[int, str], vehicle: str, action: Action, start: float, end: float) -> bool:
        if goes_on := wait[1] == vehicle and self.events[wait[0]].end == start:
            self.events[wait[0]] = replace(self.events[wait[0]], action=action, end=end)
        return goes_on

    def idle(self, vehicle: str, start: float, end: float, site: int) -> float:
        """Until a time of a replanned day. Returns the later of the two."""
        count = len(self.events)
        self.log(vehicle, "wait", start, end, site, site)
        self.open_wait = (count, vehicle) if len(self.events) > count else self.open_wait
        return max(start, end)

    def hasten(self, events: Sequence[int], since: float, planned: float, stated: float) -> None:
        """For a flight that is known to have ended before it was planned to."""
        share = max(stated - since, 0) / (planned - since)
        for place in events:
            start, end = (since + (time - since) * share for time in (self.events[place].start, self.events[place].end))
            self.events[place] = replace(self.events[place], start=start, end=end)

    def move(self, name: str, vehicle: VehicleType, start: float, duration: float, origin: int, site: int) -> float:
        if math.isinf(duration):
            way = f"from {self.names[origin]} to {self.names[site]}"
            if vehicle.goes_round:
                self.broken("no-fly", f"the no-fly zones leave {name} no way {way}", (origin, start))
            else:
                self.broken("missing-road", f"{name} has no way {way}", (origin, start))
        return self.log(name, "fly" if vehicle.flies else "drive", start, start + duration, origin, site)

    def wait(self, vehicle: str, arrival: float, site: int, doing: str, has_happened: bool = False) -> float:
        """For one of the site's windows. Returns when the job begins."""
        earliest, latest = self.windows[site]
        start = arrival if has_happened else self.later(arrival, earliest)
        if not has_happened and (pauses := self.scenario.tasks.pauses.get(site)):
            start = self.scenario.tasks.open_from(site, start, NOISE * abs(arrival))
            for closes, opens in pauses:
                self.note_passing(arrival, closes)
                self.later(arrival, opens)
        if start > latest and exceeds(start, latest):
            self.late.add(site)
            self.mistimed(
                "time-window",
                f"{vehicle} {doing} {self.sites.ids[site]}",
                (site, start),
                latest,
                "its window closes at",
            )
        return self.log(vehicle, "wait", arrival, start, site, site) if start > arrival else start

    def serve(self, vehicle: str, arrival: float, duration: float, site: int, has_happened: bool = False) -> float:
        action, due = self.scenario.action_at(site), self.scenario.tasks.due.get(site)
        start = self.wait(vehicle, arrival, site, f"{action}s", has_happened)
        self.services[site] += 1
        self.handled[site] = start, start + duration
        if due and exceeds(start, due[0]):
            self.late.add(site)
        if due and due[1]:
            self.add("late_cost", max(start - due[0], 0) * due[1])
        return self.log(vehicle, action, start, start + duration, site, site)

    def attempt(self, vehicle: str, arrival: float, duration: float, site: int, has_happened: bool = False) -> float:
        start = arrival if has_happened else self.scenario.tasks.open_from(site, max(arrival, self.windows[site][0]))
        self.log(vehicle, "wait", arrival, start, site, site)
        return self.log(vehicle, "attempt", start, start + duration, site, site)

    def take_over(self, vehicle: str, start: float, end: float, site: int, job: Job) -> float:
        if not self.is_brief:
            place = self.names[site]
            event = Event(
                vehicle, "collect", start, end, place, place, None, None, self.route, job.order, job.taken_from
            )
            self.events.append(event)
            self.where.append((site, site))
        return end

    def is_playable(self, plan: Plan) -> bool:
        """Enters whatever keeps a plan from being played through at all."""
        vehicles = list(dict.fromkeys(vehicle.name for vehicle in self.scenario.types))
        named = [entry.site for entry in plan.opened] + [entry.site for entry in plan.unserved]
        orders = [entry.order for entry in plan.unserved]
        for number, route in enumerate(plan.routes, 1):
            jobs = route.jobs or ()
            orders += [j.order for j in jobs if not j.taken_from] + [o for s in route.sorties for o in s.orders or ()]
            held = [*(route.loaded or ()), *(name for j in jobs for name in j.loaded or [j.order] * bool(j.taken_from))]
            for name in (name for name in held if name not in self.scenario.last_tasks):
                self.broken("unknown-order", f"route {number} has {name!r} on board, and there is no such order")
            named += [*route.stops, *(name for sortie in route.sorties for name in sortie.customers)]
            if route.vehicle not in vehicles:
                self.broken(
                    "vehicle", f"route {number} is for a {route.vehicle}; there are only: {', '.join(vehicles)}"
                )
            if not route.stops:
                self.broken("depot", f"route {number} has no stops")
            holds = [job.not_before for job in route.jobs or ()] + [sortie.not_before for sortie in route.sorties]
            if not all(math.isfinite(time or 0) for time in (route.leaves, *holds)):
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
                elif sortie.orders is not None and len(sortie.orders) != len(sortie.customers):
                    self.broken("sortie", f"route {number} has a sortie that lacks an order for each of its customers")
        self._name_unknown(named, orders)
        return not self.violations

    def _name_unknown(self, named: list[str], orders: list[str | None]) -> None:
        sites = self.scenario.instance.sites
        for name in dict.fromkeys(named):
            if name not in sites.number:
                self.broken("unknown-site", f"there is no site {name!r}")
        for order in dict.fromkeys(orders):
            if order is not None and order not in self.scenario.tasks.ends:
                self.broken("unknown-order", f"there is no order {order!r}")
        if self.violations:
            for customer in sorted(set(sites.of_kind("customer")) - {sites.number.get(name) for name in named}):
                self.broken("unserved", f"nobody serves {sites.ids[customer]}")

    def refusal(self) -> Verdict:
        return Verdict(math.nan, tuple(self.violations))

    def close_services(self, plan: Plan) -> list[int]:
        """Everybody must have been served once, or may be left out. Returns those who are."""
        tasks, number = self.scenario.tasks, self.sites.number
        listed = {site for entry in plan.unserved for site in tasks.ends.get(entry.order or "") or [number[entry.site]]}
        left_out, may_miss = [], self.scenario.rules.allow_unserved or plan.changes is not None
        listed -= tasks.collects & tasks.partner.keys() if plan.now is not None else set()  # it may be stuck on board
        for site, kind in enumerate(self.sites.kinds):
            name, times = self.sites.ids[site], self.services[site]
            if kind != "customer" and (times or site in listed):
                self.broken("not-a-customer", f"{name} gets a parcel or is said to lack one, but its kind is {kind}")
            elif times > 1:
                self.broken("served-twice", f"{name} is served {times} times")
            elif times and site in listed:
                self.broken("unserved", f"{name} is listed as unserved, but is served")
            elif kind == "customer" and times == 0 and tasks.stands_for_order(site) and site not in self.scenario.gone:
                left_out.append(site)
                if math.isinf(self.scenario.parcels.prize[site]) and not (may_miss and site in listed):
                    self.broken("unserved", f"nobody serves {name}" + ", and the plan does not say so" * may_miss)
        return left_out

    def verdict(self, totals: Mapping[str, float]) -> Verdict:
        # A truck or station comes where it was first seen, and its drones straight after it.
        vehicles = dict.fromkeys(event.vehicle for event in self.events)
        hosts = {
            host: rank for rank, host in enumerate(dict.fromkeys(name.partition(" drone ")[0] for name in vehicles))
        }
        ranks = {name: (hosts[name.partition(" drone ")[0]], len(name), name) for name in vehicles}
        timetable = sorted(self.events, key=lambda event: (ranks[event.vehicle], event.start))
        warnings = (f"long work at a stretch, with no break: {listing(self.long_work)}",) * bool(self.long_work)
        return Verdict(
            totals[self.scenario.objective_name] + totals.get("change_cost", 0),
            tuple(self.violations),
            tuple(timetable),
            tuple(self.flights),
            totals,
            (*self.warnings, *warnings),
        )
