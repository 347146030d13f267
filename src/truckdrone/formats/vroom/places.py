"""A request's places as sites, and its matrices as the ways between them."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from truckdrone.errors import InputError, listing
from truckdrone.formats import geography
from truckdrone.formats.vroom.reader import MATRICES
from truckdrone.formats.vroom.request import Costs, Request
from truckdrone.model.instance import Instance
from truckdrone.model.particulars import Profile
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel
from truckdrone.model.units import SI

SPEEDS = {f"{kind}_speed": geography.DEFAULTS[f"{kind}_speed"] for kind in ("truck", "drone")}
DEFAULTS = {name: f"{speed}km/h" for name, speed in SPEEDS.items()} | {"detour": geography.DEFAULTS["detour"]}


def sites_of(request: Request) -> Sites:
    """They have coordinates only if all do."""
    is_indexed = {location.index_ is not None for location in request.locations}
    if is_indexed != {bool(request.matrices)}:
        lacking = [task.name for task in request.tasks if task.location.index_ is None] or ["a vehicle's start or end"]
        if request.matrices:
            raise InputError(f"with matrices each location needs an index, and {listing(lacking, 3)} has none")
        raise InputError("a location has an index, and there are no matrices")
    points = {location.key: location.point for location in reversed(request.locations) if location.point}
    homes = {vehicle.home.key for vehicle in request.vehicles}
    kinds = ["depot" if key in homes else "place" for key in request.places]
    placed = [points[key] for key in request.places] if len(points) == len(request.places) else None
    if placed and not (abs(np.array(placed)) <= (180, 90)).all():
        if not request.matrices:
            raise InputError("a location is not on the earth; each is [longitude, latitude]")
        placed = None
    return Sites.of(list(request.places.values()), placed, kinds=kinds)


def profiles_of(request: Request) -> dict[str, Profile]:
    names = dict.fromkeys(vehicle.profile for vehicle in request.vehicles)
    for vehicle in request.vehicles:
        if request.has_matrix(vehicle, "costs") and vehicle.costs.per_hour != Costs().per_hour:
            raise InputError(f"vehicle {vehicle.id} has a matrix of costs, which leaves no room for per_hour")
    return {name: Profile(*(_legs(request, name, key) for key in MATRICES)) for name in names}


def _legs(request: Request, profile: str, key: str) -> Travel | None:
    if (matrix := request.matrices.get(profile, {}).get(key)) is None:
        return None
    name, rows = f"matrices.{profile}.{key}", np.array(list(request.places))
    if rows.max() >= len(matrix):
        raise InputError(f"a location has the index {rows.max()}, and {name} has only {len(matrix)} rows")
    if stays := [row for row in _shared(request) if matrix[row, row]]:
        raise InputError(f"{name}[{stays[0]}][{stays[0]}] must be 0, since two steps in a row may be at that place")
    return Travel.from_matrix(name, matrix[np.ix_(rows, rows)], list(request.places.values()))


def _shared(request: Request) -> Iterator[int]:
    """The indices that a task has in common with another, or with a vehicle."""
    counts = Counter(location.index_ for location in request.locations)
    return (task.location.index_ or 0 for task in request.tasks if counts[task.location.index_] > 1)


def on_the_ground(name: str, sites: Sites, profiles: dict[str, Profile]) -> Instance:
    """A profile without a matrix goes by the instance's roads: straight lines, unless --roads gives better. Without
    coordinates there are none, and drones follow the first profile's distances."""
    if sites.points is not None:
        air = geography.great_circles(sites).scaled(1000)
        warnings = tuple(geography.doubts_about_degrees(sites))
        return Instance(name, sites, air, air, SI, defaults=DEFAULTS, warnings=warnings, straight_roads=True)
    if lacking := [profile for profile, own in profiles.items() if own.times is None]:
        raise InputError(
            f"there is no matrix of durations for the profile {lacking[0]}, and not all places have coordinates"
        )
    first = next(iter(profiles.values()))
    road = first.distances or Travel("euclidean", np.zeros((len(sites), 2)))
    return Instance(name, sites, road, road, SI, defaults=DEFAULTS)


def lacking_matrices(request: Request) -> list[str]:
    """Those that the vehicles need, and that only roads could make up for."""
    needed = [(k.profile, "durations") for k in request.vehicles]
    needed += [(k.profile, "distances") for k in request.vehicles if k.costs.per_km]
    return [
        f"matrices.{profile}.{key}"
        for profile, key in dict.fromkeys(needed)
        if key not in request.matrices.get(profile, ())
    ]
