"""A driver takes all the breaks that the type lists, in their order, each in a window, and within its load."""

from truckdrone.checker.cargo import Cargo
from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds


def check(journey: Journey) -> None:
    listed, ledger = journey.type.listed_breaks, journey.ledger
    if listed and len(journey.rests) != len(listed):
        ledger.broken(
            "break", f"{journey.name} has {len(listed)} breaks, and takes {len(journey.rests)}", journey.finish
        )
        return
    jobs = [at for at, job in enumerate(journey.done) if job.do == "break"] if listed else []
    for number, (rest, (begins, position), at) in enumerate(zip(listed, journey.rests, jobs, strict=False), 1):
        what, spot = f"break {number} of {journey.name}", (journey.stops[position], begins)
        if exceeds(begins, rest.windows[-1].closes):
            ledger.mistimed("break", f"{what} begins", spot, rest.windows[-1].closes, "its window closes at")
        if rest.limits:
            weight, _, _, *further = Cargo(journey).on_board()[at].tolist()
            for amount, limit in zip((weight, *further), rest.limits, strict=False):
                ledger.limit("break", f"the load during {what} is", amount, limit, at=spot)
