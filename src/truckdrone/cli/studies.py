"""The commands that solve many problems."""

import sys
from pathlib import Path
from typing import Any

import click

from truckdrone.cli.flags import FILE, Command, rule_flags, search_flags
from truckdrone.cli.terminal import INFEASIBLE, complain, progress_bar, say, show_table
from truckdrone.errors import InputError, suggestion
from truckdrone.pipeline.budget import SETTINGS, cores, setting


@click.command(cls=Command)
@click.argument("manifests", type=FILE, nargs=-1, required=True, metavar="MANIFEST.csv...")
@click.option("--group", "groups", multiple=True, metavar="NAME", help="Only this group; may be repeated.")
@click.option("--jobs", type=click.IntRange(1, 1024), metavar="N", help="Cases side by side. [default: the cores]")
@click.option("--cases", "each", is_flag=True, help="List every case too.")
@search_flags()
@rule_flags
def bench(
    manifests: tuple[Path, ...], groups: tuple[str, ...], each: bool, jobs: int | None = None, **settings: Any
) -> None:
    """Solve the cases of a manifest, each with one worker, and compare them with their references.

    Flags given here override the manifest's options.
    """
    from truckdrone.bench import table
    from truckdrone.bench.manifest import read_manifest
    from truckdrone.bench.runner import solve_cases

    for name in settings.keys() & SETTINGS.keys():
        setting(name, settings[name])
    cases = [case for manifest in manifests for case in read_manifest(manifest)]
    known = list(dict.fromkeys(case.group for case in cases))
    for group in set(groups) - set(known):
        raise InputError(f"there is no group {group!r}; {suggestion(group, known)}")
    cases = [case for case in cases if case.group in groups or not groups]

    outcomes = []
    with progress_bar("solving") as progress:
        for outcome in solve_cases(cases, settings, jobs or cores()):
            outcomes.append(outcome)
            if progress:
                progress(len(outcomes), len(cases), None)
    outcomes.sort(key=lambda outcome: cases.index(outcome.case))
    if each:
        for outcome in outcomes:
            say(f"{outcome.case.name} {outcome.objective} {outcome.case.reference} {table.gap(outcome) or 0:+.3%}")
    show_table(table.COLUMNS, table.group_rows(outcomes))
    faults = [f"{o.case.name}: {o.failure}" for o in outcomes if o.failure]
    faults += [
        f"{o.case.name}: {o.objective:.8g} is under the proven optimum {o.case.reference}"
        for o in outcomes
        if table.undercuts_optimum(o)
    ]
    for fault in faults:
        complain(fault)
    sys.exit(INFEASIBLE if faults else 0)
