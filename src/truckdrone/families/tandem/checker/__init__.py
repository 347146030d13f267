"""Plays a tandem plan through, job by job, and names every rule that it breaks."""

from truckdrone.families.ledger import Ledger
from truckdrone.families.tandem.checker import endurance, job_order, load, shape, shift
from truckdrone.families.tandem.checker.journey import Journey
from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.model.plan import Plan, Route
from truckdrone.model.timetable import Verdict

# Each is shown a journey that has been played to its end.
RULES = (shape.check, job_order.check, endurance.check, load.check, shift.check)


def check(setting: Setting, plan: Plan) -> Verdict:
    rules, ledger = setting.rules, Ledger(setting.sites)
    if not ledger.is_playable(plan, ["truck"], with_jobs=True):
        return ledger.refusal()
    if plan.opened:
        ledger.broken("opened", "this variant has nothing to open")
    totals = ledger.totals = dict.fromkeys(["makespan", "cost", "trucks", "truck_distance", "drone_distance"], 0.0)
    journeys = [
        _played(Journey(setting, ledger, route, f"truck {number}"))
        for number, route in enumerate(plan.routes, 1)
        if _is_used(setting, route)
    ]
    for journey in journeys:
        for rule in RULES:
            rule(journey)
        totals["makespan"] = max(totals["makespan"], journey.clock - setting.opening)
    totals["trucks"] = float(len(journeys))
    ledger.limit("trucks", "the number of trucks is", totals["trucks"], rules.trucks)
    totals["cost"] = (
        rules.fixed_cost * totals["trucks"]
        + rules.truck_cost * totals["truck_distance"]
        + rules.drone_cost * totals["drone_distance"]
    )
    return ledger.verdict(rules.objective)


def _is_used(setting: Setting, route: Route) -> bool:
    return bool(route.sorties or route.jobs) or any(stop != setting.sites.ids[DEPOT] for stop in route.stops)


def _played(journey: Journey) -> Journey:
    """Jobs that do not fit their route are named, and the fixed order then shows what else is wrong."""
    route = journey.route
    faults = [] if route.jobs is None else list(job_order.misfits(route))
    for fault in faults:
        journey.ledger.broken("jobs", f"{journey.truck}: {fault}")
    journey.play(job_order.fixed_order(journey) if route.jobs is None or faults else route.jobs)
    return journey
