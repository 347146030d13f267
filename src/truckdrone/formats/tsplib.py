"""TSPLIB and VRPLIB files. Distances from coordinates are left unrounded; `--round 1` gives the libraries' own."""

import re
from typing import Any

import numpy as np

from truckdrone.errors import InputError, suggestion
from truckdrone.formats.keywords import Keywords, read_keywords
from truckdrone.formats.text import Source
from truckdrone.formats.vrplib_fleet import lists_vehicles, read_fleet
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats, Sites
from truckdrone.model.travel import Travel

EARTH_RADIUS = 6378.388  # TSPLIB's, in km
WEIGHT_TYPES = ("EUC_2D", "CEIL_2D", "EXACT_2D", "FLOOR_2D", "MAN_2D", "ATT", "GEO", "EXPLICIT")
COLUMNS = {"PRIZE_SECTION": "prize", "RELEASE_TIME_SECTION": "release"}  # of the variant `general`

# Which triangle each format lists row by row, and whether the diagonal is in it. A column format is the row
# format of the other triangle.
TRIANGLES: dict[str, tuple[Any, int]] = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


def recognises(source: Source) -> bool:
    return bool(re.search(r"^\s*DIMENSION\s*:", source.head, re.MULTILINE | re.IGNORECASE))


def read(source: Source) -> Instance:
    keywords = read_keywords(source)
    if "TOUR_SECTION" in keywords.sections:
        raise InputError("this is a tour, not a problem")
    count = keywords.value("DIMENSION").count_at(0, "DIMENSION")
    weight_type = keywords.value("EDGE_WEIGHT_TYPE").text.upper()
    if weight_type not in WEIGHT_TYPES:
        cause = f"EDGE_WEIGHT_TYPE {weight_type} cannot be read; {suggestion(weight_type, WEIGHT_TYPES)}"
        raise keywords.value("EDGE_WEIGHT_TYPE").error(cause)

    sites = _sites(keywords, count, weight_type)
    road, air = _travel(keywords, sites, weight_type)
    fleet = {
        option: keywords.number(key)
        for key, option in [("CAPACITY", "capacity"), ("VEHICLES", "trucks"), ("DISTANCE", "shift")]
        if key in keywords.values
    }
    is_rich = lists_vehicles(keywords) or bool(sites.extra)
    variant = "general" if is_rich else "vrpd" if "capacity" in fleet else None
    general = {"vehicles": read_fleet(keywords, sites)} if is_rich else fleet
    return Instance(
        source.name,
        sites,
        road,
        air,
        variant=variant,
        variant_defaults={"vrpd": fleet, "pdsvrp": fleet, "general": general},
        straight_roads=road is air and road.metric != "matrix",
    )


def _sites(keywords: Keywords, count: int, weight_type: str) -> Sites:
    located = next((key for key in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if key in keywords.sections), None)
    if located is None and weight_type != "EXPLICIT":
        raise InputError("NODE_COORD_SECTION is missing")
    rows = keywords.section(located, count) if located else []
    ids = [row.words[0] for row in rows] or [str(number) for number in range(1, count + 1)]
    points = np.array([row.numbers("x", "y", start=1) for row in rows]) if rows else None
    if points is not None and weight_type == "GEO":
        points = (np.trunc(points) + np.fmod(points, 1) * 100 / 60)[:, ::-1]  # latitude first, as degrees.minutes

    def column(key: str, position: int, default: float) -> list[float]:
        if key not in keywords.sections:
            return [default] * count
        rows = keywords.section(key, count)
        values = {row.words[0]: row.number_at(position, f"a value of {key}") for row in rows}
        if missing := [name for name in ids if name not in values]:
            raise InputError(f"{key} has no row for node {missing[0]}")
        return [values[name] for name in ids]

    depots = set()
    for line in keywords.sections.get("DEPOT_SECTION", []):
        depots |= set(line.words) - {"-1"}
        if unknown := depots - set(ids):
            raise line.error(f"there is no node {unknown.pop()}")
    for_customers = keywords.number("SERVICE_TIME") if "SERVICE_TIME" in keywords.values else 0
    return Sites.of(
        ids,
        points,
        kinds=["depot" if name in depots else "customer" for name in ids] if depots else None,
        weight=column("DEMAND_SECTION", 1, 0),
        service=column("SERVICE_TIME_SECTION", 1, 0) if "SERVICE_TIME_SECTION" in keywords.sections else for_customers,
        earliest=column("TIME_WINDOW_SECTION", 1, 0),
        latest=column("TIME_WINDOW_SECTION", 2, np.inf),
        extra={name: column(key, 1, 0) for key, name in COLUMNS.items() if key in keywords.sections},
    )


def _travel(keywords: Keywords, sites: Sites, weight_type: str) -> tuple[Travel, Travel]:
    if weight_type == "EXPLICIT":
        matrix = Travel.from_matrix("the weight", _explicit(keywords, len(sites)), sites.ids)
        return matrix, matrix
    assert sites.points is not None
    air = Travel("euclidean", sites.points, 10**-0.5 if weight_type == "ATT" else 1.0)
    if weight_type == "GEO":
        air = Travel("sphere", sites.points, EARTH_RADIUS)
    return Travel("manhattan", sites.points) if weight_type == "MAN_2D" else air, air


def _explicit(keywords: Keywords, count: int) -> Floats:
    line = keywords.value("EDGE_WEIGHT_FORMAT")
    shape = line.text.upper()
    if shape != "FULL_MATRIX" and shape not in TRIANGLES:
        raise line.error(f"EDGE_WEIGHT_FORMAT {shape} is unknown")
    values = [value for row in keywords.section("EDGE_WEIGHT_SECTION") for value in row.all_numbers("a weight")]
    needed = count * count if shape == "FULL_MATRIX" else count * (count + 1 - 2 * abs(TRIANGLES[shape][1])) // 2
    if len(values) != needed:
        raise InputError(f"EDGE_WEIGHT_SECTION has {len(values):,} weights, where {needed:,} are needed")
    if shape == "FULL_MATRIX":
        return np.reshape(values, (count, count))
    indices, offset = TRIANGLES[shape]
    matrix = np.zeros((count, count))
    matrix[indices(count, offset)] = values
    return matrix + matrix.T
