"""A plan drawn on its sites."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from truckdrone.errors import InputError, listing
from truckdrone.model.plan import Route
from truckdrone.model.sites import Floats
from truckdrone.model.streets import CREDIT
from truckdrone.problem import FileName, instance_of, scenario_of
from truckdrone.report.drawn_paths import DrawnPaths
from truckdrone.report.figures import literal, new_axes, save_figure
from truckdrone.report.layout import Projection, projection_of
from truckdrone.report.look import (
    DASHED,
    STREETS,
    ZONE_EDGE,
    ZONE_FILL,
    prominence,
    reach_outlines,
    route_styles,
    site_groups,
)
from truckdrone.report.paths import one_way
from truckdrone.result import Result, headline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELS = 45
PLATE: dict[str, Any] = {"facecolor": "white", "alpha": 0.8, "linewidth": 0}  # behind a note on the map


def plot(
    result: Result, path: FileName | None = None, *, ax: "Axes | None" = None, labels: bool | None = None
) -> "Axes":
    """Draws the plan, on `ax` if given, and saves it as PNG, SVG or PDF if given a path.

    Stops are numbered as far as there is room, and sites are named if they are few, unless `labels` says otherwise.
    """
    if not result.totals:
        raise InputError(f"the plan cannot be drawn: {result.violations[0]}")
    ax = ax or new_axes(7, 6.6, shown=path is None)
    chart = projection_of(instance_of(result.problem))
    drawing = Drawing(ax, result, chart)
    for number, route in enumerate(result.plan.routes):
        drawing.draw_route(number, route)
    drawing.draw_sites()
    limits = ax.dataLim.frozen()
    drawing.draw_reach()
    drawing.draw_zones()
    drawing.draw_streets()
    ax.dataLim.set(limits)  # wide circles, zones and streets would shrink the plan itself
    drawing.close_in()
    drawing.draw_scale()
    if len(chart.points) <= MOST_LABELS if labels is None else labels:
        drawing.label_sites()
    if labels is not False:
        drawing.number_stops()

    saving = "" if result.saving is None else f"\n{result.saving:.1%} less than the truck alone"
    ax.set_title(literal(headline(result)) + saving, fontsize=11)
    ax.set_xlabel(chart.note or chart.axis_names[0], fontsize=9)
    ax.set_ylabel(chart.axis_names[1], fontsize=9)
    ax.set_aspect(chart.aspect, adjustable="datalim")
    ax.margins(0.05)
    ax.ticklabel_format(useOffset=False)
    if chart.middle is not None:
        ax.xaxis.set_major_formatter(_longitudes())
    ax.tick_params(labelsize=8)
    ax.spines[["top", "right"]].set_visible(False)
    entries = sorted(
        zip(*ax.get_legend_handles_labels(), strict=True), key=lambda entry: not entry[1].startswith("truck")
    )
    ax.legend(
        *zip(*entries, strict=True), loc="upper center", bbox_to_anchor=(0.5, -0.09), ncols=4, frameon=False, fontsize=9
    )
    if path is not None:
        save_figure(ax, path)
    return ax


class Drawing:
    def __init__(self, ax: "Axes", result: Result, chart: Projection) -> None:
        self.ax, self.result, self.chart, self.sites = ax, result, chart, result.problem.sites
        self.points, self.aspect = chart.points, chart.aspect
        self.low, self.high = chart.view(self.sites)
        self.extent = float(((self.high - self.low) * [1, self.aspect]).max())
        self.size = float(np.clip((40 / len(self.points)) ** 0.35, 0.3, 1))  # marks shrink as sites multiply
        self.labelled: set[str] = set()
        self.styles, self.paths = route_styles(result), DrawnPaths(scenario_of(result.problem), chart)

    def _once(self, label: str) -> str:
        """The legend takes the first of each kind."""
        known = label in self.labelled
        self.labelled.add(label)
        return "_" if known else literal(label)

    def draw_route(self, number: int, route: Route) -> None:
        style = self.styles[number]
        if not route.sorties and route.stops.count(route.stops[0]) > 2:
            for count, trip in enumerate(route.trips):
                # One trip is told from the next by its shade.
                line = self._line(style.colour, style.dashes) | {"alpha": (1, 0.5, 0.75)[count % 3]}
                self._path(self.paths.along(route, trip), style.label, **line)
        elif len(set(route.stops)) > 1:
            self._path(self.paths.along(route, route.stops), style.label, **self._line(style.colour, style.dashes))
        for sortie in route.sorties:
            line = self._line(style.sortie_colour(sortie), DASHED)
            self._path(self.paths.of_sortie(route, sortie), style.sortie_label(sortie), **line)

    def _line(self, colour: str, dashes: tuple[float, ...]) -> dict[str, Any]:
        width = (1.2 if dashes else 1.9) * self.size
        return {"color": colour, "linewidth": width, "linestyle": (0, dashes) if dashes else "-"}

    def _path(self, path: Floats, label: str, **style: Any) -> None:
        points = one_way(path)
        self.ax.plot(points[:, 0], points[:, 1], label=self._once(label), **style)
        shortest = 0.036 * self.size * self.extent
        for start, end in pairwise(points):
            east, north = (end - start) * [1, self.aspect]
            if np.hypot(east, north) > shortest:
                x, y = start + 0.62 * (end - start)
                turn = float(np.degrees(np.arctan2(north, east)))
                self.ax.plot(
                    x, y, marker=_arrowhead(turn), markersize=7 * self.size, color=style["color"], markeredgewidth=0
                )

    def draw_sites(self) -> None:
        for group in site_groups(self.result):
            x, y = self.points[group.sites].T
            area = group.area * (self.size if group.area > 50 else self.size**2)
            edge: dict[str, Any] = {"edgecolors": group.edge, "linewidths": self.size}
            self.ax.scatter(x, y, area, group.fill, marker=group.marker, zorder=3, label=group.label, **edge)

    def draw_reach(self) -> None:
        for outline, is_open in reach_outlines(self.result, self.points, self.aspect):
            x, y = outline.T
            shade = "#888888" if is_open else "#cccccc"
            self.ax.plot(
                x, y, ":", color=shade, linewidth=0.9, zorder=1, label=self._once("reach"), scalex=False, scaley=False
            )

    def draw_zones(self) -> None:
        from matplotlib.patches import PathPatch
        from matplotlib.path import Path

        for rings in self.paths.zones:
            outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
            look: dict[str, Any] = {"facecolor": ZONE_FILL, "edgecolor": ZONE_EDGE, "linewidth": 0.6, "zorder": 0}
            self.ax.add_patch(PathPatch(outline, label=self._once("no-fly zone"), **look))

    def draw_streets(self) -> None:
        from matplotlib.collections import LineCollection

        for lines, (shade, width) in reversed(list(zip(self.paths.streets(), STREETS, strict=False))):
            self.ax.add_collection(
                LineCollection(lines, colors=shade, linewidths=0.7 * width, zorder=0.5), autolim=False
            )
        if instance_of(self.result.problem).streets:
            self.ax.text(1, 0.005, CREDIT, transform=self.ax.transAxes, ha="right", va="bottom", fontsize=7, bbox=PLATE)

    def close_in(self) -> None:
        beyond = ((self.points < self.low) | (self.points > self.high)).any(axis=1)
        if names := [self.sites.ids[site] for site in np.flatnonzero(beyond)]:
            self.ax.dataLim.set_points(np.array([self.low, self.high]))
            self.ax.autoscale_view()
            note = literal(f"off the map: {listing(names, 4)}")
            self.ax.text(0.01, 0.99, note, transform=self.ax.transAxes, va="top", fontsize=8, bbox=PLATE, zorder=6)

    def draw_scale(self) -> None:
        from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

        length, name = self.chart.scale_bar(self.extent)
        bar = AnchoredSizeBar(
            self.ax.transData, length, name, "lower left", 0.3, label_top=True, fontproperties={"size": 8}
        )
        bar.patch.set(**PLATE)
        self.ax.add_artist(bar)

    def number_stops(self) -> None:
        driven = (number for number, style in enumerate(self.styles) if not style.dashes)
        stops = [(stop, name, number) for number in driven for stop, name in _numbered(self.result.plan.routes[number])]
        taken = np.full((1, 2), np.inf)
        for stop, name, number in sorted(stops, key=lambda entry: prominence(entry[0])):
            point = self.points[self.sites.number[name]]
            spot = point * [1, self.aspect] / self.extent
            if np.hypot(*(taken - spot).T).min() > 0.026 * max(1, 0.45 / self.size):
                taken = np.vstack([taken, spot])
                disc = {"boxstyle": "circle,pad=0.15", "facecolor": self.styles[number].colour, "linewidth": 0}
                self.ax.annotate(
                    f"\u2009{stop}\u2009" if stop < 10 else str(stop),
                    tuple(point),
                    color="white",
                    fontsize=6,
                    ha="center",
                    va="center",
                    bbox=disc,
                    zorder=4,
                )

    def label_sites(self) -> None:
        from matplotlib.patheffects import withStroke

        halo = [withStroke(linewidth=2, foreground="white")]
        spots = self.points * [1, self.aspect]
        spots = (spots - spots.min(axis=0)) / (np.ptp(spots, axis=0).max() or 1)
        corners, taken = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)]), spots
        for site, name in enumerate(self.sites.ids):
            text = name if len(name) <= 20 else name[:19] + "…"
            # Each label takes the first corner with room enough, away from the sites and from earlier labels.
            middles = spots[site] + corners * [0.012 + 0.006 * len(text), 0.022]
            room = np.linalg.norm(middles[:, None] - np.delete(taken, site, axis=0), axis=2).min(axis=1, initial=1)
            corner = int(np.minimum(room, 0.04).argmax())
            taken = np.vstack([taken, middles[corner]])
            east, north = corners[corner] * (4 if self.sites.kinds[site] == "customer" else 6)
            sides: dict[str, Any] = {"ha": "left" if east > 0 else "right", "va": "bottom" if north > 0 else "top"}
            self.ax.annotate(
                literal(text),
                tuple(self.points[site]),
                (east, north),
                textcoords="offset points",
                fontsize=7,
                path_effects=halo,
                **sides,
            )


def _numbered(route: Route) -> Iterator[tuple[int, str]]:
    return enumerate((name for name, _ in groupby(route.stops) if name != route.stops[0]), 1)


def _longitudes() -> Any:
    """Labels for an axis that may run on past 180."""
    from matplotlib.ticker import ScalarFormatter

    class Longitudes(ScalarFormatter):
        def __call__(self, x: float, pos: int | None = None) -> str:
            return super().__call__(x - 360 * round(round(x, 9) / 360), pos)

    return Longitudes(useOffset=False)


def _arrowhead(degrees: float) -> Any:
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D

    return Path([(1, 0), (-1, 0.65), (-0.5, 0), (-1, -0.65), (1, 0)], closed=True).transformed(
        Affine2D().rotate_deg(degrees)
    )
