"""Problems under many options: a table and charts."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from os import PathLike
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from truckdrone.errors import InputError
from truckdrone.problem import FileName, Problem, present, read, scenario_of
from truckdrone.report.simulation import Chance
from truckdrone.studies.manifest import in_groups, is_manifest, read_manifest
from truckdrone.studies.measures import DELAYS, RUNS, ensure_known, mean_text, total_names
from truckdrone.studies.runner import Runner
from truckdrone.studies.study import (
    ensure_few,
    over_instances,
    seeded,
    settings_and_rules,
    totals_in,
    values_of,
    warnings_of,
)
from truckdrone.studies.sweep_chart import Label, Sweep, plot_sweep
from truckdrone.studies.tasks import Record, Task
from truckdrone.variants import VARIANTS

MOST_SOLVES = 100_000
DEFAULT = "default"  # as a value, leaves the option out


class SweptInput(NamedTuple):
    source: Any
    options: Mapping[str, Any] = {}
    group: str = "all"


def run_sweep(
    problem: Any,
    vary: Mapping[str, Sequence[Any]] | None = None,
    *,
    cases: Mapping[str, Mapping[str, Any]] | None = None,
    groups: Sequence[str] = (),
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

    `problem` may also be a manifest, or a list of either; the figures are then means over the instances of each group.
    `show` names totals to list beside the objective. `clean` is the share of runs that break no rule, as `simulate`
    finds it, and is listed whenever the margin varies. The rest is as for `run_bench`.
    """
    simulates = "margin" in (vary or ()) or (spread, day_spread, runs) != (None, None, None)
    shown = total_names([*show, *["clean"] * simulates])
    chance = Chance.of(spread=spread, day_spread=day_spread, runs=runs or RUNS) if {*DELAYS} & {*shown} else None
    choices, instances = _choices(vary or {}, cases), _instances(problem, groups)
    ensure_few(seeds * len(instances) * math.prod(map(len, choices.values())), MOST_SOLVES)
    folder, has_groups = None if out is None else Path(out), len({instance.group for instance in instances}) > 1

    labels, tasks, objectives = list[Label](), [], set()
    for instance in instances:
        for label, settings, varied in _variants(instance, choices, present(options)):
            objectives.add(scenario_of(varied).objective_name)
            name = " ".join([varied.name, *(f"{axis}={key}" for axis, key in zip(choices, label, strict=True))])
            for own in seeded(varied, settings, seeds):
                labels.append((instance.group, *label) if has_groups else label)
                tasks.append(Task(name, varied, own, keep_plans and folder is not None, chance))
    records, resumed = Runner(folder, jobs, client, fresh, progress).solve(tasks)
    ensure_known(shown, totals := totals_in(records))

    points: dict[Label, list[Record]] = {}
    for label, record in zip(labels, records, strict=True):
        points.setdefault(label, []).append(record)
    listed = total_names([*["saving"] * ("saving" in totals), *shown])
    axes, objective = [*["group"] * has_groups, *choices], objectives.pop() if len(objectives) == 1 else "objective"
    columns = [*axes, objective, "best", "worst", *listed, "failed"]
    rows = [[*label, *_figures(own, seeds, listed)] for label, own in points.items()]
    faults = list(dict.fromkeys(record.fault for record in records if record.failure))
    title = varied.name if len(instances) == 1 else f"{len(instances)} instances"
    warnings = warnings_of(task.problem for task in tasks)
    sweep = Sweep(columns, rows, records, faults, resumed, title, objective, axes, points, seeds, warnings=warnings)
    if folder:
        sweep.save(folder)
        plot_sweep(sweep, folder / "chart.png")
        for total in shown:
            plot_sweep(sweep, folder / f"chart-{total}.png", total=total)
    return sweep


# By axis, and by a value's name on it: the options that it sets.
Choices = Mapping[str, Mapping[str, Mapping[str, Any]]]


def _choices(vary: Mapping[str, Sequence[Any]], cases: Mapping[str, Mapping[str, Any]] | None) -> Choices:
    if not (vary or cases):
        raise InputError("say what to try, as in --vary drones=0,1,2, or with --case")
    axes = {
        name: {str(value): {name: None if value == DEFAULT else value} for value in values}
        for name, values in vary.items()
    }
    return {**({"case": cases} if cases else {}), **axes}


def _instances(problem: Any, groups: Sequence[str]) -> list[SweptInput]:
    found: list[SweptInput] = []
    for source in problem if isinstance(problem, list | tuple) else [problem]:
        if isinstance(source, str | PathLike) and is_manifest(Path(source)):
            found += (SweptInput(case.file, case.options, case.group) for case in read_manifest(Path(source)))
        else:
            found.append(SweptInput(source))
    return in_groups(found, groups)


def _variants(
    instance: SweptInput, choices: Choices, options: Mapping[str, Any]
) -> Iterator[tuple[Label, dict[str, Any], Problem]]:
    """With the search's settings. Where the variant is left open, all get the widest that any calls for, so that their
    objectives can be compared."""
    calls = {}
    for label in product(*choices.values()):
        changes = (axis[key] for axis, key in zip(choices.values(), label, strict=True))
        settings, rules = settings_and_rules(
            {**instance.options, **options, **{k: v for own in changes for k, v in own.items()}}
        )
        calls[label] = settings, rules, read(instance.source, **rules)
    called_for = (found.variant for _, rules, found in calls.values() if "variant" not in rules)
    widest = max(called_for, key=list(VARIANTS).index, default=None)
    for label, (settings, rules, found) in calls.items():
        yield label, settings, found.with_options(rules.get("variant", widest))


def _figures(records: Sequence[Record], seeds: int, listed: Sequence[str]) -> list[str]:
    cells = [over_instances(records, seeds, pick) for pick in (fmean, min, max)]
    cells += (mean_text(name, values_of(records, name)) for name in listed)
    return [*cells, str(len(records) - len(values_of(records)))]
