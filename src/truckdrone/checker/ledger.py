"""What happens while a plan is played through, and what it breaks."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Self, TypeAlias

from truckdrone.errors import listing
from truckdrone.model.plan import Job
from truckdrone.model.scenario import Scenario, once_a_scenario
from truckdrone.model.timetable import AT_TASKS, Action, Event, Flight, Verdict, Violation
from truckdrone.model.vehicle_type import VehicleType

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

    def refusal(self) -> Verdict:
        return Verdict(math.nan, tuple(self.violations))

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
