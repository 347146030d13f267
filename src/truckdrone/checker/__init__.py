"""Plays a plan through, job by job, and names every rule that it breaks."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat

from truckdrone.checker import (
    breaks,
    custody,
    endurance,
    homes,
    job_order,
    listed_breaks,
    load,
    past,
    release,
    rendezvous,
    services,
    shape,
    shift,
    totals,
)
from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Ledger
from truckdrone.checker.playable import is_playable
from truckdrone.checker.roster import Duty, Roster
from truckdrone.checker.slower import Team, Tolerance, check_margin, has_time_limits, teams_of, tolerance_of
from truckdrone.model.plan import Job, Plan, Route
from truckdrone.model.scenario import Scenario
from truckdrone.model.timetable import ALARM, Verdict, Violation
from truckdrone.model.vehicle_type import VehicleType

# Each is shown a journey, once all have been played to their ends. slower.py lists those that time can break.
CHECKS = (
    past.check,
    shape.check,
    job_order.check,
    endurance.check,
    rendezvous.check,
    load.check,
    release.check,
    shift.check,
    breaks.check,
    listed_breaks.check,
)


def check(scenario: Scenario, plan: Plan) -> Verdict:
    ledger = Ledger(scenario)
    if not is_playable(ledger, plan):
        return ledger.refusal()
    roster = Roster(scenario, plan, ledger)
    journeys = play(roster)
    for journey in journeys:
        ledger.attend(journey.route.id, journey.name)
        for rule in CHECKS:
            rule(journey)
    ledger.attend(None)
    opened = homes.check(roster, journeys)
    if plan.now is not None:
        custody.check(journeys)
        ledger.violations.sort(key=lambda violation: not violation.message.startswith(ALARM))
    left_out = services.check(ledger, plan)
    if scenario.rules.slower:
        usual, (ledger, journeys) = ledger, _slower(ledger, journeys)
        ledger.violations[:0] = (own for own in usual.violations if own.rule not in {v.rule for v in ledger.violations})
    elif scenario.rules.margin and not ledger.violations:
        faults = list(check_margin(journeys, scenario.rules.margin))
        if plan.now is None:
            ledger.violations += faults
        elif faults:  # a margin is there to be used up
            ledger.warnings.append(f"the margin is used up: {faults[0].message}")
    return ledger.verdict(totals.of(scenario, ledger, journeys, opened, left_out))


def _slower(usual: Ledger, journeys: list[Journey]) -> tuple[Ledger, list[Journey]]:
    ledger = Ledger(usual.scenario, usual.keeps_instants, repeat(1 + usual.scenario.rules.slower))
    return ledger, Team(journeys).checked(ledger)


def tolerance(scenario: Scenario, plan: Plan, violations: Sequence[Violation]) -> Tolerance:
    """`violations` are those that it is known to have, perhaps only under a margin."""
    known = 0.0 if violations or plan.now is not None else scenario.rules.margin
    if violations and (scenario.rules.margin or scenario.rules.slower):
        violations = check(scenario.under(margin=0, slower=0), plan).violations
    if violations:
        return Tolerance(0.0, violations[0])
    if not has_time_limits(scenario):
        return Tolerance(math.inf, None)
    return tolerance_of(play(roster_of(scenario, plan)), known)


def route_tolerance(scenario: Scenario, plan: Plan, number: int) -> float:
    """Of one route of a feasible plan, with those that wait for it."""
    teams = teams_of(play(roster_of(scenario, plan)))
    own = next((team.journeys for team in teams if any(j.duty.number == number + 1 for j in team.journeys)), ())
    return tolerance_of(own, scenario.rules.margin).share


def tolerances(scenario: Scenario, plan: Plan) -> dict[str | None, float]:
    """By the id of each route, with those that wait for it."""
    teams = teams_of(play(roster_of(scenario, plan))) if has_time_limits(scenario) else ()
    shares = ((team, tolerance_of(team.journeys, 0).share) for team in teams)
    return {journey.route.id: share for team, share in shares for journey in team.journeys}


def holds_if_slower(scenario: Scenario, plan: Plan, share: float) -> bool:
    """For a feasible plan, by one trial."""
    return not (
        has_time_limits(scenario)
        and any(team.trial(share).violations for team in teams_of(play(roster_of(scenario, plan))))
    )


def roster_of(scenario: Scenario, plan: Plan) -> Roster:
    """For a plan that is known to be playable, where what it breaks is of no interest."""
    return Roster(scenario, plan, Ledger(scenario))


def usual_jobs(scenario: Scenario, vehicle: VehicleType, route: Route) -> tuple[Job, ...]:
    """Those of the fixed order, for a route from task to task."""
    roster = roster_of(scenario, Plan(()))
    done = _played(Journey(roster, Duty(vehicle, vehicle.name, route), roster.ledger)).done
    return tuple(replace(job, not_before=job.not_before or None) for job in done)


def play(roster: Roster) -> list[Journey]:
    """On the usual day."""
    return [_played(Journey(roster, duty, roster.ledger)) for duty in roster.duties]


def as_checked(scenario: Scenario, plan: Plan) -> tuple[Ledger, list[Journey]]:
    """A playable plan with the times that `check` gives it, and with an event for every job."""
    ledger = Ledger(scenario, keeps_instants=True)
    journeys = play(Roster(scenario, plan, ledger))
    return _slower(ledger, journeys) if scenario.rules.slower else (ledger, journeys)


def _played(journey: Journey) -> Journey:
    """Jobs that do not fit their route are named, and the fixed order then shows what else is wrong."""
    route = journey.route
    faults = [] if route.jobs is None else list(job_order.misfits(route))
    journey.ledger.attend(route.id, journey.name)
    for fault in faults:
        journey.ledger.broken("jobs", f"{journey.name}: {fault}")
    journey.play(job_order.fixed_order(journey) if route.jobs is None or faults else route.jobs)
    return journey
