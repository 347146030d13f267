"""What users get back: a checked plan with its figures, and its summary in a few lines."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from html import escape
from pathlib import Path
from statistics import fmean
from typing import Any, Self

from truckdrone.checker import check, holds_if_slower, tolerance
from truckdrone.checker.slower import Tolerance
from truckdrone.errors import listing
from truckdrone.formats.kept_sites import columns_of
from truckdrone.formats.plan_file import plan_text
from truckdrone.formats.saving import save_text
from truckdrone.model.instance import Instance
from truckdrone.model.options import storable
from truckdrone.model.plan import OPTIMAL_WITHIN, Change, Plan, Run
from truckdrone.model.streets import CREDIT, Streets
from truckdrone.model.tandem import as_tandem
from truckdrone.model.timetable import Event, Flight, Violation
from truckdrone.problem import (
    FileName,
    Problem,
    all_orders,
    instance_of,
    own_options,
    preset_of,
    scenario_of,
    warnings_about,
)
from truckdrone.reading_notes import assumptions, columns_text
from truckdrone.replan_notes import alarms, is_only_late, replan_rows

DIMENSIONS = {
    "makespan": "time",
    "last_delivery": "time",
    "longest_day": "time",
    "truck_distance": "distance",
    "drone_distance": "distance",
}
ENERGY_UNITS = {"energy": "kWh", "drone_energy": "J"}
MOST_UNSERVED = 20
SCANT_DELAY = 0.01
ADVICE_ON_DELAY = (
    f"a rule breaks if the day is only {SCANT_DELAY:.0%} slower than planned; --margin 10% leaves room for that"
)


@dataclass(frozen=True, repr=False)
class Result:
    """Every figure here comes from the Python checker. Look at `feasible` before you use the plan."""

    problem: Problem
    plan: Plan
    objective: float
    violations: tuple[Violation, ...]
    timetable: tuple[Event, ...]
    flights: tuple[Flight, ...]
    totals: Mapping[str, float]
    truck_alone: Self | None = None  # the best plan found without drones
    run: Run | None = None
    warnings: tuple[str, ...] = ()
    # Each part of the rules, and whether code other than the search's own has checked it.
    checked: Mapping[str, bool] = field(default_factory=lambda: {"base rules": True})
    bound: float | None = None  # from the exact search: no plan is better; infinite if none is feasible
    needs_drones: str = ""  # why there is no `truck_alone`, where the day cannot be done without drones

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def gap(self) -> float | None:
        """The share of the objective by which a better plan could still lie under it."""
        if self.bound is None or not self.feasible:
            return None
        return 1 - self.bound / self.objective if self.objective else 0.0

    @property
    def optimal(self) -> bool:
        """Whether the plan is proven to be the best, to within 0.001%."""
        return self.gap is not None and self.gap <= OPTIMAL_WITHIN

    @property
    def objective_name(self) -> str:
        """The total that is the objective, or just "objective" under an added rule."""
        return "objective" if "added rule" in self.checked else scenario_of(self.problem).objective_name

    @property
    def saving(self) -> float | None:
        """The share of the truck-alone objective that the drones save."""
        if not (self.feasible and self.truck_alone and self.truck_alone.objective > 0):
            return None
        return 1 - self.objective / self.truck_alone.objective

    @property
    def energy_saving(self) -> float | None:
        """The same for energy, in variants that count it."""
        if not (self.feasible and self.truck_alone and self.truck_alone.totals.get("energy")):
            return None
        return 1 - self.totals["energy"] / self.truck_alone.totals["energy"]

    @property
    def tolerated_delay(self) -> float:
        """The share by which all driving and work can take longer before a base rule breaks; infinite if none can."""
        return self._tolerance.share

    @property
    def first_to_break(self) -> Violation | None:
        """On a day that is just slower than that."""
        return self._tolerance.first

    @property
    def changes(self) -> tuple[Change, ...]:
        """After a replan: each order that has a new vehicle or time."""
        return self.plan.changes or ()

    @cached_property
    def _tolerance(self) -> Tolerance:
        return tolerance(scenario_of(self.problem), self.plan, self.violations)

    def save(self, path: FileName) -> None:
        """Writes the plan file."""
        save_text(Path(path), self.to_json())

    def to_json(self) -> str:
        details: dict[str, Any] = {
            "feasible": self.feasible,
            **({} if self.bound is None else {"bound": self.bound, "gap": self.gap, "optimal": self.optimal}),
            "violations": [asdict(violation) for violation in self.violations],
            "tolerated_delay": self.tolerated_delay,
            "first_to_break": self.first_to_break and asdict(self.first_to_break),
            "slower": scenario_of(self.problem).rules.slower or None,
            "checked_independently": dict(self.checked),
            "instance": self.problem.name,
            "options": storable({**own_options(self.problem), **instance_of(self.problem).reading}),
            "sites": columns_of(instance_of(self.problem)),
            "units": asdict(instance_of(self.problem).units),
            "totals": dict(self.totals),
            "truck_alone": self.truck_alone
            and {"objective": self.truck_alone.objective, **vars(self.truck_alone.plan)},
            "needs_drones": self.needs_drones or None,
            "saving": self.saving,
            "energy_saving": self.energy_saving,
            "run": self.run and asdict(self.run),
            "warnings": self.warnings,
            "columns": columns_text(self.problem) or None,
            "no_fly": preset_of(self.problem).sky.about_zones() or None,
            "flights": [vars(flight) for flight in self.flights],
            "timetable": [vars(event) for event in self.timetable],
        }
        return plan_text(self.plan, self.problem.variant, self.objective, details)

    def _repr_html_(self) -> str:
        rows = (
            f'<tr><th>{escape(label)}</th><td style="text-align:left">{escape(text)}</td></tr>'
            for label, text in summary(self)
        )
        # Notebooks would read what stands between dollar signs as a formula.
        content = f"<b>{escape(headline(self))}</b><table>{''.join(rows)}</table>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'

    def __repr__(self) -> str:
        state = "feasible" if self.feasible else f"infeasible ({len(self.violations)} broken rules)"
        return f"<Result {self.problem.name}: {self.objective_name} {self.objective:.6g}, {state}>"


def judge(problem: Problem, plan: Plan) -> Result:
    """The only way from a plan to a result: through the checker."""
    verdict = preset_of(problem).terms.reported(scenario_of(problem), check(scenario_of(problem), plan))
    return Result(
        problem,
        plan,
        verdict.objective,
        verdict.violations,
        verdict.timetable,
        verdict.flights,
        verdict.totals,
        warnings=(*warnings_about(problem), *verdict.warnings),
    )


def with_advice_on_delay(result: Result) -> Result:
    scenario = scenario_of(result.problem)
    if (
        not (result.feasible and scenario.clock.is_of_day)
        or result.plan.now is not None
        or scenario.rules.margin
        or scenario.rules.slower
    ):
        return result
    if holds_if_slower(scenario, result.plan, SCANT_DELAY):
        return result
    return replace(result, warnings=(*result.warnings, ADVICE_ON_DELAY))


# ---- The summary ----


def figure(result: Result, total: str, value: float | None = None) -> str:
    """One of the result's totals, or another value of the same kind, with its unit."""
    value = result.totals.get(total, result.objective) if value is None else value
    unit = ENERGY_UNITS.get(total) or instance_of(result.problem).units.of(DIMENSIONS.get(total, ""))
    if math.isnan(value):
        return "unknown"
    return f"{value:{',.0f' if value >= 1e6 else '.6g'}} {unit}".strip()


def headline(result: Result) -> str:
    objective = result.objective_name
    text = (
        f"{result.problem.name} ({result.problem.variant}): {objective.replace('_', ' ')} {figure(result, objective)}"
    )
    return (
        text
        if result.feasible
        else f"{text}, {'LATE' if is_only_late(result.plan, result.violations) else 'INFEASIBLE'}"
    )


def verdict_text(result: Result) -> str:
    verdict = "feasible: every rule holds" if result.feasible else "INFEASIBLE"
    if is_only_late(result.plan, result.violations):
        verdict = "LATE, and so not feasible: the times below cannot be met; every other rule holds"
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


def _proof_scope(result: Result) -> str:
    tandem = as_tandem(scenario_of(result.problem))
    is_limited = tandem and tandem.rules.job_order == "fixed" and tandem.order_matters
    return " under --job-order fixed; the free order may allow a better plan" if is_limited else ""


def delay_text(result: Result) -> str:
    """Cut off, so that the plan does hold at the figure."""
    if math.isinf(share := result.tolerated_delay):
        return "any"
    digits = int(share < 1)
    return f"{math.floor(share * 10 ** (2 + digits) + 1e-6) / 10**digits:,.{digits}f}%"


def delay_row(result: Result) -> str:
    if result.first_to_break is None:
        return "no rule breaks, however slow the day is"
    first = result.first_to_break
    return f"driving and work may take {delay_text(result)} longer; beyond that, {first.message} ({first.rule})"


def traffic_text(instance: Instance) -> str:
    if not (periods := instance.periods):
        return f"driving takes {instance.traffic:g} times as long" * (instance.traffic != 1)
    factors, classes = [period.factor for period in periods], {period.road for period in periods} - {""}
    how_long = " to ".join(dict.fromkeys(f"{end(factors):.3g}" for end in (min, max)))
    rows = f"{len(periods)} period{'s' * (len(periods) > 1)}" + f" on {len(classes)} classes of road" * (
        len(classes) > 1
    )
    return f"driving takes {how_long} times as long in {rows}"


def working_hours(result: Result) -> str:
    """From the first departure to the last return, where the input has clock times."""
    clock = scenario_of(result.problem).clock
    if not (clock.is_of_day and result.timetable):
        return ""
    first, last = min(event.start for event in result.timetable), max(event.end for event in result.timetable)
    return f"{clock.text(first)} to {clock.text(last)}"


def street_rows(result: Result, streets: Streets) -> list[tuple[str, str]]:
    driving, spent = streets.driving, f"graph {streets.graph_seconds:.1f} s, matrix {streets.matrix_seconds:.1f} s"
    how = f"traffic keeps {driving.drive_on}; a truck is {driving.truck}" + "; no ferries" * driving.avoid_ferries
    rows = [("streets", f"{streets.extract.name}, {CREDIT}; {spent}; {how}")]
    if crossings := streets.crossings:
        drives = [event for event in result.timetable if event.action == "drive"]
        legs = [f"{e.vehicle} from {e.origin} to {e.site}" for e in drives if (e.origin, e.site) in crossings]
        rows.append(("by ferry", listing(legs, most=20) or "no leg of this plan"))
    return rows


def flown_in(result: Result) -> list[str]:
    """The customers that a drone serves, or the orders that it carries."""
    return list(dict.fromkeys(name for flight in result.flights for name in flight.orders or flight.customers))


def _late(result: Result) -> list[str]:
    scenario = scenario_of(result.problem)
    handled = (event for event in result.timetable if event.does_task) if scenario.tasks.due else ()
    times = {
        e.order or e.site: scenario.lateness(scenario.site_of(e.site, e.order), e.start)
        for e in sorted(handled, key=lambda e: e.start)
    }
    return [f"{name} by {scenario.words.duration(time)}" for name, time in times.items() if time]


def summary(result: Result) -> list[tuple[str, str]]:
    """Rows of a label and a text."""
    objective, plan = result.objective_name, result.plan
    rows = [(objective.replace("_", " "), figure(result, objective))]
    if result.run and result.problem.assumed.get("objective") == "cost":
        rows[0] = (rows[0][0], f"{rows[0][1]} (for the quickest plan, say --objective makespan)")
    if result.bound is not None:
        rows.append(("proof", proof_text(result) + _proof_scope(result)))
    if result.truck_alone and result.saving is not None:
        rows.append(("truck alone", f"{figure(result.truck_alone, objective)}; the drones save {result.saving:.1%}"))
    if result.needs_drones:
        rows.append(("truck alone", result.needs_drones))
    if result.truck_alone and result.energy_saving is not None:
        alone = figure(result.truck_alone, "energy")
        rows.append(
            ("energy", f"{figure(result, 'energy')} against {alone}; the drones save {result.energy_saving:.1%}")
        )
    rows = [*(("URGENT", alarm) for alarm in alarms(result.violations)), *rows]
    rows += replan_rows(plan, scenario_of(result.problem).words)
    if hours := working_hours(result):
        if ends := [event.end for event in result.timetable if event.action == "serve"]:
            hours += f"; the last delivery ends at {scenario_of(result.problem).clock.text(max(ends))}"
        rows.append(("day", hours))
    others = [f"{name.replace('_', ' ')} {figure(result, name)}" for name in result.totals if name != objective]
    if others:
        rows.append(("totals", ", ".join(others)))
    if plan.opened:
        rows.append(("opened", listing([f"{opening.site} ({opening.type})" for opening in plan.opened], most=20)))
    if flown := flown_in(result):
        rows.append(("by drone", f"{len(flown)} of {all_orders(result.problem)}: {listing(flown, most=30)}"))
    elif result.totals:
        rows.append(("by drone", "nobody"))
    if left := [flight.details["battery_left"] for flight in result.flights if "battery_left" in flight.details]:
        rows.append(("battery", f"a sortie leaves {min(left):.0%} at the least, and {fmean(left):.0%} on average"))
    if zones := preset_of(result.problem).sky.about_zones():
        rows.append(("no-fly", zones))
    if late := _late(result):
        rows.append(("late", listing(late, MOST_UNSERVED)))
    rows += [("unserved", f"{entry.name}, {entry.reason}") for entry in plan.unserved[:MOST_UNSERVED]]
    if len(plan.unserved) > MOST_UNSERVED:
        rows.append(("unserved", f"{len(plan.unserved) - MOST_UNSERVED} more, which the plan file lists"))
    if columns := columns_text(result.problem):
        rows.append(("columns", columns))
    if streets := instance_of(result.problem).streets:
        rows += street_rows(result, streets)
    if traffic := traffic_text(instance_of(result.problem)):
        rows.append(("traffic", traffic))
    if slower := scenario_of(result.problem).rules.slower:
        rows.append(("slower", f"in these figures, driving and work take {100 * slower:g}% longer than usual"))
    if result.feasible or result.tolerated_delay:
        rows.append(("delay", delay_row(result)))
    if run := result.run:
        rows.append(("assumed", assumptions(result.problem)))
        how = f"{' + '.join(run.searches)}, seed {run.seed}, {run.workers} worker{'s' * (run.workers > 1)}"
        rows.append(("search", f"{how}, {run.seconds:.1f} s" + ", interrupted" * run.interrupted))
    rows.append(("check", verdict_text(result)))
    rows += [("broken", str(violation)) for violation in result.violations]
    return rows
