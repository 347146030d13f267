"""No trip begins before its parcels are there."""

from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds


def check(journey: Journey) -> None:
    release = journey.scenario.parcels.release
    for trip in journey.trips if journey.scenario.has_releases else ():
        for site in trip.parcels:
            if exceeds(release[site], trip.begins):
                what = f"{journey.name} loads the parcel for {journey.sites.ids[site]}"
                journey.ledger.mistimed("release", what, trip.begins, release[site], "it is released at")
