"""A route driven the other way round: nearly as good, and further from it than any small step leads."""

from dataclasses import replace

from truckdrone.model.plan import Job, Route, Sortie

MIRRORED = {"launch": "recover", "recover": "launch"}


def backwards(route: Route) -> Route:
    last = len(route.stops) - 1
    sorties = tuple(_flown_back(sortie, last) for sortie in route.sorties)
    if route.jobs is None:
        return replace(route, stops=route.stops[::-1], sorties=sorties[::-1], leaves=None)
    jobs = (Job(last - j.stop, MIRRORED.get(j.do, j.do), j.sortie, order=j.order) for j in reversed(route.jobs))
    return replace(route, stops=route.stops[::-1], sorties=sorties, jobs=tuple(jobs), leaves=None)


def _flown_back(sortie: Sortie, last: int) -> Sortie:
    goals, orders = sortie.customers[::-1], sortie.orders and sortie.orders[::-1]
    return replace(sortie, launch=last - sortie.recover, customers=goals, recover=last - sortie.launch, orders=orders)
