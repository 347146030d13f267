"""A driver rests at a stop or on the way; a drone only at home, or where it may reload.

A break is due between two times, if the vehicle sets out before the first and is home after the second. A vehicle that
escapes that rests so often that no spell of work is longer than the break's `after`. Where the rule `is_strict`, that
holds for every day. Only a break ends a spell, and waiting does not.
"""

import math
from itertools import pairwise

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds
from truckdrone.model.vehicle_type import Break, usual_stretch


def check(journey: Journey) -> None:
    rest, words = journey.type.rest, journey.scenario.words
    if rest and (fault := _fault(journey, rest)):
        due = min(_longest_spell(journey)[0] + rest.after, rest.latest or math.inf)
        before = sum(ends <= due for _, ends in journey.times) - 1
        journey.ledger.broken("break", f"{journey.name} {fault}", journey.spot_after(before))
    elif not (journey.type.flies or journey.type.is_preloaded):
        start, end = _longest_spell(journey)
        longest = rest.after if rest else usual_stretch(journey.scenario.instance.units)
        if math.isfinite(end) and exceeds(end - start, longest):
            journey.ledger.long_work.append(
                f"{journey.route.id} ({words.duration(end - start)} from {words.moment(start)})"
            )


def _fault(journey: Journey, rest: Break) -> str:
    words, leaves, home = journey.scenario.words, journey.leaves, journey.clock
    for time in (home, *(begins for begins, _ in journey.rests)):
        journey.ledger.note_passing(time, rest.latest)
    has_one = any(
        not exceeds(begins := max(start, rest.earliest), rest.latest) and not exceeds(begins + rest.length, end)
        for start, end in _rests(journey)
    )
    if not has_one and exceeds(rest.earliest, leaves) and exceeds(home, rest.latest):
        return f"needs a break that begins between {words.moment(rest.earliest)} and {words.moment(rest.latest)}"
    start, end = _longest_spell(journey)
    is_kept = has_one and leaves < rest.earliest and home > rest.latest and not rest.is_strict
    if is_kept or not exceeds(end, start + rest.after):
        return ""
    return (
        f"works from {words.moment(start)} to {words.moment(end)}, and needs a break after "
        f"{words.duration(rest.after)} at the most (see break_after)"
    )


def _rests(journey: Journey) -> list[tuple[float, float]]:
    length = journey.type.rest.length if journey.type.rest else 0
    if journey.duty.listed:  # its plan has no jobs, so it rests while a sortie is held back
        return [(start, end) for _, start, end in journey.holds if not exceeds(start + length, end)]
    return [(time, time + length) for time, stop in journey.rests if not journey.type.flies or journey.is_aground(stop)]


def _longest_spell(journey: Journey) -> tuple[float, float]:
    rests = [
        (0, journey.leaves - (journey.so_far.worked if journey.so_far else 0)),
        *_rests(journey),
        (journey.clock, 0),
    ]
    return max(((before[1], after[0]) for before, after in pairwise(rests)), key=lambda spell: spell[1] - spell[0])
