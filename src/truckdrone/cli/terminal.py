"""How the commands print: text, rows, warnings and progress."""

import os
import shutil
import sys
import textwrap
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

import click

from truckdrone.progress import Progress

INFEASIBLE, WRONG_INPUT, INTERRUPTED = 1, 2, 130


def _printable(text: str) -> str:
    """A site's name must not be able to steer the terminal."""
    return "".join(letter if letter.isprintable() or letter in "\n\t" else repr(letter)[1:-1] for letter in text)


def _echo(text: str, err: bool) -> None:
    """A terminal that has hung up, or a pipe that was closed, must not keep the files from being written."""
    try:
        click.echo(text, err=err)
    except OSError:
        silence(sys.stderr if err else sys.stdout)


def silence(stream: TextIO) -> None:
    """Python would try again as it ends, and print a traceback."""
    with suppress(OSError), Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def say(text: str, err: bool = False) -> None:
    _echo(_printable(text), err)


def complain(text: str) -> None:
    say(text, err=True)


def _wrapped(text: str) -> str:
    """Only for a person; a program reads one line a row."""
    if not sys.stdout.isatty():
        return text
    lines = textwrap.wrap(text, max(shutil.get_terminal_size().columns - 17, 30), break_on_hyphens=False)
    return ("\n" + " " * 16).join(lines)


def show_rows(title: str, rows: Sequence[tuple[str, str]], colours: Mapping[str, str], err: bool = False) -> None:
    _echo(click.style(_printable(title), bold=True), err)
    for label, text in rows:
        _echo(f"  {label:<14}" + click.style(_wrapped(_printable(text)), fg=colours.get(label)), err)


def show_table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, cells)) for cells in zip(columns, *rows, strict=True)]
    for first, *rest in [columns, *rows]:
        say(
            "  ".join(
                [first.ljust(widths[0]), *(cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))]
            )
        )


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """It appears with the first news, if a person is watching, and is gone when the block ends."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.TextColumn(title), progress.BarColumn(), progress.TimeElapsedColumn())
    best_column = progress.TextColumn("{task.fields[best]}")
    bar = progress.Progress(*columns, best_column, console=Console(stderr=True), transient=True)
    task = bar.add_task("", total=None, best="")

    def update(done: float, total: float | None, best: float | None, bound: float | None = None) -> None:
        with suppress(OSError):
            bar.start()
        known = (
            f"{name} {value:.6g}" for name, value in (("best so far", best), ("bound", bound)) if value is not None
        )
        bar.update(task, completed=done, total=total, best=", ".join(known))

    try:
        yield update
    finally:
        with suppress(OSError):
            bar.stop()


def command_began() -> float:
    """On the monotonic clock. Starting Python is set-up too, and all of it was this thread's work."""
    return time.monotonic() - min(time.thread_time(), 0.6)
