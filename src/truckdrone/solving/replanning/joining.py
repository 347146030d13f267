"""Between the agendas of the whole day and the plans of its rest."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from truckdrone.model.plan import Job, Plan, Sortie
from truckdrone.model.route_ids import RouteIds
from truckdrone.model.scenario import Scenario
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.solving.agenda import Agenda, Step, without
from truckdrone.solving.agenda_plans import agendas_of, end_of, is_used, listed_ids, plan_of
from truckdrone.solving.replanning.landings import Landing
from truckdrone.solving.replanning.news import drone_id
from truckdrone.solving.replanning.open_fleet import drones_in_service
from truckdrone.solving.replanning.open_tasks import Task
from truckdrone.solving.replanning.rest import Rest
from truckdrone.solving.replanning.standing import Standing

Agendas = dict[str, Agenda]  # by id


def bare(rest: Rest) -> Agendas:
    """Nobody does more than go home."""
    return {name: standing.bare for name, standing in rest.standings.vehicles.items()}


def as_planned(rest: Rest) -> Agendas:
    """Each vehicle goes on with all of its plan that it still may do."""
    agendas = bare(rest)
    for vehicle, member in rest.members.items():
        if (agenda := member.agenda) is None:
            continue
        if (standing := member.standing) and _lands_first(rest, standing):
            later = [step for step in agenda.future if step not in agenda.landings]
            back = [] if later and later[0].job is None else [Step(agenda.place)]
            agenda = agenda.then([*standing.bare.future[: 2 * len(standing.landings)], *back, *later])
        agenda = without(agenda, _lost(rest, agenda, vehicle), end_of(rest.whole, agenda.type))
        is_held = agenda.leaves is not None and not agenda.has_begun and agenda.leaves < vehicle.earliest
        agendas[agenda.id] = replace(agenda, leaves=vehicle.earliest) if is_held else agenda
    called = {step.place for agenda in agendas.values() for step in agenda.steps if step.do == "call"}
    return {
        name: own
        for name, own in agendas.items()
        if not own.type.home.needs_call or rest.whole.names[own.type.home.site] in called
    }


def _lands_first(rest: Rest, standing: Standing) -> bool:
    is_moved = [own.step.place for own in standing.landings] != [step.place for step in standing.agenda.landings]
    return bool(standing.landings) and (is_moved or standing.agenda.id in rest.day.causes)


def _lost(rest: Rest, agenda: Agenda, vehicle: VehicleType) -> set[str]:
    """The orders that it cannot handle in the way that it meant to."""
    lost, counts = set[str](), Counter[str]()
    for step in agenda.future:
        server = vehicle.drone_called(step.sortie.type) if step.sortie else vehicle
        is_grounded = step.sortie is not None and rest.day.is_out(drone_id(agenda, step.sortie))
        for order in step.orders:
            ends = [site for site in rest.ends.get(order, ()) if not _is_brought(rest.tasks[site])]
            site = next(iter(ends[counts[order] :]), None)
            counts[order] += 1
            if is_grounded or site is None or not (server and server.may_serve[site]):
                lost.add(order)
    tasks = Counter(task.order for task in rest.tasks.values() if not _is_brought(task))
    return lost | {order for order, count in counts.items() if count != tasks[order]}


def _is_brought(task: Task) -> bool:
    """Whether it stands for a drone that brings a parcel to its truck."""
    return task.collects and task.standing is not None and not task.is_mark


def _landing_that_brings(task: Task) -> Landing | None:
    return task.where.landing if task.where and _is_brought(task) else None


# ---- To the rest ----


def start_of(rest: Rest, agendas: Agendas) -> Plan:
    own = [(vehicle, agendas[vehicle.id]) for vehicle in rest.members if vehicle.id in agendas and vehicle.id]
    return plan_of(rest.scenario, [_in_rest(rest, vehicle, agenda) for vehicle, agenda in own])


def _in_rest(rest: Rest, vehicle: VehicleType, agenda: Agenda) -> Agenda:
    standing, steps = rest.standings.vehicles.get(agenda.id), list[Step]()
    tasks = [task for task in rest.tasks.values() if standing and task.standing is standing]
    future, landings = list(agenda.future), agenda.landings
    if standing and standing.reloads_first and (reloads := [s for s in future[:2] if s.do == "reload"]):
        future.remove(reloads[0])
    steps += [_doing(task) for task in tasks if task.is_mark and task.landing is None]
    for step in future:
        if step in landings:
            landing = next(task.landing for task in tasks if task.landing and task.landing.step.sortie == step.sortie)
            brought = [task for task in tasks if _landing_that_brings(task) is landing and task.order in agenda.orders]
            steps += map(_doing, [*(task for task in tasks if task.landing is landing), *brought])
        else:
            job = step.job and replace(step.job, taken_from=None)
            steps.append(replace(step, job=job, sortie=_among_those_left(rest, agenda, step.sortie)))
    leaves = vehicle.earliest if standing else agenda.leaves
    return Agenda(vehicle, agenda.id, agenda.place, leaves, tuple(steps))


def _doing(task: Task) -> Step:
    return Step(task.place, Job(0, "collect" if task.collects else "serve", order=task.order))


def _among_those_left(rest: Rest, agenda: Agenda, sortie: Sortie | None) -> Sortie | None:
    if sortie is None or (drone := agenda.type.drone_called(sortie.type)) is None:
        return sortie
    return replace(sortie, drone=sum(n < sortie.drone for n in drones_in_service(rest.standings, agenda, drone)))


# ---- From the rest ----


def joined(rest: Rest, scenario: Scenario, plan: Plan) -> Agendas:
    """The whole day, for a plan of the rest. The `scenario` may have other windows or prices."""
    members = dict(zip(scenario.types, rest.members.values(), strict=True))
    agendas, taken = bare(rest), set(rest.day.agendas)
    ids = RouteIds(rest.whole, taken)
    for found in agendas_of(scenario, plan):
        member = members[found.type]
        if member.standing:
            agendas[found.id] = _going_on(rest, member.standing, found)
            continue
        free = (name for name in listed_ids(rest.whole, member.whole) if name not in taken)
        taken.add(name := found.type.id or (next(free) if member.whole.as_sorties else ids.next_of(member.whole)))
        agenda = Agenda(member.whole, name, found.start, found.leaves)
        agendas[name] = _numbered(rest, agenda.then(list(_in_whole(rest, agenda, found.steps))))
    return {name: agenda for name, agenda in agendas.items() if is_used(agenda)}


def _going_on(rest: Rest, standing: Standing, found: Agenda) -> Agenda:
    agenda = standing.agenda
    steps = list(_in_whole(rest, agenda, found.steps))
    if sum(step.do == "recover" for step in steps) < len(standing.landings) + sum(s.do == "launch" for s in steps):
        return standing.bare
    if standing.is_at_end and not any(step.orders or step.do == "call" for step in steps):
        return standing.bare
    if standing.reloads_first:
        hold = found.leaves if found.leaves and found.leaves > standing.free else None
        hold = hold or (standing.free if agenda.type.as_sorties else None)
        steps.insert(0, Step(agenda.place, Job(0, "reload", not_before=hold)))
        steps[:0] = _break_while_waiting(standing, found)
    elif not standing.has_loaded and standing.base in agenda.type.loads_at and _needs_loading(rest, steps):
        steps.insert(next(at for at, s in enumerate(steps) if s.do != "recover"), Step(agenda.place, Job(0, "reload")))
    return _numbered(rest, agenda.then(steps))


def _break_while_waiting(standing: Standing, found: Agenda) -> list[Step]:
    """To the search, one that goes on from its depot after the break's time has begun is excused from it."""
    if not (standing.lacks_lunch and (rule := standing.agenda.type.rest) and found.steps):
        return []
    is_due = found.steps[-1].times[1] > rule.latest and all(step.do != "break" for step in found.steps)
    return [Step(found.start, Job(0, "break", not_before=rule.earliest))] * is_due


def _needs_loading(rest: Rest, steps: Sequence[Step]) -> bool:
    """Whether a parcel from a depot is due before the first reload. The search loads that as the vehicle sets out."""
    first_trip = takewhile(lambda step: step.do != "reload", steps)
    tasks = (rest.tasks[rest.ends[order][0]] for step in first_trip for order in step.orders if order in rest.ends)
    return any(not (task.collects or task.standing) for task in tasks)


def _in_whole(rest: Rest, agenda: Agenda, steps: Sequence[Step]) -> Iterator[Step]:
    landed, shows_holds = [], agenda.type.as_sorties and rest.scenario.rules.job_order == "free"
    for step in steps:
        if step.job and step.do == "reload" and shows_holds:
            step = replace(step, job=replace(step.job, not_before=step.times[0]))
        if step.job is None or step.sortie or not step.orders:
            yield step
            continue
        task = rest.tasks[rest.ends[step.orders[0]][0 if step.do == "collect" else -1]]
        landing = task.landing or _landing_that_brings(task)
        if landing and landing not in landed:
            landed.append(landing)
            yield replace(landing.step, times=step.times)
        elif task.source is not None:
            yield step
        elif task.where and task.where.carrier and not landing:
            hold = max(step.job.not_before or 0, task.where.since)
            yield replace(step, job=replace(step.job, not_before=hold, taken_from=task.where.carrier.agenda.id))


def _numbered(rest: Rest, agenda: Agenda) -> Agenda:
    """The search has not known which drones are aloft or out. Each launch takes the lowest that is ready."""
    if not agenda.type.carried or not (agenda.has_begun or rest.day.absences):
        return agenda
    back: dict[tuple[VehicleType | None, int], float] = {}
    steps, aloft = list[Step](), dict[Sortie, Sortie]()
    for step in agenda.steps:
        if (sortie := step.sortie) and (drone := agenda.type.drone_called(sortie.type)):
            if step.do == "launch":
                numbers = drones_in_service(rest.standings, agenda, drone)
                since = -math.inf if rest.whole.rules.margin and drone.swap_time else step.times[0] + 1e-9  # or in turn
                ready = {n: max(back.get((drone, n), -math.inf) + drone.swap_time, since) for n in numbers}
                aloft[sortie] = sortie if step.is_past else replace(sortie, drone=min(ready, key=ready.__getitem__))
            step = replace(step, sortie=aloft[sortie])
            back[drone, aloft[sortie].drone] = math.inf if step.do == "launch" else step.times[1]
        steps.append(step)
    return replace(agenda, steps=tuple(steps))
