"""A vehicle's day in its driver's words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from truckdrone.checker.cargo import Cargo, Item
from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds
from truckdrone.errors import listing
from truckdrone.model.plan import Job, Sortie
from truckdrone.model.timetable import HANDLING, Event

MOST_NAMED = 12  # orders in one step


@dataclass(frozen=True)
class Step:
    event: Event
    words: str
    stop: int | None  # its number; a home has none
    about: tuple[int, ...] = ()  # the tasks whose parcels change hands
    on_board: str = ""  # after it, on a day with a table of orders or with loads that must be followed
    weight: float | None = None  # of that
    is_done: bool = False  # or begun, at the time of a replan


@dataclass(frozen=True)
class Stay:
    """The way to a place, and all that is done there."""

    place: str
    number: int | None
    arrival: float
    steps: tuple[Step, ...]


def stays_of(steps: Sequence[Step]) -> Iterator[Stay]:
    for (place, number), group in groupby(steps, key=lambda step: (step.event.site, step.stop)):
        own = tuple(group)
        arrivals = [step.event.end for step in own if step.event.action in ("drive", "fly")]
        yield Stay(place, number, max(arrivals, default=own[0].event.start), own)


def drone_called(journey: Journey, sortie: Sortie) -> str:
    return journey.type.drone_name(sortie.type, sortie.drone)


def _is_on_the_way(event: Event) -> bool:
    return event.action in ("break", "hold") and event.origin != event.site


class Steps:
    """The events stand in the timetable in the order of the jobs."""

    def __init__(self, journey: Journey, events: Sequence[Event]) -> None:
        self.journey, self.events, self.scenario = journey, events, journey.scenario
        self.tasks, self.names = self.scenario.tasks, self.scenario.names
        self.home = self.names[journey.home]
        cargo = Cargo(journey) if self.tasks.order or journey.follows_loads else None
        self.items = None if cargo is None else list(cargo.items())

    def __iter__(self) -> Iterator[Step]:
        journey, stops, done = self.journey, 0, -1
        stops_anywhere, has_rested = not self.names[journey.stops[0]], False
        for (event, at), (after, next_at) in pairwise([*self._with_jobs(), (None, None)]):
            assert event is not None
            job, is_drive = None if at is None or at < 0 else journey.done[at], event.action in ("drive", "fly")
            if is_drive and event.origin == event.site:
                continue
            stops += ((is_drive and not has_rested) or (stops_anywhere and not stops)) and event.site != self.home
            done = done if at is None else at
            if event.action in ("wait", "hold"):
                words = self._waiting(event, after, None if next_at is None else journey.done[next_at])
            else:
                words = self._going(event, after, has_rested) if is_drive else self._doing(event, job, done)
            has_rested = _is_on_the_way(event)
            about = tuple(journey.sites_of(job)) if job and job.do in ("serve", "launch") else ()
            is_done = (event.end if event.action in ("wait", "hold") else event.start) < (journey.roster.now or 0)
            yield Step(event, words, None if event.site == self.home else stops, about, *self._on_board(done), is_done)
        left = [item for item in self.items or () if item.off == len(journey.done)]
        if journey.is_out or (left and journey.stops[-1] not in journey.type.loads_at):
            end = self.names[journey.stops[-1]] or self.names[journey.stops[-2]]
            words = "Stop: out of service" if journey.is_out else "End of the day"
            words += f"; keep {self._parcels([item.site for item in left])} until collected" if left else ""
            yield Step(Event(journey.name, "wait", journey.clock, journey.clock, end, end), words, None)
        elif left:
            end = self.names[journey.stops[-1]]
            unloading = Event(journey.name, "load", journey.clock, journey.clock, end, end)
            yield Step(
                unloading,
                f"Unload {self._items(left)} at {end}",
                None,
                (),
                *self._on_board(len(journey.done)),
            )

    def _with_jobs(self) -> Iterator[tuple[Event, int | None]]:
        """Each with its place among the jobs, if it is one. The day's first loading has -1."""
        journey, flies = self.journey, self.journey.type.flies
        is_shown = (at for at, job in enumerate(journey.done) if self.names[journey.stops[job.stop]])
        places = iter([*[-1] * bool(self.names[journey.stops[0]]), *is_shown])
        own = ("drive", "fly", "wait", "hold", *(("launch", "recover") if flies else ()))
        return ((event, None if event.action in own else next(places, None)) for event in self.events)

    def _name(self, task: int) -> str:
        return self.tasks.order.get(task) or self.names[task]

    def _parcels(self, tasks: Sequence[int], way: str = "for") -> str:
        if self.tasks.order:
            return listing([self._name(task) for task in tasks], MOST_NAMED)
        names = [self._name(task) for task in tasks]
        places = listing(names, MOST_NAMED) if len(names) > 2 else " and ".join(names)
        return f"the parcel{'s' * (len(tasks) > 1)} {way} {places}"

    def _items(self, items: Sequence[Item]) -> str:
        """That go back to a depot: returns, and parcels that have not been handed over."""
        ways = {
            "from": [own.site for own in items if own.is_return],
            "for": [own.site for own in items if not own.is_return],
        }
        return ", and ".join(self._parcels(tasks, way) for way, tasks in ways.items() if tasks)

    def _on_board(self, done: int) -> tuple[str, float | None]:
        if self.items is None:
            return "", None
        items = [item for item in self.items if item.on <= done < item.off]
        names = listing([*dict.fromkeys(self._name(item.site) for item in items)], MOST_NAMED)
        return names or "nothing", float(sum(item.amounts[0] for item in items))

    def _going(self, event: Event, after: Event | None, has_rested: bool) -> str:
        if after and _is_on_the_way(after):
            return f"Drive towards {event.site} for {self.scenario.words.duration(event.end - event.start)}"
        is_back = event.site == self.home and self.journey.stops[0] == self.journey.home
        return f"{event.action.title()} {'on ' if has_rested else 'back ' * is_back}to {event.site}"

    def _doing(self, event: Event, job: Job | None, done: int) -> str:
        if event.action in ("load", "swap"):
            return self._loading(event, done)
        if job is None or job.do == "break":
            return {"launch": "Take off", "recover": "Land", "break": "Take a break"}[
                event.action
            ] + " on the way" * _is_on_the_way(event)
        if job.taken_from and job.order:
            return f"Collect {self._parcels(self.journey.tasks_of([job.order]))} from {job.taken_from}"
        tasks = self.journey.sites_of(job)
        if job.failed:
            return f"{self._handling(tasks[0])}: failed"
        if event.action in HANDLING:
            closes = float(self.scenario.sites.latest[tasks[0]])
            late = (
                event.start - closes if exceeds(event.start, closes) else self.scenario.lateness(tasks[0], event.start)
            )
            return self._handling(tasks[0]) + f" ({self.scenario.words.duration(late)} late)" * bool(late)
        if job.sortie is None:
            return f"Hand over {self._parcels(tasks)}" if tasks else f"Call at {event.site}"
        sortie = self.journey.route.sorties[job.sortie]
        return self._launching(sortie, tasks) if job.do == "launch" else self._recovering(sortie, tasks)

    def _loading(self, event: Event, done: int) -> str:
        battery = "take a fresh battery" * (
            event.action == "swap" or (self.journey.roams and self.journey.type.flies and done >= 0)
        )
        if self.items is None:
            count = len(self.journey.trips[sum(job.do == "reload" for job in self.journey.done[: done + 1])].parcels)
            return f"Load for {count} customer{'s' * (count != 1)} at {event.site}" + f", and {battery}" * bool(battery)
        off, on = [item for item in self.items if item.off == done], [i.site for i in self.items if i.on == done]
        stays = {item.site for item in off if not item.is_return} & {*on}
        off, on = [item for item in off if item.is_return or item.site not in stays], [s for s in on if s not in stays]
        work = [f"unload {self._items(off)}" * bool(off), f"load {self._parcels(on)}" * bool(on)]
        words = ", and ".join(filter(None, [*work, battery])) or ("set out" if done < 0 else "stop")
        return f"{words[0].upper()}{words[1:]} at {event.site}"

    def _handling(self, task: int) -> str:
        parcels, place = self.scenario.parcels, self.names[task]
        if task in self.tasks.collects:
            goal = self.names[self.tasks.partner[task]] if task in self.tasks.partner else "the depot"
            return f"Collect {self._name(task)} from {place}, for {goal}"
        pickup = self._pickup([task])
        if parcels.pickup[task] and not parcels.weight[task]:
            return f"Collect {pickup} from {place}"
        what = f"{self._name(task)} " * bool(self.tasks.order)
        return f"Deliver {what}to {place}" + f", and collect {pickup}" * bool(parcels.pickup[task])

    def _pickup(self, tasks: Sequence[int]) -> str:
        """The weight that their rows of a site table have to be taken back, if any."""
        weight = 0 if self.tasks.order else self.scenario.parcels.pickup[list(tasks)].sum()
        return f"{weight:g} {self.scenario.instance.units.of('weight')}".strip() if weight else ""

    def _launching(self, sortie: Sortie, tasks: Sequence[int]) -> str:
        journey, collects = self.journey, self.tasks.collects
        taken = [task for task in tasks if task not in collects and self.tasks.partner.get(task) not in tasks]
        taken = [task for task in taken if self.scenario.parcels.weight[task] or not self._pickup([task])]
        load = f"with {self._parcels(taken)}" if taken else "empty"
        errands = [f"{'collect' if t in collects else 'deliver'} {self._name(t)} at {self.names[t]}" for t in tasks]
        is_here = journey.stays[sortie.launch] == journey.stays[sortie.recover]
        lands = "here" if is_here else f"at {self.names[journey.stops[sortie.recover]]}"
        purpose = f", to {', then '.join(errands)}" * bool(self.tasks.order)
        for task in (task for task in tasks if self._pickup([task])):
            purpose += f", to collect {self._pickup([task])} " + (
                "there" if [task] == taken else f"from {self.names[task]}"
            )
        return f"Launch {drone_called(journey, sortie)} {load}{purpose}; it lands {lands}"

    def _recovering(self, sortie: Sortie, tasks: Sequence[int]) -> str:
        brought = [task for task in tasks if task in self.tasks.collects and self.tasks.partner.get(task) not in tasks]
        failed = [task for task in tasks if self.scenario.sites.ids[task] in (sortie.failed or ())]
        brought = [task for task in brought if task not in failed] + [t for t in failed if t not in self.tasks.collects]
        back = [self._parcels(brought) * bool(brought), self._pickup([task for task in tasks if task not in failed])]
        taking = f", and take {' and '.join(filter(None, back))} from it" * any(back)
        return f"Recover {drone_called(self.journey, sortie)}, back from {self.names[tasks[-1]]}{taking}"

    def _waiting(self, event: Event, after: Event | None, job: Job | None) -> str:
        if job is None or job.sortie is None:
            opens = (
                job and job.do == "serve" and self.scenario.sites.earliest[self.journey.stops[job.stop]] >= event.end
            )
            is_news = self.journey.free and not opens
            return "Wait for the window to open" if event.action == "wait" and not is_news else "Wait"
        drone = drone_called(self.journey, sortie := self.journey.route.sorties[job.sortie])
        if after and after.action == "recover":
            return f"Wait for {drone}"
        is_swap = event.action == "wait" and not exceeds(
            event.end, event.start + self.journey.type_of(sortie).swap_time
        )
        return "Wait for a fresh battery" if is_swap else f"Wait before launching {drone}"
