"""The roads between a problem's sites, by an extract."""

import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from truckdrone import progress
from truckdrone.errors import InputError, listing
from truckdrone.geo.streets import ferries
from truckdrone.geo.streets.graph import Graph
from truckdrone.geo.streets.kerbs import REACHES, Kerbs
from truckdrone.geo.streets.router import Router
from truckdrone.model.sites import Flags, Floats, Sites
from truckdrone.model.streets import Crossings, Driving, Streets

FAR = 150.0  # metres from a site to its kerb
ROWS = 20  # of the matrix, between two signs of progress


@dataclass(frozen=True)
class Survey:
    streets: Streets
    seconds: Floats
    kilometres: Floats
    warnings: list[str]


def survey(extract: Path, sites: Sites, driving: Driving) -> Survey:
    assert sites.points is not None
    started = time.monotonic()
    graph = Graph.of(extract, driving)
    built = time.monotonic()
    kerbs, gaps, tables, by_land = _measured(graph, sites)
    placed = {
        name: (lon, lat) for name, (lon, lat), gap in zip(sites.ids, kerbs.tolist(), gaps, strict=True) if gap < np.inf
    }
    warnings, crossings = list(_doubts(graph, sites, gaps)), None
    if driving.avoid_ferries:
        warnings += ferries.needed(sites, tables[0], by_land[0])
        tables = by_land
    elif (by_ferry := _differ(tables, by_land)).any():
        warnings += ferries.taken(Router(graph), sites, kerbs, by_ferry)
        crossings = Crossings({name: site for site, name in enumerate(sites.ids)}, by_ferry)
    streets = Streets(extract.resolve(), driving, placed, crossings, built - started, time.monotonic() - built)
    return Survey(streets, tables[0], tables[1], warnings)


def _differ(tables: Floats, by_land: Floats) -> NDArray[np.bool_]:
    """A way that takes no ferry is the same without them, but for rounding."""
    return np.asarray(~np.isclose(tables[0], by_land[0], 0, 2) | ~np.isclose(tables[1], by_land[1], 0, 0.005))


def _measured(graph: Graph, sites: Sites) -> tuple[Floats, Floats, Floats, Floats]:
    """The kerbs, their distances from their sites, the two tables, and those without ferries. Kept beside the graph.

    Kerbs are found with ferries, or a site on an island would be served from the bank opposite.
    """
    assert sites.points is not None
    kept = graph.folder / f"{hashlib.sha256(sites.points.tobytes()).hexdigest()[:24]}.npz"
    if kept.is_file():
        with np.load(kept) as arrays:
            kerbs, gaps, tables = arrays["kerbs"], arrays["gaps"], arrays["tables"]
        _refuse_outsiders(graph, sites, gaps)
        return kerbs, gaps, tables[0], tables[-1]
    with progress.bar("measuring the roads") as bar:
        bar(0, len(sites), None)
        finder = Kerbs(Router(graph), sites.points)
        kerbs = finder.find()
        gaps = np.nan_to_num(finder.metres(kerbs, sites.points), nan=np.inf, posinf=np.inf)
        _refuse_outsiders(graph, sites, gaps)
        routers = [finder.router, Router(graph, avoid_ferries=True)] if graph.has_ferries else [finder.router]
        tables, placed = np.full((len(routers), 2, len(sites), len(sites)), np.inf), np.flatnonzero(np.isfinite(gaps))
        for first in range(0, len(placed), ROWS):
            rows = placed[first : first + ROWS]
            tables[..., rows[:, None], placed] = [router.matrix(kerbs[rows], kerbs[placed]) for router in routers]
            bar(first + ROWS, len(sites), None)
    with suppress(OSError):
        np.savez_compressed(draft := kept.with_name(f"{os.getpid()}.npz"), kerbs=kerbs, gaps=gaps, tables=tables)
        draft.replace(kept)
    return kerbs, gaps, tables[0], tables[-1]


def _is_outside(graph: Graph, sites: Sites) -> Flags:
    low, high = graph.lines.points.min(axis=0), graph.lines.points.max(axis=0)
    return np.asarray(((sites.points < low) | (sites.points > high)).any(axis=1))


def _refuse_outsiders(graph: Graph, sites: Sites, gaps: Floats) -> None:
    """Their roads are unknown. Only a customer who must be flown to needs none."""
    outside = np.flatnonzero(_is_outside(graph, sites) & (gaps > FAR))
    if names := [sites.ids[site] for site in outside if sites.drone[site] != "only"]:
        (west, south), (east, north) = graph.lines.points.min(axis=0), graph.lines.points.max(axis=0)
        raise InputError(
            f"outside the extract: {listing(names, 20)}. Its streets reach from latitude {south:.4f} to {north:.4f} "
            f"and from longitude {west:.4f} to {east:.4f}; use a larger one"
        )


def _doubts(graph: Graph, sites: Sites, gaps: Floats) -> Iterator[str]:
    driven = np.array(sites.drone) != "only"
    if cut_off := [sites.ids[site] for site in np.flatnonzero(driven & np.isinf(gaps))]:
        yield f"nothing can drive to {listing(cut_off, 20)}: no usable road is within {REACHES[-1]:,} m"
    far = np.flatnonzero(driven & (gaps > FAR) & np.isfinite(gaps))
    if named := [f"{sites.ids[site]} ({gaps[site]:.0f} m)" for site in sorted(far, key=lambda site: -gaps[site])]:
        yield f"the nearest road that is joined with the rest is far from {listing(named, 20)}; the walk is not timed"
    if outside := [sites.ids[site] for site in np.flatnonzero(driven & _is_outside(graph, sites))]:
        yield f"just outside the extract's streets, and served from the nearest: {listing(outside, 20)}"
