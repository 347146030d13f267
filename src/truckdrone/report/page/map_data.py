"""What map.js draws. Its coordinates run east and south, at one scale, from 0 to about SPAN over the first view."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from truckdrone.model.sites import Floats
from truckdrone.report.drawn_paths import DrawnPaths
from truckdrone.report.layout import projection_of
from truckdrone.report.look import (
    GREY,
    STREETS,
    ZONE_EDGE,
    ZONE_FILL,
    colour,
    drone_colour,
    prominence,
    reach_outlines,
    site_groups,
)
from truckdrone.report.page.facts import Facts
from truckdrone.report.page.markup import Markup, joined, key
from truckdrone.report.paths import one_way

SPAN = 1000
MOST_LINES = 15  # of the orders at one place
SIGNS = {"s": "■□", "^": "▲△", "*": "★☆", "o": "●○", "D": "◆◇", "X": "✖✖", "v": "▼▽"}  # filled, and white


class MapData:
    def __init__(self, facts: Facts) -> None:
        self.facts, self.sites, self.chart = facts, facts.result.problem.sites, projection_of(facts.scenario.instance)
        self.paths, self.groups = DrawnPaths(facts.scenario, self.chart), site_groups(facts.result)
        self.view = np.array(self.chart.view(self.sites))
        self.corner, stretch = self.view[[0, 1], [0, 1]], np.array([1, -self.chart.aspect])
        self.scale = stretch * SPAN / abs(np.ptp(self.view, axis=0) * stretch).max()

    def plain(self) -> dict[str, Any]:
        facts, number = self.facts, self.sites.number
        stops = [
            {"team": day.team, "number": stop, "site": number[name]}
            for day in facts.days
            if not day.type.flies
            for stop, name in day.stops.items()
        ]
        teams = {day.name: day.team for day in facts.days}
        return {
            "ground": list(self._ground()),
            "lines": list(self._lines()),
            "sites": list(self._sites()),
            "groups": [
                {
                    "marker": own.marker,
                    "size": math.sqrt(own.area),
                    "fill": own.fill,
                    "edge": own.edge,
                    "sites": own.sites,
                }
                for own in self.groups
            ],
            "stops": sorted(stops, key=lambda stop: prominence(stop["number"])),
            "faults": [
                {"team": teams.get(own.route or ""), "site": number[own.site]}
                for own in facts.result.violations
                if own.site
            ],
            "teams": {team: {"name": name, "colour": colour(team)} for team, name in facts.teams.items()},
            "view": self._placed(self.view),
            "corner": self.corner.tolist(),
            "scale": self.scale.tolist(),
            "length": self.chart.length / self.scale[0],
            "unit": self.chart.unit,
        }

    def key(self) -> Markup:
        result = self.facts.result
        entries = [("━▶", "#555", "driven"), *[("- -▸", "#555", "flown")] * bool(result.flights)]
        for group in self.groups:
            is_white = group.fill == "white"
            entries.append((SIGNS[group.marker][is_white], group.edge if is_white else group.fill, group.label))
        entries += [("▨", ZONE_EDGE, "no-fly zone")] * bool(self.paths.zones)
        entries += [("◯", "#c00", "a rule is broken")] * any(violation.site for violation in result.violations)
        return joined([key(entries), self.chart.note])

    def _placed(self, points: Floats) -> Any:
        return ((points - self.corner) * self.scale).round(3).tolist()

    def _outline(self, lines: Sequence[Floats]) -> str:
        return "".join("M" + "L".join(f"{x},{y}" for x, y in self._placed(line)) for line in lines)

    def _ground(self) -> Iterator[dict[str, Any]]:
        """The attributes of SVG's paths."""
        for lines, (shade, width) in reversed(list(zip(self.paths.streets(), STREETS, strict=False))):
            yield {"d": self._outline(lines), "stroke": shade, "stroke-width": width}
        for rings in self.paths.zones:
            yield {"class": "zone", "d": self._outline(rings), "stroke": ZONE_EDGE, "fill": ZONE_FILL}
        for ring, is_open in reach_outlines(self.facts.result, self.chart.points, self.chart.aspect):
            yield {"d": self._outline([ring]), "stroke": GREY if is_open else "#dddddd", "stroke-dasharray": "2 3"}

    def _lines(self) -> Iterator[dict[str, Any]]:
        """A lone truck's drones have colours of their own; in a fleet they wear their truck's."""

        def line(ways: Sequence[Floats], team: int, shade: str, flown: bool) -> dict[str, Any]:
            drawn = map(one_way, ways) if flown else ways
            return {"team": team, "colour": shade, "flown": flown, "ways": [*map(self._placed, drawn)]}

        for day in self.facts.days:
            route, shade = day.route, colour(day.team)
            trips = route.trips if day.type.flies else [route.stops]
            yield line([self.paths.along(route, trip) for trip in trips], day.team, shade, day.type.flies)
            for number, drone in enumerate(sorted({(sortie.type or "", sortie.drone) for sortie in route.sorties})):
                ways = [self.paths.of_sortie(route, s) for s in route.sorties if (s.type or "", s.drone) == drone]
                yield line(ways, day.team, drone_colour(number) if len(self.facts.days) == 1 else shade, True)

    def _sites(self) -> Iterator[dict[str, Any]]:
        facts = self.facts
        teams: dict[str, set[int]] = {name: set() for name in self.sites.ids}
        notes: dict[str, list[str]] = {name: [] for name in self.sites.ids}
        for day in facts.days:
            for name in (*day.route.stops, *(name for sortie in day.route.sorties for name in sortie.customers)):
                teams[name].add(day.team)
        for violation in (violation for violation in facts.result.violations if violation.site):
            notes[violation.site or ""].append(facts.fault(violation))
        for task in facts.tasks:
            notes[facts.scenario.names[task]].append(self._about(task))
        for name, point in zip(self.sites.ids, self._placed(self.chart.points), strict=True):
            lines = notes[name][:MOST_LINES] + [f"and {len(notes[name]) - MOST_LINES} more"] * (
                len(notes[name]) > MOST_LINES
            )
            yield {"name": name, "point": point, "teams": sorted(teams[name]), "about": lines}

    def _about(self, task: int) -> str:
        facts, order = self.facts, self.facts.scenario.tasks.order.get(task, "")
        if (delivery := facts.served.get(task)) is None:
            return f"{order} not served: {facts.unserved.get(facts.scenario.order_at(task), '')}".strip()
        done = "collected" if delivery.service.action == "collect" else "served"
        by = f"no. {delivery.number} of {delivery.vehicle}"
        return f"{order} {done} at {facts.moment(delivery.service.start)}, {by}".strip()
