"""The order of the jobs at a stop: the fixed one, or any that a plan lists."""

import math
from collections import Counter
from collections.abc import Iterator

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Ledger, exceeds
from truckdrone.model.plan import Job, Route

OWN_JOBS = ("serve", "call", "break", "reload")  # those without a sortie


def fixed_order(journey: Journey) -> Iterator[Job]:
    """Recoveries, a reload, loops, onward launches, and the service or call. Each job waits only for what it must, and
    is to be played before the next is asked for."""
    vehicle, sorties, visited = journey.type, journey.route.sorties, set()
    leaving: dict[int, list[int]] = {}
    for number, sortie in enumerate(sorties):
        leaving.setdefault(sortie.launch, []).append(number)
    last_away = max((position for position, site in enumerate(journey.stops) if site != journey.home), default=0)

    def launch(number: int) -> Job:
        return Job(sorties[number].launch, "launch", number, journey.type_of(sorties[number]).earliest)

    for position, site in enumerate(journey.stops):
        yield from _recoveries(journey, position)
        comes_home = position < last_away and site != journey.stops[position - 1]
        if position in journey.reloads and (journey.roams or comes_home):
            yield Job(position, "reload", None, journey.release_from(position))
        numbers = leaving.get(position, [])
        loops = [number for number in numbers if sorties[number].recover == position]
        while loops:
            first_of_each_drone = {journey.drone_of(sorties[number]): number for number in reversed(loops)}.values()
            yield from map(launch, sorted(first_of_each_drone))
            yield from _recoveries(journey, position)
            loops = [number for number in loops if number not in first_of_each_drone]
        yield from (launch(number) for number in numbers if sorties[number].recover > position)
        is_on_the_way = 0 < position < journey.last or site not in vehicle.ends
        if journey.sites.kinds[site] == "customer" and site not in visited:
            yield Job(position, "serve")
        elif site in journey.scenario.stations and vehicle.is_truck and site not in visited and is_on_the_way:
            yield Job(position, "call")
        visited.update([site] * is_on_the_way)


def _recoveries(journey: Journey, position: int) -> list[Job]:
    due = [number for number, airborne in journey.away.items() if airborne.sortie.recover == position]
    return [Job(position, "recover", number) for number in sorted(due, key=lambda n: journey.away[n].arrival)]


def misfits(route: Route) -> Iterator[str]:
    """Why the listed jobs cannot be played on this route."""
    position = 0
    listed: Counter[tuple[str, int]] = Counter()
    for number, job in enumerate(route.jobs or ()):
        if not position <= job.stop < len(route.stops):
            yield f"job {number} is at stop {job.stop}, where only {position} to {len(route.stops) - 1} can come next"
            return
        position = job.stop
        if job.do == "collect" and job.taken_from and job.sortie is None:
            continue
        if job.do not in (*OWN_JOBS, "launch", "recover"):
            yield f"job {number} is a {job.do}, and there is no such job"
        elif job.on_the_way is not None and (job.do != "break" or not job.on_the_way >= 0):
            yield f"job {number} has an on_the_way, which only a break can have, and which must be 0 or more"
        elif job.do in OWN_JOBS:
            if job.sortie is not None:
                yield f"job {number} is a {job.do}, which takes no sortie"
        elif job.sortie is None or not 0 <= job.sortie < len(route.sorties):
            yield f"job {number} must name one of the truck's own {len(route.sorties)} sorties, counting from 0"
        else:
            listed[job.do, job.sortie] += 1
            if (due := getattr(route.sorties[job.sortie], job.do)) != job.stop:
                yield f"job {number} is at stop {job.stop}, but sortie {job.sortie} has its {job.do} at {due}"
            if job.do == "recover" and not listed["launch", job.sortie]:
                yield f"job {number} recovers sortie {job.sortie} before it is launched"
    for sortie in range(len(route.sorties)):
        for do in ("launch", "recover"):
            if listed[do, sortie] != 1:
                yield f"sortie {sortie} needs one {do} among the jobs, and has {listed[do, sortie]}"


def check(journey: Journey) -> None:
    ledger, name = journey.ledger, journey.name
    if journey.rules.job_order == "free" or journey.roster.now is not None or journey.roster.absences:
        return
    if exceeds(journey.leaves, journey.soonest):
        ledger.broken("job-order", f"{name} sets out later than it could, which needs --job-order free")
    if any(exceeds(until, max(since, _due(journey, job, since))) for job, since, until in journey.holds):
        ledger.broken("job-order", f"{name} holds a job back, which needs --job-order free")
    if journey.route.jobs is not None:
        by_the_book = Journey(journey.roster, journey.duty, Ledger(journey.scenario))
        by_the_book.play(fixed_order(by_the_book))
        # Recoveries that wait for a break may well have arrived in another order.
        done, due = ([job for job in one.done if job.do != "break"] for one in (journey, by_the_book))
        for job, other in zip(done, due, strict=False):
            is_open = job.do == other.do == "recover" and (journey.rests or _arrive_together(journey, job, other))
            if (job.stop, job.do, job.sortie) != (other.stop, other.do, other.sortie) and not is_open:
                place = journey.route.stops[min(job.stop, other.stop)]
                ledger.broken("job-order", f"{name} leaves the fixed order at {place}, which needs --job-order free")
                break


def _arrive_together(journey: Journey, *recoveries: Job) -> bool:
    sorties = [journey.route.sorties[job.sortie or 0] for job in recoveries]
    arrivals = [launched.arrival for launched, _ in journey.recovered if launched.sortie in sorties]
    return not exceeds(max(arrivals), min(arrivals))


def _due(journey: Journey, job: Job, since: float) -> float:
    """The time that a job has to wait for in any case, where it could begin `since`."""
    rest = journey.type.rest
    if job.do == "launch" and job.sortie is not None:
        return journey.type_of(journey.route.sorties[job.sortie]).earliest
    if job.do == "break":
        return rest.earliest if rest else 0.0
    rested = 0.0
    if rest and journey.duty.listed:
        rested = max(rest.latest, since if math.isfinite(rest.after) else 0.0) + rest.length
    if job.do != "reload":
        return 0.0
    site, ready = journey.stops[job.stop], max(journey.release_from(job.stop), rested)
    opens = max(ready, since, journey.sites.earliest[site])
    return journey.scenario.tasks.open_from(site, float(opens)) if journey.roams else ready
