"""The order of the jobs at a stop: the fixed one, or any that a plan lists."""

from collections import Counter
from collections.abc import Iterator

from truckdrone.families.ledger import Ledger, exceeds
from truckdrone.families.tandem.checker.journey import Journey
from truckdrone.model.plan import Job, Route


def fixed_order(journey: Journey) -> Iterator[Job]:
    """Recoveries, loops, onward launches, and the service. Each job must be played before the next is asked for."""
    sorties, visited = journey.route.sorties, set()
    leaving: dict[int, list[int]] = {}
    for number, sortie in enumerate(sorties):
        leaving.setdefault(sortie.launch, []).append(number)
    for position, site in enumerate(journey.stops):
        yield from _recoveries(journey, position)
        numbers = leaving.get(position, [])
        loops = [number for number in numbers if sorties[number].recover == position]
        while loops:
            first_of_each_drone = {sorties[number].drone: number for number in reversed(loops)}.values()
            yield from (Job(position, "launch", number) for number in sorted(first_of_each_drone))
            yield from _recoveries(journey, position)
            loops = [number for number in loops if number not in first_of_each_drone]
        yield from (Job(position, "launch", number) for number in numbers if sorties[number].recover > position)
        if journey.sites.kinds[site] == "customer" and site not in visited:
            yield Job(position, "serve")
        visited.add(site)


def _recoveries(journey: Journey, position: int) -> list[Job]:
    due = [number for number, airborne in journey.aloft.items() if airborne.sortie.recover == position]
    return [Job(position, "recover", number) for number in sorted(due, key=lambda n: journey.aloft[n].arrival)]


def misfits(route: Route) -> Iterator[str]:
    """Why the listed jobs cannot be played on this route."""
    position = 0
    listed: Counter[tuple[str, int]] = Counter()
    for number, job in enumerate(route.jobs or ()):
        if not position <= job.stop < len(route.stops):
            yield f"job {number} is at stop {job.stop}, where only {position} to {len(route.stops) - 1} can come next"
            return
        position = job.stop
        if job.do not in ("serve", "launch", "recover"):
            yield f"job {number} is a {job.do}, and this variant has only serve, launch and recover"
        elif job.do == "serve":
            if job.sortie is not None:
                yield f"job {number} is a serve, which takes no sortie"
        elif job.sortie is None or not 0 <= job.sortie < len(route.sorties):
            yield f"job {number} must name one of the route's {len(route.sorties)} sorties, counting from 0"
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
    setting, ledger, truck = journey.setting, journey.ledger, journey.truck
    if journey.rules.job_order == "free":
        return
    if exceeds(journey.leaves, setting.opening):
        ledger.broken("job-order", f"{truck} sets out later than the depot opens, which needs --job-order free")
    if exceeds(journey.held, 0, journey.clock):
        ledger.broken("job-order", f"{truck} holds a job back, which needs --job-order free")
    if journey.route.jobs is not None:
        by_the_book = Journey(setting, Ledger(journey.sites), journey.route, truck)
        by_the_book.play(fixed_order(by_the_book))
        for job, due in zip(journey.done, by_the_book.done, strict=False):
            if (job.stop, job.do, job.sortie) != (due.stop, due.do, due.sortie):
                place = journey.route.stops[min(job.stop, due.stop)]
                ledger.broken("job-order", f"{truck} leaves the fixed order at {place}, which needs --job-order free")
                break
