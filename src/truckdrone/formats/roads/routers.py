"""Saved replies of the matrix services of OSRM, openrouteservice, GraphHopper, Valhalla and Google."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import methodcaller
from typing import Any

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats.json_file import expect, member
from truckdrone.formats.roads.matrix import Matrix, Roads
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats
from truckdrone.model.units import dimension_of

FURTHEST = 2.0  # km from a site to where a router has put it
# The keys of a reply that are read, or that say nothing about the roads.
KNOWN = {
    *("code", "durations", "distances", "sources", "destinations", "fallback_speed_cells", "data_version", "metadata"),
    *("times", "info", "hints", "sources_to_targets", "targets", "locations", "units", "id", "algorithm"),
    *("status", "rows", "origin_addresses", "destination_addresses"),
}


def read_reply(reply: Any, instance: Instance) -> Roads:
    size = len(instance.sites)
    if isinstance(reply, list):
        return Roads(_google_routes(reply, size), is_from_a_router=True)
    _refuse_failure(expect(reply, dict, "the file"))
    if isinstance(reply.get("solution"), dict):  # GraphHopper's, fetched after a batch
        reply = reply["solution"]
    read = _valhalla if "sources_to_targets" in reply else _google if "rows" in reply else _tables
    roads = Roads(read(reply, size), [f"the key {key!r} is not used" for key in reply if key not in KNOWN], True)
    if not roads.matrices:
        raise InputError(
            "this is no reply of a matrix service: it has neither durations nor distances. "
            "Streets are read from .osm or .osm.pbf"
        )
    if guessed := member(reply, "fallback_speed_cells", list, default=[]):
        roads.warnings.append(
            f"OSRM found no route for {len(guessed)} pairs, and guessed them: see fallback_speed_cells"
        )
    rows, columns = _orders(reply, instance)
    if (rows, columns) != (list(range(size)),) * 2:
        roads.warnings.append(
            "its sources or destinations are in another order than the sites, and were matched to them"
        )
        roads.matrices = [replace(matrix, values=matrix.values[np.ix_(rows, columns)]) for matrix in roads.matrices]
    return roads


def _refuse_failure(reply: dict[str, Any]) -> None:
    said = str(reply.get("message") or reply.get("error_message") or reply.get("error") or "")[:200]
    for key, fine in (("code", ("Ok",)), ("status", ("OK", "finished"))):
        if isinstance(reply.get(key), str) and reply[key] not in fine:
            raise InputError(f"the router answered {reply[key][:60]}: {said}")
    if said and not reply.keys() & {"durations", "distances", "times", "rows", "sources_to_targets"}:
        raise InputError(f"the router answered: {said}")


def _square(rows: Any, size: int, place: str, value: Callable[[Any, str], Any] = lambda cell, _: cell) -> Floats:
    """All of them write null where there is no road."""
    if len(expect(rows, list, place)) != size or any(len(expect(row, list, place)) != size for row in rows):
        raise InputError(f"{place} should have {size} rows of {size}, in the order of the site table")
    cells = ([(value(cell, at := f"{place}[{i}]"), at) for cell in row] for i, row in enumerate(rows))
    return np.array([[math.inf if cell is None else expect(cell, float, at) for cell, at in row] for row in cells])


def _unit(stated: Any, place: str) -> str:
    if stated is None:
        return ""
    unit = {"kilometers": "km", "kilometres": "km"}.get(word := str(stated).lower(), word)
    if dimension_of(unit) != "distance":
        raise InputError(f"{place} should be m, km or mi, not {str(stated)[:40]!r}")
    return unit


def _tables(reply: dict[str, Any], size: int) -> list[Matrix]:
    """OSRM and GraphHopper count in seconds and metres. openrouteservice does unless its query says otherwise."""
    query = member(member(reply, "metadata", dict, default={}), "query", dict, "metadata", default={})
    unit = _unit(query.get("units", reply.get("units")), "units") or "m" * ("code" in reply or "times" in reply)
    kinds = {"durations": ("time", "s"), "times": ("time", "s"), "distances": ("distance", unit, "m")}
    return [Matrix(_square(reply[key], size, key), *kind, title=key) for key, kind in kinds.items() if reply.get(key)]  # type: ignore[misc]


def _valhalla(reply: dict[str, Any], size: int) -> list[Matrix]:
    """A verbose reply has an object for each pair, and a concise one two tables."""
    found, unit = reply["sources_to_targets"], _unit(reply.get("units"), "units")
    if isinstance(found, dict):
        times, distances = (_square(member(found, key, list), size, key) for key in ("durations", "distances"))
    else:
        rows = expect(found, list, "sources_to_targets")
        pairs = [pair for row in rows for pair in (row if isinstance(row, list) else [row])]
        times, distances = (
            _from_pairs(pairs, size, ("from_index", "to_index"), methodcaller("get", key))
            for key in ("time", "distance")
        )
    return [Matrix(times, "time", "s"), Matrix(distances, "distance", unit, "km")]


def _from_pairs(
    pairs: Sequence[Any], size: int, ends: tuple[str, str], value: Callable[[dict[str, Any]], Any]
) -> Floats:
    """They may come in any order. An index of 0 may be left out."""
    values = np.full((size, size), np.nan)
    for number, pair in enumerate(pairs):
        origin, end = (member(pair, key, int, f"pair {number}", default=0) for key in ends)
        if not (0 <= origin < size and 0 <= end < size):
            raise InputError(f"pair {number} is from {origin} to {end}, and there are {size} sites")
        values[origin, end] = math.inf if (cell := value(pair)) is None else expect(cell, float, f"pair {number}")
    if len(pairs) != size * size or np.isnan(values).any():
        raise InputError(f"there should be one pair for each of {size} sources and {size} destinations")
    return values


def _google(reply: dict[str, Any], size: int) -> list[Matrix]:
    """The Distance Matrix API. A `value` is in seconds or metres, whatever its `text` says."""
    rows = [member(row, "elements", list, f"rows[{i}]") for i, row in enumerate(member(reply, "rows", list))]

    def taking(*keys: str) -> Floats:
        def value(element: Any, place: str) -> Any:
            if member(element, "status", str, place, default="OK") != "OK":
                return None
            key = next((key for key in keys if key in element), keys[-1])
            return member(member(element, key, dict, place), "value", float, f"{place}.{key}")

        return _square(rows, size, "rows", value)

    return [Matrix(taking("duration_in_traffic", "duration"), "time", "s"), Matrix(taking("distance"), "distance", "m")]


def _google_routes(pairs: list[Any], size: int) -> list[Matrix]:
    """The Routes API, which leaves out a distance of 0. A pair that has a road has a duration, such as "160s"."""
    if not any(isinstance(pair, dict) and "destinationIndex" in pair for pair in pairs):
        raise InputError("this is no reply of a matrix service: its entries have no destinationIndex")
    kinds = {"duration": ("time", "s"), "distanceMeters": ("distance", "m")}
    given = [key for key in kinds if any(isinstance(pair, dict) and key in pair for pair in pairs)]

    def taking(key: str) -> Floats:
        def value(pair: dict[str, Any]) -> Any:
            if pair.get("condition") == "ROUTE_NOT_FOUND" or member(pair, "status", dict, default={}).get("code"):
                return None
            if not (given[0] in pair or (given[0] != "duration" and pair.get("condition") == "ROUTE_EXISTS")):
                return None
            try:
                return float(str(pair.get(key, 0)).removesuffix("s"))
            except ValueError:
                return pair[key]

        return _from_pairs(pairs, size, ("originIndex", "destinationIndex"), value)

    return [Matrix(taking(key), *kinds[key]) for key in given]


# ---- Which row and which column is which site ----


def _orders(reply: dict[str, Any], instance: Instance) -> tuple[list[int], list[int]]:
    size = len(instance.sites)
    keys = (
        ("origin_addresses", "destination_addresses")
        if "rows" in reply
        else ("sources", "targets" if "targets" in reply else "destinations")
    )
    sources, ends = (_places(reply, key, size) for key in keys)
    rows = _matched(sources, instance, keys[0])
    if not (sources and ends) or sources == ends:
        return rows, rows if sources else _matched(ends, instance, keys[1])
    if len(set(ends)) == size and set(ends) == set(sources):
        column_of = {place: column for column, place in enumerate(ends)}
        return rows, [column_of[sources[row]] for row in rows]
    return rows, _matched(ends, instance, keys[1])


def _places(reply: dict[str, Any], key: str, size: int) -> list[Any]:
    """Addresses, or pairs of longitude and latitude; none unless all are given."""
    entries = member(reply, key, list, default=[])
    places = []
    for number, entry in enumerate(entries[0] if len(entries) == 1 and isinstance(entries[0], list) else entries):
        if isinstance(entry, str):
            places.append(entry)
        elif (
            isinstance(entry, dict)
            and isinstance(point := entry.get("location", [entry.get("lon"), entry.get("lat")]), list)
            and len(point) == 2
            and None not in point
        ):
            places.append(tuple(expect(value, float, f"{key}[{number}]") for value in point))  # type: ignore[arg-type]
    return places if len(places) == size and len(set(map(type, places))) == 1 else []


def _matched(places: list[Any], instance: Instance, key: str) -> list[int]:
    """By site, its place among them. They are taken to be in the sites' order unless another fits much better."""
    sites, as_given = instance.sites, list(range(len(instance.sites)))
    if places and isinstance(places[0], str):
        return [places.index(name) for name in sites.ids] if set(places) == set(sites.ids) else as_given
    if not places or instance.air.metric != "sphere" or sites.points is None or not np.isfinite(places).all():
        return as_given
    ruler, every = replace(instance.air, data=np.vstack([sites.points, places])), np.arange(len(sites))
    gaps, order = ruler.legs(every, len(sites) + every), as_given
    if gaps.max() > 0.05:
        from scipy.optimize import linear_sum_assignment

        table = ruler.legs(every[:, None], len(sites) + every)
        best = linear_sum_assignment(table**2)[1]
        if (moved := best != every).any() and gaps[moved].max() > 3 * table[every, best][moved].max() + 0.05:
            gaps, order = table[every, best], best.tolist()
    if far := [sites.ids[site] for site in np.flatnonzero(gaps > FURTHEST)]:
        first = order[sites.number[far[0]]]
        raise InputError(f"{key}[{first}] is over {FURTHEST:g} km from site {far[0]}; these must be the site table's")
    return order
