"""On a replanned day, no parcel jumps: a vehicle takes one only where, and after, another has left it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from truckdrone.checker.cargo import Cargo
from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import exceeds


class Ride(NamedTuple):
    """A parcel on one vehicle, between two places."""

    since: float
    until: float
    origin: str
    place: str
    journey: Journey
    taken_from: str | None
    is_left_on_board: bool  # as the vehicle's day ends


def rides_of(journeys: Sequence[Journey]) -> dict[int, list[Ride]]:
    """By the task that delivers each parcel, in the order of time."""
    rides: dict[int, list[Ride]] = {}
    for journey in journeys:
        for site, ride in _rides(journey):
            rides.setdefault(site, []).append(ride)
    return {site: sorted(own, key=lambda ride: ride[:2]) for site, own in rides.items()}


def _rides(journey: Journey) -> Iterator[tuple[int, Ride]]:
    names = [journey.scenario.names[site] for site in journey.stops]
    # Counting from the end, the last is the start of the day.
    times = [*(begins for begins, _ in journey.times), journey.clock, journey.leaves]
    places = [*(names[job.stop] for job in journey.done), names[-1] or names[-2], names[0]]
    for site, on, off, _, is_return in Cargo(journey).items():
        source = journey.done[on].taken_from if on >= 0 else None
        if not is_return:
            yield site, Ride(times[on], times[off], places[on], places[off], journey, source, off == len(journey.done))


def check(journeys: Sequence[Journey]) -> None:
    for site, rides in rides_of(journeys).items():
        journey = rides[0].journey
        ledger, scenario, parcel = journey.ledger, journey.scenario, journey.parcel_for(site)
        is_unsupplied = journey.type.home.needs_call and scenario.tasks.is_from_depot(site)
        if rides[0].taken_from or is_unsupplied:
            ledger.broken(
                "custody", f"{journey.route.id} takes {parcel} at {rides[0].origin}, where nobody has left it"
            )
        for before, after in pairwise(rides):
            is_there = before.place == after.origin and not exceeds(before.until, after.since)
            is_on_it = before.is_left_on_board and after.taken_from == before.journey.route.id
            if not (is_there and (is_on_it or after.taken_from is None)):
                moment = scenario.words.moment
                taking = f"{after.journey.route.id} takes {parcel} at {after.origin} at {moment(after.since)}"
                having = f"{before.journey.route.id} has it until {moment(before.until)}, and then at {before.place}"
                ledger.broken("custody", f"{taking}, but {having}")
