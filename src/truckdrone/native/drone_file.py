"""The text of .drone, .par and .tour files (docs/solver-files.md). A user's text gets into them only escaped."""

import base64
import hashlib
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from truckdrone.custom.code import Custom
from truckdrone.custom.rules import Hook
from truckdrone.errors import InputError
from truckdrone.formats.json_file import expect, parse_json
from truckdrone.formats.papers.keywords import read_keywords
from truckdrone.formats.text import Source
from truckdrone.formats.versions import SOLVER_VERSION, defaults_of
from truckdrone.model.options import storable
from truckdrone.model.scenario import Scenario, once_a_scenario
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel
from truckdrone.native.encoding import Encoding
from truckdrone.native.matrices import Matrix, matrix_of
from truckdrone.native.order_sections import distance_sections
from truckdrone.problem import Problem, instance_of, scenario_of

LONGEST_EDGE = 1_000_000  # edge weights are scaled to at most this, which LKH's 32 bits hold with room to spare
MOST_SPELT_SITES = 200  # a larger matrix is lent, or in a file packed: its digits take too long to write


def safe_name(name: str) -> str:
    """A name that LKH and every file system take as it is."""
    return re.sub(r"[^A-Za-z0-9_.-]+", "_", name).strip("._-")[:100] or "problem"


def fingerprint(sites: Sites) -> str:
    return hashlib.sha256(json.dumps([sites.ids, sites.kinds]).encode()).hexdigest()[:16]


class Handover(NamedTuple):
    """A problem for the C code: the text of a .drone file, and the matrices that it names as lent."""

    text: str
    matrices: Sequence[Matrix] = ()


def drone_text(problem: Problem, encoding: Encoding, custom: Custom | None = None) -> str:
    """Of a file, which holds all."""
    return _text(problem, encoding, custom, None, is_file=True)


def handover(problem: Problem, encoding: Encoding, custom: Custom | None = None) -> Handover:
    lent: list[Matrix] = []
    is_large = len(problem.sites) > MOST_SPELT_SITES
    return Handover(_text(problem, encoding, custom, lent if is_large else None, is_file=False), lent)


def _text(problem: Problem, encoding: Encoding, custom: Custom | None, lent: list[Matrix] | None, is_file: bool) -> str:
    scenario, dimension, guide = scenario_of(problem), len(encoding.nodes), encoding.guide
    header: dict[str, Any] = {"NAME": safe_name(problem.name), "TYPE": "TSP", "DIMENSION": dimension, **encoding.header}
    if copies := len(encoding.tour) - dimension:
        header["VEHICLES"] = copies + 1
    options = storable({**problem.options, **instance_of(problem).reading}) if is_file else {}
    ours = {
        "truckdrone": SOLVER_VERSION,
        "variant": problem.variant,
        "options": json.dumps(options),
        "fingerprint": fingerprint(scenario.sites),
        "penalty": encoding.penalty,
        "penalty_scale": 10.0 ** (9 - math.floor(math.log10(encoding.typical_objective))),
        "heat": encoding.heat,
        "warm_up": encoding.warm_up,
        **encoding.sections,
        **(custom.sections(problem, [*encoding.nodes, *[encoding.nodes[0]] * copies]) if custom else {}),
    }
    if custom and Hook.ROUTE in custom.hooks:
        ours |= distance_sections(scenario)
    if lent is not None and guide.metric == "matrix" and encoding.point_times is None:
        longest, graph = matrix_of(scenario, guide.by_place).longest, []
        ours |= {
            "guide": guide,
            "guide_sites": encoding.nodes,
            "guide_scale": [LONGEST_EDGE / 4 / longest, 2 * longest],
        }
    else:
        graph = list(_graph(guide, encoding.nodes, encoding.point_times))
    for key, travel in [(key, value.by_place) for key, value in ours.items() if isinstance(value, Travel)]:
        if travel.metric != "matrix":
            ours |= {key: _measured(travel), "x": travel.data[:, 0], "y": travel.data[:, 1]}
        else:
            ours[key] = _spelt(scenario, travel) if lent is None else _lent(matrix_of(scenario, travel), lent)
    return "\n".join([*_entries(header), *graph, "EOF", *_entries(ours), ""])


def _graph(guide: Travel, sites: Sequence[int], point_times: Sequence[float] | None) -> Iterator[str]:
    nodes = list(sites)
    if guide.metric != "matrix" and point_times is None:
        points = guide.data[nodes if guide.at is None else guide.at[nodes]]
        points = points - points.min(axis=0)
        if guide.metric == "sphere":
            points[:, 0] *= math.cos(math.radians(guide.data[:, 1].mean()))
        points = np.rint(points * (LONGEST_EDGE / 2 / (points.max() or 1))).astype(int)
        yield f"EDGE_WEIGHT_TYPE: {'MAN_2D' if guide.metric == 'manhattan' else 'EUC_2D'}\nNODE_COORD_SECTION"
        yield from (f"{node} {x} {y}" for node, (x, y) in enumerate(points.tolist(), 1))
        return
    table = guide.table(nodes)
    longest = table.max(initial=0, where=np.isfinite(table)) or 1
    np.minimum(table, 2 * longest, out=table)
    scale = LONGEST_EDGE / 2 / longest
    if point_times is not None:  # people read these, so they keep their digits
        scale = 10.0 ** math.floor(math.log10(scale))
    yield "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION"
    yield _rows(
        np.rint((out + back) * (scale / 2)).astype(int).tolist() for out, back in zip(table, table.T, strict=True)
    )
    if point_times is not None:
        times = np.rint(np.minimum(np.multiply(point_times, scale), 100 * LONGEST_EDGE)).astype(int)
        yield "SERVICE_TIME_SECTION\n" + _rows(enumerate(times.tolist(), 1))


def _entries(entries: Mapping[str, Any]) -> Iterator[str]:
    for key, value in entries.items():
        if key.endswith("_SECTION"):
            yield f"{key}\n{_rows(value)}".rstrip()
        elif isinstance(value, str):
            yield f"{key}:" + ("" if value.startswith("\n") else " ") + value
        else:
            array = np.atleast_2d(value)
            rows = (array.astype(int) if array.dtype == bool else array).tolist()
            yield f"{key}:" + ("\n" if len(rows) > 1 else " ") + _rows(rows)


def _rows(rows: Iterable[Iterable[float]]) -> str:
    return "\n".join(" ".join(map(repr, row)) for row in rows)


def _measured(travel: Travel) -> str:
    flight = () if travel.is_plain else (travel.overhead, travel.least, *travel.wind)
    return f"{travel.metric} " + _rows([map(float, (travel.factor, travel.step, travel.rounding, *flight))])


@once_a_scenario  # each phase of a search writes the same matrices
def _spelt(scenario: Scenario, travel: Travel) -> str:
    """The number before the rows marks a missing road."""
    matrix = matrix_of(scenario, travel)
    if len(travel) > MOST_SPELT_SITES:
        return f"packed {matrix.no_way!r}\n" + base64.b64encode(matrix.legs.astype("<f8").tobytes()).decode()
    return f"matrix {matrix.no_way!r}\n" + _rows(matrix.legs.tolist())


def _lent(matrix: Matrix, lent: list[Matrix]) -> str:
    lent += [matrix] * (matrix not in lent)
    return f"lent {matrix.no_way!r} {matrix.is_symmetric:d} {lent.index(matrix)}"


def par_text(name: str, search: Mapping[str, str | int], seed: int, seconds: float | None, trials: int | None) -> str:
    settings = {
        "PROBLEM_FILE": f"{name}.drone",
        "INITIAL_TOUR_FILE": f"{name}.tour",
        "OUTPUT_TOUR_FILE": f"{name}.outtour",
        **search,
        "SEED": seed % (2**31 - 2) + 1,  # LKH would take 0 as "from the clock"
        "MAX_TRIALS": min(2**31 - 1, math.inf if trials is None else trials),
    }
    if seconds is not None:
        settings["TOTAL_TIME_LIMIT"] = f"{max(seconds, 0):.4f}"
    lines = [
        f"# truckdrone format {SOLVER_VERSION}",
        *["SPECIAL"] * ("SPECIAL" in str(search.get("MOVE_TYPE"))),
        *(f"{key} = {value}" for key, value in settings.items()),
    ]
    return "\n".join(lines) + "\n"


def tour_text(name: str, tour: Sequence[int]) -> str:
    header = (
        f"NAME: {name}\nCOMMENT: truckdrone format {SOLVER_VERSION}\nTYPE: TOUR\nDIMENSION: {len(tour)}\nTOUR_SECTION\n"
    )
    return header + "".join(f"{node + 1}\n" for node in tour) + "-1\nEOF\n"


def read_tour(source: Source, size: int) -> list[int]:
    """The nodes from 0, beginning with node 0."""
    lines = read_keywords(source).section("TOUR_SECTION")
    tour = [line.count_at(i, "a node", size) - 1 for line in lines for i, word in enumerate(line.words) if word != "-1"]
    if sorted(tour) != list(range(size)):
        raise InputError(f"TOUR_SECTION must hold each node from 1 to {size} once")
    return tour[tour.index(0) :] + tour[: tour.index(0)]


class Notes(NamedTuple):
    """What a .drone file was written with."""

    variant: str
    options: Mapping[str, Any]
    defaults: Mapping[str, Any]  # what its format version stands for
    fingerprint: str


def read_notes(source: Source) -> Notes:
    notes = dict(re.findall(r"^(variant|options|fingerprint): *(.*?) *$", source.text, re.MULTILINE))
    version = re.search(r"^truckdrone: *(\d{1,9}) *$", source.text, re.MULTILINE)
    if len(notes) < 3 or not version:
        raise InputError(
            "version, variant, options or fingerprint is missing; write the file with `truckdrone generate`"
        )
    options = expect(parse_json(notes["options"]), dict, "options")
    return Notes(notes["variant"], options, defaults_of(int(version[1]), SOLVER_VERSION), notes["fingerprint"])
