"""The commands that work on one problem."""

import sys
import time
from pathlib import Path
from typing import Any

import click

import truckdrone
from truckdrone.cli.flags import FILE, Command, rule_flags, search_flags
from truckdrone.cli.terminal import INFEASIBLE, INTERRUPTED, progress_bar, say, show_result
from truckdrone.errors import InputError
from truckdrone.formats.saving import ensure_writable
from truckdrone.pipeline.budget import setting
from truckdrone.report.figures import ensure_picture
from truckdrone.result import Result

output_flag = click.option("-o", "--output", type=FILE, metavar="PLAN.json", help="Write the plan, with its timetable.")
plot_flag = click.option("--plot", "picture", type=FILE, metavar="FILE", help="Draw the plan: .png, .svg or .pdf.")


def _prepare(instance: Path, output: Path | None, picture: Path | None) -> None:
    """Finds out before the search whether its results can be kept."""
    for path, ensure in [(output, ensure_writable), (picture, ensure_picture)]:
        if path and path.resolve() == instance.resolve():
            raise InputError(f"{path}: this is the input, and would be overwritten")
        if path:
            ensure(path)


def _deliver(result: Result, output: Path | None, picture: Path | None) -> None:
    if output:
        result.save(output)
    show_result(result)
    if picture:
        truckdrone.plot(result, picture)
    for path in filter(None, [output, picture]):
        say(f"  {'wrote':<14}{path}")
    sys.exit(INTERRUPTED if result.run and result.run.interrupted else 0 if result.feasible else INFEASIBLE)


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@output_flag
@plot_flag
@click.option("--initial", type=FILE, metavar="PLAN", help="Start from this plan, and never return a worse one.")
@search_flags()
@rule_flags
def solve(instance: Path, output: Path | None = None, picture: Path | None = None, **options: Any) -> None:
    """Find a plan for INSTANCE, and check it."""
    _prepare(instance, output, picture)
    with progress_bar("searching") as progress:
        if limit := setting("time_limit", options.get("time_limit")):
            # Starting Python is set-up too, and all of it was this thread's work.
            options["time_limit"] = max(limit - time.thread_time(), limit / 2)
        result = truckdrone.solve(instance, progress=progress, **options)
    _deliver(result, output, picture)


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@click.option("--out", type=FILE, metavar="DIR", required=True, help="The folder to write into.")
@search_flags("time_limit", "iterations", "seed", "encoding", "neighbours")
@rule_flags
def generate(instance: Path, out: Path, **options: Any) -> None:
    """Write the .drone, .par and .tour files that LKH-3 reads."""
    files = truckdrone.generate(instance, out, **options)
    for path in (files.drone, files.par, files.tour):
        say(str(path))


@click.command(cls=Command)
@click.argument("par", type=FILE)
def run(par: Path) -> None:
    """Run LKH-3 on a .par file, and write the .outtour beside it."""
    say(str(truckdrone.run(par)))


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@click.argument("plan", type=FILE)
@output_flag
@plot_flag
@rule_flags
def validate(
    instance: Path, plan: Path, output: Path | None = None, picture: Path | None = None, **options: Any
) -> None:
    """Check PLAN (.json or .outtour), and name every rule that it breaks.

    Without --variant, the rules are those that the plan was made under. With it, they come from this call alone.
    """
    _prepare(instance, output, picture)
    _deliver(truckdrone.validate(instance, plan, **options), output, picture)


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@click.argument("plan", type=FILE)
@click.option("-o", "--output", type=FILE, metavar="FILE", help=".png, .svg or .pdf. [default: the plan's name, .png]")
@rule_flags
def plot(instance: Path, plan: Path, output: Path | None = None, **options: Any) -> None:
    """Draw PLAN (.json or .outtour)."""
    _deliver(truckdrone.validate(instance, plan, **options), None, output or plan.with_suffix(".png"))
