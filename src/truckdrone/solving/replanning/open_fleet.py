"""The fleet of the rest of a day. Each vehicle that the plan or the news has named is a type of its own."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from truckdrone.model.vehicle_type import Break, Home, UnderWay, VehicleType
from truckdrone.solving.agenda import Agenda
from truckdrone.solving.replanning.open_tasks import goes_back
from truckdrone.solving.replanning.standing import Standing, Standings

MOMENT = 1e-5  # of an hour


class Member(NamedTuple):
    whole: VehicleType
    remaining: VehicleType  # with what is left of its limits, but still on the sites of the whole day
    agenda: Agenda | None = None  # None for the spare ones of a type
    standing: Standing | None = None


def open_fleet(standings: Standings) -> Iterator[Member]:
    day, scenario = standings.day, standings.scenario
    opened = {own.agenda.type.home.site: own.agenda.type.home for own in standings.vehicles.values()}
    homes = {home: _home(standings, home, home in opened.values()) for home in scenario.homes}
    for whole in (vehicle for vehicle in scenario.types if opened.get(vehicle.home.site, vehicle.home) is vehicle.home):
        ready = max(whole.earliest, day.now or 0, standings.calls.get(whole.home.site, 0))
        depots = whole.depots and tuple(homes[home] for home in whole.depots)
        vehicle = replace(whole, home=homes[whole.home], depots=depots, earliest=ready, as_sorties=False)
        named = [agenda for agenda in day.agendas.values() if agenda.type is whole]
        if whole.count > len(named):
            yield Member(whole, replace(vehicle, count=whole.count - len(named)))
        for agenda in named:
            standing = standings.vehicles.get(agenda.id)
            if day.is_out(agenda.id) or (standing and standing.is_over):
                continue
            own = replace(vehicle, count=1, id=agenda.id, earliest=max(ready, day.free_from(agenda.id)))
            own = replace(own, carried=tuple(_drones(standings, agenda, drone) for drone in own.carried))
            yield Member(whole, _under_way(own, standing) if standing else own, agenda, standing)


def _home(standings: Standings, home: Home, is_open: bool) -> Home:
    """A station that has had its call is a depot from then on."""
    is_called, name = home.needs_call and home.site in standings.calls, standings.scenario.names[home.site]
    sent = standings.sent_out.get(name, 0)
    capacity = math.inf if is_called else max(home.capacity - sent, 0)
    cost = 0.0 if is_open or is_called or sent else home.cost
    return replace(home, cost=cost, capacity=capacity, needs_call=home.needs_call and not is_called)


def drones_in_service(standings: Standings, agenda: Agenda, drone: VehicleType) -> dict[int, str]:
    """By number: each one's id."""
    ids = (agenda.type.drone_id(agenda.id, drone.name, number) for number in range(int(drone.count)))
    return {number: name for number, name in enumerate(ids) if not standings.day.is_out(name)}


def _drones(standings: Standings, agenda: Agenda, drone: VehicleType) -> VehicleType:
    """None is launched until all that are on board are ready."""
    ids = drones_in_service(standings, agenda, drone)
    own = [step for step in agenda.past if step.sortie and agenda.type.drone_called(step.sortie.type) is drone]
    last = {step.sortie.drone: step for step in own if step.sortie}
    swaps = (step.times[1] + drone.swap_time for step in last.values() if step.do == "recover")
    ready = max([drone.earliest, *swaps, *(standings.day.absences.get(name) or 0 for name in ids.values())])
    return replace(drone, count=len(ids), earliest=ready, fixed_cost=drone.fixed_cost * (not own))


def _under_way(vehicle: VehicleType, standing: Standing) -> VehicleType:
    """No limit is left so tight that it could not even go home."""
    journey, free, scenario = standing.journey, standing.free, standing.journey.scenario
    rest, loading = _break(standing), _first_loading(standing)
    needs_break = rest and (standing.lacks_lunch or standing.worked + standing.home_by - free > rest.after)
    slowest, resting = 1 + scenario.rules.margin, rest.length if rest and needs_break else 0
    home_by = max(standing.home_by, free) + slowest * loading + resting
    (distance, driving), moment = standing.travelled, MOMENT * scenario.instance.hour
    further = {name: load for load, name in enumerate(scenario.tasks.loads, 3)}
    worked = min(max(standing.worked, 0), rest.after - moment) if rest else 0.0
    has_left = any(step.job is None for step in standing.agenda.past) or standing.reloads_first
    return replace(
        vehicle,
        start=standing.base if standing.reloads_first else scenario.sites.number[standing.agenda.place],
        earliest=free,
        latest=max(min(vehicle.latest, journey.leaves + vehicle.shift), 0 if standing.is_finished else home_by),
        shift=math.inf,
        rest=rest,
        loading=loading,
        fixed_cost=vehicle.hourly_cost * max(free - journey.clock, 0) if standing.is_finished else 0.0,
        overtime_after=max(vehicle.overtime_after - (free - journey.leaves), 0),
        max_distance=max(vehicle.max_distance, journey.distance) - distance + 1e-9,
        max_driving=max(vehicle.max_driving, slowest * sum(trip.travel for trip in journey.trips)) - driving,
        capacity=_room(standing, 0, vehicle.capacity),
        volume=_room(standing, 1, vehicle.volume),
        capacities=tuple((name, _room(standing, further[name], most)) for name, most in vehicle.capacities),
        under_way=UnderWay(has_left, standing.has_loaded and not standing.reloads_first, worked),
    )


def _room(standing: Standing, load: int, capacity: float) -> float:
    """Less what is cancelled and stays on board. What a mishap has forced on it must still fit."""
    gone = standing.journey.scenario.gone
    idle = (item for item in standing.on_board if item.site in gone and not goes_back(standing, item))
    forced = () if standing.cargo.first_mishap is None else standing.on_board
    return float(max(capacity, sum(item.amounts[load] for item in forced)) - sum(item.amounts[load] for item in idle))


def _first_loading(standing: Standing) -> float:
    vehicle, scenario = standing.agenda.type, standing.journey.scenario
    if not standing.reloads_first:
        return 0.0
    if standing.has_loaded or standing.base not in vehicle.loads_at:
        return vehicle.reload or 0.0
    return max(scenario.tasks.setup.get(standing.base or 0, 0.0), (vehicle.reload or 0.0) * vehicle.flies)


def _break(standing: Standing) -> Break | None:
    """A lunch that it has missed is taken at once."""
    if (rest := standing.agenda.type.rest) is None:
        return None
    if standing.lacks_lunch:
        earliest = max(rest.earliest, standing.free + MOMENT * standing.journey.scenario.instance.hour)
        return replace(rest, earliest=earliest, latest=max(rest.latest, earliest))
    has_had_lunch = standing.journey.leaves < rest.earliest
    by_hours = Break(rest.length, 0, 0, rest.after, rest.is_strict)
    return by_hours if math.isfinite(rest.after) and (rest.is_strict or not has_had_lunch) else None
