"""Rows of which each is one end of a pair, and names the other. Each row stays a place of its own."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from numpy.typing import ArrayLike

from truckdrone.formats.text import Line
from truckdrone.model.day import Span
from truckdrone.model.instance import Instance
from truckdrone.model.orders import CheckedOrders, Order
from truckdrone.model.sites import Sites

COLUMNS = ("the demand", "the earliest time", "the latest time", "the service time", "the pickup", "the delivery")


class End(NamedTuple):
    line: Line
    demand: float
    window: Span
    service: float
    pickup: str  # the id of the other end, or "0"
    delivery: str

    @property
    def id(self) -> str:
        return self.line.words[0]


def ends_of(lines: Sequence[Line], start: int) -> list[End]:
    """Each line has an id, and from `start` on the `COLUMNS`."""
    ends = []
    for line in lines:
        demand, earliest, latest, service, *_ = line.numbers(*COLUMNS, start=start)
        if not (0 <= earliest <= min(latest, 1e15) and 0 <= service <= 1e15 and abs(demand) <= 1e15):
            raise line.error("its times must be 0 or more, with the latest not before the earliest")
        ends.append(End(line, demand, Span(earliest, latest), service, *line.words[start + 4 : start + 6]))
    return ends


def places_of(ends: Sequence[End], points: ArrayLike | None, depots: Collection[str]) -> Sites:
    """Only a depot keeps its times; those of the others go with their orders."""
    own = [end if end.id in depots else end._replace(window=Span(), service=0) for end in ends]
    return Sites.of(
        [end.id for end in ends],
        points,
        kinds=["depot" if end.id in depots else "place" for end in ends],
        service=[end.service for end in own],
        earliest=[end.window.opens for end in own],
        latest=[end.window.closes for end in own],
    )


def with_pairs(instance: Instance, ends: Sequence[End]) -> Instance:
    """An order is called by the ids of its two rows."""
    by_id, orders, rows = {end.id: end for end in ends}, [], {}
    for end in (end for end, kind in zip(ends, instance.sites.kinds, strict=True) if kind != "depot"):
        collects = end.delivery != "0"
        other = by_id.get(end.delivery if collects else end.pickup)
        if other is None or (end.pickup != "0") == collects or end.id != (other.pickup if collects else other.delivery):
            raise end.line.error(f"node {end.id} must name either its pickup or its delivery, and be named by that")
        if collects and (end.demand < 0 or other.demand != -end.demand):
            raise end.line.error(f"node {end.id} picks up {end.demand:g}, and node {other.id} gets {-other.demand:g}")
        if collects:
            order = Order(f"{end.id}-{other.id}", end.id, other.id, end.demand, window=(other.window,))
            orders.append(
                replace(order, service=other.service, pickup_window=(end.window,), pickup_service=end.service)
            )
            rows[orders[-1].id] = f"line {end.line.number}"
    return replace(instance, lists_places=True, order_rows=rows).for_general(orders=CheckedOrders(orders))
