"""A rest at a stop; a drone rests only at home, or where it may reload.

It is due between two times, if the vehicle sets out before the first and is home after the second. A vehicle that
escapes that, and is away for longer than the break's `after`, takes it at any time that leaves no more on either side.
"""

import math
from itertools import pairwise

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds
from truckdrone.model.scenario import Break, usual_stretch


def check(journey: Journey) -> None:
    if fault := journey.type.rest and _fault(journey, journey.type.rest):
        journey.ledger.broken("break", f"{journey.name} {fault}")
    elif not journey.type.flies:
        _note_long_work(journey)


def _fault(journey: Journey, rest: Break) -> str:
    words, leaves, home = journey.scenario.words, journey.leaves, journey.clock
    if leaves < rest.earliest and home > rest.latest and _can_begin(journey, rest, rest.earliest, rest.latest):
        return ""
    if exceeds(rest.earliest, leaves) and exceeds(home, rest.latest):
        return f"needs a break that begins between {words.moment(rest.earliest)} and {words.moment(rest.latest)}"
    if not exceeds(home - leaves, rest.after) or _can_begin(
        journey, rest, home - rest.after - rest.length, leaves + rest.after
    ):
        return ""
    return (
        f"is away from {words.moment(leaves)} to {words.moment(home)}, and needs a break that leaves at most "
        f"{words.duration(rest.after)} on either side (see break_after)"
    )


def _can_begin(journey: Journey, rest: Break, earliest: float, latest: float) -> bool:
    begins = [time for time, position in journey.rests if journey.is_aground(position) or not journey.type.flies]
    if journey.duty.listed:  # its plan has no jobs, so it rests while a sortie is held back
        pauses = [(max(start, earliest), end) for _, start, end in journey.holds]
        begins = [start for start, end in pauses if not exceeds(start + rest.length, end)]
    return any(not exceeds(earliest, time) and not exceeds(time, latest) for time in begins)


def _note_long_work(journey: Journey) -> None:
    rest, words = journey.type.rest, journey.scenario.words
    longest = rest.after if rest else usual_stretch(journey.scenario.instance.units)
    rests = [(time, time + (rest.length if rest else 0)) for time, _ in journey.rests]
    stretches = [(before[1], after[0]) for before, after in pairwise([(0, journey.leaves), *rests, (journey.clock, 0)])]
    start, end = max(stretches, key=lambda stretch: stretch[1] - stretch[0])
    if math.isfinite(end) and exceeds(end - start, longest):
        journey.ledger.long_work.append(f"{journey.name} ({words.duration(end - start)} from {words.moment(start)})")
