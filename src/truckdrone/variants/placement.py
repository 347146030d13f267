"""Putting stations where they reach the most customers."""

from dataclasses import replace
from itertools import count

import numpy as np
from numpy.typing import NDArray

from truckdrone.errors import InputError
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats, Sites

MOST_CELLS = 4_000_000  # candidates times customers


def with_stations(instance: Instance, stations: int, radius: float) -> Instance:
    sites = instance.sites
    if sites.points is None or instance.road_times or "matrix" in (instance.air.metric, instance.road.metric):
        raise InputError("--place-stations needs distances from coordinates; add the stations to the input instead")
    if not np.isfinite(radius):
        raise InputError("--place-stations needs a --station-radius")
    flyable = [site for site in sites.of_kind("customer") if sites.drone[site] != "no"]
    if not flyable:
        return instance
    candidates = sites.points[flyable]
    if instance.air.metric == "euclidean":
        candidates = np.vstack([candidates, _rim_centres(candidates, radius / instance.air.factor)])
    candidates = candidates[:: 1 + len(candidates) * len(flyable) // MOST_CELLS]

    air = replace(instance.air, data=np.vstack([sites.points, candidates]))
    numbers = np.arange(len(sites), len(air))
    # Of places that reach equally many, one near the depot opens sooner.
    order = np.argsort(air.legs(0, numbers), kind="stable")
    covers = air.legs(numbers[order, None], flyable) <= radius
    chosen = candidates[order[_most_covering(covers, min(stations, len(candidates)))]]

    free_names = (name for number in count(1) if (name := f"S{number}") not in sites.number)
    grown = sites.extended(Sites.of([next(free_names) for _ in chosen], chosen, kinds=["station"] * len(chosen)))
    assert grown.points is not None
    return replace(
        instance, sites=grown, road=replace(instance.road, data=grown.points), air=replace(air, data=grown.points)
    )


def _rim_centres(points: Floats, radius: float) -> Floats:
    """A disc can be slid until two customers are on its rim, and lose nobody. These are the centres of such discs."""
    points = points[:: 1 + len(points) // 1000]
    first, second = np.triu_indices(len(points), 1)
    chords = points[second] - points[first]
    squares = (chords**2).sum(axis=1)
    reach = (radius * (1 - 1e-9)) ** 2
    near = (squares > 0) & (squares < 4 * reach)
    middles = (points[first] + chords / 2)[near]
    offsets = chords[near][:, ::-1] * [1, -1] * np.sqrt(reach / squares[near] - 0.25)[:, None]
    return np.vstack([middles + offsets, middles - offsets])


def _most_covering(covers: NDArray[np.bool_], wanted: int) -> list[int]:
    """Greedy choice, then each in turn is replaced by the best there is, until nothing changes."""
    table = covers.astype(np.float32)
    chosen: list[int] = []

    def best_beside(others: list[int]) -> int:
        gains = table @ (~covers[others].any(axis=0)).astype(np.float32)
        gains[others] = -1
        return int(gains.argmax())

    for _ in range(wanted):
        chosen.append(best_beside(chosen))
    for _ in range(10):
        before = list(chosen)
        for slot in range(wanted):
            chosen[slot] = best_beside(chosen[:slot] + chosen[slot + 1 :])
        if chosen == before:
            break
    return chosen
