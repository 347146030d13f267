"""The `truckdrone` command. Only this package prints."""

import signal
import sys
from typing import Any

import click

from truckdrone import __version__
from truckdrone.cli import stages, starters, studies
from truckdrone.cli.terminal import INFEASIBLE, INTERRUPTED, WRONG_INPUT, complain
from truckdrone.errors import InputError, TruckdroneError


class Commands(click.Group):
    """Turns our errors into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except TruckdroneError as error:
            complain(f"error: {error}")
            sys.exit(WRONG_INPUT if isinstance(error, InputError) else INFEASIBLE)
        except KeyboardInterrupt:
            complain("interrupted")
            sys.exit(INTERRUPTED)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=Commands,
    commands=[
        stages.solve,
        stages.validate,
        stages.plot,
        stages.report,
        studies.sweep,
        studies.bench,
        starters.example,
        starters.new_penalty,
        stages.generate,
        stages.run,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, prog_name="truckdrone")
def command() -> None:
    """Plan deliveries by trucks and drones.

    Exit status: 0 done; 1 the plan breaks a rule, or none was found; 2 wrong input; 130 interrupted.
    """


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    command()
