"""A plan drawn on its sites."""

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from truckdrone.errors import InputError
from truckdrone.model.plan import Route
from truckdrone.model.sites import Floats
from truckdrone.problem import FileName
from truckdrone.report.figures import colour, literal, new_axes, save_figure
from truckdrone.report.layout import chart_of
from truckdrone.report.summary import headline
from truckdrone.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELS = 45
INK = "#222222"


def plot(
    result: Result, path: FileName | None = None, *, ax: "Axes | None" = None, labels: bool | None = None
) -> "Axes":
    """Draws the plan, on `ax` if given, and saves it as PNG, SVG or PDF if given a path.

    Sites are labelled if they are few, unless `labels` says otherwise.
    """
    if not result.totals:
        raise InputError(f"the plan cannot be drawn: {result.violations[0]}")
    ax = ax or new_axes(7, 6.6, shown=path is None)
    chart = chart_of(result.problem._instance)
    drawing = Drawing(ax, result, chart.points, chart.aspect)
    for number, route in enumerate(result.plan.routes):
        drawing.draw_route(number, route)
    drawing.draw_sites()
    if len(chart.points) <= MOST_LABELS if labels is None else labels:
        drawing.label_sites()

    saving = "" if result.saving is None else f"\n{result.saving:.1%} less than the truck alone"
    ax.set_title(literal(headline(result)) + saving, fontsize=11)
    ax.set_xlabel(chart.note or chart.axis_names[0], fontsize=9)
    ax.set_ylabel(chart.axis_names[1], fontsize=9)
    ax.set_aspect(chart.aspect, adjustable="datalim")
    ax.margins(0.05)
    ax.ticklabel_format(useOffset=False)
    ax.tick_params(labelsize=8)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.09), ncols=4, frameon=False, fontsize=9)
    if path is not None:
        save_figure(ax, path)
    return ax


class Drawing:
    def __init__(self, ax: "Axes", result: Result, points: Floats, aspect: float) -> None:
        self.ax, self.result, self.points, self.aspect = ax, result, points, aspect
        self.sites = result.problem.sites
        self.size = float(np.clip((40 / len(points)) ** 0.35, 0.3, 1))  # marks shrink as sites multiply
        self.labelled: set[str] = set()

    def _once(self, label: str) -> str:
        """The legend takes the first of each kind."""
        known = label in self.labelled
        self.labelled.add(label)
        return "_" if known else literal(label)

    def draw_route(self, number: int, route: Route) -> None:
        alone = len(self.result.plan.routes) == 1
        few = len(self.result.plan.routes) <= 6
        label = route.vehicle if alone or not few else f"{route.vehicle} {number + 1}"
        self._path(route.stops, label, color=colour(number), linewidth=1.9 * self.size)
        for sortie in route.sorties:
            names = (route.stops[sortie.launch], *sortie.customers, route.stops[sortie.recover])
            shade = colour(1 + sortie.drone % 9 if alone else number)
            self._path(names, "drone sortie", color=shade, linewidth=1.2 * self.size, linestyle=(0, (4, 2.5)))

    def _path(self, names: tuple[str, ...], label: str, **style: Any) -> None:
        points = self.points[[self.sites.number[name] for name in names]]
        self.ax.plot(points[:, 0], points[:, 1], label=self._once(label), **style)
        shortest = 0.04 * self.size * np.ptp(self.points * [1, self.aspect], axis=0).max()
        for start, end in pairwise(points):
            east, north = (end - start) * [1, self.aspect]
            if np.hypot(east, north) > shortest:
                # Off the middle, so that the two arrows of a round trip stay apart.
                x, y = start + 0.62 * (end - start)
                turn = float(np.degrees(np.arctan2(north, east)))
                self.ax.plot(
                    x,
                    y,
                    marker=_arrowhead(turn),
                    markersize=7 * self.size,
                    color=style["color"],
                    markeredgewidth=0,
                )

    def draw_sites(self) -> None:
        sites = self.sites
        flown = {sites.number[name] for flight in self.result.flights for name in flight.customers}
        served = {sites.number[event.site] for event in self.result.timetable if event.action == "serve"}
        customers = set(sites.of_kind("customer"))
        self._mark(sites.of_kind("depot"), "depot", "s", 90, INK)
        self._mark(sorted(served - flown), "served by road", "o", 32, INK)
        self._mark(sorted(flown), "served by drone", "o", 36, "white")
        self._mark(sites.of_kind("launch"), "place to stop", "D", 26, "#bbbbbb")
        self._mark(sorted(customers - served), "not served", "X", 70, "red")

    def _mark(self, sites: list[int], label: str, marker: str, area: float, fill: str) -> None:
        if sites:
            x, y = self.points[sites].T
            shrink = self.size if area > 50 else self.size**2
            self.ax.scatter(
                x,
                y,
                area * shrink,
                fill,
                marker=marker,
                edgecolors=INK,
                linewidths=self.size,
                zorder=3,
                label=label,
            )

    def label_sites(self) -> None:
        from matplotlib.patheffects import withStroke

        halo = [withStroke(linewidth=2, foreground="white")]
        for name, (x, y) in zip(self.sites.ids, self.points, strict=True):
            text = literal(name if len(name) <= 20 else name[:19] + "…")
            self.ax.annotate(text, (x, y), (4, 4), textcoords="offset points", fontsize=7, path_effects=halo)


def _arrowhead(degrees: float) -> Any:
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D

    return Path([(1, 0), (-1, 0.65), (-0.5, 0), (-1, -0.65), (1, 0)], closed=True).transformed(
        Affine2D().rotate_deg(degrees)
    )
