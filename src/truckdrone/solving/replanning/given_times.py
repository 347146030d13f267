"""A plan's steps at the times that were given out, even where today's tables would give others."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace

from truckdrone.model.plan import Times
from truckdrone.model.timetable import HANDLING, Event
from truckdrone.solving.agenda import Agenda, Step, stops_of

JOB_OF = {"fly": "drive", "load": "reload", "swap": "reload", "attempt": "serve", "collect": "serve"}


def at_given_times(agenda: Agenda, events: Sequence[Event]) -> Agenda:
    """`events` are its vehicle's own. They lack what takes no time, which is fitted in between the rest."""
    given = _by_job(agenda, events)
    if not events or sum(len(own) for (do, _), own in given.items() if do == "drive") > len(stops_of(agenda.steps)) - 1:
        return agenda  # the routes have been edited by hand
    known = [
        _taken(given, step, before)
        for step, before in zip(agenda.steps, [agenda.start, *(s.place for s in agenda.steps)], strict=False)
    ]
    steps, clock = list[Step](), events[0].start
    for at, (step, times) in enumerate(zip(agenda.steps, known, strict=True)):
        if times is None:
            by = next((later[0] for later in known[at + 1 :] if later), events[-1].end)
            times = (instant := max(min(step.times[0], by), clock)), instant
        steps.append(step if step.is_past else replace(step, times=times))
        clock = max(clock, times[1])
    return replace(agenda, steps=tuple(steps))


def _taken(given: dict[tuple[str, str], deque[Times]], step: Step, place_before: str) -> Times | None:
    is_shown = step.place != place_before if step.job is None else step.do in HANDLING or step.times[1] > step.times[0]
    times = given[JOB_OF.get(step.do, step.do), step.place]
    return times.popleft() if is_shown and times else None


def _by_job(agenda: Agenda, events: Sequence[Event]) -> dict[tuple[str, str], deque[Times]]:
    """The parts of a drive that breaks interrupt are one."""
    given: dict[tuple[str, str], deque[Times]] = defaultdict(deque)
    is_interrupted = False
    for event in events[bool(events) and events[0].action == "load" and agenda.type.loading > 0 :]:
        times = given[do := JOB_OF.get(event.action, event.action), event.site]
        times.append((times.pop()[0] if is_interrupted and do == "drive" else event.start, event.end))
        is_interrupted = event.origin != event.site and do != "drive"
    return given
