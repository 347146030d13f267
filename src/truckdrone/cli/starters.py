"""The commands that write something to start from."""

from pathlib import Path

import click

from truckdrone.cli.flags import FILE
from truckdrone.cli.help import Command
from truckdrone.cli.terminal import say
from truckdrone.custom.compiler import header
from truckdrone.errors import InputError
from truckdrone.formats.saving import save_text
from truckdrone.variants.example_files import EXAMPLES, write_example


@click.command(cls=Command, epilog=f"VARIANT is one of {', '.join(EXAMPLES)}.")
@click.argument("variant")
@click.option("--customers", type=click.IntRange(0), default=20, show_default=True, metavar="N")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, metavar="N")
@click.option("--out", type=FILE, metavar="NAME", help="Write NAME.csv and NAME.toml. [default: the variant's name]")
def example(variant: str, customers: int, seed: int, out: Path | None = None) -> None:
    """Write a random instance: a site table, a problem file, and for `general` a table of vehicles.

    `clinics` is a hospital network, with a table of as many orders as --customers says.
    """
    *tables, problem = write_example(variant, customers, seed, out or Path(variant))
    say(f"wrote {', '.join(map(str, tables))} and {problem}; try: truckdrone solve {problem}")


@click.command("new-penalty", cls=Command)
@click.argument("name", type=FILE, required=False)
@click.option(
    "--like",
    type=click.Choice(["scaffold", "no_fly", "toll_zone", "quiet_hours", "lateness", "waiting_time", "whole"]),
    default="scaffold",
    help="Start from this example; `whole` is a whole penalty, the others add a rule.",
)
@click.option("--header", "wants_header", is_flag=True, help="Print truckdrone.h instead.")
def new_penalty(like: str, wants_header: bool, name: Path | None = None) -> None:
    """Write NAME.c, a commented rule of your own that works as it is."""
    if wants_header:
        say(header().read_text())
        return
    if name is None:
        raise InputError("give the new file a NAME")
    path = name if name.suffix == ".c" else Path(f"{name}.c")
    if path.exists():
        raise InputError(f"{path} exists and would be lost; choose another name")
    save_text(path, (header().parent / "examples" / f"{like}.c").read_text())
    say(f"wrote {path}; try: truckdrone solve SITES --penalty {path}")
