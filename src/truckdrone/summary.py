"""A result in a few lines of text."""

from __future__ import annotations

import math
from statistics import fmean
from typing import TYPE_CHECKING

from truckdrone.errors import listing
from truckdrone.model.flying import RotorPower
from truckdrone.model.options import flag, options_of
from truckdrone.model.streets import CREDIT
from truckdrone.model.zones import Zones
from truckdrone.problem import Problem

if TYPE_CHECKING:
    from truckdrone.result import Result

DIMENSIONS = {
    "makespan": "time",
    "last_delivery": "time",
    "truck_distance": "distance",
    "drone_distance": "distance",
}
ENERGY_UNITS = {"energy": "kWh", "drone_energy": "J"}
MOST_UNSERVED = 20


def figure(result: Result, total: str, value: float | None = None) -> str:
    """One of the result's totals, or another value of the same kind, with its unit."""
    value = result.totals.get(total, result.objective) if value is None else value
    unit = ENERGY_UNITS.get(total) or result.problem._instance.units.of(DIMENSIONS.get(total, ""))
    return (
        "unknown"
        if math.isnan(value)
        else f"{value:,.0f} {unit}".strip()
        if value >= 1e6
        else f"{value:.6g} {unit}".strip()
    )


def headline(result: Result) -> str:
    objective = result.objective_name
    text = (
        f"{result.problem.name} ({result.problem.variant}): {objective.replace('_', ' ')} {figure(result, objective)}"
    )
    return text if result.feasible else f"{text}, INFEASIBLE"


def option_text(problem: Problem, name: str) -> str:
    value, option = problem.options[name], options_of(problem._preset.RULES)[name]
    if isinstance(value, tuple):
        return listing(list(dict.fromkeys(row.name for row in value)))
    if isinstance(value, Zones):
        return listing(list(map(str, value.files))) or f"{len(value)} zones"
    if value is None or isinstance(value, bool | str):
        return "by the input" if value is None else value if isinstance(value, str) else "yes" if value else "no"
    unit = option.units(problem._instance.units).of(option.dimension)
    return "no limit" if math.isinf(value) else f"{value:.6g} {unit}".strip()


def assumptions(problem: Problem) -> str:
    """Every default in force, with those that are nothing special put together."""
    single = list(problem._instance.assumptions)
    if any(kind.hourly_cost for kind in problem._scenario.types) and not problem._instance.units.time:
        single.append("an hour is 60 units of time")
    rotors = (kind.power.rotor for kind in problem._scenario.drone_types if isinstance(kind.power, RotorPower))
    single += [f"a multirotor of {r.mass:g} kg that cruises at {r.altitude:g} m" for r in dict.fromkeys(rotors)]
    groups: dict[str, list[str]] = {"no limit on": [], "zero": [], "off": []}
    for name, value in problem.assumed.items():
        if name == "battery" and value == math.inf and any(k.power for k in problem._scenario.drone_types):
            continue
        group = "off" if value is False else "no limit on" if value == math.inf else "zero" if value == 0 else None
        if group:
            groups[group].append(flag(name)[2:])
        elif value is not None:
            single.append(f"{flag(name)[2:]} {option_text(problem, name)}")
    return "; ".join([", ".join(single), *(f"{group}: {', '.join(names)}" for group, names in groups.items() if names)])


def columns_text(problem: Problem) -> str:
    """How each column of the input was taken."""
    read, used, unused = problem._preset.garage.columns_read & problem.sites.extra.keys(), [], []
    for title, key, meaning in problem._instance.columns:
        meaning = meaning or (key if key in read else "")
        if meaning:
            used.append(title if title.lower() == meaning else f"{title} as {meaning}")
        else:
            unused.append(title)
    parts = [", ".join(used), f"not used by the built-in rules: {', '.join(unused)}" * bool(unused)]
    return "; ".join(part for part in parts if part)


def verdict_text(result: Result) -> str:
    verdict = "feasible: every rule holds" if result.feasible else "INFEASIBLE"
    if "added rule" not in result.checked:
        return verdict
    if result.checked["added rule"]:
        return f"{verdict}; the base rules were checked independently, and the added rule by your check"
    return (
        f"{verdict}; the base rules were checked independently, but the added rule and its cost were not (see --check)"
    )


def proof_text(result: Result) -> str:
    if result.optimal:
        return "optimal"
    if result.bound == math.inf:
        return "no plan can keep these rules"
    bound = f"no plan is under {figure(result, result.objective_name, result.bound)}"
    return f"not finished: {bound}" + ("" if result.gap is None else f", a gap of {result.gap:.2%}")


def working_hours(result: Result) -> str:
    """From the first departure to the last return, where the input has clock times."""
    clock = result.problem._scenario.clock
    if not (clock.is_of_day and result.timetable):
        return ""
    first, last = min(event.start for event in result.timetable), max(event.end for event in result.timetable)
    return f"{clock.text(first)} to {clock.text(last)}"


def summary(result: Result) -> list[tuple[str, str]]:
    """Rows of a label and a text."""
    objective, plan = result.objective_name, result.plan
    rows = [(objective.replace("_", " "), figure(result, objective))]
    if result.run and result.problem.assumed.get("objective") == "cost":
        rows[0] = (rows[0][0], f"{rows[0][1]} (for the quickest plan, say --objective makespan)")
    if result.bound is not None:
        rows.append(("proof", f"{proof_text(result)} {result.problem._preset.proof_scope()}".strip()))
    if result.truck_alone and result.saving is not None:
        rows.append(("truck alone", f"{figure(result.truck_alone, objective)}; the drones save {result.saving:.1%}"))
    if result.truck_alone and result.energy_saving is not None:
        alone = figure(result.truck_alone, "energy")
        rows.append(
            ("energy", f"{figure(result, 'energy')} against {alone}; the drones save {result.energy_saving:.1%}")
        )
    if hours := working_hours(result):
        if ends := [event.end for event in result.timetable if event.action == "serve"]:
            hours += f"; the last delivery ends at {result.problem._scenario.clock.text(max(ends))}"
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
    if zones := result.problem._preset.sky.about_zones():
        rows.append(("no-fly", zones))
    rows += [("unserved", f"{entry.site}, {entry.reason}") for entry in plan.unserved[:MOST_UNSERVED]]
    if len(plan.unserved) > MOST_UNSERVED:
        rows.append(("unserved", f"{len(plan.unserved) - MOST_UNSERVED} more, which the plan file lists"))
    if columns := columns_text(result.problem):
        rows.append(("columns", columns))
    if streets := result.problem._instance.streets:
        spent = f"graph {streets.graph_seconds:.1f} s, matrix {streets.matrix_seconds:.1f} s"
        rows.append(("streets", f"{streets.extract.name}, {CREDIT}; {spent}"))
    if (traffic := result.problem._instance.traffic) != 1:
        rows.append(("traffic", f"driving takes {traffic:g} times as long"))
    if result.run:
        rows.append(("assumed", assumptions(result.problem)))
    if run := result.run:
        how = f"{' + '.join(run.searches)}, seed {run.seed}, {run.workers} worker{'s' * (run.workers > 1)}"
        rows.append(("search", f"{how}, {run.seconds:.1f} s" + ", interrupted" * run.interrupted))
    rows.append(("check", verdict_text(result)))
    rows += [("broken", str(violation)) for violation in result.violations]
    return rows
