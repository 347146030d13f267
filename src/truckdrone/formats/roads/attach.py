"""The trucks' times or distances from a file, put into the problem's units and held against common sense."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats import geography
from truckdrone.formats.json_file import parse_json
from truckdrone.formats.reading import Reading
from truckdrone.formats.roads import road_tables
from truckdrone.formats.roads.matrix import Matrix, Roads
from truckdrone.formats.roads.routers import read_reply
from truckdrone.formats.tables import tabular
from truckdrone.formats.tables.workbook import is_workbook, workbook_tables
from truckdrone.formats.text import Source, blaming
from truckdrone.geo.streets.forms import is_extract
from truckdrone.geo.streets.survey import survey
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats, Sites
from truckdrone.model.travel import MISSING_ROAD, MOST_MATRIX_SITES, Travel, refuse_negative
from truckdrone.model.units import SI, Units, dimension_of

TINY = {"time": 5.0, "distance": 50.0}  # seconds and metres below 0, as a router's rounding may leave them
DISTANT = 0.5  # km


def with_roads(instance: Instance, reading: Reading) -> Instance:
    with blaming(path := Path(reading.roads)):
        if len(instance.sites) > MOST_MATRIX_SITES:
            raise InputError(
                f"a road matrix can have {MOST_MATRIX_SITES:,} sites, and there are {len(instance.sites):,}"
            )
        if is_extract(path):
            return _on_streets(instance, reading, path)
        return _on_roads(instance, _read(path, instance, reading), reading, path)


def _on_streets(instance: Instance, reading: Reading, extract: Path) -> Instance:
    if instance.air.metric != "sphere" or instance.sites.points is None:
        raise InputError("the sites need lat and lon to be found on its streets")
    found = survey(extract, instance.sites, reading)
    matrices = [Matrix(found.seconds, "time", "s"), Matrix(found.kilometres, "distance", "km")]
    roads = Roads(matrices, found.warnings, is_from_a_router=True, is_surveyed=True)
    return replace(_on_roads(instance, roads, reading, extract), streets=found.streets)


def from_matrix_alone(source: Source, reading: Reading) -> Instance | None:
    """A square table with the same ids across the top and down the side; None if the file is no such thing."""
    table = tabular.from_text(source.text, lambda row: len(row) > 2)
    ids = [str(cell) for cell in table.header.cells[1:] if cell] if table else []
    if table is None or len(ids) < 2 or sorted(ids) != sorted(str(row.cells[0]) for row in table.rows):
        return None
    sites, nowhere = Sites.of(ids), Travel("matrix", np.zeros((0, 0)))
    instance = Instance(source.name, sites, nowhere, nowhere, assumptions=(f"the first row ({ids[0]}) is the depot",))
    return _on_roads(instance, road_tables.Reader(sites, reading).from_table(table), reading, source.path)


def _read(path: Path, instance: Instance, reading: Reading) -> Roads:
    reader, size = road_tables.Reader(instance.sites, reading), len(instance.sites)
    if is_workbook(path):
        found = workbook_tables(
            path, lambda names: names, reader.merit, most=size**2 + size + 10_000, widest=size + 500
        )
        if not found:
            raise InputError("no sheet has a header with the sites' ids, or with from and to")
        for table in found.values():
            reader.from_table(table)
        return reader.roads
    source = Source.open(path, reading.codepage)
    if source.is_json:
        return read_reply(parse_json(source.text), instance)
    roads = reader.from_text(source.text)
    return replace(roads, warnings=[*(text.removeprefix(f"{path}: ") for text in source.warnings), *roads.warnings])


def _on_roads(instance: Instance, roads: Roads, reading: Reading, path: Path) -> Instance:
    is_placed = len(instance.air) > 0
    matrices = [_with_unit(matrix, roads, reading.roads_unit) for matrix in roads.matrices]
    if not is_placed and any(matrix.dimension == "distance" and matrix.unit for matrix in matrices):
        instance = replace(instance, units=geography.UNITS, defaults=geography.DEFAULTS)
    elif not is_placed and any(matrix.unit for matrix in matrices):
        instance = replace(instance, units=Units("min"))
    found: dict[str, Floats] = {}
    for matrix in matrices:
        if matrix.dimension in found:
            roads.warnings.append(
                f"{matrix.title or 'a second table'!r} is not used, since another gives the {matrix.dimension}"
            )
        else:
            found[matrix.dimension] = _converted(matrix, instance, roads)
    missing = reduce(np.logical_or, map(np.isinf, found.values()))
    for values in found.values():
        values[missing] = np.inf
    distances, times = found.get("distance"), found.get("time")
    if missing.any():
        roads.warnings.append(f"{int(missing.sum())} of the roads are missing, and are not driven")
    # Bare numbers between sites without coordinates may as well be distances.
    is_timed = times is not None and (is_placed or distances is not None or any(matrix.unit for matrix in matrices))
    if is_placed:
        roads.warnings += [*_free_roads(instance, found), *(() if roads.is_surveyed else _odd_units(instance, found))]
        road = instance.air if distances is None else Travel("matrix", distances)
        if distances is None and missing.any():
            road = Travel("matrix", np.where(missing, np.inf, instance.air.table()))
    else:
        road = Travel("matrix", next(values for values in (distances, times) if values is not None))
        pace = ", at a multiple of the trucks' speed" * (is_timed and distances is None)
        instance = replace(instance, air=road, assumptions=(*instance.assumptions, f"drones follow the roads{pace}"))
    return replace(
        instance,
        road=road,
        road_classes=roads.classes,
        road_times=Travel("matrix", times) if times is not None and is_timed else None,
        straight_roads=is_placed and distances is None,
        roads_are_times=is_timed and distances is None,
        warnings=(*instance.warnings, *(f"{path}: {warning}" for warning in roads.warnings)),
    )


def _with_unit(matrix: Matrix, roads: Roads, said: str) -> Matrix:
    """`said` is --roads-unit. It is for whichever of the file's matrices has its dimension."""
    if said and dimension_of(said) not in TINY:
        raise InputError(f"--roads-unit cannot be {said!r}; use s, min, h, m, km or mi")
    dimension = matrix.dimension or dimension_of(said) or "time"
    if said and all(other.dimension not in ("", dimension_of(said)) for other in roads.matrices):
        raise InputError(f"--roads-unit {said} is one of {dimension_of(said)}, and the file has only the {dimension}")
    own = said if dimension_of(said) == dimension else ""
    if own and matrix.unit and SI.factor(own, dimension) != SI.factor(matrix.unit, dimension):
        raise InputError(f"its {dimension} is in {matrix.unit}, and --roads-unit says {own}")
    return replace(matrix, dimension=dimension, unit=matrix.unit or own or matrix.usual_unit)


def _converted(matrix: Matrix, instance: Instance, roads: Roads) -> Floats:
    dimension, units, ids = matrix.dimension, instance.units, instance.sites.ids
    if units.of(dimension) and not matrix.unit:
        what = f"the numbers of {matrix.title!r}" if matrix.title else "its numbers"
        raise InputError(f"the file does not say what {what} are; add --roads-unit: s, min, h, m, km or mi")
    if matrix.unit and not units.of(dimension):
        roads.warnings.append(
            f"the sites have no units, so its {matrix.unit} are taken as they stand; see --distance-unit"
        )
    values = np.require(matrix.values, float, ["C", "W"])  # it is changed in place, since it may be large
    _refuse_other_order(values, ids)
    np.fill_diagonal(values, 0)
    for mark in _marks_for_no_road(values):
        roads.warnings += [f"{mark:.0f} is taken to mean no road"] * (mark != MISSING_ROAD)
        values[values == mark] = np.inf
    tiny = TINY[dimension] / SI.factor(matrix.unit, dimension) if matrix.unit else 0
    # A table's -1 more likely means no road.
    if (slips := (-tiny <= values) & (values < 0) & ((values != -1) | roads.is_from_a_router)).any():
        roads.warnings.append(f"{int(slips.sum())} of its values for the {dimension} are just below 0, and count as 0")
        values[slips] = 0
    factor = units.factor(matrix.unit, dimension) if units.of(dimension) else 1.0
    values[np.isnan(values)] = np.inf
    refuse_negative(f"the {dimension}", values, ids)
    values *= factor
    return values


def _refuse_other_order(values: Floats, ids: tuple[str, ...]) -> None:
    """The way from a site to itself is the only one that takes nothing."""
    zeros = values == 0
    if (zeros.sum(axis=0) == 1).all() and (zeros.sum(axis=1) == 1).all() and not zeros.diagonal().all():
        site = ids[int(zeros.diagonal().argmin())]
        raise InputError(f"the 0 in the row of {site} is not in its own column; rows and columns must be in one order")


def _marks_for_no_road(values: Floats) -> Iterator[float]:
    """Numbers such as 999999999, or 2^31 - 1, that stand far above all the rest."""

    def largest_under(limit: float) -> float:
        return float(values.max(initial=0, where=values < limit))

    top = largest_under(np.inf)
    while top == MISSING_ROAD or top >= 1e9 or re.fullmatch(r"9{4,}|10{5,}", f"{top:.0f}"):
        below = largest_under(top)
        if not (top == MISSING_ROAD or (below and (top > 20 * below or below >= 1e9))):
            return
        yield top
        top = below


def _is_distant(instance: Instance, air: Floats) -> Any:
    return np.isfinite(air) & (air > (DISTANT if instance.units.distance == "km" else instance.air.typical() / 4))


def _free_roads(instance: Instance, found: dict[str, Floats]) -> Iterator[str]:
    ids = instance.sites.ids
    for dimension, what in (("time", "time"), ("distance", "length")):
        zeros = np.argwhere(found.get(dimension, np.ones((0, 0))) == 0)
        if len(free := zeros[_is_distant(instance, instance.air.legs(*zeros.T))]):
            others = f", nor have {len(free) - 1} more between distant sites" * (len(free) > 1)
            origin, end = free[0]
            yield f"the road from {ids[origin]} to {ids[end]} has no {what}{others}; leave a missing road empty"


def _odd_units(instance: Instance, found: dict[str, Floats]) -> Iterator[str]:
    """By a sample of the sites."""
    sample = np.arange(0, len(instance.sites), 1 + len(instance.sites) // 300)
    air = instance.air.table(sample)
    for dimension, values in found.items() if instance.units.distance == "km" else ():
        own = values[np.ix_(sample, sample)]
        if not (known := _is_distant(instance, air) & np.isfinite(own) & ((own > 0) | (dimension == "distance"))).any():
            continue
        if dimension == "distance" and not 0.8 < (ratio := float(np.median(own[known] / air[known]))) < 10:
            yield f"its roads are {ratio:.3g} times as long as the straight lines; is the unit right? See --roads-unit"
        if dimension == "time" and not 1 < (speed := float(np.median(60 * air[known] / own[known]))) < 200:
            yield f"by its times a truck makes {speed:.3g} km/h; is the unit right? See --roads-unit"
