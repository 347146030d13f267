"""A route driven the other way round: nearly as good, and further from it than any small step leads."""

from dataclasses import replace

from truckdrone.model.plan import Job, Route

MIRRORED = {"launch": "recover", "recover": "launch"}


def backwards(route: Route) -> Route:
    last = len(route.stops) - 1
    sorties = tuple(
        replace(s, launch=last - s.recover, customers=s.customers[::-1], recover=last - s.launch) for s in route.sorties
    )
    if route.jobs is None:
        return Route(route.vehicle, route.stops[::-1], sorties[::-1])
    jobs = tuple(Job(last - job.stop, MIRRORED.get(job.do, job.do), job.sortie) for job in reversed(route.jobs))
    return Route(route.vehicle, route.stops[::-1], sorties, jobs, route.leaves)
