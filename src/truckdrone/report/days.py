"""Each vehicle's day in its driver's words, and what becomes of each customer. All times are the checker's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from truckdrone.checker import play
from truckdrone.checker.journey import Journey
from truckdrone.checker.ledger import Ledger
from truckdrone.checker.roster import Roster
from truckdrone.errors import InputError
from truckdrone.model.plan import Route, Sortie
from truckdrone.model.scenario import VehicleType
from truckdrone.model.timetable import Event
from truckdrone.problem import scenario_of
from truckdrone.result import Result


@dataclass(frozen=True)
class Step:
    event: Event
    words: str
    stop: int | None  # its number; a home has none
    about: tuple[str, ...] = ()  # the customers whose parcels change hands


@dataclass(frozen=True)
class Day:
    name: str
    type: VehicleType
    route: Route  # with the sorties of the drones that it carries
    steps: tuple[Step, ...]
    drones: dict[str, str]  # by their names in the timetable: what the driver calls them
    team: int  # the place of its own day; or for a station's vehicle, of the truck that supplies it

    @property
    def stops(self) -> dict[int, str]:
        """The sites, by the number of the stop."""
        return {step.stop: step.event.site for step in self.steps if step.stop}


@dataclass(frozen=True)
class Delivery:
    vehicle: str
    order: int  # the number of the stop; for a drone, of its delivery
    arrival: float
    service: Event
    team: int


def days_of(result: Result) -> list[Day]:
    if not result.totals or not all(event.end < float("inf") for event in result.timetable):
        raise InputError(f"the plan has no timetable: {result.violations[0]}")
    ledger = Ledger(scenario_of(result.problem), keeps_instants=True)
    journeys = play(Roster(ledger.scenario, result.plan, ledger))
    events = _by_vehicle(ledger.events)
    callers = {site: number for number, j in enumerate(journeys) if j.type.is_truck for site in j.stops}
    return [
        Day(
            journey.name,
            journey.type,
            journey.route,
            tuple(_steps(journey, events[journey.name])),
            {journey.drone_of(sortie): _called(journey, sortie) for sortie in journey.route.sorties},
            callers.get(journey.home, number) if journey.type.home.needs_call else number,
        )
        for number, journey in enumerate(journeys)
    ]


def deliveries(result: Result, days: Sequence[Day]) -> dict[str, Delivery]:
    """By customer."""
    found, events = {}, _by_vehicle(result.timetable)
    for day in days:
        stops = {step.event.site: step.stop for step in day.steps if step.event.action == "serve"}
        for vehicle in (day.name, *day.drones):
            arrival, count = 0.0, 0
            for event in events[vehicle]:
                arrival = event.end if event.action in ("drive", "fly") else arrival
                if event.action == "serve":
                    count += 1
                    found[event.site] = Delivery(vehicle, stops.get(event.site) or count, arrival, event, day.team)
    return found


def _by_vehicle(events: Sequence[Event]) -> dict[str, list[Event]]:
    grouped = defaultdict(list)
    for event in events:
        grouped[event.vehicle].append(event)
    return grouped


def _called(journey: Journey, sortie: Sortie) -> str:
    return journey.drone_of(sortie).removeprefix(f"{journey.name} ")


def _parcels_for(customers: Sequence[str]) -> str:
    return f"the parcel{'s' * (len(customers) > 1)} for {' and '.join(customers)}"


def _steps(journey: Journey, events: list[Event]) -> Iterator[Step]:
    """A driver's launches and recoveries stand in the timetable in the order of the jobs."""
    sites, home = journey.sites, journey.route.stops[0]
    handled = (journey.route.sorties[job.sortie] for job in journey.done if job.sortie is not None)
    sorties = [next(handled, None) if event.action in ("launch", "recover") else None for event in events]
    trips, stops = iter(journey.trips), 0
    for (event, sortie), (after, next_sortie) in pairwise([*zip(events, sorties, strict=True), (None, None)]):
        assert event is not None
        about: tuple[str, ...] = ()
        if event.action in ("drive", "fly"):
            if event.origin == event.site:
                continue
            stops += event.site != home
            words = f"{event.action.title()} {'back ' * (event.site == home)}to {event.site}"
        elif event.action == "serve":
            words, about = _delivering(journey, event.site), (event.site,)
        elif event.action in ("load", "swap"):
            count, battery = len(next(trips).parcels), ", and take a fresh battery" * (event.action == "swap")
            words = f"Load for {count} customer{'s' * (count != 1)} at {home}{battery}"
        elif event.action == "call":
            supplied = [sites.ids[site] for site in journey.roster.supplies.get(sites.number[event.site], ())]
            words = f"Hand over {_parcels_for(supplied)}" if supplied else f"Call at {event.site}"
        elif event.action in ("wait", "hold"):
            words = _waiting(journey, event, after, next_sortie)
        elif sortie and event.action == "launch":
            lands = "here" if sortie.recover == sortie.launch else f"at {journey.route.stops[sortie.recover]}"
            words = f"Launch {_called(journey, sortie)} with {_parcels_for(sortie.customers)}; it lands {lands}"
            about = sortie.customers
        elif sortie:
            words = f"Recover {_called(journey, sortie)}, back from {sortie.customers[-1]}"
        else:
            words = {"launch": "Take off", "recover": "Land", "break": "Take a break"}[event.action]
        yield Step(event, words, None if event.site == home else stops, about)


def _delivering(journey: Journey, customer: str) -> str:
    site, parcels = journey.sites.number[customer], journey.scenario.parcels
    pickup = f"{parcels.pickup[site]:g} {journey.scenario.instance.units.of('weight')}".strip()
    if parcels.pickup[site] and not parcels.weight[site]:
        return f"Collect {pickup} from {customer}"
    return f"Deliver to {customer}" + f", and collect {pickup}" * bool(parcels.pickup[site])


def _waiting(journey: Journey, event: Event, after: Event | None, sortie: Sortie | None) -> str:
    if after and sortie and after.action == "recover":
        return f"Wait for {_called(journey, sortie)}"
    if sortie:
        return (
            f"Wait before launching {_called(journey, sortie)}"
            if event.action == "hold"
            else "Wait for a fresh battery"
        )
    return "Wait for the window to open" if event.action == "wait" else "Wait"
