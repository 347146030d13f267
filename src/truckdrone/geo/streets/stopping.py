"""The ways on which a truck cannot stop for an address."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from truckdrone.geo.streets.network import Network, Way, is_ferry

METRES_A_DEGREE = 111_195.0
SHORT = 60  # metres, up to which a bridge or a tunnel is taken to be level with the houses beside it
CLOSE = 2  # metres, within which another street lies over or under it


def without_stops(network: Network, ways: Sequence[Way]) -> set[Way]:
    spans = [way for way in ways if way.rank is not None and _is_span(way)]
    level = _level_ones(network, spans, [way for way in ways if way.rank is not None]) if spans else set()
    return {way for way in ways if _is_for_moving(way) or (_is_span(way) and way not in level)}


def _is_for_moving(way: Way) -> bool:
    tags = way.tags
    return tags.get("highway") in ("motorway", "motorway_link") or tags.get("motorroad") == "yes" or is_ferry(tags)


def _is_span(way: Way) -> bool:
    """A bridge or a tunnel. A passage through a building is on the ground."""
    tags = way.tags
    is_below = tags.get("tunnel", "no") not in ("no", "building_passage") or tags.get("location") == "underground"
    return is_below or tags.get("bridge", "no") != "no"


def _level_ones(network: Network, spans: Sequence[Way], streets: Sequence[Way]) -> set[Way]:
    """Those that are short and cross no street, as over a brook. One span may be mapped as many ways."""
    import shapely
    from scipy.cluster.hierarchy import DisjointSet

    joined = DisjointSet(node for span in spans for node in span.nodes)
    for span in spans:
        for node in span.nodes[1:]:
            joined.merge(span.nodes[0], node)
    scale = METRES_A_DEGREE * np.array([math.cos(math.radians(network.places[spans[0].nodes[0]][1])), 1])

    def shapes(ways: Sequence[Way]) -> Any:
        points = np.array([network.places[node] for way in ways for node in way.nodes]) * scale
        return shapely.linestrings(points, indices=np.repeat(np.arange(len(ways)), [len(way.nodes) for way in ways]))

    own, whole = shapes(spans), [joined[span.nodes[0]] for span in spans]
    lengths = dict.fromkeys(whole, 0.0)
    for root, length in zip(whole, shapely.length(own), strict=True):
        lengths[root] += length
    level = {root for root, length in lengths.items() if length <= SHORT}
    for span, street in shapely.STRtree(shapes(streets)).query(own, "dwithin", CLOSE).T:
        if whole[span] in level and joined.subset(whole[span]).isdisjoint(streets[street].nodes):
            level.remove(whole[span])
    return {span for span, root in zip(spans, whole, strict=True) if root in level}
