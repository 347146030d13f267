"""The parts of a checked plan, as local rules are shown them: the counterparts of the structs in truckdrone.h."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, Self

from truckdrone.checker import play, roster_of
from truckdrone.checker.journey import Journey
from truckdrone.model.plan import Plan
from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import Sites
from truckdrone.model.tasks import ANYWHERE
from truckdrone.model.vehicle_type import VehicleType

DIGITS = 9  # the search and the checker add times up in different orders, which must not decide a rule


class _Facts(NamedTuple):
    sites: Sites
    params: Mapping[str, float]


class Facts(_Facts):
    """What a rule may know of the problem. Sites are numbers, which index the columns of `sites`, and these lists.
    They are not among its items, since rules may unpack those."""

    place: Sequence[int]
    partner: Sequence[int]
    collects: Sequence[bool]

    @classmethod
    def of(cls, scenario: Scenario, params: Mapping[str, float]) -> Self:
        facts, tasks, sites = cls(scenario.sites, params), scenario.tasks, range(len(scenario.sites))
        facts.place, facts.partner = scenario.places.tolist(), [tasks.partner.get(site, 0) for site in sites]
        facts.collects = [site in tasks.collects for site in sites]
        return facts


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


class _RouteFacts(NamedTuple):
    vehicle: VehicleFacts
    home: int
    customers: Sequence[int]
    weight: float
    duration: float


class RouteFacts(_RouteFacts):
    """`distance` is not among its items, since rules unpack those."""

    distance: float

    def with_distance(self, distance: float) -> Self:
        self.distance = distance
        return self


def vehicle_of(vehicle: VehicleType) -> VehicleFacts:
    return VehicleFacts(vehicle.name, vehicle.flies)


class Parts:
    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self.scenario = scenario
        self.journeys = play(roster_of(scenario, plan))

    def types(self) -> dict[str, VehicleFacts]:
        """By a vehicle's name in the timetable."""
        drones = {own.drone: vehicle_of(own.type) for journey in self.journeys for own in journey.errands}
        return {journey.name: vehicle_of(journey.type) for journey in self.journeys} | drones

    def legs(self) -> Iterator[tuple[VehicleFacts, int, int]]:
        ways = [(vehicle_of(journey.type), journey.stops) for journey in self.journeys]
        ways += [(s.vehicle, [s.launch, *s.customers, s.recover]) for s, _ in self._carried()]
        legs = ((vehicle, *leg) for vehicle, way in ways for leg in pairwise(self.scenario.places[list(way)].tolist()))
        return ((vehicle, origin, site) for vehicle, origin, site in legs if origin != site and min(origin, site) >= 0)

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
            facts = RouteFacts(vehicle_of(journey.type), journey.home, customers, *_rounded(*amounts))
            yield facts.with_distance(*_rounded(journey.distance))

    def _carried(self) -> Iterator[tuple[SortieFacts, float]]:
        for journey in self.journeys:
            for away, recovered in journey.recovered:
                ends = _place(journey, away.sortie.launch), _place(journey, away.sortie.recover)
                customers = [journey.sites.number[name] for name in away.sortie.customers]
                times = _rounded(away.flying, recovered - away.launch_end, recovered - away.launch_start)
                yield (
                    SortieFacts(vehicle_of(away.aloft.type), *ends, customers, *times),
                    round(away.launch_start, DIGITS),
                )


def _trips(journey: Journey) -> Iterator[tuple[SortieFacts, float]]:
    """Of a drone that no truck carries."""
    vehicle, launch = journey.type, _place(journey, 0)
    for trip in journey.trips:
        recover = _place(journey, trip.last_stop)
        if trip.aloft and trip.served:
            times = _rounded(*trip.times_aloft(vehicle).values())
            yield SortieFacts(vehicle_of(vehicle), launch, recover, trip.served, *times), round(trip.takes_off, DIGITS)
        launch = recover


def _place(journey: Journey, position: int) -> int:
    """`anywhere` has only its site."""
    site = journey.stops[position]
    return site if (place := journey.scenario.tasks.place_of(site)) == ANYWHERE else place


def _rounded(*amounts: float) -> list[float]:
    return [round(amount, DIGITS) for amount in amounts]
