"""The parts of a checked plan, as local rules are shown them: the counterparts of the structs in truckdrone.h."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from truckdrone.checker import play, roster_of
from truckdrone.checker.journey import Journey
from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario, VehicleType
from truckdrone.model.sites import Sites

DIGITS = 9  # the search and the checker add times up in different orders, which must not decide a rule


class Facts(NamedTuple):
    """What a rule may know of the problem. Sites are numbers, which index the columns of `sites`."""

    sites: Sites
    params: Mapping[str, float]


class VehicleFacts(NamedTuple):
    name: str
    flies: bool


class SortieFacts(NamedTuple):
    vehicle: VehicleFacts
    launch: int
    recover: int
    customers: Sequence[int]
    flying: float
    airborne: float
    duration: float


class RouteFacts(NamedTuple):
    vehicle: VehicleFacts
    home: int
    customers: Sequence[int]
    weight: float
    duration: float


def vehicle_of(vehicle: VehicleType) -> VehicleFacts:
    return VehicleFacts(vehicle.name, vehicle.flies)


class Parts:
    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self.scenario = scenario
        self.journeys = play(roster_of(scenario, plan))

    def legs(self) -> Iterator[tuple[VehicleFacts, int, int]]:
        ways = [(vehicle_of(journey.type), journey.stops) for journey in self.journeys]
        ways += [(s.vehicle, [s.launch, *s.customers, s.recover]) for s, _ in self._carried()]
        return ((vehicle, origin, site) for vehicle, way in ways for origin, site in pairwise(way) if origin != site)

    def services(self) -> Iterator[tuple[VehicleFacts, int]]:
        for journey in self.journeys:
            yield from ((vehicle_of(journey.type), site) for trip in journey.trips for site in trip.served)
        yield from ((sortie.vehicle, site) for sortie, _ in self._carried() for site in sortie.customers)

    def sorties(self) -> Iterator[tuple[SortieFacts, float]]:
        """Each with the time at which its launch begins."""
        yield from self._carried()
        for journey in self.journeys:
            yield from _trips(journey)

    def routes(self) -> Iterator[RouteFacts]:
        for journey in self.journeys:
            customers = [site for trip in journey.trips for site in trip.parcels]
            amounts = float(self.scenario.parcels.weight[customers].sum()), journey.clock - journey.leaves
            yield RouteFacts(vehicle_of(journey.type), journey.home, customers, *_rounded(*amounts))

    def _carried(self) -> Iterator[tuple[SortieFacts, float]]:
        for journey in self.journeys:
            for away, recovered in journey.recovered:
                ends = journey.stops[away.sortie.launch], journey.stops[away.sortie.recover]
                customers = [journey.sites.number[name] for name in away.sortie.customers]
                times = _rounded(away.flying, recovered - away.launch_end, recovered - away.launch_start)
                yield (
                    SortieFacts(vehicle_of(away.aloft.type), *ends, customers, *times),
                    round(away.launch_start, DIGITS),
                )


def _trips(journey: Journey) -> Iterator[tuple[SortieFacts, float]]:
    """Of a drone that no truck carries."""
    vehicle, home = journey.type, journey.home
    for trip in journey.trips:
        if trip.aloft and trip.served:
            times = _rounded(*trip.times_aloft(vehicle).values())
            yield SortieFacts(vehicle_of(vehicle), home, home, trip.served, *times), round(trip.takes_off, DIGITS)


def _rounded(*amounts: float) -> list[float]:
    return [round(amount, DIGITS) for amount in amounts]
