"""The weak points that a simulation has found, in words and as a chart."""

import math
from typing import TYPE_CHECKING, NamedTuple

from truckdrone.problem import FileName, scenario_of
from truckdrone.report.figures import literal, new_axes, save_figure
from truckdrone.report.look import colour

if TYPE_CHECKING:
    from matplotlib.axes import Axes
from truckdrone.report.simulation import Simulation

MOST_SHOWN = 15  # of the weak points
RISKS = ("late", "overtime", "battery")


class WeakPoint(NamedTuple):
    chance: float
    risk: str  # one of RISKS
    name: str
    remark: str = ""


def weak_points(simulation: Simulation) -> list[WeakPoint]:
    """All that went wrong in any run, the likeliest first."""
    moment = scenario_of(simulation.result.problem).words.moment
    spans = {name: f"served {moment(times[0])} to {moment(times[2])}" for name, times in simulation.arrival.items()}
    points = [WeakPoint(1 - share, "late", name, spans[name]) for name, share in simulation.on_time.items()]
    points += [WeakPoint(share, "overtime", name) for name, share in simulation.overtime.items()]
    points += [WeakPoint(1 - share, "battery", name) for name, share in simulation.batteries.items()]
    return sorted((point for point in points if point.chance > 0), key=lambda point: -point.chance)


def outcome(simulation: Simulation) -> str:
    spreads = f"with spreads of {100 * simulation.spread:g}% and {100 * simulation.day_spread:g}% a day"
    return f"{percent(simulation.clean)} of {simulation.runs:,} runs break no rule, {spreads}"


def percent(share: float) -> str:
    """Only none is 0%, and only all is 100%."""
    return f"{share:.0%}" if 0.01 <= share <= 0.99 or share in (0, 1) else f"{math.floor(1e4 * share) / 100:g}%"


def plot_simulation(simulation: Simulation, path: FileName | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """A bar for each of the weakest points."""
    points = weak_points(simulation)[:MOST_SHOWN]
    ax = ax or new_axes(7, 1.6 + 0.28 * len(points), shown=path is None)
    for number, risk in enumerate(RISKS):
        if rows := [row for row, point in enumerate(points) if point.risk == risk]:
            ax.barh(rows, [100 * points[row].chance for row in rows], color=colour(number), label=risk)
    ax.set_yticks(range(len(points)), [literal(point.name[:50]) for point in points], fontsize=9)
    ax.invert_yaxis()
    ax.set_xlabel("% of the runs" if points else "no customer is late, and no shift or battery is passed")
    ax.set_title(literal(outcome(simulation)), fontsize=10)
    ax.spines[["top", "right"]].set_visible(False)
    if points:
        ax.legend(frameon=False, fontsize=9, loc="lower right")
    if path is not None:
        save_figure(ax, path)
    return ax
