"""Which homes are open, and what they and the fleet as a whole may do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from truckdrone.checker.cargo import Cargo
from truckdrone.checker.journey import Journey
from truckdrone.checker.roster import Roster
from truckdrone.model.vehicle_type import Home


def check(roster: Roster, journeys: Sequence[Journey]) -> list[Home]:
    """Returns the open ones: those that the plan lists, that send a vehicle out, or that a truck calls at."""
    scenario, ledger, ids = roster.scenario, roster.ledger, roster.sites.ids
    loads: defaultdict[Home, float] = defaultdict(float)
    for journey in journeys:
        for home, sites in _sent_out(journey):
            loads[home] += float(scenario.parcels.weight[sites].sum())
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


def _sent_out(journey: Journey) -> Iterator[tuple[Home, list[int]]]:
    """The homes that a vehicle uses, each with parcels that it loads there."""
    vehicle = journey.type
    if not journey.follows_loads:
        yield vehicle.home, [site for trip in journey.trips for site in trip.parcels]
        return
    cargo = Cargo(journey)
    yield vehicle.home, []
    yield from ((vehicle.loads_at[loading.site], []) for loading in cargo.loadings if loading.job >= 0)
    for site in filter(cargo.tasks.is_from_depot, cargo.leaves):
        if site not in cargo.taken and not cargo.is_aboard(site) and (loading := cargo.loading_for(site)):
            yield vehicle.loads_at[loading.site], [site]
