"""TSPLIB's distances. They are left unrounded, and carry the way in which `--round` is to round them."""

import math
from typing import Any

import numpy as np

from truckdrone.errors import InputError, suggestion
from truckdrone.formats.papers.keywords import Keywords
from truckdrone.model.sites import Floats
from truckdrone.model.travel import DOWN, MOST_MATRIX_SITES, TO_NEAREST, UP, Travel

EARTH_RADIUS, PI = 6378.388, 3.141592  # TSPLIB's; the first in km
NORMS = {"MAX_2D": math.inf, "EUC_3D": 2, "MAN_3D": 1, "MAX_3D": math.inf}  # these need a matrix
WEIGHT_TYPES = ("EUC_2D", "CEIL_2D", "EXACT_2D", "FLOOR_2D", "MAN_2D", "ATT", "GEO", *NORMS, "EXPLICIT")
ROUNDINGS = {"CEIL_2D": UP, "ATT": UP, "GEO": UP, "FLOOR_2D": DOWN}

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


def weight_type_of(keywords: Keywords) -> str:
    line = keywords.value("EDGE_WEIGHT_TYPE")
    if (name := line.text.upper()) not in WEIGHT_TYPES:
        raise line.error(f"EDGE_WEIGHT_TYPE {name[:40]} cannot be read; {suggestion(name, WEIGHT_TYPES)}")
    if name != "EXPLICIT" and "EDGE_WEIGHT_SECTION" in keywords.sections:
        raise line.error("there is an EDGE_WEIGHT_SECTION, so EDGE_WEIGHT_TYPE must be EXPLICIT")
    return name


def travels(keywords: Keywords, ids: tuple[str, ...], points: Floats | None) -> tuple[Travel, Travel]:
    """By road and by air."""
    name = weight_type_of(keywords)
    if name == "EXPLICIT":
        matrix = Travel.from_matrix("the weight", _explicit(keywords, len(ids)), ids)
        return matrix, matrix
    assert points is not None
    if name in NORMS:
        if len(ids) > MOST_MATRIX_SITES:
            raise InputError(f"{name} can have {MOST_MATRIX_SITES:,} nodes, and there are {len(ids):,}")
        matrix = Travel("matrix", np.array([np.linalg.norm(points - point, NORMS[name], axis=1) for point in points]))
        return matrix, matrix
    rounding = ROUNDINGS.get(name, TO_NEAREST)
    air = Travel("euclidean", points, 10**-0.5 if name == "ATT" else 1.0, rounding=rounding)
    if name == "GEO":
        air = Travel("sphere", points * (PI / math.pi), EARTH_RADIUS, rounding=rounding)
    return Travel("manhattan", points) if name == "MAN_2D" else air, air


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
