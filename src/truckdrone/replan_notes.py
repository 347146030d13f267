"""What a replanned day says of itself: what is urgent, what has changed, and who must be told."""

from collections.abc import Iterator, Sequence

from truckdrone.errors import listing
from truckdrone.model.plan import Change, Plan
from truckdrone.model.timetable import ALARM, LATENESS, Violation
from truckdrone.model.wording import Wording

MOST_CHANGES = 20


def alarms(violations: Sequence[Violation]) -> list[str]:
    return [violation.message for violation in violations if violation.message.startswith(ALARM)]


def is_only_late(plan: Plan, violations: Sequence[Violation]) -> bool:
    """Whether a replan has found all that it could keep, and some orders are late all the same."""
    return plan.changes is not None and bool(violations) and all(own.rule in LATENESS for own in violations)


def has_lost_orders(plan: Plan) -> bool:
    """Other than a new one that is not worth its prize."""
    optional = {entry.name for entry in plan.unserved if entry.reason.startswith("not worth")}
    return any(own.vehicle is None and (own.old_vehicle or own.order not in optional) for own in plan.changes or ())


def change_text(change: Change, words: Wording) -> str:
    """Without its order."""
    now, before = (None if time is None else words.moment(time) for time in (change.time, change.old_time))
    if change.vehicle is None:
        return "left out" + f", was {change.old_vehicle} at {before}" * bool(change.old_vehicle)
    if change.vehicle == change.old_vehicle:
        return f"at {now}, was {before}"
    return f"{change.vehicle} at {now}" + f", was {change.old_vehicle} at {before}" * bool(change.old_vehicle)


def replan_rows(plan: Plan, words: Wording) -> Iterator[tuple[str, str]]:
    if plan.changes is None:
        return
    if plan.now is not None:
        yield "now", f"{words.moment(plan.now)}; what began before that stands"
    if out := [absence.vehicle for absence in plan.absences or () if absence.until is None]:
        yield "out", listing(out, MOST_CHANGES)
    moved = [change for change in plan.changes if change.vehicle != change.old_vehicle or change.vehicle is None]
    yield from (("changed", f"{own.order}: {change_text(own, words)} ({own.why})") for own in moved[:MOST_CHANGES])
    if len(moved) > MOST_CHANGES:
        yield "changed", f"{len(moved) - MOST_CHANGES} more have another vehicle, which the plan file lists"
    retimed: dict[str, list[Change]] = {}
    for change in (change for change in plan.changes if change.vehicle and change.vehicle == change.old_vehicle):
        retimed.setdefault(change.why, []).append(change)
    for why, changes in retimed.items():
        most = words.duration(max(abs((own.time or 0) - (own.old_time or 0)) for own in changes))
        yield "new times", f"{listing([own.order for own in changes])}, by up to {most} ({why})"
    yield "new sheets", f"for {listing(plan.new_sheets, 50)}" if plan.new_sheets else "nobody needs one"
