"""No trip begins before its parcels are there. Where loads are followed, cargo.py sees to that."""

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Spot, exceeds


def check(journey: Journey) -> None:
    for trip in journey.trips if journey.scenario.has_releases and not journey.follows_loads else ():
        for site in trip.parcels:
            check_release(journey, site, (journey.home, trip.begins))


def check_release(journey: Journey, site: int, loading: Spot) -> None:
    if exceeds(release := journey.scenario.parcels.release[site], loading[1]):
        what = f"{journey.name} loads {journey.parcel_for(site)}"
        journey.ledger.mistimed("release", what, loading, release, "it is released at")
