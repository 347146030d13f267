"""The `truckdrone` command. Only this package prints."""

import gc
import io
import signal
import sys
from importlib import import_module
from typing import Any

import click

from truckdrone import __version__
from truckdrone.cli.terminal import INFEASIBLE, INTERRUPTED, WRONG_INPUT, complain, progress_bar
from truckdrone.errors import OUT_OF_MEMORY, InputError, TruckdroneError
from truckdrone.progress import BARS

# Each command's module, which is loaded only when that command is called.
COMMANDS = {
    "solve": ("stages", "Find a plan for a table of sites or a benchmark file."),
    "replan": ("replanning", "Plan the rest of a day that has begun, or edit a plan."),
    "validate": ("stages", "Check a plan, and name the rules that it breaks."),
    "simulate": ("simulation", "Play a plan with random times, and find its weak points."),
    "plot": ("stages", "Draw a plan."),
    "report": ("stages", "Write an HTML page about a plan."),
    "vroom": ("vroom", "Answer a request in VROOM's JSON, as the program vroom does."),
    "fleet": ("studies", "Find out how many trucks and drones a day needs."),
    "front": ("studies", "List the plans between least cost and earliest finish, or least energy."),
    "sweep": ("studies", "Solve one problem under many options."),
    "bench": ("studies", "Solve a manifest's cases, and compare them with references."),
    "example": ("starters", "Write a random instance of any variant."),
    "new-penalty": ("starters", "Write a C file for a rule of your own."),
    "generate": ("stages", "Write the files that LKH-3 reads."),
    "run": ("stages", "Run LKH-3 on them."),
}


class Commands(click.Group):
    """Turns our errors into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        bars = BARS.set(progress_bar)
        try:
            return super().invoke(ctx)
        except TruckdroneError as error:
            complain(f"error: {error}")
            sys.exit(WRONG_INPUT if isinstance(error, InputError) else INFEASIBLE)
        except MemoryError:
            complain(f"error: {OUT_OF_MEMORY}")
            sys.exit(INFEASIBLE)
        except KeyboardInterrupt:
            complain("interrupted")
            sys.exit(INTERRUPTED)
        finally:
            BARS.reset(bars)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        found: click.Command = getattr(
            import_module(f"truckdrone.cli.{COMMANDS[cmd_name][0]}"), cmd_name.replace("-", "_")
        )
        return found

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, about) for name, (_, about) in COMMANDS.items()])


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="truckdrone")
def command() -> None:
    """Plan deliveries by trucks and drones.

    Exit status: 0 done; 1 the plan breaks a rule, or none was found; 2 wrong input; 130 interrupted.
    """


def main() -> None:
    gc.set_threshold(100_000)  # a large plan has that many objects, and next to no garbage
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may have letters that the terminal lacks
    command()
