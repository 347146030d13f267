"""Everybody is served once, or may be left out."""

import math

from truckdrone.checker.ledger import Ledger
from truckdrone.model.plan import Plan


def check(ledger: Ledger, plan: Plan) -> list[int]:
    """Once all journeys have been played. Returns those who are left out."""
    tasks, number = ledger.scenario.tasks, ledger.sites.number
    listed = {site for entry in plan.unserved for site in tasks.ends.get(entry.order or "") or [number[entry.site]]}
    left_out, may_miss = [], ledger.scenario.rules.allow_unserved or plan.changes is not None
    listed -= tasks.collects & tasks.partner.keys() if plan.now is not None else set()  # it may be stuck on board
    for site, kind in enumerate(ledger.sites.kinds):
        name, times = ledger.sites.ids[site], ledger.services[site]
        if kind != "customer" and (times or site in listed):
            ledger.broken("not-a-customer", f"{name} gets a parcel or is said to lack one, but its kind is {kind}")
        elif times > 1:
            ledger.broken("served-twice", f"{name} is served {times} times")
        elif times and site in listed:
            ledger.broken("unserved", f"{name} is listed as unserved, but is served")
        elif kind == "customer" and times == 0 and tasks.stands_for_order(site) and site not in ledger.scenario.gone:
            left_out.append(site)
            if math.isinf(ledger.scenario.parcels.prize[site]) and not (may_miss and site in listed):
                ledger.broken("unserved", f"nobody serves {name}" + ", and the plan does not say so" * may_miss)
    return left_out
