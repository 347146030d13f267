"""When a truck may be away, and for how long."""

from truckdrone.families.ledger import exceeds
from truckdrone.families.tandem.checker.journey import Journey


def check(journey: Journey) -> None:
    setting, ledger, truck = journey.setting, journey.ledger, journey.truck
    ledger.limit("shift", f"{truck} takes", journey.clock - journey.leaves, journey.rules.shift)
    if exceeds(setting.opening, journey.leaves):
        ledger.broken(
            "time-window", f"{truck} sets out at {journey.leaves:.6g}; the depot opens at {setting.opening:.6g}"
        )
    if exceeds(journey.clock, setting.closing):
        ledger.broken("time-window", f"{truck} ends at {journey.clock:.6g}; the depot closes at {setting.closing:.6g}")
