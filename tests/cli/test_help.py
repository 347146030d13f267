import re

import click

from truckdrone.cli.stages import solve


def flags_in(text):
    return set(re.findall(r"--[a-z][\w-]*", text))


def test_the_help_is_short_and_names_every_flag(cli):
    options = (option for option in solve.params if isinstance(option, click.Option))
    flags, text = {max(option.opts, key=len) for option in options}, cli("solve", "--help").stdout
    assert len(text.splitlines()) < 80
    assert text.index("--sheets") < text.index("--rotor-k1")
    explained = flags_in(cli("solve", "--help-on", "all").stdout)
    assert flags - explained == {"--help-on"}


def test_help_on_a_variant_has_its_flags_alone(cli):
    flags = flags_in(cli("solve", "--help-on", "mtspds").stdout)
    assert {"--max-stations", "--drones"} <= flags and "--dual-radius" not in flags
    assert "batteries" in cli("solve", "--help-on", "battery").stderr
