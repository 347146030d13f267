"""The command that stands in for the program `vroom`."""

import json
import re
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

import click

from truckdrone import __version__
from truckdrone.cli.flags import FILE, flags_for, search_flags
from truckdrone.cli.help import Command
from truckdrone.cli.terminal import INTERRUPTED, command_began, complain
from truckdrone.errors import InputError, TruckdroneError, listing
from truckdrone.formats.json_file import parse_json
from truckdrone.formats.read import READING, finished
from truckdrone.formats.saving import ensure_writable, save_text
from truckdrone.formats.text import Source, blaming, decode
from truckdrone.formats.vroom.instance import instance_of
from truckdrone.formats.vroom.places import lacking_matrices
from truckdrone.formats.vroom.reader import read_request
from truckdrone.formats.vroom.request import Request
from truckdrone.model.options import Option, options_of
from truckdrone.model.streets import Driving
from truckdrone.problem import Problem, preset_of, scenario_of
from truckdrone.report.vroom.answer import Answer
from truckdrone.solving.pool import closing_seconds
from truckdrone.solving.settings import cores, default_seconds, uncounted_seconds
from truckdrone.solving.vroom import search
from truckdrone.variants.general import GeneralOptions

INTERNAL, INPUT, ROUTING = 1, 2, 3
ROADS = {name: READING[name] for name in ("roads", *options_of(Driving))}
SORTIES = {name: options_of(GeneralOptions)[name] for name in ("loops", "depot_to_depot")}
SERVER = {"host": "-a", "port": "-p", "router": "-r"}
LIMIT, THREADS, LEVEL = Option(float, ""), Option(int, "", least=1), Option(int, "")
EFFORTS = (0.03, 0.06, 0.1, 0.25, 0.5, 1)  # by -x: shares of the usual time
PATIENCE = 3  # -l is a limit and no order, so it buys at most this multiple of that time


class NoRoadsError(TruckdroneError):
    """VROOM would ask a server."""


class Effort(NamedTuple):
    limit: str | None = None
    threads: str = "4"
    explore: str = "5"
    iterations: str | None = None
    seed: str | None = None

    def settings(self, problem: Problem, spent: float) -> dict[str, Any]:
        seconds = default_seconds(problem) * EFFORTS[min(LEVEL.parse("explore", self.explore), len(EFFORTS) - 1)]
        if self.limit is not None:
            limit = LIMIT.parse("limit", self.limit)
            seconds = min(
                max(0.98 * limit - spent - 2 * closing_seconds(problem), limit / 10, 1e-3), PATIENCE * seconds
            )
        workers = min(THREADS.parse("threads", self.threads), cores())
        is_timed = self.iterations is None or self.limit is not None
        budget = {"iterations": self.iterations, "time_limit": seconds if is_timed else None}
        return {"workers": workers, "seed": self.seed, **budget}


@click.command(cls=Command)
@click.argument("inline", metavar="[JSON]", required=False)
@click.option("-i", "--input", "source", type=FILE, metavar="FILE", help="Read this, and not standard input.")
@click.option("-o", "--output", type=FILE, metavar="FILE", help="Write this, and not standard output.")
@click.option("-l", "--limit", metavar="SECONDS", help="The most time for the whole command.")
@click.option("-t", "--threads", metavar="N", help="The most cores to use. [default: 4]")
@click.option("-x", "--explore", metavar="0..5", help="A lower level searches for less time. [default: 5]")
@click.option("-c", "--choose-eta", is_flag=True, help="Time the vehicles' own steps, and list what they break.")
@click.option("-g", "--geometry", is_flag=True, help="Give each route's line and distance.")
@click.option("-a", "--host", multiple=True, hidden=True)
@click.option("-p", "--port", multiple=True, hidden=True)
@click.option("-r", "--router", multiple=True, hidden=True)
@flags_for(SORTIES | ROADS)
@search_flags("iterations", "seed")
@click.version_option(__version__, "-v", "--version", prog_name="truckdrone")
def vroom(choose_eta: bool, geometry: bool, output: Path | None = None, **options: Any) -> None:
    """Answer a request in VROOM's JSON, as the program vroom does. A vehicle may also have "drones".

    No server is called: the input has its own matrices, or --roads names an OpenStreetMap extract.
    Exit status: 0 done; 1 internal error; 2 wrong input; 3 no roads.

    \b
        truckdrone vroom -i day.json -l 10 > answer.json
    """
    began, target = command_began(), None
    if unused := [flag for name, flag in SERVER.items() if options.pop(name)]:
        complain(f"warning: no server is called, so {listing(unused)} is not used")
    try:
        if output and options.get("source") and output.resolve() == options["source"].resolve():
            raise InputError(f"{output}: this is the input, and would be overwritten")
        if output:
            ensure_writable(output)
        target, request = output, _request(options.pop("source", None), options.pop("inline", None))
        reading, rules = ({name: options.pop(name) for name in own if name in options} for own in (ROADS, SORTIES))
        problem = _problem(request, reading, rules, geometry)
        answer, status = _answer(request, problem, None if choose_eta else Effort(**options), geometry, began)
    except TruckdroneError as error:
        complain(f"[Error] {error}")
        status = ROUTING if isinstance(error, NoRoadsError) else INPUT if isinstance(error, InputError) else INTERNAL
        answer = {"code": status, "error": str(error)}
    text = json.dumps(answer, separators=(",", ":"))
    if target:
        save_text(target, text + "\n")
    else:
        click.echo(text)
    sys.exit(status)


def _request(source: Path | None, inline: str | None) -> Request:
    if source and inline:
        raise InputError("give either -i or the JSON itself")
    if source is None:
        return read_request(parse_json(inline or decode(sys.stdin.buffer.read())[0]))
    with blaming(source):
        return read_request(parse_json(Source.open(source).text))


def _problem(request: Request, reading: dict[str, Any], rules: dict[str, Any], geometry: bool) -> Problem:
    instance = instance_of(request, "request")
    if geometry and instance.sites.points is None:
        raise InputError("-g needs coordinates for all places")
    if (lacking := lacking_matrices(request)) and "roads" not in reading:
        raise NoRoadsError(f"no server is called; give {listing(lacking)}, or an OpenStreetMap extract as --roads")
    if geometry and "roads" not in reading:
        complain("warning: without --roads, the geometry is straight lines")
    problem = Problem(finished(instance, reading), "general", rules)
    for warning in dict.fromkeys(
        [*scenario_of(problem).instance.warnings, *map(_in_keys, preset_of(problem).remarks())]
    ):
        complain(f"warning: {warning}")
    return problem


def _in_keys(remark: str) -> str:
    """What `solve` has flags for is said in a drone's keys here."""
    return re.sub(r"--([\w-]+)", lambda found: found[1].replace("-", "_").replace("payload", "capacity"), remark)


def _answer(
    request: Request, problem: Problem, effort: Effort | None, geometry: bool, began: float
) -> tuple[dict[str, Any], int]:
    """With the exit status. Without an effort, the request's own steps are checked."""
    plan, status, loaded = None, 0, time.monotonic()
    if effort is not None:
        result = search(request, problem, **effort.settings(problem, loaded - began - uncounted_seconds(problem)))
        plan, status = result.plan, INTERRUPTED if result.run and result.run.interrupted else 0
    answer = Answer(request, scenario_of(problem), plan, geometry).whole()
    times = {"loading": loaded - began, "solving": time.monotonic() - loaded, "routing": 0}
    answer["summary"]["computing_times"] = {name: round(1000 * seconds) for name, seconds in times.items()}
    return answer, status
