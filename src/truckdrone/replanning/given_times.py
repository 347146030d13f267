"""A plan's steps at the times that were given out, even where today's tables would give others."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace

from truckdrone.model.plan import Times
from truckdrone.model.timetable import Event
from truckdrone.solving.agenda import Agenda, Step

JOB_OF = {"fly": "drive", "load": "reload", "swap": "reload", "attempt": "serve", "collect": "serve"}


def at_given_times(agenda: Agenda, events: Sequence[Event]) -> Agenda:
    """`events` are its vehicle's own. They lack the jobs that take no time, which are fitted in between the others."""
    given = _by_job(agenda, events)
    drives = [step.place for step in agenda.steps if step.job is None]
    if not events or sum(len(times) for (do, _), times in given.items() if do == "drive") > len(drives):
        return agenda
    known = [given[key].popleft() if given[key := (JOB_OF.get(s.do, s.do), s.place)] else None for s in agenda.steps]
    steps, clock = list[Step](), events[0].start
    for at, (step, times) in enumerate(zip(agenda.steps, known, strict=True)):
        by = next((later[0] for later in known[at + 1 :] if later), max(events[-1].end, clock)) if not times else 0
        times = times or (instant := min(max(step.times[0], clock), max(by, clock)), instant)
        steps.append(step if step.is_past else replace(step, times=times))
        clock = max(clock, times[1])
    return replace(agenda, steps=tuple(steps))


def _by_job(agenda: Agenda, events: Sequence[Event]) -> dict[tuple[str, str], deque[Times]]:
    """The parts of a drive that breaks interrupt are one."""
    given: dict[tuple[str, str], deque[Times]] = defaultdict(deque)
    is_interrupted = False
    for event in events[bool(events) and events[0].action == "load" and events[0].start == agenda.leaves :]:
        times = given[do := JOB_OF.get(event.action, event.action), event.site]
        times.append((times.pop()[0] if is_interrupted and do == "drive" else event.start, event.end))
        is_interrupted = event.origin != event.site and do != "drive"
    return given
