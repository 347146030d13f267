"""Who does what when, a row for each truck and drone."""

import math
from typing import TYPE_CHECKING

from truckdrone.model.clock import Clock
from truckdrone.model.timetable import HANDLING
from truckdrone.problem import FileName, scenario_of
from truckdrone.report.figures import literal, new_axes, save_figure
from truckdrone.report.look import ACTIONS, time_label
from truckdrone.result import Result, headline

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_timeline(result: Result, path: FileName | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """Draws the timetable, on `ax` if given, and saves it as PNG, SVG or PDF if given a path."""
    rows = {vehicle: row for row, vehicle in enumerate(dict.fromkeys(event.vehicle for event in result.timetable))}
    ax = ax or new_axes(9, min(1.9 + 0.3 * len(rows), 30), shown=path is None)
    for action, (label, shade) in ACTIONS.items():
        if events := [event for event in result.timetable if event.action == action]:
            places, starts = [rows[event.vehicle] for event in events], [event.start for event in events]
            lengths = [event.end - event.start for event in events]
            # A service that takes no time still shows, as its edge.
            edge = shade if action in HANDLING else "none"
            ax.barh(
                places,
                lengths,
                0.7,
                left=starts,
                color=shade,
                edgecolor=edge,
                linewidth=0.8,
                label=label,
                zorder=2 + (action in HANDLING),
            )
    ax.set_yticks(range(len(rows)), [literal(vehicle) for vehicle in rows], fontsize=8)
    ax.set_ylim(max(len(rows), 1) - 0.4, -0.6)
    ax.set_xlabel(time_label(result), fontsize=9)
    if (clock := scenario_of(result.problem).clock).is_of_day:
        _tick_by_the_clock(ax, clock)
    ax.tick_params(labelsize=8)
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_title(literal(headline(result)), fontsize=11, pad=26)
    if rows:
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=8, frameon=False, fontsize=8, borderaxespad=0.1)
    if path is not None:
        save_figure(ax, path)
    return ax


def _tick_by_the_clock(ax: "Axes", clock: Clock) -> None:
    first, last = (clock.seconds(time) / 60 for time in ax.get_xlim())
    step = next((minutes for minutes in (1, 5, 15, 30, 60, 120, 240) if last - first <= 12 * minutes), None)
    step = step or 720 * math.ceil((last - first) / (12 * 720))
    minutes = range(step * math.ceil(first / step), math.floor(last) + 1, step)
    times = [(minute - (clock.at_zero or 0)) * 60 / (clock.unit or 60) for minute in minutes]
    ax.set_xticks(times, [clock.text(time) for time in times])
