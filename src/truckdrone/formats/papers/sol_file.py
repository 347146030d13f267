"""Solutions as CVRPLIB and PyVRP write them. Sites count from 0, depots first, and a reload is its depot's number."""

import math
import re

from truckdrone.checker import roster_of
from truckdrone.checker.roster import Duty
from truckdrone.errors import InputError
from truckdrone.formats.text import Line, Source
from truckdrone.model.plan import Plan, Route
from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicle_type import VehicleType

ROUTE = re.compile(r"route\s*#?\s*(\d{1,9})\s*:(.*)", re.IGNORECASE)
REMARK = re.compile(r"(?!route)[a-z][\w ]*[:\s]\s*\S.*|#.*", re.IGNORECASE)  # such as `Cost: 27591`


def recognises(source: Source) -> bool:
    is_named_so = source.path.suffix.lower() == ".sol" and not source.head.startswith("{")
    return is_named_so or bool(ROUTE.match(source.head))


def _numbered_vehicles(scenario: Scenario) -> list[VehicleType] | None:
    """Route k is the k-th of these. None where all trucks are alike."""
    trucks = [vehicle for vehicle in scenario.types if vehicle.is_truck]
    if not trucks:
        raise InputError("a .sol file holds the routes of trucks, and this problem has none")
    if len(trucks) == 1:
        return None
    if any(math.isinf(vehicle.count) for vehicle in trucks):
        raise InputError("a .sol file tells trucks apart by their number, so each type needs a count; see --vehicles")
    return [vehicle for vehicle in trucks for _ in range(int(vehicle.count))]


def read(source: Source, scenario: Scenario) -> Plan:
    """The stated cost is passed over, since each program scales it in its own way."""
    ids, vehicles = scenario.instance.sites.ids, _numbered_vehicles(scenario)
    routes: dict[int, Route | None] = {}
    for line in source.lines():
        if not (match := ROUTE.fullmatch(line.text)):
            if not REMARK.fullmatch(line.text):
                raise line.error("this should be like `Route #1: 4 7 2`")
            continue
        number, visits = int(match[1]), Line(line.number, match[2])
        if number in routes:
            raise line.error(f"there is a route {number} already")
        if vehicles is not None and not 1 <= number <= len(vehicles):
            raise line.error(f"route {number} is for vehicle {number}, and there are vehicles 1 to {len(vehicles)}")
        vehicle = (
            next(vehicle for vehicle in scenario.types if vehicle.is_truck)
            if vehicles is None
            else vehicles[number - 1]
        )
        stops = [ids[visits.count_at(place, "a site", len(ids) - 1)] for place in range(len(visits.words))]
        start, end = (scenario.names[site] for site in vehicle.ends)
        way = tuple(filter(None, (start, *stops, end)))
        routes[number] = Route(vehicle.name, way, id=vehicle.id, home=scenario.stated_home(vehicle)) if stops else None
    return Plan(tuple(filter(None, routes.values())))


def text(plan: Plan, scenario: Scenario, cost: float) -> str:
    vehicles, tasks = _numbered_vehicles(scenario), scenario.tasks
    if plan.served_by_drone or not all(duty.type.is_truck for duty in roster_of(scenario, plan).duties):
        raise InputError("a .sol file holds only trucks from depots; solve with --drones 0, or write the plan as .json")
    if any(len(here) > 1 or scenario.sites.kinds[place] == "depot" for place, here in tasks.at_place.items()):
        raise InputError("a .sol file cannot say which order is handled at a stop; write the plan as .json")
    left = [duty for duty in roster_of(scenario, plan).duties if len(duty.route.stops) > 2]

    def next_of(vehicle: VehicleType) -> Duty | None:
        duty = next((duty for duty in left if duty.type is vehicle), None)
        return duty and left.pop(left.index(duty))

    def number(name: str) -> int:
        return scenario.sites.number[scenario.names[scenario.sites.number[name]]]

    duties = left if vehicles is None else [next_of(vehicle) for vehicle in vehicles]
    visits = ("".join(f" {number(name)}" for name in duty.route.stops[1:-1]) if duty else "" for duty in duties)
    return "".join(f"Route #{k}:{line}\n" for k, line in enumerate(visits, 1)) + f"Cost: {cost:.12g}\n"
