"""Each vehicle's day, and what becomes of each customer or order. All times are the checker's."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass

from truckdrone.checker import as_checked
from truckdrone.checker.cargo import heaviest
from truckdrone.errors import InputError
from truckdrone.model.place_routes import by_places
from truckdrone.model.plan import Route
from truckdrone.model.scenario import Scenario
from truckdrone.model.timetable import Event
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.problem import scenario_of
from truckdrone.report.steps import Step, Steps, drone_called
from truckdrone.result import Result


@dataclass(frozen=True)
class Day:
    name: str  # the id of its route
    vehicle: str  # its name in the timetable
    type: VehicleType
    route: Route  # with the sorties of the drones that it carries
    steps: tuple[Step, ...]
    drones: dict[str, str]  # by their names in the timetable: what the driver calls them
    team: int  # the place of its own day; or for a station's vehicle, of the truck that supplies it
    drone_types: dict[str, VehicleType]  # by the same names as `drones`
    distance: float
    load: float  # the most weight on board

    @property
    def ids(self) -> dict[str, str]:
        """Of the vehicle and its drones, by their names in the timetable."""
        return {self.vehicle: self.name} | {drone: f"{self.name} {called}" for drone, called in self.drones.items()}

    @property
    def stops(self) -> dict[int, str]:
        """The sites, by the number of the stop."""
        return {step.stop: step.event.site for step in self.steps if step.stop}


@dataclass(frozen=True)
class Delivery:
    """Or a collection."""

    vehicle: str
    number: int  # of the stop, which at home is 0; for a carried drone, of its delivery
    arrival: float
    service: Event
    team: int


def ensure_timetable(result: Result) -> None:
    if not result.totals or not all(event.end < float("inf") for event in result.timetable):
        raise InputError(f"the plan has no timetable: {result.violations[0]}")


def days_of(result: Result) -> list[Day]:
    ensure_timetable(result)
    ledger, journeys = as_checked(scenario_of(result.problem), result.plan)
    events = by_vehicle(ledger.events)
    callers = {site: number for number, j in enumerate(journeys) if j.type.is_truck for site in j.stops}
    return [
        Day(
            journey.route.id or journey.name,
            journey.name,
            journey.type,
            by_places(ledger.scenario, journey.route),
            tuple(Steps(journey, events[journey.name])),
            {journey.drone_of(sortie): drone_called(journey, sortie) for sortie in journey.route.sorties},
            callers.get(journey.home, number) if journey.type.home.needs_call else number,
            {journey.drone_of(sortie): journey.type_of(sortie) for sortie in journey.route.sorties},
            journey.distance,
            heaviest(journey),
        )
        for number, journey in enumerate(journeys)
    ]


def deliveries(result: Result, days: Sequence[Day]) -> dict[int, Delivery]:
    """By task."""
    found, events, scenario = {}, by_vehicle(result.timetable), scenario_of(result.problem)
    for day in days:
        stops = {step.about[0]: step.stop for step in day.steps if step.event.does_task}
        for vehicle, name in day.ids.items():
            arrival, count = day.steps[0].event.start, 0
            for event in events[vehicle]:
                arrival = event.end if event.action in ("drive", "fly") else arrival
                if event.does_task:
                    task, count = scenario.site_of(event.site, event.order), count + 1
                    found[task] = Delivery(name, stops.get(task, count) or 0, arrival, event, day.team)
    return found


def listed_tasks(scenario: Scenario, served: Container[int]) -> list[int]:
    """Without those that are cancelled, and were not done."""
    return [task for task in scenario.customers if task in served or task not in scenario.gone]


def by_vehicle(events: Sequence[Event]) -> dict[str, list[Event]]:
    grouped = defaultdict(list)
    for event in events:
        grouped[event.vehicle].append(event)
    return grouped
