"""Plays a plan through, job by job, and names every rule that it breaks."""

from dataclasses import replace

from truckdrone.checker import breaks, endurance, homes, job_order, load, release, shape, shift, totals
from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Ledger
from truckdrone.checker.roster import Duty, Roster
from truckdrone.model.plan import Job, Plan, Route
from truckdrone.model.scenario import Scenario, VehicleType
from truckdrone.model.timetable import Verdict

# Each is shown a journey, once all have been played to their ends.
CHECKS = (shape.check, job_order.check, endurance.check, load.check, release.check, shift.check, breaks.check)


def check(scenario: Scenario, plan: Plan) -> Verdict:
    ledger = Ledger(scenario)
    if not ledger.is_playable(plan):
        return ledger.refusal()
    roster = Roster(scenario, plan, ledger)
    journeys = play(roster)
    for journey in journeys:
        for rule in CHECKS:
            rule(journey)
    opened = homes.check(roster, journeys)
    return ledger.verdict(totals.of(scenario, ledger, journeys, opened, ledger.close_services(plan)))


def roster_of(scenario: Scenario, plan: Plan) -> Roster:
    """For a plan that is known to be playable, where what it breaks is of no interest."""
    return Roster(scenario, plan, Ledger(scenario))


def usual_jobs(scenario: Scenario, vehicle: VehicleType, route: Route) -> tuple[Job, ...]:
    """Those of the fixed order, for a route from task to task."""
    roster = roster_of(scenario, Plan(()))
    done = _played(Journey(roster, Duty(vehicle, vehicle.name, route), roster.ledger)).done
    return tuple(replace(job, not_before=job.not_before or None) for job in done)


def play(roster: Roster) -> list[Journey]:
    return [_played(Journey(roster, duty, roster.ledger)) for duty in roster.duties]


def _played(journey: Journey) -> Journey:
    """Jobs that do not fit their route are named, and the fixed order then shows what else is wrong."""
    route = journey.route
    faults = [] if route.jobs is None else list(job_order.misfits(route))
    for fault in faults:
        journey.ledger.broken("jobs", f"{journey.name}: {fault}")
    journey.play(job_order.fixed_order(journey) if route.jobs is None or faults else route.jobs)
    return journey
