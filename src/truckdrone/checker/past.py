"""On a replanned day: what is said to have happened can have, and nobody works who is out of service."""

from collections.abc import Iterator
from itertools import pairwise

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds


def check(journey: Journey) -> None:
    gone = journey.scenario.gone
    if journey.duty.has_begun or journey.duty.done:
        for fault in _faults_of_past(journey):
            journey.ledger.broken("past", f"{journey.name} {fault}")
    for job in journey.done[journey.duty.done :]:
        sortie = None if job.sortie is None else journey.route.sorties[job.sortie]
        if job.failed or job.loaded is not None or (sortie and sortie.failed and job.do == "launch"):
            journey.ledger.broken("past", f"{journey.name} has the outcome of a job that is still to be done")
        if journey.is_out and job.do != "recover":
            journey.ledger.broken("out-of-service", f"{journey.name} is out of service, and has work to do")
            break
        if sortie and job.do == "launch" and journey.roster.is_out(journey.id_of(sortie)):
            journey.ledger.broken("out-of-service", f"{journey.id_of(sortie)} is out of service, and is launched")
        for site in gone.intersection(journey.sites_of(job)) if gone and job.do != "recover" else ():
            journey.ledger.broken("cancelled", f"{journey.name} has {journey.parcel_for(site)}, which is cancelled")


def _faults_of_past(journey: Journey) -> Iterator[str]:
    duty, now = journey.duty, journey.roster.now
    jobs = journey.done[: duty.done]
    if now is None or not duty.has_begun:
        yield "has jobs that have happened, but the plan has no `now`, or its route no `drives`"
        return
    if duty.listed:  # its sorties have no times of their own
        return
    if not all(job.happened for job in jobs):
        yield "has a job that has happened after one that has not"
    if any(journey.stays[job.stop] > _reached(journey) for job in jobs):
        yield "has done a job at a stop that it has not driven to"
    times = [journey.leaves, *(time for own in journey.times[: duty.done] for time in own)]
    if any(exceeds(before, after) for before, after in pairwise(times)):
        yield "has done two things at once"
    if any(exceeds(begins, now) for begins in _beginnings(journey)):
        yield f"has begun something after {journey.scenario.words.moment(now)} that is said to have happened"


def _reached(journey: Journey) -> int:
    """The last stay that it has driven to. A day that begins anywhere begins with its first stop."""
    stays = journey.stays
    return max(stays[max(journey.duty.drives, default=0)], stays[not journey.scenario.names[journey.stops[0]]])


def _beginnings(journey: Journey) -> list[float]:
    """A drive goes on to its end, with any break on the way; and so does the trip of a drone that no truck carries."""
    past = list(zip(journey.done[: journey.duty.done], journey.times, strict=False))
    if journey.type.flies:
        return [journey.leaves, *(begins for job, (begins, _) in past if job.do == "reload")]
    jobs = (begins for job, (begins, _) in past if job.on_the_way is None)
    return [journey.leaves, *jobs, *(leaves for leaves, _ in journey.duty.drives.values())]
