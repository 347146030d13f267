"""How many trucks, and how many drones? The cheapest and the quickest day for each fleet."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from operator import itemgetter
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError
from truckdrone.problem import FileName, Problem, read, scenario_of
from truckdrone.report.figures import literal, plain_frame, save_figure
from truckdrone.report.look import colour
from truckdrone.studies.finish import finish_text, finish_title
from truckdrone.studies.runner import Runner
from truckdrone.studies.study import Study, settings_and_rules, warnings_of
from truckdrone.studies.tasks import Record, Task

MOST_FLEETS = 400
GOALS = ("cost", "makespan")

Fleet = tuple[int, int]  # the trucks, and the drones on each


def size_fleet(
    problem: Any,
    trucks: Sequence[int] | None = None,
    drones: Sequence[int] = (0, 1, 2),
    *,
    out: FileName | None = None,
    jobs: int | None = None,
    client: Any = None,
    keep_plans: bool = False,
    fresh: bool = False,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Study:
    """Solves a problem under `general`, for cost and for makespan, with each number of trucks and of drones.

    Without `trucks`, counts near the number that the cheapest plan takes are tried. The rest is as for `run_bench`.
    """
    settings, rules = settings_and_rules(options)
    if "objective" in rules or rules.pop("variant", "general") != "general":
        raise InputError("fleets are compared under the variant general, by both cost and makespan")
    base, folder = read(problem, "general", **rules), None if out is None else Path(out)
    runner, drones = Runner(folder, jobs, client, fresh, progress), sorted(set(drones))

    def task(count: float, carried: int, goal: str) -> Task:
        varied = base.with_options(trucks=count, drones=carried, objective=goal)
        return Task(
            f"{base.name} trucks={count} drones={carried} {goal}", varied, settings, keep_plans and folder is not None
        )

    if trucks is None and drones:
        trucks = _truck_counts_to_try(
            runner.solve([task(math.inf, count, "cost") for count in {drones[0], drones[-1]}])[0]
        )
    fleets = list(product(sorted(set(trucks or ())), drones))
    if not 0 < len(fleets) <= MOST_FLEETS:
        raise InputError(f"from 1 to {MOST_FLEETS} fleets can be compared, and these are {len(fleets):,}")
    records, resumed = runner.solve([task(*fleet, goal) for fleet in fleets for goal in GOALS])

    best = {fleet: _best_within(fleet, records, scenario_of(base).rules.allow_unserved) for fleet in fleets}
    faults = [record.fault for record in records if record.is_lost]
    faults += [] if any(best.values()) else [f"no fleet has a plan. {records[-1].fault}"]
    finish = finish_title(base)
    columns = ["trucks", "drones", "least cost", f"its {finish}", "its trucks", f"best {finish}", "its cost"]
    study = Study(
        columns,
        [[*map(str, fleet), *_cells(base, found)] for fleet, found in best.items()],
        records,
        faults,
        resumed,
        warnings=warnings_of([base]),
    )
    if folder:
        study.save(folder)
        _draw(base, best, folder / "chart.png")
    return study


def _truck_counts_to_try(records: Sequence[Record]) -> list[int]:
    if not (used := [int(record.totals["trucks"]) for record in records if not record.failure]):
        raise InputError(f"no plan was found with any number of trucks: {records[-1].failure}")
    step = max(1, round(max(used) / 10))
    return [count for count in range(max(used) - 2 * step, max(used) + 3 * step, step) if count > 0]


def _best_within(fleet: Fleet, records: Sequence[Record], may_miss: bool) -> list[Mapping[str, float]]:
    """The totals for each goal. A plan will do for any larger fleet too, so more vehicles never look worse."""
    plans = [
        r.totals
        for r in records
        if not r.failure and r.totals["trucks"] <= fleet[0] and r.options["drones"] <= fleet[1]
    ]
    ranks = [(*["unserved"] * may_miss, *GOALS), ("unserved", *GOALS[::-1])]  # a lost prize is in the cost
    return [min(plans, key=itemgetter(*rank)) for rank in ranks] if plans else []


def _cells(problem: Problem, found: Sequence[Mapping[str, float]]) -> list[str]:
    if not found:
        return ["no plan", "", "", "", ""]
    (cheapest, quickest), ends = found, [finish_text(problem, plan["makespan"]) for plan in found]
    costs = [
        f"{plan['cost']:.6g}" + f" ({plan['unserved']:g} unserved)" * bool(plan["unserved"])
        for plan in (cheapest, quickest)
    ]
    return [costs[0], ends[0], f"{cheapest['trucks']:g}", ends[1], costs[1]]


def _draw(problem: Problem, best: Mapping[Fleet, Sequence[Mapping[str, float]]], path: Path) -> None:
    from matplotlib.figure import Figure

    scenario, trucks = scenario_of(problem), sorted({count for count, _ in best})
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    figure.suptitle(literal(problem.name))
    titles = "the least cost", "the earliest finish" if scenario.clock.is_of_day else "the least makespan"
    for place, (goal, title, ax) in enumerate(zip(GOALS, titles, figure.subplots(1, 2), strict=True)):
        for number, drones in enumerate(sorted({drones for _, drones in best})):
            values = [found[place][goal] if (found := best[count, drones]) else math.nan for count in trucks]
            ax.plot(trucks, values, "o-", color=colour(number), label=f"{drones} drone{'s' * (drones != 1)} each")
        ax.set(xticks=trucks, xlim=(trucks[0] - 0.4, trucks[-1] + 0.4), xlabel="trucks at the most", title=title)
        plain_frame(ax)
    if scenario.clock.is_of_day:
        ax.yaxis.set_major_formatter(lambda time, _: finish_text(problem, time))
    ax.legend(frameon=False, fontsize=9)
    save_figure(ax, path)
