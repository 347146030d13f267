"""What a dispatcher reports or asks for, held against the plan."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats.tables.status_table import Status, read_status
from truckdrone.formats.tables.times_of_day import read_flags
from truckdrone.model.clock import DAY, TimeOfDay
from truckdrone.model.options import Option
from truckdrone.model.plan import Absence, Plan, Sortie
from truckdrone.model.route_ids import ids_of
from truckdrone.model.timetable import Event
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.problem import scenario_of
from truckdrone.solving.agenda import Agenda
from truckdrone.solving.agenda_plans import agendas_of, listed_ids
from truckdrone.solving.earlier import Earlier
from truckdrone.solving.replanning import happened
from truckdrone.solving.replanning.given_times import at_given_times

DELAY = Option(float, "", dimension="time", is_long=True)
MOST_SPARES = 200  # of a type, whose ids can be named


@dataclass(frozen=True)
class News:
    """As the user has written it."""

    now: float | str | None = None
    late: Mapping[str, float | str] = field(default_factory=dict)
    out: Sequence[str] = ()
    status: Any = None
    failed: Sequence[str] = ()
    move: Mapping[str, str] = field(default_factory=dict)


class Who(NamedTuple):
    route: str
    drone: VehicleType | None = None  # if it is one that the route's truck carries,
    name: str = ""  # and what it is called in a plan's absences


class Day:
    """Each vehicle's agenda, cut at the time of the replan."""

    def __init__(self, earlier: Earlier, news: News) -> None:
        self.scenario, self.old = scenario_of(earlier.result.problem), earlier.result
        self.timetable = _with_routes(earlier.timetable, earlier.result.timetable) or earlier.result.timetable
        self.warnings: list[str] = []
        self.now = self._now(news.now)
        self.absences = {own.vehicle: own.until for own in self.old.plan.absences or ()}
        self.agendas = {agenda.id: agenda for agenda in self._agendas(earlier.name)}
        self.causes: dict[str, str] = {}  # by vehicle: what has befallen it
        self._who = self._vehicles()
        for name in (name for name in self.absences if name in self._who):
            self.who(name)  # which gives an absent vehicle its agenda
        if self.now is None and (news.status is not None or news.failed):
            raise InputError("--status and --failed say what has happened, so they need --now")
        self._take_status(() if news.status is None else self._read_status(news.status))
        self._take_delays(news.late)
        for name in news.out:
            with _about("--out", name):
                self.absences[(who := self.who(name)).name] = None
                self.causes[who.route] = f"{who.name} is out of service"
        self.failed = set(news.failed)
        for order in dict.fromkeys(news.failed):
            with _about("--failed", order):
                self._take_failure(order)
        self._take_cancellations()
        self.moves: dict[str, Who] = {}
        for order, name in news.move.items():
            with _about("--move", f"{order}={name}"):
                self.moves[self._order(order)] = self.who(name)

    @property
    def frame(self) -> Plan:
        """A plan with all but its routes."""
        lasting = (
            Absence(name, until) for name, until in self.absences.items() if until is None or until > (self.now or 0)
        )
        return Plan((), now=self.now, changes=(), absences=tuple(lasting) or None)

    def is_out(self, name: str) -> bool:
        return self.absences.get(name, 0) is None

    def free_from(self, name: str) -> float:
        return max(self.now or 0.0, self.absences.get(name) or 0.0)

    def who(self, name: str) -> Who:
        """A vehicle that the plan has not used gets an agenda."""
        if name not in self._who and (name := " ".join(name.split())) not in self._who:
            raise InputError(f"there is no vehicle {name!r}; {suggestion(name, self._who)}")
        who, vehicle = self._who[name]
        self.agendas.setdefault(who.route, Agenda(vehicle, who.route, self.scenario.names[vehicle.ends[0]]))
        return who

    def _time(self, given: float) -> float:
        """A time of day before the day's beginning is that of the next morning, if the plan lasts about that long."""
        if not isinstance(given, TimeOfDay):
            return given
        instance, ends = self.scenario.instance, max((event.end for event in self.timetable), default=0)
        opens, ends = instance.minutes_at(self.scenario.opening), instance.minutes_at(ends)
        return instance.time_at(max(given + DAY * (opens - given > max(given + DAY - ends, 0)), instance.clock or 0))

    def _now(self, given: float | str | None) -> float | None:
        if given is None:
            return self.old.plan.now
        times, warnings = read_flags({"now": given}, self.scenario.instance)
        self.warnings += warnings
        if (now := self._time(times["now"])) < (before := self.old.plan.now or 0):
            raise InputError(f"--now cannot be {given}: the plan was made at {self.scenario.words.moment(before)}")
        return now

    def _agendas(self, source: str) -> Iterator[Agenda]:
        events: dict[str, list[Event]] = {}
        for event in self.timetable:
            events.setdefault(event.vehicle, []).append(event)
        for agenda in agendas_of(self.scenario, self.old.plan):
            if agenda.type not in self.scenario.types:
                raise InputError(f"{source} does not fit this problem: {self.old.violations[0].message}")
            agenda = at_given_times(agenda, events.get(agenda.called, ()))
            yield agenda if self.now is None else happened.cut(agenda, self.now)

    def _vehicles(self) -> dict[str, tuple[Who, VehicleType]]:
        """By id; a drone also by its name in the timetable."""
        types, routes = self.scenario.types, dict[str, VehicleType]()
        for vehicle in types:
            ids = (
                listed_ids(self.scenario, vehicle)
                if vehicle.as_sorties
                else ids_of(vehicle, types, self.scenario.rules.trucks)
            )
            routes |= dict.fromkeys(
                [vehicle.id] if vehicle.id else islice(ids, int(min(vehicle.count, MOST_SPARES))), vehicle
            )
        routes |= {name: agenda.type for name, agenda in self.agendas.items()}
        found = {name: (Who(name, None, name), vehicle) for name, vehicle in routes.items()}
        aliases = {}
        for name, vehicle in routes.items():
            for drone in vehicle.on_board:
                for number in range(int(drone.count)):
                    own = vehicle.drone_id(name, drone.name, number)
                    found[own] = Who(name, drone, own), vehicle
                    if name in self.agendas:
                        aliases[vehicle.drone_id(self.agendas[name].called, drone.name, number)] = found[own]
        return aliases | found

    def _order(self, name: str) -> str:
        if name not in (
            known := [own for own in self.scenario.last_tasks if own not in self.scenario.instance.gone_orders]
        ):
            raise InputError(f"the input has no {name!r}; {suggestion(name, known)}")
        return name

    def _read_status(self, source: Any) -> list[Status]:
        rows, warnings = read_status(source, self.scenario.instance)
        self.warnings += warnings
        return rows

    def _take_status(self, rows: Iterable[Status]) -> None:
        seen = set()
        for row in rows:
            with _about(f"{row.place}:"):
                if (who := self.who(row.vehicle)).drone:
                    raise InputError(f"{row.vehicle} goes by its truck; give the last stop of {who.route}")
                if who.route in seen:
                    raise InputError(f"{row.vehicle} has a row already")
                seen.add(who.route)
                self.agendas[who.route] = self._reported(self.agendas[who.route], row)
                self.causes[who.route] = f"{who.route} is not where it was planned to be"
                self.absences = {name: t for name, t in self.absences.items() if name != who.name or t is None}
        called = {step.place for agenda in self.agendas.values() for step in agenda.past if step.do == "call"}
        for name, agenda in self.agendas.items():
            home = agenda.type.home
            if agenda.has_begun and home.needs_call and self.scenario.names[home.site] not in called:
                self.agendas[name] = replace(happened.not_begun(agenda), leaves=None)

    def _reported(self, agenda: Agenda, row: Status) -> Agenda:
        if not row.done:
            return happened.not_begun(agenda)
        time, moment = self._time(row.at), self.scenario.words.moment
        assert self.now is not None
        if time > self.now:
            raise InputError(f"{row.done} cannot have been done at {moment(time)}, since it is only {moment(self.now)}")
        if (count := happened.stop_called(agenda, row.done, time)) is not None and agenda.steps:
            return happened.reported(agenda, count, time, self.now)
        owners = [own.id for own in self.agendas.values() if any(row.done in (s.place, *s.orders) for s in own.steps)]
        if agenda.id in owners:
            raise InputError(f"{row.done} is flown to; give the last stop of {agenda.id} itself")
        known = suggestion(row.done, [step.place for step in agenda.steps])
        raise InputError(
            f"{row.done} is no stop of {agenda.id}" + (f", but of {listing(owners)}" if owners else f"; {known}")
        )

    def _take_delays(self, late: Mapping[str, float | str]) -> None:
        now = self.now or 0.0
        for name, written in late.items():
            with _about("--late", f"{name}={written}"):
                who, delay = self.who(name), DELAY.read(written, self.scenario.instance.timed_units, "point")
            agenda, self.causes[who.route] = self.agendas[who.route], f"{who.name} is late"
            until: float | None
            if who.drone:
                own = (s.times[0] for s in agenda.future if s.sortie and drone_id(agenda, s.sortie) == who.name)
                until = next(own, now) + delay
            else:
                self.agendas[who.route], until = happened.delayed(agenda, now, delay)
                self._doubt_last_stops(agenda, now - delay)
            if until is not None and not self.is_out(who.name):
                self.absences[who.name] = max(until, self.free_from(who.name) + delay * (who.name in self.absences))

    def _doubt_last_stops(self, agenda: Agenda, since: float) -> None:
        if recent := [order for step in agenda.past if step.times[1] > since for order in step.orders]:
            self.warnings.append(
                f"{agenda.id} is late, but is taken to have done {listing(list(dict.fromkeys(recent)), 30)}; "
                "if it has not, give its last stop in --status"
            )
        elif agenda.past and not agenda.future and (ended := happened.free_at(agenda)) <= (self.now or 0):
            self.warnings.append(
                f"{agenda.id} is late, but by the plan its day ended at {self.scenario.words.moment(ended)}; "
                "if it still has stops to make, give its last one in --status"
            )

    def _take_failure(self, order: str) -> None:
        tried = [
            (own.steps[at].times[0], name, at)
            for name, own in self.agendas.items()
            for at, _ in happened.attempts(own, self._order(order).__eq__)
        ]
        if not tried:
            planned = [own.id for own in self.agendas.values() if order in own.orders]
            if planned:
                raise InputError(f"by the plan, {planned[0]} has not been there yet; see --status")
            raise InputError("nobody has tried it")
        _, name, at = max(tried)
        self.agendas[name] = happened.in_vain(self.agendas[name], at, order)

    def _take_cancellations(self) -> None:
        """A drone that is on its way to one that is gone brings the parcel back."""
        gone, now = self.scenario.instance.gone_orders, self.now or 0.0
        ahead = {(e.order or e.site, e.site) for e in self.timetable if e.does_task and e.start >= now}
        served = []
        for name, agenda in self.agendas.items():
            for at, order in happened.attempts(agenda, gone.__contains__):
                step = agenda.steps[at]
                is_ahead = any(
                    (order, place) in ahead for place in (step.sortie.customers if step.sortie else [step.place])
                )
                if is_ahead and (agenda.type.flies or any(own.sortie == step.sortie for own in agenda.landings)):
                    self.agendas[name] = happened.in_vain(self.agendas[name], at, order)
                elif all(order != own for own, _ in ahead) and not self._was_gone(order):
                    served.append(order)
        if cancelled := sorted({order for order, _ in ahead if order in gone and not self._was_gone(order)}):
            self.warnings.append(f"the input no longer has {listing(cancelled, 30)}, which is taken as cancelled")
        if served:
            self.warnings.append(
                f"the input no longer has {listing(list(dict.fromkeys(served)))}, which by the plan is done"
            )

    def _was_gone(self, order: str) -> bool:
        return any(row.get("id") == order for rows in (self.old.plan.gone or {}).values() for row in rows)


def _with_routes(given: Sequence[Event], played: Sequence[Event]) -> list[Event]:
    """Those of older plan files have none. Nothing is left of one that is not for the plan's own routes."""
    routes = {event.vehicle: event.route for event in played}
    tasks = [{(e.vehicle, e.site, e.order) for e in events if e.does_task} for events in (given, played)]
    return [replace(event, route=routes.get(event.vehicle)) for event in given] if tasks[0] == tasks[1] else []


def drone_id(agenda: Agenda, sortie: Sortie) -> str:
    return agenda.type.drone_id(agenda.id, sortie.type, sortie.drone)


@contextmanager
def _about(*words: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{' '.join(words).removesuffix(':')}: {error}") from None
