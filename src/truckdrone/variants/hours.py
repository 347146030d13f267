"""Gives each time on the clock its day, once the hours of the depots and the vehicles are known."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from truckdrone.errors import InputError, listing
from truckdrone.model.clock import DAY, Clock, TimeOfDay
from truckdrone.model.day import Day, Span, Timekeeping, together
from truckdrone.model.instance import Instance
from truckdrone.model.options import refusing
from truckdrone.model.orders import Order, Windows
from truckdrone.model.vehicles import Vehicle
from truckdrone.variants.options import CommonOptions

R = TypeVar("R", bound=CommonOptions)

ON_THE_CLOCK = Clock(0, 60)


def on_one_day(instance: Instance, rules: R) -> tuple[Instance, R]:
    """Neither holds a `TimeOfDay` any more. Whatever was put on another day is named in the instance's warnings."""
    placer = Placer(instance, rules)
    if rules.vehicles is not None:
        rules = replace(rules, vehicles=tuple(map(placer.vehicle, rules.vehicles)))
    if (orders := getattr(rules, "orders", None)) is not None:
        rules = replace(rules, **dict[str, Any](orders=tuple(map(placer.order, orders))))
    rules = replace(rules, **placer.rest(rules, "the drivers", placer.day))
    return placer.settled(), rules


class Placer:
    def __init__(self, instance: Instance, rules: CommonOptions) -> None:
        self.instance, self.kept, sites = instance, instance.timekeeping, instance.sites
        self.moved: dict[tuple[str, str], dict[str, None]] = {}  # names, by what of theirs was moved, and how
        self.written = {
            name: self.kept.windows.get(name)
            or Span(*map(instance.minutes_at, (sites.earliest[site], sites.latest[site])))
            for site, name in ((site, sites.ids[site]) for site in sites.of_kind("depot"))
        }
        self.windows: dict[Span, list[str]] = {}  # the other sites that have each
        for name in (name for name in self.kept.windows if name not in self.written):
            self.windows.setdefault(self.kept.windows[name], []).append(name)
        hours = [span for row in rules.vehicles or () if (span := self._span(row.earliest, row.latest)) != Span()]
        self.day, self.depots = self._day(list(self.written.values()), hours)

    def _span(self, *times: float) -> Span:
        return Span(*(t if isinstance(t, TimeOfDay) else self.instance.minutes_at(t) if t else 0.0 for t in times))

    def _day(self, depots: list[Span], vehicles: list[Span]) -> tuple[Day, list[Span]]:
        """With the depots' hours. A closing that has no opening beside it is placed by a first draft of the day."""

        def drafted(spans: list[Span]) -> list[Span]:
            pairs = zip(spans, together(spans), strict=True)
            return [own if span.has_opening and not span.is_round_the_clock else Span() for span, own in pairs]

        opened = [self._started(span) for span in drafted(depots)]
        draft = Day.of(opened, drafted(vehicles), [*self.windows])
        vehicles = [draft.place(span) for span in vehicles]
        draft = Day.of(opened, vehicles, [*self.windows])
        closings = [draft.place(span).closes for span in depots]
        placed = [
            Span(own.opens, own.closes if math.isfinite(own.closes) else closes)
            for own, closes in zip(opened, closings, strict=True)
        ]
        return Day.of(placed, vehicles, [*self.windows]), placed

    def _started(self, depot: Span) -> Span:
        if self.kept.start is None:
            return depot
        start, own = self._span(self.kept.start), Day(*depot)
        return Span((own.place(start) if math.isfinite(depot.closes) else start).opens, depot.closes)

    def _placed(self, span: Span, day: Day, what: str, *names: str) -> Span:
        if day.is_slip(span):
            ends = " to ".join(map(ON_THE_CLOCK.text, span))
            raise InputError(
                f"the {what} of {listing(names)} closes before it opens: {ends}. "
                f"If that is meant for the next day, write {ON_THE_CLOCK.text(span.closes + DAY)}"
            )
        return self._noted(span, day.place(span), what, *names)

    def _noted(self, span: Span, placed: Span, what: str, *names: str) -> Span:
        ways = {
            "be after midnight, on the next day": placed.opens >= span.opens + DAY,
            "end after midnight, on the next day": placed.closes > max(span.closes, DAY),
            "have opened on the evening before": placed.opens < span.opens,
        }
        if how := next((how for how, is_so in ways.items() if is_so), None):
            self.moved.setdefault((what, how), {}).update(dict.fromkeys(names))
        return placed

    def _times(self, given: tuple[float, float], placed: Span) -> list[float]:
        """In the input's own terms. A number stays exactly what it was."""
        pairs = zip(given, self._span(*given), placed, strict=True)
        return [
            time if old == new and not isinstance(time, TimeOfDay) else self.instance.time_at(new)
            for time, old, new in pairs
        ]

    def vehicle(self, row: Vehicle) -> Vehicle:
        hours = self._placed(self._span(row.earliest, row.latest), self.day, "working day", row.name)
        earliest, latest = self._times((row.earliest, row.latest), hours)
        own = Day(max(hours.opens, self.day.begins), min(hours.closes, self.day.ends), self.day.has_end)
        return replace(row, earliest=earliest, latest=latest, **self.rest(row, row.name, own))

    def order(self, row: Order) -> Order:
        windows = [self._windows(own, row.id) for own in (row.window, row.pickup_window)]
        release = row.release
        if isinstance(release, TimeOfDay):
            release = self.instance.time_at(self._placed(Span(release), self.day, "release", row.id).opens)
        return replace(row, window=windows[0], pickup_window=windows[1], release=release)

    def _windows(self, windows: Windows, name: str) -> tuple[Span, ...]:
        def placed(given: tuple[float, float]) -> Span:
            if TimeOfDay not in map(type, given):
                return Span(*given)
            return Span(*self._times(given, self._placed(self._span(*given), self.day, "window", name)))

        return tuple(sorted(map(placed, windows)))

    def rest(self, row: Vehicle | CommonOptions, name: str, day: Day) -> dict[str, Any]:
        """The times of its break. One that lacks the other is refused later."""
        if row.break_earliest is None or row.break_latest is None:
            return {}
        given = row.break_earliest, row.break_latest
        placed = self._placed(self._span(*given), day, "break", name)
        return dict(zip(("break_earliest", "break_latest"), self._times(given, placed), strict=True))

    def settled(self) -> Instance:
        instance, sites, kept = self.instance, self.instance.sites, self.kept
        earliest, latest, extra = sites.earliest.copy(), sites.latest.copy(), dict(sites.extra)
        for span, names in self.windows.items():
            at = [sites.number[name] for name in names]
            earliest[at], latest[at] = self._placed(span, self.day, "window", *names)
        for (name, span), placed in zip(self.written.items(), self.depots, strict=True):
            site, unstarted = sites.number[name], span if kept.start is None else span._replace(opens=placed.opens)
            if name in kept.windows:
                earliest[site], latest[site] = self._noted(unstarted, placed, "window", name)
            elif kept.start is not None:
                with refusing("start", instance.reading["start"]):
                    earliest[site] = instance.time_at(placed.opens) if isinstance(kept.start, TimeOfDay) else kept.start
        several = {name: self._windows(own, name) for name, own in instance.windows.items()}
        for name in several.keys() - self.written.keys():
            earliest[sites.number[name]], latest[sites.number[name]] = several[name][0].opens, several[name][-1].closes
        if kept.releases:
            extra["release"] = np.array(extra["release"])
        for name, release in kept.releases.items():
            day = self.day._replace(ends=min(self.day.ends, latest[sites.number[name]]))
            extra["release"][sites.number[name]] = self._placed(Span(release), day, "release", name).opens
        return replace(
            instance,
            sites=replace(sites, earliest=earliest, latest=latest, extra=extra),
            windows=several,
            timekeeping=Timekeeping(kept.calendar, kept.in_digits),
            warnings=(*instance.warnings, *self._warnings()),
        )

    def _warnings(self) -> Iterator[str]:
        for (what, how), names in self.moved.items():
            yield f"the {what} of {listing(list(names))} is taken to {how}"
