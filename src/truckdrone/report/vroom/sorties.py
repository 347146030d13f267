"""A route with sorties. Its drones bind its times, so those are the checker's own."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from truckdrone.checker.cargo import Cargo
from truckdrone.checker.journey import Journey
from truckdrone.formats.vroom.request import Amounts, Task
from truckdrone.report.vroom.itinerary import FINE, Stop, Timed
from truckdrone.report.vroom.routes import Entry, named, placed, steps_of


class Flown:
    """`tasks` are by site, and the journey's times count from the request's `origin`."""

    def __init__(self, journey: Journey, tasks: Mapping[int, Task], origin: int) -> None:
        self.journey, self.by_site, self.origin = journey, tasks, origin
        self.own = [at for at, job in enumerate(journey.done) if job.sortie is None]  # the jobs that are steps

    @property
    def tasks(self) -> list[Task]:
        """Those that its drones do."""
        return [self.by_site[site] for errand in self.journey.errands for site in errand.sites]

    def _fine(self, time: float) -> int:
        return FINE * self.origin + round(FINE * time)

    def steps(self, stops: Sequence[Stop], size: int) -> list[Entry]:
        """The driver's, for so many amounts. Each but the last says when the vehicle goes on."""
        times = list(self._times())
        steps = list(steps_of(stops, times, self._loads(size)))
        for step, onward in zip(steps, times[1:], strict=False):
            step["departure"] = onward.leaves // FINE
        return steps

    def _times(self) -> Iterator[Timed]:
        """Launches and recoveries count as waiting. Those after a step put the next drive off."""
        journey, events = self.journey, self.journey.ledger.events
        drives = [event for event in events if event.vehicle == journey.name and event.action == "drive"]
        steps = [(journey.leaves,) * 2, *(journey.times[at] for at in self.own), (journey.clock,) * 2]
        yield Timed(*[self._fine(journey.leaves)] * 3)
        for (_, free), (begins, _) in pairwise(steps):
            own = [event for event in drives if free <= event.start + 1e-6 and event.end <= begins + 1e-6]
            arrives = own[-1].end if own else free
            yield Timed(*map(self._fine, (arrives - sum(event.end - event.start for event in own), arrives, begins)))

    def _loads(self, size: int) -> list[Amounts]:
        on_board = Cargo(self.journey).on_board()[[0, *(at + 1 for at in self.own), -1]]
        return [tuple(map(round, (weight, *further)))[:size] for weight, _, _, *further in on_board.tolist()]

    def sorties(self, stops: Sequence[Stop]) -> Iterator[Entry]:
        journey, ledger = self.journey, self.journey.ledger
        positions = [0, *(journey.done[at].stop for at in self.own), journey.last]
        steps = {position: at for at, position in enumerate(positions) if not stops[at].is_break}
        for flight, ends in sorted(journey.recovered, key=lambda own: own[0].launch_start):
            drone, _, _, sites = flight.errand
            launch, recover = flight.sortie.launch, flight.sortie.recover
            way = [journey.stops[launch], *sites, journey.stops[recover]]
            arrivals = {
                ledger.where[at][1]: ledger.events[at].end
                for at in flight.aloft.events
                if ledger.events[at].action == "fly"
            }
            yield {
                "name": drone.name,
                "drone": flight.sortie.drone,
                "launch": {"step": steps[launch], "time": self._second(flight.launch_start)},
                "steps": [self._step(site, arrivals.get(site)) for site in sites],
                "recover": {"step": steps[recover], "time": self._second(flight.recovery_start)},
                "duration": round(ends - flight.launch_start),
                "distance": round(float(drone.distance.legs(way[:-1], way[1:]).sum())),
            }

    def _second(self, time: float) -> int:
        return self._fine(time) // FINE

    def _step(self, site: int, arrives: float | None) -> Entry:
        task, (begins, ends) = self.by_site[site], self.journey.ledger.handled[site]
        arrival = self._second(begins if arrives is None else arrives)
        times = {"arrival": arrival, "waiting_time": self._second(begins) - arrival, "service": round(ends - begins)}
        return named(task) | placed(task.location) | times
