"""The shortest ways between all sites, by Dijkstra's method on the free lines that touch corners."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truckdrone.geo.zones.area import Area, rings_of
from truckdrone.geo.zones.sight import Corners, Points, Walls, as_points
from truckdrone.model.airspace import Ways
from truckdrone.model.sites import Flags, Floats
from truckdrone.model.travel import Travel

Nodes = NDArray[np.int_]


def ways_round(area: Area, ruler: Travel) -> Ways | None:
    """None if no zone is in anybody's way."""
    walls = Walls(ring for rings in rings_of(area.walls) for ring in rings)
    corners = Corners((ring for rings in rings_of(area.rim) for ring in rings), area.is_in_range)
    sites, size = as_points(area.sites), len(ruler)
    direct, seen = _seen_from_sites(sites, area.inside, walls, corners)
    if direct.all():
        return None
    bends = area.on_the_map(np.column_stack([corners.places.real, corners.places.imag]))
    ruler = replace(ruler, data=np.vstack([ruler.data, bends]))
    to_nodes, before = _from_sites(ruler, size, [*seen, *_seen_from_corners(walls, corners)])

    lengths = np.where(direct, ruler.table(np.arange(size)), np.inf)
    to_corners = np.ascontiguousarray(to_nodes[:, size:].T)
    for site, last in enumerate(seen):
        if len(last):
            offers = to_corners[last] + ruler.legs(size + last, site)[:, None]
            best = offers.argmin(axis=0)
            origins = np.flatnonzero(~direct[:, site] & np.isfinite(shortest := offers[best, np.arange(size)]))
            lengths[origins, site], before[origins, site] = shortest[origins], size + last[best[origins]]
    return Ways(ruler, before, np.minimum(lengths, lengths.T))


def _seen_from_sites(
    sites: Points, inside: tuple[int, ...], walls: Walls, corners: Corners
) -> tuple[Flags, list[Nodes]]:
    """Whether the line between two sites is free; and by site, the corners at which a way from it can first bend."""
    direct, seen = np.eye(len(sites), dtype=bool), [np.zeros(0, dtype=int)] * len(sites)
    outside = np.delete(np.arange(len(sites)), inside)
    for rank, site in enumerate(outside):
        later = outside[rank + 1 :]
        touched = np.flatnonzero(corners.are_touched(slice(None), corners.places - sites[site]))
        free = walls.in_sight(sites[site], np.concatenate([sites[later], corners.places[touched]]))
        direct[site, later], seen[site] = free[: len(later)], touched[free[len(later) :]]
    return direct | direct.T, seen


def _seen_from_corners(walls: Walls, corners: Corners) -> list[Nodes]:
    """By corner: the later ones at which a way from it can bend next."""
    seen = []
    for corner, place in enumerate(corners.places):
        later = corner + 1 + np.flatnonzero(corners.are_touched(corner, corners.places[corner + 1 :] - place))
        later = later[corners.are_touched(later, corners.places[later] - place)]
        seen.append(later[walls.in_sight(place, corners.places[later])] if len(later) else later)
    return seen


def _from_sites(ruler: Travel, size: int, seen: list[Nodes]) -> tuple[Floats, Any]:
    """The length of the way to each corner, and the node before it. No line leads to a site, so no way passes one."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    origins, ends = np.repeat(np.arange(len(seen)), list(map(len, seen))), size + np.concatenate(seen)
    both_ways = origins >= size
    origins, ends = np.concatenate([origins, ends[both_ways]]), np.concatenate([ends, origins[both_ways]])
    lines = (origins.astype(np.int32), ends.astype(np.int32))
    graph = csr_array((np.maximum(ruler.legs(origins, ends), 1e-300), lines), shape=(len(ruler), len(ruler)))
    lengths, before = dijkstra(graph, indices=np.arange(size), return_predecessors=True)
    return lengths, np.where(before < 0, np.arange(size, dtype=np.int32)[:, None], before)
