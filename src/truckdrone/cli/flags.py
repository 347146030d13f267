"""Flags made from the declared options. Values stay text here; whoever declared an option parses it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

import click

from truckdrone.cli.terminal import complain
from truckdrone.errors import InputError
from truckdrone.formats.read import READING
from truckdrone.model.options import Option, flag, options_of
from truckdrone.model.search_options import SEARCH_OPTIONS
from truckdrone.variants import PRESETS, VARIANTS

F = TypeVar("F", bound=Callable[..., Any])

FILE = click.Path(path_type=Path)
METAVARS = {int: "N", float: "X", tuple: "FILE", dict: "FILE"}


def _with_flags(function: F, options: Mapping[str, Option]) -> F:
    for name, option in reversed(list(options.items())):
        spellings = [f"{flag(name)}/{flag('no_' + name)}" if option.kind is bool else flag(name)]
        spellings += ["--break"] * (name == "break_time")  # as the column is called, which Python cannot
        metavar = "|".join(option.choices) or option.dimension.upper() or METAVARS.get(option.kind, "TEXT")
        details: dict[str, Any] = {} if option.kind is bool else {"metavar": metavar}
        if option.kind is dict:
            details |= {"multiple": True, "callback": lambda _, __, files: files or None}
        function = click.option(*spellings, name, default=None, help=option.help, **details)(function)
    return function


def stacked(*flags: Callable[[Any], Any]) -> Callable[[F], F]:
    """One decorator for them all."""
    return lambda function: reduce(lambda below, add: add(below), reversed(flags), function)


def search_flags(*names: str) -> Callable[[F], F]:
    """The named search settings, or all."""
    return flags_for({name: SEARCH_OPTIONS[name] for name in names or SEARCH_OPTIONS})


def flags_for(options: Mapping[str, Option]) -> Callable[[F], F]:
    return lambda function: _with_flags(function, options)


def problem_flags(function: F) -> F:
    """--variant, the options of reading, and every preset's options."""
    options: dict[str, Option] = {}
    for preset in PRESETS:
        for name, option in options_of(preset.OPTIONS).items():
            first = options.setdefault(name, option)
            options[name] = replace(first, choices=tuple(dict.fromkeys(first.choices + option.choices)))
    function = _with_flags(function, {**READING, **options})
    about = f"The set of rules: {', '.join(VARIANTS)}. [default: by the input and the options]"
    return click.option("--variant", metavar="NAME", help=about)(function)


def pairs(flag_name: str, words: Iterable[str]) -> dict[str, str]:
    found = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not (name and equals and value) or name in found:
            raise InputError(f"{flag_name} takes NAME=VALUE, each name once, not {word!r}")
        found[name] = value
    return found


def _last_file(_: click.Context, option: click.Parameter, files: tuple[Path, ...]) -> Path | None:
    for file in files[:-1]:
        complain(f"warning: only the last {option.opts[0]} is used, and not {file}; one file may hold many rules")
    return files[-1] if files else None


penalty_flag = click.option(
    "--penalty",
    type=FILE,
    multiple=True,
    callback=_last_file,
    metavar="FILE",
    help="A rule of your own, in C or Python; see new-penalty.",
)
check_flag = click.option(
    "--check",
    type=FILE,
    multiple=True,
    callback=_last_file,
    metavar="FILE.py",
    help="Your own check of that rule: check(plan), or local rules.",
)
param_flag = click.option(
    "--param",
    "params",
    multiple=True,
    metavar="NAME=X",
    callback=lambda _, __, words: pairs("--param", words),
    help="A number for them.",
)
