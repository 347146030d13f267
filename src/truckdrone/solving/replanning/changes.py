"""What a replan has changed for each order, and why; and whose sheet is out of date."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from truckdrone.model.plan import Change
from truckdrone.model.timetable import Event
from truckdrone.solving.agenda import Agenda
from truckdrone.solving.replanning.joining import Agendas
from truckdrone.solving.replanning.rest import Rest

NOTICED = 1 / 60  # of an hour


class Appointment(NamedTuple):
    vehicle: str
    times: Sequence[float]  # of its collection and its delivery, as far as it has them


def appointments(timetable: Sequence[Event]) -> dict[str, Appointment]:
    found: dict[str, Appointment] = {}
    for event in sorted((event for event in timetable if event.does_task), key=lambda event: event.start):
        before = found.get(order := event.order or event.site)
        found[order] = Appointment(event.route or event.vehicle, [*(before.times if before else ()), event.start])
    return found


def changes_of(rest: Rest, timetable: Sequence[Event], unserved: Sequence[str]) -> Iterator[Change]:
    old, new = appointments(rest.day.timetable), appointments(timetable)
    least, lost = NOTICED * rest.whole.instance.hour, set(unserved)
    for order in (order for order, ends in rest.ends.items() if not rest.tasks[ends[0]].is_mark):
        before, after = None if order in rest.left_out else old.get(order), None if order in lost else new.get(order)
        if before and after and before.vehicle == after.vehicle and order not in rest.day.failed:
            times = zip(before.times[::-1], after.times[::-1], strict=False)
            for old_time, time in islice((pair for pair in times if abs(pair[0] - pair[1]) >= least), 1):
                yield Change(order, after.vehicle, time, before.vehicle, old_time, _why(rest, order, before, after))
        elif after or order not in rest.left_out:
            yield Change(order, *_briefly(after), *_briefly(before), _why(rest, order, before, after))


def _briefly(appointment: Appointment | None) -> tuple[str | None, float | None]:
    return (appointment.vehicle, appointment.times[-1]) if appointment else (None, None)


def _why(rest: Rest, order: str, before: Appointment | None, after: Appointment | None) -> str:
    day = rest.day
    if order in day.moves:
        return "moved by hand"
    if order in day.failed:
        return "it has failed"
    if before is None:
        return "there is room for it now" if order in rest.left_out else "new"
    if cause := day.causes.get(before.vehicle):
        return cause
    if after and after.vehicle == before.vehicle:
        return f"the route of {before.vehicle} has changed"
    return "to make room, or save cost" if after else "there is no room for it any more"


def new_sheets(rest: Rest, agendas: Agendas, changes: Sequence[Change]) -> tuple[str, ...]:
    """Those with other work than before, or with the same at other times."""
    old, moved = rest.day.agendas, {name for change in changes for name in (change.vehicle, change.old_vehicle)}
    return tuple(
        name
        for name in old | agendas
        if _work(old.get(name)) != _work(agendas.get(name))
        or name in moved
        or (name in rest.day.causes and _work(old.get(name)))
    )


def _work(agenda: Agenda | None) -> list[tuple[str, str, Sequence[str]]]:
    return [(step.place, step.do, step.orders) for step in agenda.future if step.job] if agenda else []
