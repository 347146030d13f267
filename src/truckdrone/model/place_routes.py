"""A route from task to task, as a plan has it: from place to place, with the orders named in its jobs."""

from dataclasses import replace

from truckdrone.model.plan import Job, Route, Sortie
from truckdrone.model.scenario import Scenario


def by_places(scenario: Scenario, route: Route) -> Route:
    """Under the fixed order of jobs each task keeps a stop of its own, since that order holds at each."""
    tasks, names = scenario.tasks, scenario.names
    if tasks.sites is None:
        return route
    number, merges = tasks.sites.number, scenario.rules.job_order == "free" and route.jobs is not None
    sites = [number[name] for name in route.stops]
    stops: list[str] = []
    moved = []  # by the old position
    for site in sites:
        if names[site] and not (merges and stops and stops[-1] == names[site]):
            stops.append(names[site])
        moved.append(max(len(stops) - 1, 0))
    if len(stops) == 1 and names[sites[0]] and names[sites[-1]]:
        stops, moved[-1] = stops * 2, 1

    def job_of(job: Job) -> Job:
        if job.do != "serve":
            return replace(job, stop=moved[job.stop])
        site = sites[job.stop]
        return Job(moved[job.stop], scenario.action_at(site), None, job.not_before, tasks.order.get(site))

    def sortie_of(sortie: Sortie) -> Sortie:
        own = [number[name] for name in sortie.customers]
        orders = tuple(tasks.order[site] for site in own) if all(site in tasks.order for site in own) else None
        ends = moved[sortie.launch], moved[sortie.recover]
        return replace(sortie, launch=ends[0], recover=ends[1], customers=tuple(names[s] for s in own), orders=orders)

    jobs = route.jobs and tuple(map(job_of, route.jobs))
    return replace(route, stops=tuple(stops), sorties=tuple(map(sortie_of, route.sorties)), jobs=jobs)
