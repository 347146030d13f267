"""Which homes are open, and what they and the fleet as a whole may do."""

from collections import defaultdict
from collections.abc import Sequence

from truckdrone.checker.journey import Journey
from truckdrone.checker.roster import Roster
from truckdrone.model.scenario import Home


def check(roster: Roster, journeys: Sequence[Journey]) -> list[Home]:
    """Returns the open ones: those that the plan lists, that send a vehicle out, or that a truck calls at."""
    scenario, ledger, ids = roster.scenario, roster.ledger, roster.sites.ids
    loads: defaultdict[Home, float] = defaultdict(float)
    for journey in journeys:
        loads[journey.type.home] += sum(float(scenario.parcels.weight[trip.parcels].sum()) for trip in journey.trips)
    for home, load in loads.items():
        ledger.limit("base-capacity", f"{ids[home.site]} sends out", load, home.capacity, "weight")
        if home.needs_call and home.site not in ledger.calls:
            ledger.broken("station", f"vehicles set out from {ids[home.site]}, and no truck calls there")
    for site, calls in ledger.calls.items():
        if len(calls) > 1:
            ledger.broken("station-called-twice", f"trucks call at {ids[site]} {len(calls)} times")
    for home in roster.listed_homes.values():
        if home.needs_call and home.site not in ledger.calls:
            ledger.broken("opened", f"{ids[home.site]} is listed as opened, but no truck opens a station there")
    called = [home for site, home in scenario.stations.items() if site in ledger.calls]
    ledger.limit("max-stations", "the number of open stations is", len(called), scenario.rules.max_stations)
    ledger.limit("trucks", "the number of trucks is", sum(j.type.is_truck for j in journeys), scenario.rules.trucks)
    return list(dict.fromkeys([*roster.listed_homes.values(), *loads, *called]))
