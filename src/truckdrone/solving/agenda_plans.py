"""Between plans and their vehicles' agendas."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from truckdrone.checker import play, roster_of
from truckdrone.model.plan import Job, Plan, Route, Sortie, Times
from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.native.complete import host_for, opened_by
from truckdrone.solving.agenda import Agenda, Step, agenda_of


def agendas_of(scenario: Scenario, plan: Plan) -> list[Agenda]:
    """For a plan that can be played."""
    journeys = play(roster_of(scenario, plan))
    return [replace(agenda_of(journey), number=journey.duty.number, called=journey.name) for journey in journeys]


def end_of(scenario: Scenario, vehicle: VehicleType) -> str:
    """Empty for anywhere."""
    return scenario.names[vehicle.ends[1]]


def listed_ids(scenario: Scenario, vehicle: VehicleType) -> Iterator[str]:
    """Of a type whose trips are listed as sorties."""
    return (f"{scenario.names[vehicle.home.site]} {vehicle.name} {number}" for number in count())


def is_used(agenda: Agenda) -> bool:
    return agenda.has_begun or any(step.orders or step.do == "call" for step in agenda.steps)


def plan_of(scenario: Scenario, agendas: Sequence[Agenda]) -> Plan:
    driven = [(agenda, route_of(scenario, agenda)) for agenda in agendas if is_used(agenda)]
    routes = _in_their_places(scenario, [entry for entry in driven if not entry[0].type.as_sorties])
    for agenda in (agenda for agenda, _ in driven if agenda.type.as_sorties):
        host, position = host_for(scenario, routes, agenda.type)
        routes[host] = replace(routes[host], sorties=(*routes[host].sorties, *_listed(scenario, agenda, position)))
    return Plan(tuple(routes), opened_by(scenario, [(agenda.type, route) for agenda, route in driven]))


def _in_their_places(scenario: Scenario, driven: Sequence[tuple[Agenda, Route]]) -> list[Route]:
    """The timetable calls a vehicle by the place of its route, so a truck that stays at home fills any gap."""
    begun = {agenda.number: route for agenda, route in driven if agenda.has_begun and agenda.number}
    others = [route for agenda, route in driven if not (agenda.has_begun and agenda.number)]
    idle = [vehicle for vehicle in scenario.types if vehicle.is_truck and vehicle.start is vehicle.end is None][:1]
    fillers = [
        Route(vehicle.name, (scenario.names[vehicle.home.site],) * 2, home=scenario.stated_home(vehicle))
        for vehicle in idle
    ]
    routes = []
    for number in range(1, max(begun, default=0) + 1):
        routes += [begun[number]] if number in begun else [others.pop(0)] if others else fillers
    return routes + others


def route_of(scenario: Scenario, agenda: Agenda) -> Route:
    keeps_stops, has_table = scenario.rules.job_order == "fixed" and not agenda.has_begun, bool(scenario.tasks.order)
    stops, drives, jobs, sorties = [agenda.start], list[Times](), list[Job](), list[Sortie]()
    aloft: dict[Sortie, int] = {}
    for step in agenda.steps:
        if step.job is None:
            if step.place != stops[-1] or keeps_stops:
                stops.append(step.place)
                drives += [step.times] * step.is_past
            continue
        job = replace(step.job, stop=len(stops) - 1, order=step.job.order if has_table or step.job.taken_from else None)
        if step.sortie and job.do == "launch":
            job = replace(job, sortie=aloft.setdefault(step.sortie, len(sorties)))
            sorties.append(replace(step.sortie, launch=job.stop, orders=step.sortie.orders if has_table else None))
        elif step.sortie:
            job = replace(job, sortie=(number := aloft.pop(step.sortie)))
            sorties[number] = replace(sorties[number], recover=job.stop)
        jobs.append(replace(job, happened=step.times) if step.is_past else replace(job, loaded=None))
    route = Route(agenda.type.name, tuple(stops), tuple(sorties), tuple(jobs), agenda.leaves, agenda.id)
    route = replace(route, home=scenario.stated_home(agenda.type))
    if len(stops) == 1 and all(scenario.names[site] for site in agenda.type.ends):
        route = _staying(scenario, route)
    return replace(route, drives=tuple(drives), loaded=agenda.loaded) if agenda.has_begun else route


def _staying(scenario: Scenario, route: Route) -> Route:
    """One that never leaves has its place twice. Without loops, its sorties last from the one to the other."""
    route = replace(route, stops=route.stops * 2)
    if scenario.rules.loops or not route.sorties or route.jobs is None:
        return route
    first = next(at for at, job in enumerate(route.jobs) if job.do == "recover")
    jobs = tuple(replace(job, stop=int(at >= first)) for at, job in enumerate(route.jobs))
    launches = {job.sortie: job.stop for job in jobs if job.do == "launch"}
    sorties = tuple(replace(sortie, launch=launches[number], recover=1) for number, sortie in enumerate(route.sorties))
    return replace(route, jobs=jobs, sorties=sorties)


def _listed(scenario: Scenario, agenda: Agenda, position: int) -> Iterator[Sortie]:
    """Such a trip can say only when it takes off, which is how a break before it shows."""
    vehicle, trips = agenda.type, list[list[Step]]([[]])
    for step in agenda.steps:
        trips += [[]] * (step.do == "reload")
        trips[-1].append(step)
    number, name = int(agenda.id.rpartition(" ")[2]), vehicle.name if scenario.form.names_drones else None
    top = vehicle.speeds.stated(0, 0) if vehicle.speeds and vehicle.chooses_speeds else None
    for trip in trips:
        if not (tasks := [step for step in trip if step.job and step.orders]):
            continue
        reload = trip[0].job if trip is not trips[0] else None
        begins = agenda.leaves if reload is None else trip[0].times[0] if trip[0].is_past else reload.not_before
        hold = None if begins is None else begins + (vehicle.loading if reload is None else vehicle.reload or 0)
        speeds = next((step.speeds for step in trip if step.speeds), top)
        orders = tuple(step.orders[0] for step in tasks) if scenario.tasks.order else None
        failed = tuple(step.orders[0] for step in tasks if step.job and step.job.failed) or None
        places = tuple(step.place for step in tasks)
        yield Sortie(number, position, places, position, speeds, name, hold, orders, failed, tasks[0].is_past or None)
