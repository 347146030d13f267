"""Where each vehicle and each parcel is, once all that has begun is over."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from truckdrone.checker.cargo import Cargo, Item
from truckdrone.checker.custody import Ride, rides_of
from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds
from truckdrone.solving.agenda import Agenda, stops_of
from truckdrone.solving.agenda_plans import end_of
from truckdrone.solving.replanning.happened import free_at
from truckdrone.solving.replanning.landings import Landing, by_way_of, landings_of, played
from truckdrone.solving.replanning.news import Day


@dataclass(frozen=True, eq=False)
class Standing:
    """Of a vehicle that has set out."""

    agenda: Agenda
    landings: Sequence[Landing]
    bare: Agenda  # it only recovers its drones, and goes home
    journey: Journey  # of that
    home_by: float  # so, on the slowest day of the margin
    free: float

    @cached_property
    def cargo(self) -> Cargo:
        return Cargo(self.journey)

    @cached_property
    def on_board(self) -> list[Item]:
        done = self.journey.duty.done
        return [item for item in self.cargo.items() if item.on < done <= item.off]

    @property
    def base(self) -> int | None:
        """The one that it stands at, if any."""
        names = self.journey.scenario.names
        return next((site for site in self.agenda.type.bases if names[site] == self.agenda.place), None)

    @property
    def has_loaded(self) -> bool:
        return any(loading.job < self.journey.duty.done for loading in self.cargo.loadings)

    @property
    def is_at_end(self) -> bool:
        return end_of(self.journey.scenario, self.agenda.type) in ("", self.agenda.place) and not self.landings

    @cached_property
    def is_finished(self) -> bool:
        """By the plan."""
        return self.is_at_end and not any(step.job for step in self.agenda.future) and not self._has_just_loaded

    @property
    def _has_just_loaded(self) -> bool:
        stops = stops_of(self.agenda.past)
        is_loaded = len(stops) == 1 or any(step.do == "reload" for step in stops[-1])
        return (
            is_loaded
            and self.base is not None
            and not self.agenda.type.flies
            and bool(self.agenda.orders or self.on_board)
        )

    @cached_property
    def reloads_first(self) -> bool:
        """Whether the rest of its day begins with a loading, or a fresh battery."""
        vehicle, future = self.agenda.type, self.agenda.future
        is_planned = bool(future) and future[0].do == "reload"
        may_load = self.base in vehicle.loads_at and (not self.has_loaded or (is_planned and vehicle.flies))
        is_meant = is_planned or vehicle.flies or self.is_finished
        return is_meant and (may_load or self.base in vehicle.reloads_at) and not self.landings

    @property
    def worked(self) -> float:
        """Since its last break."""
        rest = self.agenda.type.rest
        return self.free - max([self.journey.leaves, *(time + rest.length for time, _ in self.journey.rests if rest)])

    @property
    def lacks_lunch(self) -> bool:
        """A break between the two times, which is due if it is not home by the second."""
        rest, journey = self.agenda.type.rest, self.journey
        if rest is None or not exceeds(rest.earliest, journey.leaves):
            return False
        holds = [(start, end) for _, start, end in journey.holds] if journey.duty.listed else []
        rests = holds or [(time, time + rest.length) for time, _ in journey.rests]
        begins = ((max(start, rest.earliest), end) for start, end in rests)
        return all(exceeds(start, rest.latest) or exceeds(start + rest.length, end) for start, end in begins)

    @cached_property
    def is_over(self) -> bool:
        """Whether its day has ended for good."""
        vehicle = self.agenda.type
        if self.journey.is_out or (vehicle.flies and not self.reloads_first):
            return True
        has_idled = vehicle.rest and (
            self.worked > vehicle.rest.after or (self.lacks_lunch and self.free > vehicle.rest.latest)
        )
        is_late = self.free >= min(vehicle.latest, self.journey.leaves + vehicle.shift)
        is_unloaded = self.base in vehicle.loads_at and not self.reloads_first
        return self.is_finished and bool(has_idled or is_late or is_unloaded)

    @property
    def travelled(self) -> tuple[float, float]:
        """The distance, and the time on its way."""
        journey, vehicle = self.journey, self.agenda.type
        stops = np.array(
            journey.stops[: 1 + (journey.last if journey.duty.listed else max(journey.duty.drives, default=0))]
        )
        moving = (step for step in self.agenda.past if step.is_on_the_way)
        time = sum((step.times[1] - step.times[0]) * (-1 if step.job else 1) for step in moving)
        return float(vehicle.distance.legs(stops[:-1], stops[1:]).sum()), time


class Whereabouts(NamedTuple):
    """Of a parcel that has been loaded or collected."""

    place: str
    since: float
    carrier: Standing | None  # None in a depot or a station
    landing: Landing | None = None  # at which its drone brings it
    rides_since: float = math.inf


class Standings:
    def __init__(self, day: Day) -> None:
        self.day, self.scenario = day, day.scenario
        begun = [agenda for agenda in day.agendas.values() if agenda.has_begun]
        landings = {agenda.id: landings_of(day, agenda) for agenda in begun}
        bare = {own.id: by_way_of(day, own, [landing.step for landing in landings[own.id]]) for own in begun}
        self.journeys = played(day, list(bare.values())) if bare else []
        margin = self.scenario.rules.margin
        slowest = played(day, list(bare.values()), 1 + margin) if bare and margin else self.journeys
        self.vehicles: dict[str, Standing] = {}
        for journey, slow in zip(self.journeys, slowest, strict=True):
            agenda = day.agendas[name := journey.route.id or ""]
            free = max(free_at(agenda), day.free_from(name))
            self.vehicles[name] = Standing(agenda, landings[name], bare[name], journey, slow.clock, free)

    @cached_property
    def handled(self) -> set[int]:
        """The tasks that are done, or that a drone is on its way to."""
        past = ((journey, job) for journey in self.journeys for job in journey.done[: journey.duty.done])
        return {site for journey, job in past if job.do != "call" for site in journey.handled_at(job)}

    @cached_property
    def calls(self) -> dict[int, float]:
        """By station: when its call has ended. All journeys share one ledger."""
        return {site: min(ends) for journey in self.journeys[:1] for site, ends in journey.ledger.calls.items()}

    @cached_property
    def sent_out(self) -> dict[str, float]:
        """By place: the weight that has been loaded there."""
        weights: dict[str, float] = {}
        for site, rides in self._rides.items():
            for place in {ride.origin for ride in rides}:
                weights[place] = weights.get(place, 0) + float(self.scenario.parcels.weight[site])
        return weights

    @cached_property
    def _rides(self) -> dict[int, list[Ride]]:
        return rides_of(self.journeys)

    @cached_property
    def parcels(self) -> dict[int, Whereabouts]:
        """By the task that is to deliver each."""
        found = {site: Whereabouts(rides[-1].place, rides[-1].until, None) for site, rides in self._rides.items()}
        for standing in self.vehicles.values():
            found |= self._on_board(standing)
        return {site: where for site, where in found.items() if site not in self.handled}

    def _on_board(self, standing: Standing) -> dict[int, Whereabouts]:
        tasks, journey, found = self.scenario.tasks, standing.journey, {}
        stands = standing.landings[-1].step.place if standing.landings else standing.agenda.place
        is_home = (standing.is_finished or journey.is_out) and any(
            self.scenario.names[s] == stands for s in journey.type.loads_at
        )
        ends = Whereabouts(stands, journey.clock, standing)
        for item in (item for item in standing.on_board if not item.is_return):
            if is_home and tasks.is_from_depot(item.site):
                found[item.site] = ends._replace(carrier=None)
            else:
                found[item.site] = ends._replace(rides_since=self._rides_since(standing, item))
        for landing in standing.landings:
            for site in (site for site in landing.tasks if site in tasks.collects and site in tasks.partner):
                found[tasks.partner[site]] = ends._replace(landing=landing, rides_since=journey.ledger.handled[site][1])
        return found

    def _rides_since(self, standing: Standing, item: Item) -> float:
        if (collection := self.scenario.tasks.partner.get(item.site)) in standing.journey.ledger.handled:
            return standing.journey.ledger.handled[collection or 0][1]
        return next((own.ends for own in standing.cargo.loadings if item.site in (own.stated or ())), math.inf)
