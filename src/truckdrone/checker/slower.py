"""The same plan on another day, on which driving and work take other times. Flights and breaks keep theirs, and so do
departures and holds. Each vehicle does its jobs in the order that it has on the usual day.

A plan keeps a margin if it breaks no rule at any share slower, up to that. No job is earlier for a slower day, but the
time between two jobs may be longest anywhere. All times are linear in the share except where a wait begins or ends, or
a drive meets a change in the traffic, so those shares are tried too.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

import numpy as np

from truckdrone.checker.breaks import check as check_breaks
from truckdrone.checker.cargo import check_rides
from truckdrone.checker.endurance import check as check_endurance
from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Ledger, exceeds
from truckdrone.checker.listed_breaks import check as check_listed_breaks
from truckdrone.checker.shift import check as check_shift
from truckdrone.model.plan import Job
from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import Floats
from truckdrone.model.timetable import Violation

TIMED_CHECKS = (check_endurance, check_rides, check_shift, check_breaks, check_listed_breaks)
TIMED_RULES = {"time-window", "endurance", "battery", "max-ride", "shift", "max-driving", "break"}  # that they name
MOST_TRIED, MOST_JOBS_TRIED = 100, 20_000  # the shares between two, and the jobs of them all
DIGITS, LARGEST_SHARE = 4, 1e4


class Tolerance(NamedTuple):
    share: float  # by which the day can be slower
    first: Violation | None  # to break beyond that


class Trial(NamedTuple):
    share: float
    violations: Sequence[Violation]
    turns: Floats


class Team:
    """Journeys that have been played on the usual day, and that no other journey waits for or keeps waiting."""

    def __init__(self, journeys: Sequence[Journey]) -> None:
        self.journeys, self.jobs = journeys, [_jobs_for_any_day(journey) for journey in journeys]

    def play(self, ledger: Ledger) -> list[Journey]:
        journeys = []
        for usual, jobs in zip(self.journeys, self.jobs, strict=True):
            journeys.append(usual.again(ledger))
            journeys[-1].play(jobs)
        return journeys

    def checked(self, ledger: Ledger) -> list[Journey]:
        """Played, and held to the rules that time can break."""
        journeys = self.play(ledger)
        for journey in journeys:
            ledger.attend(journey.route.id, journey.name)
            for rule in TIMED_CHECKS:
                rule(journey)
        return journeys

    def trial(self, share: float, with_turns: bool = False) -> Trial:
        ledger = Ledger.brief(self.journeys[0].scenario, repeat(1 + share))
        ledger.turns = [] if with_turns else None
        self.checked(ledger)
        return Trial(share, ledger.violations, np.array(ledger.turns or ()))

    def fault_up_to(self, share: float) -> Trial | None:
        """At that share, or else at any below it."""
        has_lags = any(map(_has_lags, self.journeys))
        if (last := self.trial(share, has_lags)).violations:
            return last
        spans = deque([(self.trial(0, True), last)] if has_lags else ())
        for _ in range(min(MOST_TRIED, 2 + MOST_JOBS_TRIED // (1 + sum(map(len, self.jobs))))):
            while spans and (turn := _first_turn(*spans[0])) is None:
                spans.popleft()
            if not spans or turn is None:
                break
            (low, high), between = spans.popleft(), self.trial(turn, True)
            if between.violations:
                return between
            spans += [(low, between), (between, high)]
        return None

    def tolerance(self, known: float, most: float) -> Tolerance:
        """It holds up to a share that is `known`. Without a first fault, if it does so up to `most`."""
        holds, share = known, known + 0.02 if most == LARGEST_SHARE else most
        while not (fails := self.trial(share)).violations and share < most:
            holds, share = share, min(8 * share, most)
        found = self._narrowed(holds, fails) if fails.violations else Tolerance(most, None)
        has_lags = any(map(_has_lags, self.journeys))
        while found.share > known and has_lags and (sooner := self.fault_up_to(found.share)) and sooner.share > known:
            found = self._narrowed(known, sooner)
        return found

    def _narrowed(self, holds: float, fails: Trial) -> Tolerance:
        """To DIGITS. Many a plan has next to no room, so the least step is tried first."""
        share = round(holds + 10**-DIGITS, DIGITS)
        while holds < share < fails.share:
            trial = self.trial(share)
            holds, fails = (holds, trial) if trial.violations else (share, fails)
            share = round((holds + fails.share) / 2, DIGITS)
        return Tolerance(holds, fails.violations[0])


def teams_of(journeys: Sequence[Journey]) -> list[Team]:
    """Each truck with the vehicles of the stations that it calls at."""
    callers = {j.stops[job.stop]: j for j in journeys if j.scenario.stations for job in j.done if job.do == "call"}
    teams: dict[Journey, list[Journey]] = {}
    for journey in journeys:
        teams.setdefault(callers.get(journey.home, journey) if journey.type.home.needs_call else journey, []).append(
            journey
        )
    return [Team(team) for team in teams.values()]


def check_margin(journeys: Sequence[Journey], margin: float) -> Iterator[Violation]:
    """For a plan that keeps every rule on the usual day."""
    for fault in filter(None, (team.fault_up_to(margin) for team in teams_of(journeys))):
        for violation in fault.violations:
            yield replace(violation, message=f"if the day is {100 * fault.share:.3g}% slower, {violation.message}")


def tolerance_of(journeys: Sequence[Journey], known: float) -> Tolerance:
    """For a plan that is `known` to keep a margin. It is infinite if no rule breaks."""
    least = Tolerance(LARGEST_SHARE, None)
    for team in teams_of(journeys):
        if least.share > known and (own := team.tolerance(known, least.share)).first:
            least = own
    return least if least.first else Tolerance(math.inf, None)


def _jobs_for_any_day(journey: Journey) -> list[Job]:
    """A driver who is early waits for the time of a break, of a release, or from which a drone may fly."""
    rest, rests, trips, jobs = journey.type.rest, iter(journey.rests), iter(journey.trips[1:]), []
    for job in journey.done:
        opens = 0.0
        if job.do == "break" and rest and not exceeds(rest.earliest, next(rests)[0]):
            opens = rest.earliest
        elif job.do == "reload":
            opens = min(journey.release_from(job.stop), next(trips).begins)
        elif job.do == "launch" and job.sortie is not None:
            opens = journey.type_of(journey.route.sorties[job.sortie]).earliest
        jobs.append(replace(job, not_before=opens) if opens > (job.not_before or 0) else job)
    return jobs


def _has_lags(journey: Journey) -> bool:
    """Limits on the time between two jobs. One that counts from a departure at a fixed time is none."""
    vehicle = journey.type
    drones = [vehicle] if vehicle.flies else vehicle.carried if journey.route.sorties else ()
    is_aloft = journey.rules.endurance_kind != "flight" and any(
        min(vehicle.endurance, vehicle.battery) < math.inf for vehicle in drones
    )
    is_called = vehicle.home.needs_call and vehicle.shift < math.inf
    return bool(is_aloft or is_called or vehicle.rest or journey.scenario.tasks.max_ride)


def has_time_limits(scenario: Scenario) -> bool:
    limits = (
        min(vehicle.latest, vehicle.shift, vehicle.max_driving, vehicle.endurance, vehicle.battery)
        for vehicle in scenario.named_types
    )
    has_rules = (
        scenario.has_windows
        or scenario.tasks.max_ride
        or any(vehicle.rest or vehicle.listed_breaks for vehicle in scenario.types)
    )
    return bool(has_rules or min(limits) < math.inf)


def _first_turn(low: Trial, high: Trial) -> float | None:
    """The share at which the first choice changes that does. All before it are the same, so it is linear."""
    if len(low.turns) != len(high.turns):  # a drive ends before the break on its way
        return (low.share + high.share) / 2 if high.share - low.share > 10**-DIGITS else None
    turned = np.flatnonzero((low.turns * high.turns < 0) & (np.minimum(abs(low.turns), abs(high.turns)) > 1e-9))
    if not len(turned):
        return None
    before, after = low.turns[turned[0]], high.turns[turned[0]]
    return float(low.share + (high.share - low.share) * before / (before - after))
