"""Every released name, argument, attribute and flag is still there. Release 3135920 wrote the list."""

import dataclasses
import inspect
import json
from pathlib import Path
from pkgutil import resolve_name

import click
import pytest

from truckdrone.cli import command

RELEASED = json.loads((Path(__file__).parent / "v2" / "interface.json").read_text())


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_name_is_where_it_was_and_has_what_it_had(name):
    found, released = resolve_name(name), RELEASED["names"][name].split()
    if not inspect.isclass(found):
        ordered = list(inspect.signature(found).parameters)
    else:
        ordered = [field.name for field in dataclasses.fields(found)] if dataclasses.is_dataclass(found) else []
    assert set(released) <= {*ordered, *dir(found)}
    kept = [member for member in released if member in ordered]
    assert [member for member in ordered if member in released] == kept


@pytest.mark.parametrize("name", RELEASED["flags"])
def test_a_command_has_its_flags(name):
    parameters = command.get_command(click.Context(command), name).params
    assert set(RELEASED["flags"][name].split()) <= {flag for p in parameters for flag in (*p.opts, *p.secondary_opts)}
