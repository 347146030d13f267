"""No trip begins before its parcels are there. Where loads are followed, cargo.py sees to that."""

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds


def check(journey: Journey) -> None:
    scenario, release = journey.scenario, journey.scenario.parcels.release
    for trip in journey.trips if scenario.has_releases and not journey.follows_loads else ():
        for site in trip.parcels:
            if exceeds(release[site], trip.begins):
                what = f"{journey.name} loads {journey.parcel_for(site)}"
                journey.ledger.mistimed(
                    "release", what, (journey.home, trip.begins), release[site], "it is released at"
                )
