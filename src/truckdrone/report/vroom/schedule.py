"""When the steps of a given route begin: with the least violation, then the shortest day, then as early as can be."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from truckdrone.model.sites import Floats
from truckdrone.report.vroom.itinerary import Stop


def schedule(stops: Sequence[Stop]) -> list[int] | None:
    """None if their bounds cannot be kept."""
    return _shortest_day(stops) or _least_violation(stops)


def _earliest(stops: Sequence[Stop], start: int) -> list[int] | None:
    """None if a window is missed."""
    begins, clock, driven = [], start, 0
    for stop in stops:
        ahead, is_break = stop.leg.time - driven, stop.is_break
        ready = max(clock if is_break else clock + ahead, stop.bounds.opens)
        time = next((max(ready, opens) for opens, closes in stop.windows if ready <= closes), None)
        if time is None or time > stop.bounds.closes:
            return None
        begins.append(time)
        clock, driven = time + stop.work, (driven + min(ahead, time - clock)) * is_break
    return begins


def _turning_points(stops: Sequence[Stop]) -> Iterator[int]:
    """The departures at which a stop's wait comes to an end, or it is last in time for a window."""
    elapsed = 0
    for stop in stops:
        arrives = elapsed + stop.leg.time
        for opens, closes in (*stop.windows, stop.bounds):
            yield from (opens - arrives, closes - (elapsed if stop.is_break else arrives))
        elapsed = (elapsed if stop.is_break else arrives) + stop.work


def _shortest_day(stops: Sequence[Stop]) -> list[int] | None:
    """Within all windows."""
    busy = sum(stop.work + stop.leg.time * (not stop.is_break) for stop in stops)
    best = _earliest(stops, 0)
    for start in sorted(set(_turning_points(stops))):
        if best is None or best[-1] - best[0] == busy:
            break
        if start > best[0]:
            if (begins := _earliest(stops, start)) is None:
                break
            best = min(best, begins, key=lambda own: own[-1] - own[0])
    return best


def _least_violation(stops: Sequence[Stop]) -> list[int] | None:
    """By a mixed-integer program. Its variables are each stop's beginning, its violation, and its choice of window."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    count, busy = len(stops), sum(stop.work + stop.leg.time for stop in stops)
    spans = [own for stop in stops for own in (*stop.windows, stop.bounds)]
    endless = max(span.closes for span in spans)
    named = [time for span in spans for time in span if 0 < time < endless] or [0]
    origin = max(min(named) - busy, 0)
    horizon = max(named) + busy - origin
    firsts = list(accumulate((len(stop.windows) for stop in stops), initial=2 * count))
    unit = np.eye(firsts[-1])
    rules: list[tuple[Floats, float, float]] = []
    left = 0  # the last stop that is no break
    for at, stop in enumerate(stops):
        choices = unit[firsts[at] : firsts[at + 1]]
        opens, closes = np.clip(np.array(stop.windows) - origin, -horizon, horizon).T @ choices
        rules += [(choices.sum(axis=0), 1, 1), (unit[at] - opens + unit[count + at], 0, np.inf)]
        rules.append((closes - unit[at] + unit[count + at], 0, np.inf))
        if at:
            rules.append((unit[at] - unit[at - 1], stops[at - 1].work, np.inf))
        if at and not stop.is_break:
            rules.append((unit[at] - unit[left], stop.leg.time + sum(own.work for own in stops[left:at]), np.inf))
            left = at
    lowest, highest = np.zeros(len(unit)), np.full(len(unit), np.inf)
    lowest[:count], highest[:count] = (np.array([stop.bounds for stop in stops]) - origin).T
    bounds = Bounds(np.maximum(lowest, 0), highest)
    for aim in (unit[count : 2 * count].sum(axis=0), unit[count - 1] - unit[0], unit[:count].sum(axis=0)):
        constraint = LinearConstraint(*map(np.array, zip(*rules, strict=True)))
        is_choice = np.arange(len(unit)) >= 2 * count
        found = milp(aim, integrality=is_choice, bounds=bounds, constraints=constraint, options={"mip_rel_gap": 0})
        if found.x is None:
            return None
        rules.append((aim, -np.inf, round(found.fun) + 0.01))
    return [origin + round(time) for time in found.x[:count]]
