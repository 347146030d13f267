"""The rest of a day as a scenario of its own, which is searched like any other.

Its sites are the input's, as mere places; then one for `anywhere`; and then the open tasks.
"""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import fields, replace
from functools import cache, cached_property
from typing import TypeVar

import numpy as np

from truckdrone.errors import InputError
from truckdrone.model.scenario import Parcels, Scenario
from truckdrone.model.sites import MOST_SITES, Flags, Floats, Sites
from truckdrone.model.tasks import ANYWHERE, Tasks
from truckdrone.model.timetable import HANDLING
from truckdrone.model.travel import Travel
from truckdrone.model.vehicle_type import VehicleType, handover_time
from truckdrone.solving.agenda import stops_of
from truckdrone.solving.replanning.news import drone_id
from truckdrone.solving.replanning.open_fleet import Member, open_fleet
from truckdrone.solving.replanning.open_tasks import Task, open_tasks
from truckdrone.solving.replanning.standing import Standings

T = TypeVar("T")


class Rest:
    def __init__(self, standings: Standings, change_cost: float) -> None:
        self.standings, self.change_cost = standings, change_cost
        self.day, self.whole = standings.day, standings.scenario
        self.place_count = len(self.whole.instance.sites)  # the site of that number is `anywhere`
        self.tasks = dict(enumerate(open_tasks(standings), self.place_count + 1))  # by site
        self.size = self.place_count + 1 + len(self.tasks)
        if self.size > MOST_SITES:
            raise InputError(f"places and open tasks are {self.size:,} in all; the limit is {MOST_SITES:,}")
        self.ends: dict[str, list[int]] = {}
        for site, task in self.tasks.items():
            self.ends.setdefault(task.order, []).append(site)
        number = self.whole.instance.sites.number
        self.places = np.array(
            [*range(self.place_count), ANYWHERE, *(number[task.place] for task in self.tasks.values())]
        )
        # By site: the whole day's, whose rules it has. A collection from a vehicle has those of its delivery.
        lasts = (self.tasks[self.ends[task.order][-1]].source for task in self.tasks.values())
        sources = (
            task.source or last or number[task.place] for task, last in zip(self.tasks.values(), lasts, strict=True)
        )
        self.sources = np.array([*range(self.place_count), 0, *sources])
        self.is_own = self._flags(lambda task: task.source is not None)
        self.planned = {order: name for name, agenda in self.day.agendas.items() for order in agenda.orders}
        self.left_out = {entry.name for entry in self.day.old.plan.unserved}
        self._legs = cache(lambda legs: replace(legs.by_place, at=self.places))
        self.members = {self._type(member): member for member in open_fleet(standings)}
        self._refuse_idle_moves()

    @cached_property
    def scenario(self) -> Scenario:
        whole, standings, types = self.whole, self.standings, list(self.members)
        trucks: float = sum(own.is_over and own.agenda.type.is_truck for own in standings.vehicles.values())
        trucks -= sum(own.count for own, member in self.members.items() if own.is_truck and not member.whole.is_truck)
        rules = replace(
            whole.rules,
            allow_unserved=True,
            trucks=whole.rules.trucks if math.isinf(whole.rules.trucks) else max(whole.rules.trucks - trucks, 0),
            max_stations=max(whole.rules.max_stations - len(standings.calls), 0),
            job_order=whole.rules.job_order if self.day.now is None and not self.day.frame.absences else "free",
        )
        form = replace(whole.form, lists_jobs=True)
        return Scenario(
            replace(whole.instance, gone_orders=frozenset()), rules, types, self._parcels(), form, self._tasks()
        )

    def softened(self, orders: Collection[str], late_cost: float) -> Scenario:
        """Those orders may be late at that cost, for as long as their places are open."""
        scenario, hours = self.scenario, self.whole.instance.sites.latest
        latest, due = scenario.sites.latest.copy(), dict(scenario.tasks.due)
        for site in (site for order in orders for site in self.ends[order] if self.is_own[site]):
            if math.isfinite(closes := latest[site]) and site not in due:
                due[site] = closes, late_cost
                latest[site] = max(closes, hours[self.places[site]]) if self.whole.tasks.order else math.inf
        tasks = replace(scenario.tasks, sites=replace(scenario.sites, latest=latest), due=due)
        return replace(scenario, tasks=tasks).under(objective="cost")

    # ---- By site ----

    def _flags(self, is_so: Callable[[Task], object]) -> Flags:
        return np.array([False] * (self.place_count + 1) + [bool(is_so(task)) for task in self.tasks.values()])

    def _of_own(self, by_site: Floats, blank: float = 0.0) -> Floats:
        return np.where(self.is_own, by_site[self.sources], blank)

    def _kept(self, by_site: Mapping[int, T]) -> dict[int, T]:
        own = ((site, task.source) for site, task in self.tasks.items())
        return {site: by_site[source] for site, source in own if source is not None and source in by_site}

    def _of_bases(self, by_site: Mapping[int, T]) -> dict[int, T]:
        kinds = self.whole.sites.kinds
        return {site: own for site, own in by_site.items() if site < self.place_count and kinds[site] != "customer"}

    def _with_amounts(self, by_site: Floats, load: int) -> Floats:
        column = self._of_own(by_site)
        for site, task in self.tasks.items():
            column[site] = column[site] if task.amounts is None else task.amounts[load]
        return column

    def _parcels(self) -> Parcels:
        """An order that has been promised is no longer weighed against its prize."""
        whole = self.whole.parcels
        parcels = Parcels(**{own.name: self._of_own(getattr(whole, own.name)) for own in fields(whole)})
        is_optional = self._flags(lambda task: not (task.is_mark or task.where or self.is_wanted(task.order)))
        release = parcels.release
        for site, task in self.tasks.items():
            release[site] = release[site] if task.where is None else task.where.since * (task.where.carrier is None)
        return replace(
            parcels,
            pickup=self._with_amounts(whole.pickup, 0),
            volume=self._with_amounts(whole.volume, 1),
            prize=np.where(is_optional, parcels.prize, math.inf),
        )

    def is_wanted(self, order: str) -> bool:
        return order in self.planned or order in self.day.moves or order in self.day.failed

    def _sites(self) -> Sites:
        whole, rows, tasks = self.whole.sites, self.place_count, self.tasks.values()
        kinds = ["place" if kind == "customer" else kind for kind in whole.kinds[:rows]]
        has_hours = np.array([whole.kinds[s] != "customer" and s not in self.standings.calls for s in range(rows)])
        names = [f"[{whole.ids[task.source] if task.source else f'{task.order} at {task.place}'}]" for task in tasks]
        sites = whole.reordered(self.sources.tolist())
        return replace(
            sites,
            ids=(*whole.ids[:rows], "[anywhere]", *names),
            kinds=(*kinds, "place", *["customer"] * len(tasks)),
            drone=tuple(own if is_own else "yes" for own, is_own in zip(sites.drone, self.is_own, strict=True)),
            weight=self._of_own(whole.weight),
            earliest=np.r_[whole.earliest[:rows] * has_hours, 0, [task.opens for task in tasks]],
            latest=np.r_[np.where(has_hours, whole.latest[:rows], math.inf), math.inf, [task.closes for task in tasks]],
            points=None if whole.points is None else whole.points[self.places],
        )

    def _tasks(self) -> Tasks:
        whole, tasks = self.whole.tasks, self.tasks
        pairs = [ends for ends in self.ends.values() if len(ends) == 2]
        bound = {
            s: task.standing.agenda.id for s, task in tasks.items() if task.standing and len(self.ends[task.order]) == 1
        }
        loadings = {
            vehicle.home.site: vehicle.loading
            for vehicle in self.whole.types
            if vehicle.loading and vehicle.start is None
        }
        return Tasks(
            sites=self._sites(),
            place=dict(enumerate(self.places[self.place_count :].tolist(), self.place_count)),
            order={site: task.order for site, task in tasks.items()},
            collects=frozenset(site for site, task in tasks.items() if task.collects),
            partner={one: other for ends in pairs for one, other in (ends, ends[::-1])},
            follows_loads=whole.follows_loads or self.day.now is not None,  # as the checker does
            loads={name: self._with_amounts(own, load) for load, (name, own) in enumerate(whole.loads.items(), 3)},
            setup=loadings | self._of_bases(whole.setup) | self._kept(whole.setup),
            pauses=self._of_bases(whole.pauses) | self._kept(whole.pauses),
            due=self._kept(whole.due),
            max_ride={s: limit for s, limit in self._kept(whole.max_ride).items() if not _is_riding(tasks[s])},
            priority=self._priorities(),
            carrier=bound,
            marks={site: drone for site, task in tasks.items() if (drone := _mark(task)) is not None},
        )

    def _priorities(self) -> dict[int, float]:
        """One that the plan has left out pushes no other out. A move outweighs all orders, and a mark all moves."""
        own = self._kept(self.whole.tasks.priority)
        if any(order in self.ends for order in self.left_out):
            own = {
                ends[-1]: (own.get(ends[-1], 0) + 1) * (order not in self.left_out) for order, ends in self.ends.items()
            }
        step = math.ceil(sum(own.values())) + 1
        moved = {self.ends[order][-1]: step for order in self.day.moves}
        marks = {site: step * (1 + len(moved)) for site, task in self.tasks.items() if task.is_mark}
        return own | moved | marks

    # ---- By vehicle ----

    def _site(self, site: int) -> int:
        """For one of the whole day's that is no task."""
        return self.whole.instance.sites.number[name] if (name := self.whole.names[site]) else self.place_count

    def _type(self, member: Member) -> VehicleType:
        vehicle, takes = member.remaining, self._flags(lambda task: self._may_take(member, task))
        on_foot = self._flags(lambda task: task.source is None) & takes
        drones = tuple(self._between_tasks(drone, takes & self._by_drone(drone)) for drone in vehicle.carried)
        own = self._between_tasks(vehicle, takes & self._by_drone(None))
        reached = np.any([own.may_serve, *(drone.may_serve for drone in drones)], axis=0)
        for site in np.flatnonzero(on_foot).tolist():
            task = self.tasks[site]
            own.may_serve[site] = task.standing is not None or reached[self.ends[task.order][-1]]
            own.service[site] = _time_for(self.whole, task)
        is_on_another = self._flags(lambda task: task.standing and task.standing is not member.standing)
        speeds = own.speeds and replace(own.speeds, levels=own.speeds.levels[:1], times=own.speeds.times[:1])
        return replace(
            own,
            speeds=speeds,
            carried=drones,
            may_carry=self._may_carry(vehicle, is_on_another * (vehicle.is_truck and bool(self.whole.stations))),
            start=None if vehicle.start is None else self._site(vehicle.start),
            end=None if vehicle.end is None else self._site(vehicle.end),
            reload_at=vehicle.reload_at and tuple(map(self._site, vehicle.reload_at)),
            change_costs=self._change_costs(member),
        )

    def _between_tasks(self, vehicle: VehicleType, takes: Flags) -> VehicleType:
        legs: Callable[[Travel], Travel] = self._legs
        stops = [site for site in self.whole.sites.of_kind("launch", "station") if site not in self.standings.calls]
        may_serve, service = vehicle.may_serve[self.sources] & self.is_own & takes, self._of_own(vehicle.service)
        may_serve[stops], service[stops] = vehicle.may_serve[stops], vehicle.service[stops]
        return replace(
            vehicle,
            time=legs(vehicle.time),
            distance=legs(vehicle.distance),
            cost=legs(vehicle.cost),
            speeds=vehicle.speeds and replace(vehicle.speeds, times=tuple(map(legs, vehicle.speeds.times))),
            service=service,
            may_serve=may_serve,
            may_carry=self._may_carry(vehicle, np.zeros(self.size, dtype=bool)),
        )

    def _may_carry(self, vehicle: VehicleType, barred: Flags) -> Flags | None:
        lacks = barred if vehicle.may_carry is None else barred | (self.is_own & ~vehicle.may_carry[self.sources])
        return ~lacks if lacks.any() else None

    def _by_drone(self, drone: VehicleType | None) -> Flags:
        """By site: whether a truck itself, or a type of its drones, may serve it, as far as the user's moves go."""
        may = np.ones(self.size, dtype=bool)
        for order, who in self.day.moves.items():
            may[self.ends[order][-1]] = who.drone is None or (drone is not None and drone.name == who.drone.name)
        return may

    def _may_take(self, member: Member, task: Task) -> bool:
        vehicle, where, is_supplied = member.remaining, task.where, member.remaining.home.needs_call
        if task.order in self.day.moves and self.day.moves[task.order].route != vehicle.id:
            return False
        is_from_depot = task.source is not None and self.whole.tasks.is_from_depot(task.source)
        if where and where.carrier and where.carrier.is_over:
            return member.whole.is_truck
        if holder := task.standing or (where and where.carrier):
            return holder is member.standing or (is_supplied and is_from_depot and holder.agenda.type.is_truck)
        if not is_from_depot:
            return True
        if vehicle.under_way and vehicle.under_way.is_loaded and not {*vehicle.reloads_at} & vehicle.loads_at.keys():
            return False
        if where:
            return [self.whole.names[site] for site in vehicle.loads_at] == [where.place]
        return is_supplied or not member.whole.home.needs_call

    def _change_costs(self, member: Member) -> Floats | None:
        """An order pays at its first task. One that the plan has left out pays too, for coming in."""
        costs = np.zeros(self.size)
        changed = (
            o
            for o in (*self.planned, *self.left_out)
            if o in self.ends and self.planned.get(o, "") != member.remaining.id
        )
        costs[[self.ends[order][0] for order in changed]] = self.change_cost
        return costs if costs.any() else None

    def _refuse_idle_moves(self) -> None:
        for order, who in self.day.moves.items():
            task = self.tasks[last := self.ends[order][-1]]
            own = [server for vehicle in self.members if vehicle.id == who.route for server in vehicle.with_drones]
            if any(server.may_serve[last] for server in own):
                continue
            holder = task.where.carrier if task.where else None
            if not own:
                cause = f"{who.name} is out of service, or its day is over"
            elif holder and not holder.is_over and holder.agenda.id != who.route:
                cause = f"it is on board of {holder.agenda.id}, and stays there"
            else:
                cause = f"{who.name} may not serve it, or cannot load it any more"
            raise InputError(f"--move {order}={who.name}: {cause}")


def _is_riding(task: Task) -> bool:
    return task.where is not None and task.where.carrier is not None


def _mark(task: Task) -> str | None:
    """With the drone that lands there. One that is out of service is of no use afterwards."""
    if task.standing is None or not (task.is_mark or task.collects):
        return None
    if (landing := task.landing) is None:
        has_stopped = any(step.do in HANDLING for step in stops_of(task.standing.agenda.past)[-1])
        return None if has_stopped and task.is_mark else ""
    assert landing.step.sortie is not None
    drone = task.standing.agenda.type.drone_called(landing.step.sortie.type)
    is_out = task.standing.journey.roster.is_out(drone_id(task.standing.agenda, landing.step.sortie))
    return "" if is_out or drone is None else drone.name


def _time_for(whole: Scenario, task: Task) -> float:
    """How long a task without a source takes: a recovery, a handover from another vehicle, or no time."""
    if task.landing and task.standing and task.landing.step.sortie:
        drone = task.standing.agenda.type.drone_called(task.landing.step.sortie.type)
        return drone.recovery_time if drone else 0.0
    return handover_time(whole.instance.units) * (task.standing is None)
