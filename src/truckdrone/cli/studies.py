"""The commands that solve many problems."""

import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

import truckdrone
from truckdrone.cli.flags import FILE, flags_for, pairs, problem_flags, search_flags, stacked
from truckdrone.cli.help import Command
from truckdrone.cli.terminal import INFEASIBLE, complain, progress_bar, show_table
from truckdrone.errors import InputError
from truckdrone.native.drone_file import safe_name
from truckdrone.report.simulation import CHANCE
from truckdrone.studies.study import Study

MOST_WARNINGS = 20

GROUP = click.option(
    "--group", "groups", multiple=True, metavar="NAME", help="Only this group of a manifest; may be repeated."
)
SHOW = click.option(
    "--show", multiple=True, metavar="TOTAL", help="List this total too, such as truck_distance, by_drone or clean."
)
KEEP_PLANS = click.option("--keep-plans", is_flag=True, help="Keep each plan in the folder for results too.")


study_flags = stacked(
    click.option("--out", type=FILE, metavar="DIR", help="The folder for results and tables. [default: NAME-results]"),
    click.option("--fresh", is_flag=True, help="Solve again what that folder holds already."),
    click.option("--jobs", type=click.IntRange(1, 1024), metavar="N", help="Solves side by side. [default: the cores]"),
    click.option("--scheduler", "client", metavar="ADDRESS", help="Solve on this Dask cluster."),
)


def _carry_out(study: Callable[..., Study], name: str, options: dict[str, Any]) -> None:
    out = options.setdefault("out", Path(f"{safe_name(name)}-results"))
    with progress_bar("solving") as bar:
        done = study(progress=lambda count, total: bar(count, total, None), **options)
    for warning in done.warnings[:MOST_WARNINGS]:
        complain(f"warning: {warning}")
    if len(done.warnings) > MOST_WARNINGS:
        complain(f"warning: there are {len(done.warnings) - MOST_WARNINGS:,} more; `solve` shows those of one input")
    show_table(done.columns, done.rows)
    for fault in done.faults:
        complain(fault)
    resumed = f"; {done.resumed} of {len(done.records)} were there already (--fresh solves them again)" * bool(
        done.resumed
    )
    complain(f"results are in {out}{resumed}")
    sys.exit(INFEASIBLE if done.faults else 0)


@click.command(cls=Command)
@click.argument("manifests", type=FILE, nargs=-1, required=True, metavar="MANIFEST.csv...")
@GROUP
@click.option("--seeds", type=click.IntRange(1), metavar="N", help="Solves for each case. [default: 1]")
@SHOW
@study_flags
@KEEP_PLANS
@search_flags()
@problem_flags
def bench(manifests: tuple[Path, ...], **options: Any) -> None:
    """Solve the cases of a manifest, and compare them with their references.

    Each case gets one worker. Flags given here override the manifest's options. Started again, it goes on with what is
    missing.
    """
    _carry_out(partial(truckdrone.run_bench, manifests), manifests[0].stem, options)


@click.command(cls=Command)
@click.argument("instance", type=FILE, nargs=-1, required=True, metavar="INSTANCE...")
@click.option(
    "--vary",
    multiple=True,
    metavar="OPTION=A,B,...",
    help="Values to try; `default` leaves the option out. May be repeated.",
)
@click.option(
    "--case",
    "cases",
    multiple=True,
    metavar='"OPTION=A ..."',
    help="A set of options to try, or `default`. May be repeated.",
)
@click.option("--seeds", type=click.IntRange(1), metavar="N", help="Solves for each combination. [default: 3]")
@GROUP
@SHOW
@flags_for({name: CHANCE[name] for name in ("spread", "day_spread")})
@click.option("--runs", type=click.IntRange(1), metavar="N", help="Random days for each plan's `clean`. [default: 200]")
@study_flags
@KEEP_PLANS
@search_flags()
@problem_flags
def sweep(instance: tuple[Path, ...], vary: tuple[str, ...], cases: tuple[str, ...], **options: Any) -> None:
    """Solve INSTANCE under many options, for a table and a chart.

    With several instances, or a manifest, the table has their means and the chart has box plots.

    \b
        truckdrone sweep stops.csv --vary drones=0,1,2,3 --vary endurance=20,40
    """
    grid = {
        name.replace("-", "_"): [v.strip() for v in values.split(",")] for name, values in pairs("--vary", vary).items()
    }
    named = {
        case: {
            name.replace("-", "_"): value
            for name, value in pairs("--case", [] if case == "default" else case.split()).items()
        }
        for case in cases
    }
    _carry_out(partial(truckdrone.run_sweep, instance, grid, cases=named), instance[0].resolve().stem, options)


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@study_flags
@KEEP_PLANS
@search_flags()
@problem_flags
def fleet(instance: Path, **options: Any) -> None:
    """Compare fleets for INSTANCE: the cheapest and the quickest day with each number of trucks and drones.

    Here --trucks and --drones take lists such as 2,4,8 or 1-5. Without them, 0 to 2 drones are tried on about as many
    trucks as the cheapest plan takes. --time-limit is for each solve.

    \b
        truckdrone fleet stops.csv --trucks 2-5 --drones 0-3 --fixed-cost 150 --shift 8h
    """
    options |= {name: _counts(name, options[name]) for name in ("trucks", "drones") if name in options}
    _carry_out(partial(truckdrone.size_fleet, instance), f"{instance.resolve().stem}-fleet", options)


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@click.option("--between", metavar="A,B", help="Two of cost, makespan and energy. [default: cost,makespan]")
@click.option("--points", type=int, metavar="N", help="How many plans to look for. [default: 8]")
@study_flags
@search_flags()
@problem_flags
def front(instance: Path, **options: Any) -> None:
    """List the plans for INSTANCE between the least cost and the earliest finish, or the least energy.

    The folder for results, by default NAME-front-results, gets the table, a chart and each plan. --time-limit is for
    each solve.

    \b
        truckdrone front stops.csv --vehicles vans.csv --between cost,energy
    """
    _carry_out(partial(truckdrone.find_front, instance), f"{instance.resolve().stem}-front", options)


def _counts(name: str, text: str) -> list[int]:
    spans = [re.fullmatch(r"\s*(\d{1,4})(?:-(\d{1,4}))?\s*", part) for part in text.split(",")]
    ranges = [range(int(span[1]), int(span[2] or span[1]) + 1) if span else () for span in spans]
    if not all(ranges):
        raise InputError(f"--{name} cannot be {text!r}: give whole numbers, such as 2,4,8 or 1-5")
    return [count for counts in ranges for count in counts]
