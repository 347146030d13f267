"""A vehicle's day as one row of steps, which can be cut and joined without counting positions."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from truckdrone.checker.cargo import Cargo
from truckdrone.checker.journey import Journey
from truckdrone.model.plan import Job, Sortie, Times
from truckdrone.model.vehicle_type import VehicleType

OWN_JOBS = ("serve", "collect", "reload", "call")  # each is a reason to stop


@dataclass(frozen=True)
class Step:
    """Its job and its sortie have no positions, and name their orders even where those are plain customers."""

    place: str
    job: Job | None = None  # None is the drive there
    sortie: Sortie | None = None
    times: Times = (0.0, 0.0)
    is_past: bool = False
    speeds: tuple[float, float] | None = None  # of the trip of a station's drone that this flight belongs to

    @property
    def do(self) -> str:
        return self.job.do if self.job else "drive"

    @property
    def is_on_the_way(self) -> bool:
        """A drive, or a break that interrupts one."""
        return self.job is None or self.job.on_the_way is not None

    @property
    def orders(self) -> tuple[str, ...]:
        """Those that it handles, or sends a drone off for."""
        if self.sortie:
            return (self.sortie.orders or ()) if self.do == "launch" else ()
        return (self.job.order,) if self.job and self.job.order else ()


@dataclass(frozen=True)
class Agenda:
    type: VehicleType
    id: str
    start: str
    leaves: float | None = None
    steps: tuple[Step, ...] = ()
    has_begun: bool = False
    loaded: tuple[str, ...] | None = None  # as it sets out
    number: int | None = None  # the place that its route has had in a plan,
    called: str = ""  # and its name in that plan's timetable

    @property
    def past(self) -> tuple[Step, ...]:
        return tuple(step for step in self.steps if step.is_past)

    @property
    def future(self) -> tuple[Step, ...]:
        return tuple(step for step in self.steps if not step.is_past)

    @property
    def place(self) -> str:
        """Where its past leaves it."""
        return past[-1].place if (past := self.past) else self.start

    @property
    def orders(self) -> dict[str, None]:
        """That it has still to handle."""
        return dict.fromkeys(order for step in self.future for order in step.orders)

    @property
    def landings(self) -> list[Step]:
        """The recoveries of the drones that are aloft."""
        aloft: list[Sortie | None] = []
        for step in self.past:
            aloft = [own for own in aloft if own != step.sortie] + [step.sortie] * (step.do == "launch")
        recoveries = [step for step in self.future if step.do == "recover"]
        return sorted((next(s for s in recoveries if s.sortie == sortie) for sortie in aloft), key=recoveries.index)

    def then(self, future: Sequence[Step]) -> "Agenda":
        return replace(self, steps=(*self.past, *future))


def agenda_of(journey: Journey) -> Agenda:
    """Each loading says what is on board after it, whether or not it has happened."""
    names, loaded = journey.scenario.names, _loaded(journey)
    start = next(filter(None, (names[site] for site in journey.stops)), "")
    steps = list(_steps(journey, start, loaded))
    leaves = journey.leaves if journey.duty.has_begun or not journey.type.home.needs_call else journey.route.leaves
    assert journey.route.id is not None
    return Agenda(journey.type, journey.route.id, start, leaves, tuple(steps), journey.duty.has_begun, loaded.get(-1))


def _loaded(journey: Journey) -> dict[int, tuple[str, ...]]:
    cargo, scenario = Cargo(journey), journey.scenario
    parcels = [item for item in cargo.items() if not item.is_return and scenario.tasks.is_from_depot(item.site)]
    own = [item for item in parcels if item.on != cargo.taken.get(item.site)]
    return {
        loading.job: tuple(scenario.order_at(item.site) for item in own if item.on <= loading.job < item.off)
        for loading in cargo.loadings
    }


def _steps(journey: Journey, place: str, loaded: dict[int, tuple[str, ...]]) -> Iterator[Step]:
    """Under the fixed order of jobs each task keeps a stop of its own."""
    duty, names, position, trip = journey.duty, journey.scenario.names, 0, 0
    keeps_stops = journey.rules.job_order == "fixed" and journey.roster.now is None
    for at, job in enumerate([*journey.done, Job(journey.last, "")]):
        is_past = at < duty.done or (bool(duty.listed) and duty.has_begun and at == duty.done)
        for ahead in range(position + 1, job.stop + 1):
            name, speeds = names[journey.stops[ahead]], duty.listed[trip].speeds if duty.listed else None
            if name and (name != place or (keeps_stops and names[journey.stops[ahead - 1]])):
                yield Step(
                    place := name,
                    None,
                    None,
                    journey.drives[ahead],
                    is_past if duty.listed else ahead in duty.drives,
                    speeds,
                )
        position, trip = job.stop, trip + (job.do == "reload")
        if job.do:
            sortie = None if job.sortie is None else _by_orders(journey, job)
            yield Step(place, _by_order(journey, job, loaded.get(at)), sortie, journey.times[at], at < duty.done)


def _by_order(journey: Journey, job: Job, loaded: tuple[str, ...] | None) -> Job:
    scenario, site = journey.scenario, journey.stops[job.stop]
    loaded = tuple(map(scenario.order_at, journey.sites_of(job))) if job.do == "call" else loaded
    job = replace(job, stop=0, sortie=None, happened=None, loaded=loaded, not_before=job.not_before or None)
    return replace(job, do=scenario.action_at(site), order=scenario.order_at(site)) if job.do == "serve" else job


def _by_orders(journey: Journey, job: Job) -> Sortie:
    scenario, sites, handled = journey.scenario, journey.sites_of(job), journey.handled_at(job)
    places, orders = tuple(scenario.names[site] for site in sites), tuple(map(scenario.order_at, sites))
    failed = tuple(scenario.order_at(site) for site in sites if site not in handled) or None
    sortie = journey.route.sorties[job.sortie or 0]
    return replace(sortie, launch=0, recover=0, customers=places, orders=orders, failed=failed)


def stops_of(steps: Sequence[Step]) -> list[list[Step]]:
    """Each but the first begins with its drive."""
    stops: list[list[Step]] = [[]]
    for step in steps:
        stops += [[]] * (step.job is None)
        stops[-1].append(step)
    return stops


def without(agenda: Agenda, orders: Collection[str], end: str) -> Agenda:
    """Its future loses those orders, the stops that were only for them, and the sorties from and to those stops.
    `end` is where its day must end, if anywhere."""
    landings, lost = [id(step) for step in agenda.landings], set(orders)
    vacated = {step.place for step in agenda.future if step.do in OWN_JOBS and lost & {*step.orders}}
    kept = [step if id(step) in landings else _trimmed(step, lost) for step in agenda.future]
    first, *stops = stops_of([step for step in kept if step])
    steps, stranded = list(first), set[str]()
    for stop in stops:
        has_reason = any(step.do in OWN_JOBS or id(step) in landings for step in stop)
        if has_reason or stop[0].place not in vacated or (stop is stops[-1] and end):
            steps += stop
            continue
        stranded.update(order for step in stop if step.sortie for order in step.sortie.orders or ())
        rests = (replace(s.job, on_the_way=None) for s in stop if s.job and s.do == "break")
        steps += [Step(steps[-1].place if steps else agenda.place, rest) for rest in rests]
    return without(agenda, lost | stranded, end) if stranded else agenda.then(steps)


def _trimmed(step: Step, lost: Collection[str]) -> Step | None:
    if step.sortie is None:
        return None if any(order in lost for order in step.orders) else step
    kept = [own for own in zip(step.sortie.customers, step.sortie.orders or (), strict=True) if own[1] not in lost]
    places, orders = tuple(place for place, _ in kept), tuple(order for _, order in kept)
    return replace(step, sortie=replace(step.sortie, customers=places, orders=orders)) if kept else None
