"""A rest at a stop, begun between two times. It is due if the vehicle sets out before the first and is home after the
second. A drone rests only at home."""

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds


def check(journey: Journey) -> None:
    rest = journey.kind.rest
    if rest is None or not (exceeds(rest.earliest, journey.leaves) and exceeds(journey.clock, rest.latest)):
        return
    begins = [time for time, site in journey.rests if site == journey.home or not journey.kind.flies]
    if journey.duty.listed:  # its plan has no jobs, so it rests while a sortie is held back
        pauses = [(max(start, rest.earliest), end) for _, start, end in journey.holds]
        begins = [start for start, end in pauses if not exceeds(start + rest.length, end)]
    if not any(not exceeds(rest.earliest, time) and not exceeds(time, rest.latest) for time in begins):
        between = " and ".join(map(journey.scenario.moment, (rest.earliest, rest.latest)))
        journey.ledger.broken("break", f"{journey.name} needs a break that begins between {between}")
