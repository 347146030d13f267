"""The files that a command is asked to write about a result."""

import os
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, fields
from functools import partial
from pathlib import Path
from typing import Any, Self

import click

import truckdrone
from truckdrone.checker.slower import has_time_limits
from truckdrone.cli.flags import FILE, stacked
from truckdrone.cli.terminal import INFEASIBLE, INTERRUPTED, WRONG_INPUT, complain, say, show_rows, silence
from truckdrone.errors import InputError
from truckdrone.formats.problem_file import problem_text
from truckdrone.formats.read import is_traffic_file
from truckdrone.formats.roads.saving import ensure_road_file
from truckdrone.formats.saving import ensure_writable, save_text
from truckdrone.model.options import storable
from truckdrone.problem import Problem, instance_of, scenario_of
from truckdrone.report.exports import ensure_export, ensure_on_globe
from truckdrone.report.figures import ensure_picture
from truckdrone.report.missions import ensure_missions
from truckdrone.report.page.write import tile_source
from truckdrone.report.sheets import ensure_sheets
from truckdrone.result import Result, summary
from truckdrone.solving.settings import Settings

STANDARD_OUTPUT = Path("-")

tiles_flag = click.option(
    "--tiles", metavar="osm|URL", help="Let the report fetch map tiles, which tells their server where the stops are."
)


output_flags = stacked(
    click.option("-o", "--output", type=FILE, metavar="PLAN.json", help="Write the plan; - is standard output."),
    click.option("--plot", type=FILE, metavar="FILE", help="Draw the map: .png, .svg or .pdf."),
    click.option("--timeline", type=FILE, metavar="FILE", help="Draw the timeline: .png, .svg or .pdf."),
    click.option("--report", type=FILE, metavar="FILE.html", help="Write a page with all of it, to explore offline."),
    click.option(
        "--sheets",
        type=FILE,
        metavar="FILE.xlsx",
        help="Write a sheet for each driver, and a row for each customer.",
    ),
    tiles_flag,
    click.option("--save-roads", type=FILE, metavar="FILE.csv", help="Write the road matrix, for --roads."),
    click.option(
        "--export",
        type=FILE,
        metavar="FILE",
        multiple=True,
        help="Write the timetable (.csv, .xlsx) or the routes (.geojson, .gpx; .sol for trucks alone).",
    ),
    click.option("--missions", type=FILE, metavar="DIR", help="Write a file of waypoints for each sortie."),
)


@dataclass(frozen=True)
class Outputs:
    output: Path | None = None
    plot: Path | None = None
    timeline: Path | None = None
    report: Path | None = None
    sheets: Path | None = None
    tiles: str | None = None
    save_roads: Path | None = None
    export: tuple[Path, ...] = ()
    missions: Path | None = None
    problem_file: Path | None = None

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> Self:
        taken = {column.name: options.pop(column.name) for column in fields(cls) if column.name in options}
        return cls(**taken, problem_file=options.pop("save_problem", None))

    def _files(self) -> Iterator[tuple[Path, Callable[[Path], None], Callable[[Result, Path], Any]]]:
        """Each with the check that it can be written, and the function that writes it."""
        kinds: list[tuple[Path | None, Any, Any]] = [
            (self.output, ensure_writable, Result.save),
            (self.sheets, ensure_sheets, truckdrone.write_sheets),
            (self.save_roads, ensure_writable, lambda result, path: truckdrone.save_roads(result.problem, path)),
            *((path, ensure_export, truckdrone.export) for path in self.export),
            (self.missions, ensure_missions, truckdrone.write_missions),
            (self.plot, ensure_picture, truckdrone.plot),
            (self.timeline, ensure_picture, truckdrone.plot_timeline),
            (self.report, ensure_writable, partial(truckdrone.write_report, tiles=self.tiles)),
        ]
        return ((path, ensure, write) for path, ensure, write in kinds if path)

    def prepare(self, problem: Problem, plan: Path | None, options: Mapping[str, Any]) -> None:
        """Finds out before the search whether its results can be kept. Only a plan may replace the `plan` given."""
        if self.tiles and not self.report:
            raise InputError("--tiles is for a --report")
        tile_source(problem, self.tiles)
        for path in filter(None, [self.missions, *(path for path in self.export if path.suffix.lower() == ".gpx")]):
            ensure_on_globe(problem, path)
        for path in (path for path in self.export if path.suffix.lower() == ".geojson"):
            if problem.sites.points is None:
                raise InputError(f"{path}: GeoJSON needs coordinates")
        if self.save_roads:
            ensure_road_file(instance_of(problem), self.save_roads)
        inputs = [*instance_of(problem).files, *map(options.get, ("penalty", "check", "status"))]
        if plan and not (self.output and self.output.resolve() == plan.resolve() and plan.suffix.lower() == ".json"):
            inputs.append(plan)
        taken = {Path(path).resolve(): "an input" for path in inputs if path}
        for path, ensure in [
            *(entry[:2] for entry in self._files()),
            *([(self.problem_file, ensure_writable)] if self.problem_file else []),
        ]:
            if path.resolve() in taken:
                raise InputError(f"{path}: this is {taken[path.resolve()]}, and would be overwritten")
            taken[path.resolve()] = "another output too"
            if path != STANDARD_OUTPUT:
                ensure(path)
            elif path not in (self.output, self.report):
                raise InputError("only a plan or a report can go to standard output; name a file")

    def seconds_needed(self, problem: Problem) -> float:
        """For the summary and the plan file. Pictures and reports come after the time limit."""
        trials = 60e-6 * has_time_limits(scenario_of(problem))  # of slower days
        return len(problem.sites) * (10e-6 + trials + 60e-6 * bool(self.output))

    def save_problem(self, problem: Problem, settings: Settings) -> None:
        if path := self.problem_file:
            instance = instance_of(problem)
            entries = {
                "sites": instance.files[0],
                "variant": problem.variant,
                **instance.reading,
                **storable(problem.options),
                **asdict(settings),
            }
            for name in entries.keys() & {"sites", "roads", *["traffic"] * is_traffic_file(entries.get("traffic"))}:
                entries[name] = os.path.relpath(entries[name], path.parent)
            if (zones := problem.options["no_fly"]) is not None:
                entries["no_fly"] = [os.path.relpath(file, path.parent) for file in zones.files]
            save_text(path, problem_text(entries, as_json=path.suffix.lower() == ".json"))

    def deliver(self, result: Result, is_amiss: bool = False) -> None:
        """The plan is saved first, so that nothing that fails later can lose it."""
        aside = STANDARD_OUTPUT in (self.output, self.report)
        saved = self.output is None or _wrote(Result.save, result, self.output)
        colours = {"check": "green" if result.feasible else "red", "broken": "red", "URGENT": "red"}
        show_rows(f"{result.problem.name} ({result.problem.variant})", summary(result), colours, aside)
        for warning in result.warnings:
            complain(f"warning: {warning}")
        written = []
        for path, _, write in self._files():
            written.append(saved if path == self.output else _wrote(write, result, path))
            if written[-1] and path != STANDARD_OUTPUT:
                say(f"  {'wrote':<14}{path}", aside)
        if result.run and result.run.interrupted:
            sys.exit(INTERRUPTED)
        sys.exit(INFEASIBLE if is_amiss or not result.feasible else 0 if all(written) else WRONG_INPUT)


def _wrote(write: Callable[[Result, Path], Any], result: Result, path: Path) -> bool:
    """A file that cannot hold this result does not keep the others from being written."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            _to_standard_output(write, result) if path == STANDARD_OUTPUT else write(result, path)
    except InputError as error:
        complain(f"error: {error}")
        return False
    for said in caught:
        complain(f"warning: {said.message}")
    return True


def _to_standard_output(write: Callable[[Result, Path], Any], result: Result) -> None:
    try:
        if write is Result.save:
            return click.echo(result.to_json().encode(errors="backslashreplace"), nl=False)
        with tempfile.TemporaryDirectory(prefix="truckdrone-") as folder:
            write(result, draft := Path(folder, "draft"))
            return click.echo(draft.read_bytes(), nl=False)
    except OSError as error:
        silence(sys.stdout)
        raise InputError(f"standard output: {error.strerror}") from None
