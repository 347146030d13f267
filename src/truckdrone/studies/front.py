"""The plans between two goals, such as least cost and earliest finish: those that no other plan beats in both.

Each goal is first sought alone. Between a finish and another goal lie the best plans under some deadlines; between
cost and energy, the cheapest under some taxes on energy. Every plan is then checked under the problem's own rules.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError, listing
from truckdrone.problem import FileName, Problem, read, scenario_of
from truckdrone.studies.finish import finish_text, finish_title
from truckdrone.studies.front_chart import draw_front
from truckdrone.studies.runner import Runner
from truckdrone.studies.study import Study, settings_and_rules, warnings_of
from truckdrone.studies.tasks import Record, Task

GOALS = ("cost", "makespan", "energy")
MOST_POINTS = 1000
ENERGY_FIRST = 100  # energy is taxed to this multiple of all other costs, which then only break ties
SAME = 1e-6  # figures that differ by less than this share
LABELS = {"objective": "quickest", "finish_within": "within {:g}", "energy_tax": "tax {:g}"}  # in a plan's name
NO_TRADE_OFF = "one plan is the best that was found for both goals, so there is nothing between them"

Options = Mapping[str, Any]


def find_front(
    problem: Any,
    between: Sequence[str] | str = ("cost", "makespan"),
    *,
    points: int = 8,
    out: FileName | None = None,
    jobs: int | None = None,
    client: Any = None,
    fresh: bool = False,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Study:
    """Looks for so many plans `between` two of cost, makespan and energy, and lists those that no other beats in both.

    The folder `out` gets each plan too. The rest is as for `run_bench`.
    """
    goals, (settings, rules) = _goals(between), settings_and_rules(options)
    if not 2 <= points <= MOST_POINTS:
        raise InputError(f"--points must be from 2 to {MOST_POINTS:,}")
    if "objective" in rules:
        raise InputError("a front has two objectives; name them with --between, and leave --objective out")
    folder = None if out is None else Path(out)
    search = _Search(_base(problem, goals, rules), settings, Runner(folder, jobs, client, fresh, progress))
    ends = search.between(goals, points - 2)

    plans = _serving_most(search.base, [record for record in search.records if not record.failure])
    front, records = _unbeaten(plans, goals), search.records
    faults = [record.fault for record in records if record.is_lost]
    failed = (end.fault for end in ends if end.failure and not end.is_lost)
    faults += (f"{'the front lacks an end' if front else 'there is no plan'}. {fault}" for fault in failed)
    rows = [_cells(search, record) for record in front]
    study = Study(
        list(rows[0]) if rows else goals,
        [list(row.values()) for row in rows],
        records,
        faults,
        search.resumed,
        warnings=[*warnings_of([search.base]), *[NO_TRADE_OFF] * (len(front) == 1 and not faults)],
    )
    if folder:
        study.save(folder)
        draw_front(search.base, goals, front, plans, folder / "chart.png")
    return study


def _goals(between: Sequence[str] | str) -> list[str]:
    names = between.split(",") if isinstance(between, str) else list(between)
    said = {"makespan" if (name := own.strip().lower()) == "finish" else name for own in names}
    if len(said) != 2 or not said <= set(GOALS):
        raise InputError(f"--between cannot be {','.join(names)!r}: name two of {listing(GOALS)}, as in cost,energy")
    return [goal for goal in GOALS if goal in said]


def _base(problem: Any, goals: Sequence[str], rules: Options) -> Problem:
    """Under its own rules, and with its energy counted if that is a goal."""
    base = read(problem, **rules)
    if "energy" not in goals:
        return base.with_options(base.variant, objective="cost")
    if "energy_tax" not in base.options:
        raise InputError(f"{base.variant} does not count the energy of trucks; say --variant general")
    return base.with_options(base.variant, objective="cost", energy_tax=base.options["energy_tax"] or 0.0)


@dataclass
class _Search:
    base: Problem
    settings: Options
    runner: Runner
    records: list[Record] = field(default_factory=list)
    resumed: int = 0

    def between(self, goals: Sequence[str], count: int) -> list[Record]:
        """Solves for the ends, which it returns, and for so many plans between them."""
        cheapest, *quickest = ends = self.solve([{}, *[{"objective": "makespan"}] * ("makespan" in goals)])
        heavy_tax, far_end = {}, cheapest
        if "energy" in goals and not cheapest.failure and cheapest.totals["energy"] > 0:
            heavy_tax = self._taxed(ENERGY_FIRST * (cheapest.totals["cost"] or 1) / cheapest.totals["energy"])
            [far_end] = self.solve([heavy_tax])
            ends.append(far_end)
        if any(end.failure for end in ends):
            return ends
        if quickest:
            limits = _deadlines(quickest[0].totals["latest_finish"], far_end.totals["latest_finish"], count)
            self.solve([heavy_tax | {"finish_within": limit} for limit in limits])
        else:
            self.solve([self._taxed(tax) for tax in _taxes(cheapest.totals, far_end.totals, count)])
        return ends

    def _taxed(self, more: float) -> dict[str, float]:
        return {"energy_tax": float(f"{self.base.options['energy_tax'] + more:.4g}")}

    def solve(self, changes: Sequence[Options]) -> list[Record]:
        records, resumed = self.runner.solve([self._task(own) for own in changes])
        self.records += records
        self.resumed += resumed
        return records

    def _task(self, changes: Options) -> Task:
        name = " ".join([self.base.name, *(LABELS[option].format(value) for option, value in changes.items())])
        changed = self.base.with_options(self.base.variant, **changes)
        return Task(name, changed, self.settings, self.runner.out is not None, judged_as=self.base)


def _deadlines(soonest: float, latest: float, count: int) -> list[float]:
    """The last minutes are the dearest to save, so these lie closer together there."""
    if not 0 < soonest < latest * (1 - SAME):
        return []
    shares = ((number / (count + 1)) ** 1.3 for number in range(1, count + 1))
    return list(dict.fromkeys(float(f"{soonest * (latest / soonest) ** share:.5g}") for share in shares))


def _taxes(cheapest: Mapping[str, float], thriftiest: Mapping[str, float], count: int) -> list[float]:
    """On both sides of the tax at which the two ends cost the same. Their slopes are evenly spaced in angle."""
    dearer, saved = thriftiest["cost"] - cheapest["cost"], cheapest["energy"] - thriftiest["energy"]
    if dearer <= SAME * cheapest["cost"] or saved <= SAME * cheapest["energy"]:
        return []
    return [dearer / saved * math.tan(math.pi / 2 * number / (count + 1)) for number in range(1, count + 1)]


def _serving_most(problem: Problem, plans: Sequence[Record]) -> Sequence[Record]:
    """Under --allow-unserved, a plan that meets its deadline by leaving customers out is no answer."""
    if not (plans and scenario_of(problem).rules.allow_unserved):
        return plans
    fewest = min(plan.totals["unserved"] for plan in plans)
    return [plan for plan in plans if plan.totals["unserved"] == fewest]


def _unbeaten(plans: Sequence[Record], goals: Sequence[str]) -> list[Record]:
    """From the best in the first goal to the best in the second."""
    first, second = goals
    front: list[Record] = []
    for plan in sorted(plans, key=lambda plan: plan.totals[first]):
        if not front or plan.totals[second] < front[-1].totals[second] * (1 - SAME):
            ties = bool(front) and plan.totals[first] <= front[-1].totals[first] * (1 + SAME)
            front[len(front) - ties :] = [plan]
    return front


def _cells(search: _Search, record: Record) -> dict[str, str]:
    totals, base, folder = record.totals, search.base, search.runner.out
    cells = {"cost": f"{totals['cost']:.6g}", finish_title(base): finish_text(base, totals["makespan"])}
    titles = {"energy": "energy (kWh)", "trucks": "trucks", "by_drone": "by drone", "unserved": "unserved"}
    cells |= {title: f"{totals[name]:.6g}" for name, title in titles.items() if name in totals}
    if not (scenario_of(base).rules.allow_unserved or scenario_of(base).has_prizes):
        cells.pop("unserved", None)
    return cells | ({"plan": search.runner.plan_path(record).relative_to(folder).as_posix()} if folder else {})
