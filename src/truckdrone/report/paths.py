"""The lines that a plan's vehicles follow, and the zones that its drones go round."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from truckdrone.geo.streets.graph import Graph
from truckdrone.geo.streets.network import MAIN, SERVICE
from truckdrone.geo.streets.router import Router
from truckdrone.model.plan import Route, Sortie
from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import Floats
from truckdrone.model.vehicle_type import VehicleType

MOST_STREET_POINTS = 200_000


def sites_of(route: Route, sortie: Sortie) -> tuple[str, ...]:
    return route.stops[sortie.launch], *sortie.customers, route.stops[sortie.recover]


class Paths:
    def __init__(self, scenario: Scenario, points: Floats) -> None:
        self.scenario, self.points = scenario, points

    def along(self, route: Route, stops: Sequence[str]) -> Floats:
        """Some or all of a route's stops."""
        return self.through(self._type_at(route.home or route.stops[0], route.vehicle), stops)

    def of_sortie(self, route: Route, sortie: Sortie) -> Floats:
        names, truck = sites_of(route, sortie), self._type_at(route.home or route.stops[0], route.vehicle)
        carried = truck.drone_called(sortie.type) if truck else None
        return self.through(carried if carried and carried.count else self._drone_at(names[0], sortie.type), names)

    @property
    def zones(self) -> list[tuple[Floats, ...]]:
        """Each closed area's outline, followed by those of its holes."""
        closures = dict.fromkeys(vehicle.air.closure for vehicle in self.scenario.drone_types if vehicle.air)
        return [rings for closure in closures for rings in closure.outlines]

    def _type_at(self, home: str, name: str) -> VehicleType | None:
        site = self.scenario.sites.number[home]
        return next(
            (vehicle for vehicle in self.scenario.types if (vehicle.home.site, vehicle.name) == (site, name)), None
        )

    def _drone_at(self, home: str, name: str | None) -> VehicleType | None:
        here = (vehicle for vehicle in self.scenario.types if vehicle.home.site == self.scenario.sites.number[home])
        return next((vehicle for vehicle in here if vehicle.flies and name in (None, vehicle.name)), None)

    def through(self, vehicle: VehicleType | None, names: Sequence[str]) -> Floats:
        sites = [self.scenario.sites.number[name] for name in names]
        if self.scenario.instance.streets and not (vehicle and vehicle.flies):
            return np.vstack([self.points[sites[:1]], *(self._by_street(*leg) for leg in pairwise(sites))])
        if vehicle is None or vehicle.air is None or (ways := vehicle.air.closure.ways) is None:
            return self.points[sites]
        return np.vstack([self.points[sites[:1]], *(ways.path(*leg)[1:] for leg in pairwise(sites))])

    @cached_property
    def _router(self) -> Router:
        streets = self.scenario.instance.streets
        assert streets is not None
        return Router(Graph.of(streets.extract, streets.driving), streets.driving.avoid_ferries)

    def _by_street(self, origin: int, end: int) -> Floats:
        """From kerb to kerb, and on to the door."""
        streets, ids = self.scenario.instance.streets, self.scenario.sites.ids
        assert streets is not None
        if origin == end or not {ids[origin], ids[end]} <= streets.kerbs.keys():
            return self.points[[end]]
        shape = self._router.shape(*np.array([streets.kerbs[ids[site]] for site in (origin, end)]))
        return np.vstack([shape, self.points[end]])

    def streets(self) -> list[list[Floats]]:
        """Those round the sites, by rank. Where they are very many, the least ranks are left out."""
        if not self.scenario.instance.streets:
            return []
        low, high = self.points.min(axis=0), self.points.max(axis=0)
        margin = 0.5 * (high - low).max() + 0.005
        lines = self._router.graph.lines.within(low - margin, high + margin)
        points = np.bincount(lines.ranks[lines.line_of], minlength=SERVICE + 1).cumsum()
        ranks = [rank for rank in range(SERVICE + 1) if rank == MAIN or points[rank] <= MOST_STREET_POINTS]
        return [lines.picked(lines.ranks == rank).split() for rank in ranks]


def one_way(path: Floats) -> Floats:
    """Drawn both ways, the dashes of a round trip would fill each other's gaps."""
    return path[: (len(path) + 1) // 2] if len(path) % 2 and np.array_equal(path, path[::-1]) else path
