"""A result in a few lines of text."""

import math
from statistics import fmean

from truckdrone.errors import listing
from truckdrone.model.streets import CREDIT, Streets
from truckdrone.outcome import Outcome
from truckdrone.problem import instance_of, preset_of, scenario_of
from truckdrone.reading_notes import assumptions, columns_text

DIMENSIONS = {
    "makespan": "time",
    "last_delivery": "time",
    "truck_distance": "distance",
    "drone_distance": "distance",
}
ENERGY_UNITS = {"energy": "kWh", "drone_energy": "J"}
MOST_UNSERVED = 20


def figure(result: Outcome, total: str, value: float | None = None) -> str:
    """One of the result's totals, or another value of the same kind, with its unit."""
    value = result.totals.get(total, result.objective) if value is None else value
    unit = ENERGY_UNITS.get(total) or instance_of(result.problem).units.of(DIMENSIONS.get(total, ""))
    if math.isnan(value):
        return "unknown"
    return f"{value:{',.0f' if value >= 1e6 else '.6g'}} {unit}".strip()


def headline(result: Outcome) -> str:
    objective = result.objective_name
    text = (
        f"{result.problem.name} ({result.problem.variant}): {objective.replace('_', ' ')} {figure(result, objective)}"
    )
    return text if result.feasible else f"{text}, INFEASIBLE"


def verdict_text(result: Outcome) -> str:
    verdict = "feasible: every rule holds" if result.feasible else "INFEASIBLE"
    if "added rule" not in result.checked:
        return verdict
    if result.checked["added rule"]:
        return f"{verdict}; the base rules were checked independently, and the added rule by your check"
    return (
        f"{verdict}; the base rules were checked independently, but the added rule and its cost were not (see --check)"
    )


def proof_text(result: Outcome) -> str:
    if result.optimal:
        return "optimal"
    if result.bound == math.inf:
        return "no plan can keep these rules"
    bound = f"no plan is under {figure(result, result.objective_name, result.bound)}"
    return f"not finished: {bound}" + ("" if result.gap is None else f", a gap of {result.gap:.2%}")


def working_hours(result: Outcome) -> str:
    """From the first departure to the last return, where the input has clock times."""
    clock = scenario_of(result.problem).clock
    if not (clock.is_of_day and result.timetable):
        return ""
    first, last = min(event.start for event in result.timetable), max(event.end for event in result.timetable)
    return f"{clock.text(first)} to {clock.text(last)}"


def street_rows(result: Outcome, streets: Streets) -> list[tuple[str, str]]:
    driving, spent = streets.driving, f"graph {streets.graph_seconds:.1f} s, matrix {streets.matrix_seconds:.1f} s"
    how = f"traffic keeps {driving.drive_on}; a truck is {driving.truck}" + "; no ferries" * driving.avoid_ferries
    rows = [("streets", f"{streets.extract.name}, {CREDIT}; {spent}; {how}")]
    if crossings := streets.crossings:
        drives = [event for event in result.timetable if event.action == "drive"]
        legs = [f"{e.vehicle} from {e.origin} to {e.site}" for e in drives if (e.origin, e.site) in crossings]
        rows.append(("by ferry", listing(legs, most=20) or "no leg of this plan"))
    return rows


def summary(result: Outcome) -> list[tuple[str, str]]:
    """Rows of a label and a text."""
    objective, plan = result.objective_name, result.plan
    rows = [(objective.replace("_", " "), figure(result, objective))]
    if result.run and result.problem.assumed.get("objective") == "cost":
        rows[0] = (rows[0][0], f"{rows[0][1]} (for the quickest plan, say --objective makespan)")
    if result.bound is not None:
        rows.append(("proof", f"{proof_text(result)} {preset_of(result.problem).proof_scope()}".strip()))
    if result.truck_alone and result.saving is not None:
        rows.append(("truck alone", f"{figure(result.truck_alone, objective)}; the drones save {result.saving:.1%}"))
    if result.truck_alone and result.energy_saving is not None:
        alone = figure(result.truck_alone, "energy")
        rows.append(
            ("energy", f"{figure(result, 'energy')} against {alone}; the drones save {result.energy_saving:.1%}")
        )
    if hours := working_hours(result):
        if ends := [event.end for event in result.timetable if event.action == "serve"]:
            hours += f"; the last delivery ends at {scenario_of(result.problem).clock.text(max(ends))}"
        rows.append(("day", hours))
    others = [f"{name.replace('_', ' ')} {figure(result, name)}" for name in result.totals if name != objective]
    if others:
        rows.append(("totals", ", ".join(others)))
    if plan.opened:
        rows.append(("opened", listing([f"{opening.site} ({opening.type})" for opening in plan.opened], most=20)))
    if flown := [name for flight in result.flights for name in flight.customers]:
        customers = len(result.problem.sites.of_kind("customer"))
        rows.append(("by drone", f"{len(flown)} of {customers} customers: {listing(flown, most=30)}"))
    elif result.totals:
        rows.append(("by drone", "nobody"))
    if left := [flight.details["battery_left"] for flight in result.flights if "battery_left" in flight.details]:
        rows.append(("battery", f"a sortie leaves {min(left):.0%} at the least, and {fmean(left):.0%} on average"))
    if zones := preset_of(result.problem).sky.about_zones():
        rows.append(("no-fly", zones))
    rows += [("unserved", f"{entry.site}, {entry.reason}") for entry in plan.unserved[:MOST_UNSERVED]]
    if len(plan.unserved) > MOST_UNSERVED:
        rows.append(("unserved", f"{len(plan.unserved) - MOST_UNSERVED} more, which the plan file lists"))
    if columns := columns_text(result.problem):
        rows.append(("columns", columns))
    if streets := instance_of(result.problem).streets:
        rows += street_rows(result, streets)
    if (traffic := instance_of(result.problem).traffic) != 1:
        rows.append(("traffic", f"driving takes {traffic:g} times as long"))
    if result.run:
        rows.append(("assumed", assumptions(result.problem)))
    if run := result.run:
        how = f"{' + '.join(run.searches)}, seed {run.seed}, {run.workers} worker{'s' * (run.workers > 1)}"
        rows.append(("search", f"{how}, {run.seconds:.1f} s" + ", interrupted" * run.interrupted))
    rows.append(("check", verdict_text(result)))
    rows += [("broken", str(violation)) for violation in result.violations]
    return rows
