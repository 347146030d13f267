"""The tasks of the rest of a day: those of the orders that are still open, and marks for the vehicles under way."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from truckdrone.checker.cargo import Item, amounts_of
from truckdrone.errors import InputError
from truckdrone.model.sites import Floats
from truckdrone.solving.replanning.landings import Landing
from truckdrone.solving.replanning.standing import Standing, Standings, Whereabouts

RETRY_HOURS = 0.5  # nobody rings again at once


@dataclass(frozen=True, eq=False)
class Task:
    order: str
    place: str
    source: int | None = None  # the day's own task, whose rules it has; None for a mark, or a collection from a vehicle
    collects: bool = False
    opens: float = 0.0
    closes: float = math.inf
    where: Whereabouts | None = None  # of its parcel, if that is no longer where it came from
    standing: Standing | None = None  # the one vehicle that must do it, or that has it on board
    landing: Landing | None = None
    amounts: Floats | None = None  # by load, where it has no source: what it takes on

    @property
    def is_mark(self) -> bool:
        return self.source is None and self.where is None


def open_tasks(standings: Standings) -> Iterator[Task]:
    """A pair's two come in a row."""
    scenario = standings.scenario
    for standing in (standing for standing in standings.vehicles.values() if not standing.is_over):
        yield from _marks(standings, standing)
    tried = _tried(standings)
    for last in (site for site in scenario.orders if site not in standings.handled and site not in scenario.gone):
        order, where = scenario.order_at(last), standings.parcels.get(last)
        for site in scenario.tasks.ends_with(last)[-1 if where else 0 :]:
            opens, closes = float(scenario.sites.earliest[site]), float(scenario.sites.latest[site])
            task = Task(order, scenario.names[site], site, site in scenario.tasks.collects, opens, closes)
            task = replace(task, opens=max(opens, tried.get((order, task.place), 0)))
            yield from _from(standings, task, where) if where else [task]
    for order in standings.day.moves:
        if scenario.last_tasks[order] in standings.handled:
            raise InputError(
                f"--move {order}: by the plan it is done, or its drone is on its way; see --status and --failed"
            )


def _tried(standings: Standings) -> dict[tuple[str, str], float]:
    """By order and place: when it may be tried again. All journeys share one ledger."""
    events = (event for journey in standings.journeys[:1] for event in journey.ledger.events)
    pause = RETRY_HOURS * standings.scenario.instance.hour
    return {
        (e.order or e.site, e.site): e.end + pause for e in sorted(events, key=lambda e: e.end) if e.action == "attempt"
    }


def _from(standings: Standings, delivery: Task, where: Whereabouts) -> Iterator[Task]:
    """A limit on a ride that has begun is a time by which it must end."""
    assert delivery.source is not None
    longest, carrier = standings.scenario.tasks.max_ride.get(delivery.source, math.inf), where.carrier
    delivery = replace(delivery, where=where, closes=min(delivery.closes, where.rides_since + longest))
    collection = Task(delivery.order, where.place, None, True, where.since, where=where)
    collection = replace(collection, amounts=amounts_of(standings.scenario)[0][delivery.source])
    if carrier and carrier.is_over:
        yield collection
    elif carrier and where.landing:
        yield replace(collection, place=where.landing.step.place, opens=where.landing.opens, standing=carrier)
    elif carrier:
        delivery = replace(delivery, standing=carrier)
    yield delivery


def _marks(standings: Standings, standing: Standing) -> Iterator[Task]:
    """The first keeps the vehicle in the plan, and takes on what must go back to a depot."""
    scenario, agenda = standings.scenario, standing.agenda
    returns = _sum([item.amounts for item in standing.on_board if goes_back(standing, item)])
    is_bound = any(where.carrier is standing for where in standings.parcels.values()) or returns is not None
    if is_bound or not (standing.is_at_end and standing.reloads_first) or math.isfinite(scenario.rules.trucks):
        closes = math.inf if standing.reloads_first else standing.free
        yield Task(
            f"({agenda.id})", agenda.place, None, returns is not None, 0, closes, standing=standing, amounts=returns
        )
    for number, landing in enumerate(standing.landings):
        returns = _sum([amounts_of(scenario)[1][site] for site in landing.tasks if site not in scenario.tasks.partner])
        name, place = f"({agenda.id}, landing {number})", landing.step.place
        yield Task(
            name, place, None, returns is not None, landing.opens, landing.closes, None, standing, landing, returns
        )


def goes_back(standing: Standing, item: Item) -> bool:
    """A return; or a cancelled parcel, on a vehicle that is sure to come to a depot."""
    vehicle = standing.agenda.type
    is_unloaded = standing.reloads_first and standing.base in vehicle.loads_at
    is_gone = item.site in standing.journey.scenario.gone and vehicle.ends[1] in vehicle.loads_at
    return (item.is_return or is_gone) and not is_unloaded


def _sum(amounts: list[Floats]) -> Floats | None:
    return np.asarray(np.sum(amounts, axis=0)) if np.any(amounts) else None
