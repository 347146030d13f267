"""The commands that work on one problem."""

import time
from pathlib import Path
from typing import Any

import click

import truckdrone
from truckdrone.cli.flags import FILE, check_flag, flags_for, param_flag, penalty_flag, problem_flags, search_flags
from truckdrone.cli.help import Command
from truckdrone.cli.outputs import Outputs, output_flags, tiles_flag
from truckdrone.cli.terminal import command_began, progress_bar, say
from truckdrone.model.search_options import SEARCH_OPTIONS
from truckdrone.solving.close import SLOWER
from truckdrone.solving.prove import for_proof
from truckdrone.solving.settings import Settings, has_default_limit, uncounted_seconds
from truckdrone.solving.solve import with_truck_alone

NOT_OF_THE_PROBLEM = (*SEARCH_OPTIONS, "initial", "penalty", "check", "params")
LEAST_DEFAULT_SECONDS = 0.5  # starting Python takes as long as a small problem's whole default, and must not use it up


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@output_flags
@click.option("--save-problem", type=FILE, metavar="FILE", help="Write all options as a problem file: .toml or .json.")
@click.option("--initial", type=FILE, metavar="PLAN", help="Start from this plan, and never return a worse one.")
@penalty_flag
@check_flag
@param_flag
@search_flags()
@problem_flags
def solve(instance: Path, **options: Any) -> None:
    """Find a plan for INSTANCE, and check it.

    INSTANCE is a table of sites (CSV, xlsx, JSON), a problem file, or a benchmark's file or folder. A table needs lat
    and lon (or x and y), and its first row is the depot. It may have id, kind, weight, service, earliest, latest and
    drone. Quantities take units. `truckdrone example general` writes a day and a table of vehicles to start from.

    \b
        truckdrone solve stops.xlsx --vehicles vans.csv --roads city.osm.pbf --sheets day.xlsx --report day.html
    """
    started = command_began()
    outputs = Outputs.taken_from(options)
    search = {name: options.pop(name) for name in NOT_OF_THE_PROBLEM if name in options}
    problem = truckdrone.read(instance, **options)
    settings = Settings.of(problem, **{name: value for name, value in search.items() if name in SEARCH_OPTIONS})
    outputs.prepare(problem, search.get("initial"), search)
    proving = settings.search == "exact" and "initial" not in search
    outputs.save_problem(for_proof(problem) if proving else problem, settings)
    is_default = has_default_limit(problem, search.get("time_limit"))
    if (limit := settings.time_limit) and not (is_default and "penalty" in search):  # that one counts from later
        spare = min(0.015 * limit, 1)  # for a last check that takes long, and for Python to shut down
        spent = time.monotonic() - started - uncounted_seconds(problem) + outputs.seconds_needed(problem) + spare
        least = min(limit, LEAST_DEFAULT_SECONDS) if is_default else limit / 10
        search |= {"time_limit": max(limit - spent, least), "iterations": settings.iterations}
    with progress_bar("searching") as progress:
        result = truckdrone.solve(problem, progress=progress, **search)
    outputs.deliver(result)


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@click.option("--out", type=FILE, metavar="DIR", required=True, help="The folder to write into.")
@penalty_flag
@param_flag
@search_flags("time_limit", "iterations", "seed", "encoding", "neighbours")
@problem_flags
def generate(instance: Path, out: Path, **options: Any) -> None:
    """Write the .drone, .par and .tour files that LKH-3 reads."""
    files = truckdrone.generate(instance, out, **options)
    for path in (files.drone, files.par, files.tour):
        say(str(path))


@click.command(cls=Command)
@click.argument("par", type=FILE)
@penalty_flag
def run(par: Path, penalty: Path | None = None) -> None:
    """Run LKH-3 on a .par file, and write the .outtour beside it."""
    say(str(truckdrone.run(par, penalty=penalty)))


def _check(instance: Path, plan: Path, outputs: Outputs, options: dict[str, Any]) -> None:
    result = truckdrone.validate(instance, plan, **options)
    outputs.prepare(result.problem, plan, options)
    outputs.deliver(with_truck_alone(result) if outputs.report and "slower" not in options else result)


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@click.argument("plan", type=FILE)
@flags_for({"slower": SLOWER})
@output_flags
@penalty_flag
@check_flag
@param_flag
@problem_flags
def validate(instance: Path, plan: Path, **options: Any) -> None:
    """Check PLAN (.json, .outtour or .sol), and name every rule that it breaks.

    Without --variant, the rules are those that the plan was made under. With it, they come from this call alone.
    """
    _check(instance, plan, Outputs.taken_from(options), options)


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@click.argument("plan", type=FILE)
@click.option("-o", "--output", type=FILE, metavar="FILE", help=".png, .svg or .pdf. [default: the plan's name, .png]")
@click.option("--timeline", is_flag=True, help="Draw the timeline, not the map.")
@problem_flags
def plot(instance: Path, plan: Path, timeline: bool, output: Path | None = None, **options: Any) -> None:
    """Draw PLAN (.json, .outtour or .sol)."""
    path = output or plan.with_suffix(".png")
    _check(instance, plan, Outputs(timeline=path) if timeline else Outputs(plot=path), options)


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@click.argument("plan", type=FILE)
@click.option("-o", "--output", type=FILE, metavar="FILE", help="[default: the plan's name, .html]")
@tiles_flag
@penalty_flag
@check_flag
@param_flag
@problem_flags
def report(instance: Path, plan: Path, output: Path | None = None, **options: Any) -> None:
    """Write one HTML page about PLAN (.json, .outtour or .sol), which works offline."""
    _check(
        instance, plan, Outputs(report=output or plan.with_suffix(".html"), tiles=options.pop("tiles", None)), options
    )
