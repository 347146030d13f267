"""One problem under many options: a table and a chart."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any

from truckdrone.errors import InputError, suggestion
from truckdrone.model.options import flag
from truckdrone.problem import FileName, read, scenario_of
from truckdrone.report.figures import literal, new_axes, save_figure
from truckdrone.report.look import colour
from truckdrone.report.simulation import Chance
from truckdrone.studies.runner import Runner
from truckdrone.studies.study import Study, parted
from truckdrone.studies.tasks import Record, Task
from truckdrone.variants import VARIANTS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_SOLVES = 100_000
DELAYS, RUNS = {"clean", "tolerated_delay"}, 200
DEFAULT = "default"  # as a value, leaves the option out


@dataclass(frozen=True)
class Sweep(Study):
    title: str
    objective: str
    axes: Sequence[str]
    points: Mapping[tuple[str, ...], Sequence[Record]]  # by the values on the axes


def run_sweep(
    problem: Any,
    vary: Mapping[str, Sequence[Any]] | None = None,
    *,
    cases: Mapping[str, Mapping[str, Any]] | None = None,
    seeds: int = 3,
    show: Sequence[str] = (),
    spread: float | str | None = None,
    day_spread: float | str | None = None,
    runs: int | None = None,
    out: FileName | None = None,
    jobs: int | None = None,
    client: Any = None,
    keep_plans: bool = False,
    fresh: bool = False,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Sweep:
    """Solves a problem for every combination of `vary`'s values, under each of the named `cases`, with several seeds.

    `show` names totals to list beside the objective. `clean` is the share of runs that break no rule, as `simulate`
    finds it, and is listed whenever the margin varies. The rest is as for `run_bench`.
    """
    shown = [name.replace("-", "_") for name in show]
    shown += ["clean"] * ("margin" in (vary or ()) or (spread, day_spread, runs) != (None, None, None))
    chance = Chance.of(spread=spread, day_spread=day_spread, runs=runs or RUNS) if DELAYS & {*shown} else None
    axes = {
        name: {str(value): {name: None if value == DEFAULT else value} for value in values}
        for name, values in (vary or {}).items()
    }
    choices: dict[str, Mapping[str, Mapping[str, Any]]] = {**({"case": cases} if cases else {}), **axes}
    if not choices:
        raise InputError("say what to try, as in --vary drones=0,1,2, or with --case")
    if not 0 < seeds * math.prod(map(len, choices.values())) <= MOST_SOLVES:
        raise InputError(f"a sweep must have from 1 to {MOST_SOLVES:,} solves")
    folder, tasks, labels = None if out is None else Path(out), [], list(product(*choices.values()))
    calls = {}
    for label in labels:
        changes = {
            name: value for axis, key in zip(choices.values(), label, strict=True) for name, value in axis[key].items()
        }
        settings, rules = parted(options | changes)
        calls[label] = settings, rules, read(problem, **rules)
    # Where the variant is left open, all get the widest that any calls for, so that their objectives can be compared.
    called_for = (found.variant for _, rules, found in calls.values() if "variant" not in rules)
    widest, objectives = max(called_for, key=list(VARIANTS).index, default=None), set()
    for label, (settings, rules, found) in calls.items():
        variant = found.with_options(rules.get("variant", widest))
        objectives.add(scenario_of(variant).objective_name)
        name = " ".join([variant.name, *(f"{axis}={key}" for axis, key in zip(choices, label, strict=True))])
        first = settings.get("seed", 0)
        tasks += [
            Task(name, variant, settings | {"seed": seed}, keep_plans and folder is not None, chance)
            for seed in range(first, first + seeds)
        ]
    records, resumed = Runner(folder, jobs, client, fresh, progress).solve(tasks)

    points = {label: records[i * seeds : (i + 1) * seeds] for i, label in enumerate(labels)}
    totals = list(dict.fromkeys(name for record in records for name in record.totals))
    if totals and (unknown := [name for name in shown if name not in (*totals, *DELAYS)]):
        raise InputError(f"--show {unknown[0]} is no total of this variant; {suggestion(unknown[0], totals)}")
    shown = list(dict.fromkeys([*(["saving"] if "saving" in totals else []), *shown]))
    objective = objectives.pop() if len(objectives) == 1 else "objective"
    columns = [*choices, objective, "best", "worst", *shown, "failed"]
    rows = [[*label, *_figures(group, shown)] for label, group in points.items()]
    faults = list(dict.fromkeys(f"{record.name}: {record.failure}" for record in records if record.failure))
    sweep = Sweep(columns, rows, records, faults, resumed, variant.name, objective, list(choices), points)
    if folder:
        sweep.save(folder)
        plot_sweep(sweep, folder / "chart.png")
    return sweep


def _values(records: Sequence[Record], total: str | None = None) -> list[float]:
    values = (record.objective if total is None else record.totals.get(total) for record in records)
    return [value for value in values if value is not None]


def _figures(records: Sequence[Record], shown: Sequence[str]) -> list[str]:
    values = _values(records)
    cells = [f"{summed(values):.6g}" if values else "" for summed in (fmean, min, max)]
    for name in shown:
        totals = _values(records, name)
        cells.append(
            format(fmean(totals), ".1%" if name.endswith("saving") or name in DELAYS else ".6g") if totals else ""
        )
    return [*cells, str(len(records) - len(values))]


def plot_sweep(
    sweep: Sweep, path: FileName | None = None, *, ax: "Axes | None" = None, total: str | None = None
) -> "Axes":
    """The objective, or another total, along the first axis: the mean over the seeds, with a bar from best to worst."""
    ax = ax or new_axes(7, 4.4, shown=path is None)
    ticks = list(dict.fromkeys(label[0] for label in sweep.points))
    for number, rest in enumerate(dict.fromkeys(label[1:] for label in sweep.points)):
        groups = [_values(sweep.points[tick, *rest], total) or [math.nan] for tick in ticks]
        means = [fmean(group) for group in groups]
        spread = [[abs(end(group) - mean) for group, mean in zip(groups, means, strict=True)] for end in (min, max)]
        label = ", ".join(f"{axis} = {value}" for axis, value in zip(sweep.axes[1:], rest, strict=True))
        style = "o" if sweep.axes[0] == "case" else "o-"
        ax.errorbar(range(len(ticks)), means, spread, fmt=style, capsize=3, color=colour(number), label=literal(label))
    ax.set_xticks(
        range(len(ticks)),
        [literal(tick).replace(" ", "\n") for tick in ticks],
        fontsize=8 if max(map(len, ticks)) > 9 else 10,
    )
    ax.set_xlim(-0.4, len(ticks) - 0.6)
    ax.set_xlabel(flag(sweep.axes[0])[2:])
    ax.set_ylabel((total or sweep.objective).replace("_", " "))
    ax.set_title(literal(sweep.title))
    ax.grid(axis="y", color="#eeeeee")
    ax.spines[["top", "right"]].set_visible(False)
    if len(sweep.axes) > 1:
        ax.legend(frameon=False, fontsize=9)
    if path is not None:
        save_figure(ax, path)
    return ax
