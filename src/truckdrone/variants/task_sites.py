"""The sites of a scenario: the input's, and then one for each end of an order and each base that lacks its own."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats.tables.columns import key_of
from truckdrone.formats.tables.site_extras import own_number
from truckdrone.model.day import Span
from truckdrone.model.instance import Instance
from truckdrone.model.orders import Order, Windows
from truckdrone.model.sites import MOST_SITES, Flags, Floats, Sites
from truckdrone.model.tasks import ANYWHERE
from truckdrone.variants.orders import Orders

OF_ORDERS = ("volume", "max_ride", "priority", "late_cost", "prize", "release")  # that a user's rule may ask for


class End(NamedTuple):
    """Of an order."""

    site: int
    place: int
    order: Order
    collects: bool = False
    partner: int | None = None

    @property
    def service(self) -> float:
        return self.order.pickup_service if self.collects else self.order.service

    @property
    def is_last(self) -> bool:
        return self.partner is None or not self.collects


def ends_of(instance: Instance, orders: Orders) -> list[End]:
    """An empty end is a task only where it has times of its own."""
    number, ends = instance.sites.number, list[End]()
    if not orders.has_table:
        return [End(number[order.id], number[order.id], order) for order in orders.rows]
    for order in orders.rows:
        depot = instance.sites.of_kind("depot")[0] if order.has_work_at_depot else None
        origin, destination = (depot if name is None else number[name] for name in (order.origin, order.destination))
        site, is_pair = len(instance.sites) + len(ends), None not in (origin, destination)
        if origin is not None:
            ends.append(End(site, origin, order, True, site + 1 if is_pair else None))
        if destination is not None:
            ends.append(End(site + is_pair, destination, order, False, site if is_pair else None))
    if (size := len(instance.sites) + len(ends)) >= MOST_SITES:
        raise InputError(f"places, collections and deliveries are {size:,} in all; the limit is {MOST_SITES:,}")
    return ends


class TaskSites:
    """`bases` are the places at which a vehicle's day or trip begins or ends."""

    def __init__(self, instance: Instance, orders: Orders, ends: Sequence[End], bases: Iterable[int]) -> None:
        self.instance, self.given, self.has_table = instance, instance.sites, orders.has_table
        self.ends, self.added = ends, ends if orders.has_table else ()
        lacking = sorted({place for place in bases if place == ANYWHERE or self.given.kinds[place] == "customer"})
        self.twin = {place: site for site, place in enumerate(lacking, len(self.given) + len(self.added))}
        self.stands_on = np.array([*range(len(self.given)), *(end.place for end in self.added), *lacking])
        self.place = {site: place for site, place in enumerate(self.stands_on.tolist()) if site >= len(self.given)}
        if orders.setup and self.given.points is not None:
            shared = dict(self._shared_places())
            self.place = shared | {site: shared.get(place, place) for site, place in self.place.items()}
        self.due: dict[int, tuple[float, float]] = {}
        self.windows = {site: self._hours(site) for site in map(self.given.number.__getitem__, instance.windows)}
        self.windows |= {end.site: self._windows(end) for end in ends}

    def _shared_places(self) -> Iterator[tuple[int, int]]:
        assert self.given.points is not None
        first: dict[tuple[float, ...], int] = {}
        for site in self.given.of_kind("customer"):
            if (place := first.setdefault(tuple(self.given.points[site]), site)) != site:
                yield site, place

    def _hours(self, place: int) -> Sequence[Span]:
        given = self.given
        return self.instance.windows.get(given.ids[place]) or [Span(given.earliest[place], given.latest[place])]

    def _windows(self, end: End) -> Sequence[Span]:
        """A late_cost lifts the last closing of an order's own windows, but not that of its place."""
        order, hours = end.order, self._hours(end.place)
        own: Windows = (order.pickup_window if end.collects else order.window) or [Span()]
        if not self.has_table:
            own, hours = hours, [Span()]
        if order.late_cost is not None and end.is_last and math.isfinite(own[-1][1]):
            self.due[end.site] = own[-1][1], order.late_cost / self.instance.timed_units.factor("min", "time")
            own = [*own[:-1], Span(own[-1][0])]
        release = order.release if end.collects else 0.0
        common = (
            Span(max(opens, span.opens, release), min(closes, span.closes)) for opens, closes in own for span in hours
        )
        never = Span(opens := max(own[0][0], release), min(opens - 1, hours[-1].closes))
        return sorted(span for span in common if span.opens <= span.closes) or [never]

    @property
    def pauses(self) -> dict[int, tuple[tuple[float, float], ...]]:
        gaps = {
            site: tuple((before.closes, after.opens) for before, after in pairwise(own) if before.closes < after.opens)
            for site, own in self.windows.items()
        }
        return {site: own for site, own in gaps.items() if own}

    def column(self, by_place: Floats | Flags, blank: float = 0.0) -> Floats:
        """By site, with `blank` for those that the input does not have."""
        return np.concatenate([by_place, np.full(len(self.stands_on) - len(self.given), blank)])

    def sites(self) -> Sites:
        given, tasks, twins = self.given, self.added, len(self.twin)
        earliest, latest = self.column(given.earliest), self.column(given.latest, math.inf)
        for site, own in self.windows.items():
            earliest[site], latest[site] = own[0].opens, own[-1].closes
        weight, service = self.column(given.weight * (not self.has_table)), self.column(given.service)
        for end in tasks:
            weight[end.site], service[end.site] = end.order.weight, end.service
        drone = (end.order.drone if end.order.drone != "yes" else given.drone[end.place] for end in tasks)
        return replace(
            given,
            ids=(*given.ids, *self._ids()),
            kinds=(*given.kinds, *["customer"] * len(tasks), *["place"] * twins),
            drone=(*given.drone, *drone, *["yes"] * twins),
            weight=weight,
            service=service,
            earliest=earliest,
            latest=latest,
            points=None if given.points is None else given.points[self.stands_on],
            extra=self._extra(),
        )

    def _ids(self) -> Iterator[str]:
        """They stand in messages, and never in a plan."""
        ids, taken = self.given.ids, set(self.given.number)
        wanted = [f"{end.order.id} {'from' if end.collects else 'to'} {ids[end.place]}" for end in self.added]
        for name in (
            *wanted,
            *("anywhere" if place == ANYWHERE else f"the stop at {ids[place]}" for place in self.twin),
        ):
            taken.add(free := next(own for primes in count() if (own := name + "'" * primes) not in taken))
            yield free

    def _extra(self) -> dict[str, Floats]:
        """A task has the columns of its place, unless its order has one of that name."""
        extra: dict[str, Floats] = defaultdict(lambda: np.full(len(self.stands_on), np.nan))
        extra |= {name: column[self.stands_on] for name, column in self.given.extra.items()}
        for end in self.added:
            order = end.order
            cells = {key_of(title): cell for title, cell in order.columns.items()}
            cells |= {f"load_{name}": amount for name, amount in order.loads.items()}
            cells |= {name: cell for name in OF_ORDERS if (cell := getattr(order, name)) != getattr(Order, name)}
            for name, cell in cells.items():
                with suppress(InputError):
                    number = own_number(cell, "point")
                    extra[name][end.site] = number
        return dict(extra)
