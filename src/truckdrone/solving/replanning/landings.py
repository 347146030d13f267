"""Where the drones that are aloft come down: where they were meant to, unless their truck cannot be there in time."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

from truckdrone.checker import endurance, play
from truckdrone.checker.battery import weight_at_launch
from truckdrone.checker.journey import Journey, Launched
from truckdrone.checker.ledger import Ledger
from truckdrone.checker.roster import Roster
from truckdrone.model.plan import Job
from truckdrone.model.timetable import AT_TASKS
from truckdrone.solving.agenda import Agenda, Step
from truckdrone.solving.agenda_plans import end_of, plan_of
from truckdrone.solving.replanning.news import Day, drone_id

MOST_STOPS_AHEAD = 6  # that are tried in place of the planned one


class Landing(NamedTuple):
    step: Step
    opens: float
    closes: float  # the recovery begins by then
    spare: float  # if the truck drives straight there; under 0 if the drone cannot last
    may_turn: bool  # it has not set off for that place yet
    tasks: Sequence[int]  # that it has handled, or will


def played(day: Day, agendas: Sequence[Agenda], pace: float = 1) -> list[Journey]:
    plan = plan_of(day.scenario, agendas)
    ledger = Ledger(day.scenario, paces=repeat(pace))
    return play(Roster(day.scenario, replace(day.frame, routes=plan.routes, opened=plan.opened), ledger))


def by_way_of(day: Day, agenda: Agenda, recoveries: Sequence[Step]) -> Agenda:
    """With nothing further to do but those, and the way home."""
    end = "" if day.is_out(agenda.id) else end_of(day.scenario, agenda.type)
    steps = [own for step in recoveries for own in (Step(step.place), step)]
    has_landed = agenda.place in [day.scenario.names[site] for site in agenda.type.reloads_at]
    if agenda.type.flies and has_landed and end not in ("", agenda.place):
        steps.append(Step(agenda.place, Job(0, "reload")))
    return agenda.then([*steps, *[Step(end)] * bool(end)])


def landings_of(day: Day, agenda: Agenda) -> list[Landing]:
    recoveries = agenda.landings
    for at in range(len(recoveries)):
        best = _trial(day, agenda, recoveries)[at]
        planned, gone = recoveries[at].place, day.scenario.instance.gone_sites
        is_unwanted = planned != agenda.place and (day.is_out(agenda.id) or planned in gone)
        for place in _other_places(day, agenda, best) if best.may_turn and (is_unwanted or best.spare < 0) else ():
            other = _trial(day, agenda, [*recoveries[:at], replace(best.step, place=place), *recoveries[at + 1 :]])[at]
            best = other if other.spare >= 0 or other.spare > best.spare else best
            if other.spare >= 0:
                break
        recoveries[at] = best.step
    if not recoveries:
        return []
    # The search allows for the margin, and must still find that the truck can be there.
    slowest = _trial(day, agenda, recoveries, 1 + day.scenario.rules.margin)
    pairs = zip(_trial(day, agenda, recoveries), slowest, strict=True)
    return [own._replace(closes=max(own.closes, slow.step.times[0])) for own, slow in pairs]


def _other_places(day: Day, agenda: Agenda, landing: Landing) -> Iterator[str]:
    scenario, last = day.scenario, landing.tasks[-1:]
    ahead = [] if day.is_out(agenda.id) else [step.place for step in agenda.future if step.job is None]
    beneath = [scenario.names[site] for site in last if agenda.type.may_serve[site]]
    places = [agenda.place, *(place for place in ahead[:MOST_STOPS_AHEAD] if place not in scenario.instance.gone_sites)]
    return (place for place in dict.fromkeys([*places, *beneath]) if place != landing.step.place)


def _trial(day: Day, agenda: Agenda, recoveries: Sequence[Step], pace: float = 1) -> list[Landing]:
    [journey] = played(day, [by_way_of(day, agenda, recoveries)], pace)
    endurance.check(journey)
    aloft = zip(journey.recovered, journey.ledger.flights, strict=False)
    flights = [(airborne, ends, flight.used) for (airborne, ends), flight in aloft if not airborne.is_recovered]
    return [_landing(day, agenda, journey, step, *own) for step, own in zip(recoveries, flights, strict=True)]


def _landing(
    day: Day, agenda: Agenda, journey: Journey, step: Step, airborne: Launched, ends: float, energy: float
) -> Landing:
    drone, events, begins = airborne.aloft.type, journey.ledger.events, airborne.recovery_start
    sites = [journey.sites.number[name] for name in airborne.sortie.customers]
    tasks = [site for site in sites if journey.sites.ids[site] not in (airborne.sortie.failed or ())]
    spare = drone.endurance - endurance.time_used(journey, airborne, ends)
    if drone.power and drone.speeds:
        parcels = day.scenario.parcels
        weight = weight_at_launch(journey, sites) + float((parcels.pickup - parcels.weight)[tasks].sum())
        spare = min(spare, (drone.battery - energy) / max(float(drone.power.hovering(max(weight, 0))), 1e-100))
    may_wait = journey.rules.endurance_kind == "flight" or journey.waits_free(airborne.sortie)
    spare = (
        -math.inf if math.isinf(begins) else min(math.inf if may_wait and spare >= 0 else spare, drone.latest - ends)
    )
    turns = max(events[at].end for at in airborne.aloft.events if events[at].action in AT_TASKS)
    assert step.sortie is not None
    opens = max(airborne.arrival, day.free_from(drone_id(agenda, step.sortie)))
    step = replace(step, times=(begins, ends))
    return Landing(step, opens, begins + max(spare, 0), spare, turns >= (day.now or 0), tasks)
