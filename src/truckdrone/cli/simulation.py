"""The command that plays a plan with random times."""

import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

import truckdrone
from truckdrone.cli.flags import FILE, flags_for, param_flag, penalty_flag, problem_flags
from truckdrone.cli.help import Command
from truckdrone.cli.outputs import STANDARD_OUTPUT, Outputs
from truckdrone.cli.terminal import INFEASIBLE, complain, say, show_rows
from truckdrone.errors import InputError
from truckdrone.report.risks import MOST_SHOWN, outcome, percent, weak_points
from truckdrone.report.simulation import CHANCE, Chance, Simulation
from truckdrone.result import delay_row


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@click.argument("plan", type=FILE)
@flags_for(CHANCE)
@click.option("-o", "--output", type=FILE, metavar="FILE.json", help="Write every chance; - is standard output.")
@click.option("--plot", type=FILE, metavar="FILE", help="Draw the weakest points: .png, .svg or .pdf.")
@click.option("--report", type=FILE, metavar="FILE.html", help="Write the plan's page, with these runs.")
@penalty_flag
@param_flag
@problem_flags
def simulate(instance: Path, plan: Path, **options: Any) -> None:
    """Play PLAN many times with random times, and list what goes wrong most often.

    Departures and holds stay as planned, and flights keep their times.

    \b
        truckdrone simulate day.toml plan.json --spread 10% --day-spread 3% --plot risks.png
    """
    outputs, chance = Outputs.taken_from(options), Chance.of(**{name: options.pop(name, None) for name in CHANCE})
    if outputs.output and outputs.output.resolve() == plan.resolve():
        raise InputError(f"{plan}: this is an input, and would be overwritten")
    if outputs.report == STANDARD_OUTPUT:
        raise InputError("only the chances can go to standard output; name a file for the report")
    result = truckdrone.validate(instance, plan, **options)
    outputs.prepare(result.problem, plan, options)
    simulation, aside = Simulation.of(result, chance), outputs.output == STANDARD_OUTPUT
    show_rows(f"{result.problem.name} ({result.problem.variant})", _rows(simulation), {"broken": "red"}, aside)
    for warning in (*result.warnings, *["the runs are not held to your own rule"] * ("penalty" in options)):
        complain(f"warning: {warning}")
    if aside:
        click.echo(simulation.to_json().encode(errors="backslashreplace"), nl=False)
    for path, write in (
        (None if aside else outputs.output, simulation.save),
        (outputs.plot, partial(truckdrone.plot_simulation, simulation)),
        (outputs.report, partial(truckdrone.write_report, result, simulation=simulation)),
    ):
        if path:
            write(path)
            say(f"  {'wrote':<14}{path}", aside)
    sys.exit(0 if result.feasible or result.tolerated_delay else INFEASIBLE)


def _rows(simulation: Simulation) -> list[tuple[str, str]]:
    result, points = simulation.result, weak_points(simulation)
    rows = [("clean", outcome(simulation))]
    for point in points[:MOST_SHOWN]:
        rows.append((point.risk, f"{percent(point.chance)}: {point.name}" + f", {point.remark}" * bool(point.remark)))
    if len(points) > MOST_SHOWN:
        rows.append(("more", f"{len(points) - MOST_SHOWN} with a smaller chance, which --output lists"))
    if result.feasible or result.tolerated_delay:
        return [*rows, ("delay", delay_row(result))]
    return rows + [("broken", str(violation)) for violation in result.violations]
