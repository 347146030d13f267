"""What of a vehicle's agenda has happened: by the plan, or by what its driver reports."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from truckdrone.solving.agenda import Agenda, Step, stops_of


def sets_out(agenda: Agenda) -> float:
    """A station's vehicle need not say."""
    if agenda.leaves is not None or not agenda.steps:
        return agenda.leaves or 0.0
    return agenda.steps[0].times[0] - agenda.type.launch_time * agenda.type.flies - agenda.type.loading


def _loaded_at(agenda: Agenda) -> float:
    return sets_out(agenda) + agenda.type.loading


def free_at(agenda: Agenda) -> float:
    """When all that it has begun is over."""
    ends = (step.times[1] + agenda.type.recovery_time * (agenda.type.flies and not step.job) for step in agenda.past)
    return max([_loaded_at(agenda), *ends])


def cut(agenda: Agenda, now: float) -> Agenda:
    """All that begins before then. A drive goes on to its end, and a drone with a route of its own ends its trip."""
    if not agenda.has_begun and not (agenda.steps and sets_out(agenda) < now):
        return agenda
    for at, step in enumerate(agenda.steps):
        goes_on = step.do != "reload" if agenda.type.flies else bool(step.job and step.job.on_the_way is not None)
        if not (step.is_past or goes_on or step.times[0] < now):
            return _up_to(agenda, at - (agenda.type.flies and _rests_later(agenda.steps[at - 1], now)))
    return _up_to(agenda, len(agenda.steps))


def _rests_later(step: Step, now: float) -> bool:
    return step.do == "break" and not step.is_past and step.times[0] >= now


def _up_to(agenda: Agenda, count: int) -> Agenda:
    steps = tuple(replace(step, is_past=at < count) for at, step in enumerate(agenda.steps))
    return replace(agenda, steps=steps, has_begun=True, leaves=sets_out(agenda))


def not_begun(agenda: Agenda) -> Agenda:
    return replace(_up_to(agenda, 0), has_begun=False, leaves=agenda.leaves)


def stop_called(agenda: Agenda, name: str, time: float) -> int | None:
    """The number of steps up to the end of the stop at a place, or for an order; of several, the nearest in time."""
    ends, count = {}, 0
    for stop in stops_of(agenda.steps):
        count += len(stop)
        handles = any(name in step.orders for step in stop if not step.sortie)
        if handles or name == (stop[0].place if stop else agenda.start):
            ends[count] = max((step.times[1] for step in stop), default=_loaded_at(agenda))
    return min(ends, key=lambda count: abs(ends[count] - time), default=None)


def reported(agenda: Agenda, count: int, time: float, now: float) -> Agenda:
    """So many steps were over at that time, and the vehicle has then gone on towards its next stop."""
    agenda, steps = _up_to(agenda, count), agenda.steps
    ends = max((step.times[1] for step in steps[:count]), default=_loaded_at(agenda))
    delay = time - ends
    if count == 0:
        agenda = replace(agenda, leaves=sets_out(agenda) + delay)
    elif delay < 0:
        agenda = _hastened(agenda, count, ends, time)
    drive = max((at for at in range(count) if steps[at].job is None), default=-1)
    done = [
        _later(step, delay, at == drive) if at >= drive and delay > 0 else step for at, step in enumerate(agenda.past)
    ]
    shift = time - steps[count].times[0] if steps[count:] and not agenda.type.flies else delay
    agenda = replace(agenda, steps=(*done, *(_later(step, shift) for step in agenda.future)))
    if agenda.type.flies:
        return cut(agenda, now)
    on_the_way = [step for stop in stops_of(agenda.future)[1:2] for step in stop if step.is_on_the_way]
    return _up_to(agenda, count + len(on_the_way) * (time < now))


def _later(step: Step, delay: float, has_left: bool = False) -> Step:
    return replace(step, times=(step.times[0] + delay * (not has_left), step.times[1] + delay))


def _hastened(agenda: Agenda, count: int, planned: float, time: float) -> Agenda:
    """Nobody knows where the time was gained. Taking it from the last steps, at twice their pace, changes fewest."""
    loaded = _loaded_at(agenda)
    if time < loaded:
        agenda, loaded = replace(agenda, leaves=time - agenda.type.loading), time
    since = max(2 * time - planned, loaded)

    def sooner(moment: float) -> float:
        return moment if moment <= since else since + (moment - since) * (time - since) / (planned - since)

    steps = [replace(step, times=(sooner(step.times[0]), sooner(step.times[1]))) for step in agenda.steps[:count]]
    return replace(agenda, steps=(*steps, *agenda.steps[count:]))


def delayed(agenda: Agenda, now: float, delay: float) -> tuple[Agenda, float | None]:
    """One that is on the road arrives later. Any other goes on later: from the time that is returned."""
    past, future = list(agenda.past), agenda.future
    drive = max((at for at, step in enumerate(past) if step.job is None), default=None)
    if drive is not None and not agenda.type.flies and past[drive].times[1] > now:
        past[drive] = _later(past[drive], delay, has_left=True)
        return replace(agenda, steps=(*past, *future)), None
    goes_on = max(free_at(agenda), future[0].times[0] if future else 0) if agenda.has_begun else sets_out(agenda)
    return agenda, max(goes_on, now) + delay


def in_vain(agenda: Agenda, at: int, order: str) -> Agenda:
    """A step has not handled an order. If that was on board, it has stayed there."""
    step, was_loaded = agenda.steps[at], order in _last_loaded(agenda, at)

    def marked(own: Step, place: int) -> Step:
        if own.sortie and own.sortie == step.sortie and place >= at:
            return replace(own, sortie=replace(own.sortie, failed=(*(own.sortie.failed or ()), order)))
        if own.job and place == at:
            return replace(own, job=replace(own.job, failed=True))
        if own.job and own.do == "reload" and own.job.loaded is not None and place > at and was_loaded:
            return replace(own, job=replace(own.job, loaded=(*own.job.loaded, order)))
        return own

    return replace(agenda, steps=tuple(marked(own, place) for place, own in enumerate(agenda.steps)))


def _last_loaded(agenda: Agenda, at: int) -> Sequence[str]:
    reloads = (step.job.loaded for step in reversed(agenda.steps[:at]) if step.job and step.do == "reload")
    return next((loaded for loaded in reloads if loaded is not None), agenda.loaded or ())


def attempts(agenda: Agenda, is_meant: Callable[[str], bool]) -> list[tuple[int, str]]:
    """The steps that have happened, and have handled such an order by the plan; each with the order."""
    found = []
    for at, step in enumerate(agenda.past):
        job, sortie = step.job, step.sortie
        failed = (sortie.failed or ()) if sortie else step.orders if job and (job.failed or job.taken_from) else ()
        found += [(at, order) for order in dict.fromkeys(step.orders) if is_meant(order) and order not in failed]
    return found
