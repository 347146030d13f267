"""What a sweep has found, and its chart."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING, TypeAlias

from truckdrone.model.options import flag
from truckdrone.problem import FileName
from truckdrone.report.figures import literal, new_axes, plain_frame, save_figure
from truckdrone.report.look import colour
from truckdrone.studies.study import Study, by_instance, values_of
from truckdrone.studies.tasks import Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Label: TypeAlias = tuple[str, ...]  # a value on each axis

BOXES_WIDTH = 0.8  # of all those at one tick


@dataclass(frozen=True)
class Sweep(Study):
    title: str
    objective: str
    axes: Sequence[str]
    points: Mapping[Label, Sequence[Record]]
    seeds: int  # of each instance


def plot_sweep(
    sweep: Sweep, path: FileName | None = None, *, ax: "Axes | None" = None, total: str | None = None
) -> "Axes":
    """The objective, or another total, along the first axis.

    One instance gets the mean over its seeds, with a bar from best to worst. Several get a box plot of their means.
    """
    ax = ax or new_axes(7, 4.4, shown=path is None)
    ticks = list(dict.fromkeys(label[0] for label in sweep.points))
    series = list(dict.fromkeys(label[1:] for label in sweep.points))
    has_boxes = any(len(records) > sweep.seeds for records in sweep.points.values())
    for number, rest in enumerate(series):
        points = [sweep.points[tick, *rest] for tick in ticks]
        name = literal(", ".join(f"{axis} = {value}" for axis, value in zip(sweep.axes[1:], rest, strict=True)))
        if has_boxes:
            _draw_boxes(ax, [_means(own, sweep.seeds, total) for own in points], name, number, len(series))
        else:
            is_scale = sweep.axes[0] not in ("case", "group")
            _draw_bars(ax, [values_of(own, total) or [math.nan] for own in points], name, number, is_scale)
    ax.set_xticks(
        range(len(ticks)),
        [literal(tick).replace(" ", "\n") for tick in ticks],
        fontsize=8 if max(map(len, ticks)) > 9 else 10,
    )
    ax.set_xlim(-0.5, len(ticks) - 0.5)
    ax.set_xlabel(flag(sweep.axes[0])[2:])
    ax.set_ylabel((total or sweep.objective).replace("_", " "))
    ax.set_title(literal(sweep.title))
    plain_frame(ax)
    if len(sweep.axes) > 1:
        ax.legend(frameon=False, fontsize=9)
    if path is not None:
        save_figure(ax, path)
    return ax


def _means(records: Sequence[Record], seeds: int, total: str | None) -> list[float]:
    return [fmean(values) for own in by_instance(records, seeds) if (values := values_of(own, total))]


def _draw_bars(ax: "Axes", groups: Sequence[Sequence[float]], name: str, number: int, is_joined: bool) -> None:
    means = [fmean(group) for group in groups]
    spread = [[abs(end(group) - mean) for group, mean in zip(groups, means, strict=True)] for end in (min, max)]
    style = "o-" if is_joined else "o"
    ax.errorbar(range(len(groups)), means, spread, fmt=style, capsize=3, color=colour(number), label=name)


def _draw_boxes(ax: "Axes", groups: Sequence[Sequence[float]], name: str, number: int, series: int) -> None:
    width = BOXES_WIDTH / series
    places = [tick + (number - (series - 1) / 2) * width for tick in range(len(groups))]
    drawn = ax.boxplot(
        groups,
        positions=places,
        widths=min(0.8 * width, 0.4),
        patch_artist=True,
        manage_ticks=False,
        boxprops={"facecolor": colour(number), "alpha": 0.7},
        medianprops={"color": "black"},
    )
    drawn["boxes"][0].set_label(name)
